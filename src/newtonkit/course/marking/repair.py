"""Make a submitted notebook whole: one of each released cell, among those the student added."""

import copy
import re
from collections import defaultdict
from dataclasses import dataclass

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.marking.master import Master, is_test
from newtonkit.course.marking.recognize import Placed, defines, recognize, text
from newtonkit.course.notebooks import cell_id


@dataclass
class Work:
    """The cells in the order in which they run, and a sentence for each repair or doubt."""

    cells: list[Placed]
    notes: list[str]


def arrange(master: Master, notebook: NotebookNode) -> Work:
    repair = Repair(master, [p for p in recognize(master, notebook) if not is_withdrawn(p)])
    for index, cell in enumerate(master.released.cells):
        if utils.is_solution(cell):
            repair.answer(index)
        elif cell_id(cell):
            repair.locked(index)
    notes = [f"{what}: {listed(names)}." for what, names in repair.done.items()]
    if any(re.search("BEGIN (SOLUTION|HIDDEN TESTS)", cell.source) for cell in notebook.cells):
        notes.append("It has the markers of the instructor's version in it.")
    return Work(repair.cells, notes)


def listed(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")


def is_intact(cell: NotebookNode) -> bool:
    """Whether the cell is as some release had it, though perhaps an earlier one."""
    try:
        return bool(cell.metadata.nbgrader.checksum == utils.compute_checksum(cell))
    except (AttributeError, KeyError, TypeError, ValueError):
        return False


def is_withdrawn(placed: Placed) -> bool:
    """Whether it is a test or a given cell of an earlier release, which the master has no more."""
    return placed.index is None and utils.is_locked(placed.cell) and is_intact(placed.cell)


class Repair:
    def __init__(self, master: Master, cells: list[Placed]) -> None:
        self.master, self.released, self.cells = master, master.released.cells, cells
        self.done: dict[str, list[str]] = defaultdict(list)
        self.first_work: Placed | None = None  # the latest answer's first copy with work in it

    def note(self, what: str, index: int) -> None:
        self.done[what].append(cell_id(self.released[index]))

    def copies(self, index: int) -> list[Placed]:
        found = [placed for placed in self.cells if placed.index == index]
        if any(cell_id(placed.cell) != cell_id(self.released[index]) for placed in found):
            self.note("Cells were recognized without their metadata", index)
        return found

    def after(self, index: int, *, past_added: bool) -> int:
        """Return where a lost cell belongs: behind the nearest released cell before it."""
        earlier = [(p.index, at) for at, p in enumerate(self.cells) if p.index is not None]
        at = max((pair for pair in earlier if pair[0] < index), default=(0, -1))[1] + 1
        while past_added and at < len(self.cells) and self.cells[at].index is None:
            at += 1
        return at

    def answer(self, index: int) -> None:
        stub, copies = self.released[index], self.copies(index)
        filled = [placed for placed in copies if text(placed.cell) not in ("", text(stub))]
        if not copies:
            self.note("Answer cells are missing", index)
            names = self.master.defines.get(cell_id(stub), set())
            setting = [at + 1 for at, p in enumerate(self.cells) if defines(p.cell, names)]
            at = max(setting, default=self.after(index, past_added=True))
            self.cells.insert(at, Placed(copy.deepcopy(stub), index, runs=False))
            self.first_work = self.cells[at]
            return
        *others, kept = copies
        if others and stub.cell_type == "markdown":
            self.note("A written answer in several cells was joined", index)
            kept.cell.source = "\n\n".join(dict.fromkeys(p.cell.source for p in filled or [kept]))
            kept.cell.attachments = {k: v for p in copies for k, v in attachments(p.cell).items()}
            self.cells[:] = [placed for placed in self.cells if placed not in others]
        elif others:
            self.note("Answer cells have copies, and all were run in order", index)
            kept = next((p for p in copies[::-1] if p.cell.cell_type == "code"), kept)
            for placed in copies:
                placed.index = index if placed is kept else None
        if kept.cell.cell_type != stub.cell_type:
            self.note("Cells were given back their type", index)
            if stub.cell_type == "code" and attachments(kept.cell):  # code can show no picture
                self.cells.insert(self.cells.index(kept) + 1, Placed(kept.cell))
        self.first_work = next((p for p in filled if p in self.cells), kept)
        kept.cell = NotebookNode(
            copy.deepcopy(stub), source=kept.cell.source, attachments=attachments(kept.cell)
        )

    def locked(self, index: int) -> None:
        """Put the released cell in place. An edited copy stays, as a cell of the student's."""
        original, copies = self.released[index], self.copies(index)
        is_code = original.cell_type == "code"
        stock = [p for p in copies if text(p.cell) == text(original) or is_intact(p.cell)]
        if is_code and len(copies) != 1:
            what = "Given cells have copies" if copies else "Missing cells were restored"
            if copies or cell_id(original) not in self.master.late:
                self.note(what, index)
        elif is_code and not stock:
            self.note("Given cells were edited, and the master's were used", index)

        places = stock or copies
        if is_test(original) and self.first_work:
            start = self.cells.index(self.first_work)
            places = [placed for placed in places if self.cells.index(placed) > start][::-1]
            if copies and not places:
                self.note("Tests stood before their answers, and were moved", index)
        restored = Placed(copy.deepcopy(original), index)
        if places:
            restored.cell.outputs = places[0].cell.get("outputs")
            self.cells.insert(self.cells.index(places[0]) + 1, restored)
        for placed in copies:
            placed.index = None
        if not places:
            self.cells.insert(self.after(index, past_added=is_test(original)), restored)
        # A copy of set-up code runs again, as it would for the student.
        dropped = places[:1] if is_code and not is_test(original) else stock
        self.cells[:] = [p for p in self.cells if p not in dropped or p not in stock]


def attachments(cell: NotebookNode) -> dict[str, object]:
    found = cell.get("attachments")
    return found if isinstance(found, dict) else {}
