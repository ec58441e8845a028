"""What grading found for one submission, kept beside the notebook as it ran."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from typing import Self

from newtonkit.course.files import write
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.handed_in import digest_of, own_files, size_mb
from newtonkit.course.records.questions import Question

FILE, TROUBLES = ".outcome.json", ".troubles.json"


@dataclass(frozen=True)
class Outcome:
    """`rewritten` lists the questions whose answers have changed from one grading to another, and
    `gaps` what the student's code was not kept from. `method` is a digest of how it was run.

    Losing the file costs only a regrade.
    """

    fingerprint: str = ""
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    rewritten: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    method: str = ""

    @classmethod
    def of(cls, assignment: Assignment, student: str) -> Self:
        try:
            saved = json.loads((assignment.autograded(student) / FILE).read_bytes())
            return cls(**saved | {"questions": [Question(**q) for q in saved["questions"]]})
        except (OSError, ValueError, TypeError, KeyError):
            return cls()

    def save(self, assignment: Assignment, student: str) -> None:
        write(assignment.autograded(student) / FILE, json.dumps(asdict(self)))


class Fingerprints:
    """Digests of all that a score depends on: the master, the limits and the student's files."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment, course = assignment, assignment.course
        self.common = hashlib.sha256(repr(course.limits).encode())
        for name, content in course.files(assignment.source).items():
            self.common.update(f"{ascii(name)} {len(content)} ".encode() + content)

    def of(self, student: str) -> str:
        folder = self.assignment.submitted(student)
        try:
            if size_mb(own_files(folder)) > self.assignment.course.limits.submission_mb:
                return "too large"
            return f"{self.common.hexdigest()} {digest_of(folder)}"
        except (OSError, RecursionError):
            return "unreadable"


def troubles_in(assignment: Assignment) -> dict[str, str]:
    """Return why each submission could not be graded, when it was last tried."""
    try:
        return dict(json.loads((assignment.collected / TROUBLES).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def save_troubles(assignment: Assignment, troubles: dict[str, str]) -> None:
    if troubles != troubles_in(assignment):
        write(assignment.collected / TROUBLES, json.dumps(troubles))
