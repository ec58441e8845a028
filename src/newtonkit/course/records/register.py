"""What a course must remember, and nbgrader's gradebook has no place for."""

import json
from dataclasses import asdict, dataclass, field
from typing import Self
from zoneinfo import ZoneInfo

from newtonkit.course.files import read_record, write
from newtonkit.course.records.course import Course
from newtonkit.course.times import zone_named

FILE = "class.json"


@dataclass
class Records:
    """Moodle numbers its participants anew for each assignment. By that number, `participants`
    has the student's id, and `moodle_times` when they handed in, on the course's clocks."""

    format: int = 1
    timezone: str | None = None
    has_roster: bool = False
    participants: dict[str, str] = field(default_factory=dict)
    moodle_times: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, course: Course) -> Self:
        return read_record(cls, course.root / FILE)

    def save(self, course: Course) -> None:
        write(course.root / FILE, json.dumps(asdict(self), indent=1))

    @property
    def zone(self) -> ZoneInfo | None:
        return zone_named(self.timezone) if self.timezone else None
