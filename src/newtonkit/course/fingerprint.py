"""Tell whether a submission or its master has changed since it was graded."""

import hashlib
from pathlib import Path

from newtonkit.course.layout import Course


def fingerprint(course: Course, hw: str, student: str) -> str:
    digest = hashlib.sha256()
    for folder in (course.master(hw).parent, course.submitted(hw, student)):
        for name, content in course.files(folder).items():
            digest.update(f"{ascii(name)} {len(content)} ".encode() + content)
    return digest.hexdigest()


def stamp_file(course: Course, hw: str, student: str) -> Path:
    return course.autograded(hw, student) / ".fingerprint"


def stamp(course: Course, hw: str, student: str) -> str | None:
    """Return the fingerprint of what was graded. Stock nbgrader leaves none."""
    path = stamp_file(course, hw, student)
    return path.read_text() if path.exists() else None


def is_outdated(course: Course, hw: str, student: str) -> bool:
    """Whether the score is known to be for another submission, or from other tests."""
    if hw not in course.assignments() or not course.submitted(hw, student).is_dir():
        return False
    return stamp(course, hw, student) not in (None, fingerprint(course, hw, student))
