"""A made-up student's notebook, and the accidents that befall one."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

from nbgrader import utils

from newtonkit.course.errors import CourseError
from newtonkit.course.notebooks import cell_id, read_notebook
from newtonkit.course.records.assignment import Assignment


def filled_in(assignment: Assignment, answers: Mapping[str, str], *, rest: str = "right") -> bytes:
    """Return the first notebook with these answers, by cell, and the `rest` right or blank."""
    master = assignment.masters[0]
    right = {
        cell_id(cell): re.sub(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?", "", cell.source).rstrip()
        for cell in filter(utils.is_solution, read_notebook(master).cells)
    }
    if unknown := sorted(answers.keys() - right.keys()):
        raise CourseError(f"{master.name} has no answer cell {unknown[0]!r}.")
    sources = {**(right if rest == "right" else {}), **answers}
    notebook = read_notebook(assignment.released / master.name)
    for cell in notebook.cells:
        cell.source = sources.get(cell_id(cell), cell.source)
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode()


def with_cells(change: Callable[[list[Any]], list[Any]]) -> Callable[[bytes], bytes]:
    def damage(content: bytes) -> bytes:
        notebook = json.loads(content)
        return json.dumps(notebook | {"cells": change(notebook["cells"])}).encode()

    return damage


def role(cell: Any) -> Any:
    return cell["metadata"].get("nbgrader", {})


DAMAGE: dict[str, Callable[[bytes], bytes]] = {
    "cut short": lambda content: content[: len(content) // 2],
    "saved as UTF-16": lambda content: content.decode().encode("utf-16"),
    "metadata stripped": with_cells(
        lambda cells: [c | {"metadata": {}, "id": f"new-{n}"} for n, c in enumerate(cells)]
    ),
    "answers duplicated": with_cells(
        lambda cells: [copy for c in cells for copy in [c] * (1 + role(c).get("solution", 0))]
    ),
    "tests deleted": with_cells(
        lambda cells: [c for c in cells if role(c).get("solution") or not role(c).get("grade")]
    ),
}
