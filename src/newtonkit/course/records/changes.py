"""What changing an assignment in mid-term has done to the marks that were given by hand."""

import json
from dataclasses import asdict, dataclass, field
from typing import Self

from newtonkit.course.files import read_record, write
from newtonkit.course.records.assignment import Assignment

FILE = "changes.json"


@dataclass
class Changes:
    """Each mapping goes by "notebook/cell", and then by student.

    `marks` has the score and the extra credit given on a cell that has been removed, and `comments`
    what was said of it. `doubts` has why a mark needs a second look, in words or as the points that
    it was given out of. `added` lists the cells that came after grading had begun.
    """

    marks: dict[str, dict[str, list[float | None]]] = field(default_factory=dict)
    comments: dict[str, dict[str, str]] = field(default_factory=dict)
    doubts: dict[str, dict[str, str | float]] = field(default_factory=dict)
    added: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, assignment: Assignment) -> Self:
        return read_record(cls, assignment.collected / FILE)

    def save(self, assignment: Assignment) -> None:
        if self != self.of(assignment):
            write(assignment.collected / FILE, json.dumps(asdict(self), indent=1))
