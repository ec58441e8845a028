"""What grading found for one submission, kept beside the notebook as it ran."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from typing import Self

from newtonkit.course.files import write
from newtonkit.course.records.course import Course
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
    def of(cls, course: Course, hw: str, student: str) -> Self:
        try:
            saved = json.loads((course.autograded(hw, student) / FILE).read_bytes())
            return cls(**saved | {"questions": [Question(**q) for q in saved["questions"]]})
        except (OSError, ValueError, TypeError, KeyError):
            return cls()

    def save(self, course: Course, hw: str, student: str) -> None:
        write(course.autograded(hw, student) / FILE, json.dumps(asdict(self)))


class Fingerprints:
    """Digests of all that a score depends on: the master, the limits and the student's files."""

    def __init__(self, course: Course, hw: str) -> None:
        self.course, self.hw = course, hw
        self.common = hashlib.sha256(repr(course.limits).encode())
        for name, content in course.files(course.master(hw).parent).items():
            self.common.update(f"{ascii(name)} {len(content)} ".encode() + content)

    def of(self, student: str) -> str:
        folder = self.course.submitted(self.hw, student)
        try:
            if size_mb(own_files(folder)) > self.course.limits.submission_mb:
                return "too large"
            return f"{self.common.hexdigest()} {digest_of(folder)}"
        except (OSError, RecursionError):
            return "unreadable"
