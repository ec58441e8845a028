"""A student, as a file's name or a sheet's row describes them."""

import re
from dataclasses import dataclass

from newtonkit.course.errors import CourseError
from newtonkit.course.files import letters


@dataclass(frozen=True)
class Person:
    """What one source knows of a student. `lms_id` is Canvas's number, `participant` Moodle's."""

    id: str = ""
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    lms_id: str = ""
    participant: str = ""

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def spellings(self) -> set[str]:
        """The name in both orders, as it survives in the name of a file."""
        return {letters(self.name), letters(self.last_name + self.first_name)} - {""}

    @property
    def new_id(self) -> str:
        """The id to give a student who is not in the class yet."""
        return self.id or self.lms_id or self.email or f"{letters(self.name)}-{self.participant}"


def split_name(name: str) -> dict[str, str]:
    last, comma, first = name.partition(",")
    if not comma:
        first, _, last = name.rpartition(" ")
    return {"first_name": first.strip(), "last_name": last.strip()}


def require_usable(student: str) -> None:
    if not re.fullmatch(r"[^./\\][^/\\]{0,79}", student) or not student.isprintable():
        raise CourseError(f"The id {student!r} cannot be the name of a folder.")
