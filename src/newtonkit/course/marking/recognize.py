"""Tell which of the released cells each submitted cell is, whatever became of its metadata."""

import re
from dataclasses import dataclass

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.errors import CourseError
from newtonkit.course.marking.master import Master, is_test
from newtonkit.course.notebooks import cell_id


@dataclass(eq=False)
class Placed:
    """A cell, and which released cell it is, by `index`. One that the student added has none."""

    cell: NotebookNode
    index: int | None = None
    runs: bool = True


def text(cell: NotebookNode) -> str:
    return " ".join(cell.source.split())


def defines(cell: NotebookNode, names: set[str]) -> bool:
    starts = re.findall(r"(?m)^(?:(?:def|class) +(\w+)|(\w[\w, ]{0,200})=)", cell.source)
    found = {name for pair in starts for name in re.findall(r"\w+", " ".join(pair))}
    return cell.cell_type == "code" and bool(names & found)


def likeness(master: Master, notebook: NotebookNode) -> float:
    """Return the share of the released cells that this notebook has, by their text or their id."""
    texts, ids = {*map(text, notebook.cells)}, {*map(cell_id, notebook.cells)} - {""}
    released = master.released.cells
    return sum((text(cell) in texts) + (cell_id(cell) in ids) for cell in released) / (
        len(released) or 1
    )


def require_this_assignment(master: Master, notebook: NotebookNode, name: str) -> None:
    """Ids prove nothing, since assignments share them. Some of the text or the answers must fit."""
    texts, released = {text(cell) for cell in notebook.cells}, master.released.cells
    same = sum(text(cell) in texts for cell in released if not utils.is_solution(cell))
    if 3 * same >= sum(not utils.is_solution(cell) for cell in released):
        return
    wanted = [names for names in master.defines.values() if names]
    answered = sum(any(defines(cell, names) for cell in notebook.cells) for names in wanted)
    if 2 * answered <= len(wanted):
        title = next((c.source for c in notebook.cells if c.source.startswith("# ")), "")
        begins = f" Its title is “{title.splitlines()[0][2:80]}”." if title else ""
        raise CourseError(f"{name} is not this assignment: few of its cells belong to it.{begins}")


def recognize(master: Master, notebook: NotebookNode) -> list[Placed]:
    released = [*enumerate(master.released.cells)]
    by_name = {cell_id(cell): i for i, cell in released if cell_id(cell)}
    by_id = {cell.id: i for i, cell in released if "id" in cell}
    texts = [text(cell) for _, cell in released]
    by_text = {words: i for i, words in enumerate(texts) if words and texts.count(words) == 1}
    cells = []
    for cell in notebook.cells:
        clues = by_name.get(cell_id(cell)), by_text.get(text(cell)), by_id.get(str(cell.get("id")))
        cells.append(Placed(cell, next((i for i in clues if i is not None), None)))
    for index, cell in released:
        if utils.is_solution(cell):
            find_answer(master, cells, index)
    return cells


def find_answer(master: Master, cells: list[Placed], index: int) -> None:
    """Claim the cell that has a lost answer: by the names that it sets, or by where it stands."""
    released = master.released.cells
    stub, copies = released[index], [p for p in cells if p.index == index]
    is_prose = stub.cell_type == "markdown"
    if copies and not (is_prose and all(text(p.cell) == text(stub) for p in copies)):
        return
    known = [(at, p.index) for at, p in enumerate(cells) if p.index is not None]
    start = max((at for at, i in known if i < index), default=-1)
    end = min((at for at, i in known if i > index and at > start), default=len(cells))
    gap = [p for p in cells[start + 1 : end] if p.index is None and p.cell.source.strip()]
    gap = [p for p in gap if (p.cell.cell_type == "code") != is_prose]
    if is_prose:
        claimed = [p for p in gap if text(p.cell) not in map(text, released)]
    else:
        names = master.defines.get(cell_id(stub), set())
        setting = [p for p in cells if p.index is None and defines(p.cell, names)]
        tested_next = end < len(cells) and is_test(released[cells[end].index or 0])
        claimed = ([p for p in setting if p in gap] or setting or gap * tested_next)[-1:]
    for placed in claimed:
        placed.index = index
