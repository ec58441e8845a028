"""What grading found for one submission, kept beside the notebook as it ran."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from typing import Self

from newtonkit.course.files import write
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.handed_in import digest_of, own_files, size_mb
from newtonkit.course.records.questions import Question

FILE = ".outcome.json"


@dataclass(frozen=True)
class Outcome:
    """`rewritten` lists the questions whose answers have changed from one grading to another, and
    `gaps` what the student's code was not kept from. Losing the file costs only a regrade."""

    fingerprint: str = ""
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    rewritten: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)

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
