"""Unpack one attempt within the limits, and any zip that the student put their work in."""

from dataclasses import replace
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.lms.archive import Entry, listing
from newtonkit.course.lms.system import Attempt
from newtonkit.course.lms.systems import system_named
from newtonkit.course.running.limits import MB, Limits
from newtonkit.course.times import TIMESTAMP

MOST_FILES = 1000


def require_room(name: str, entries: list[Entry], limits: Limits) -> None:
    # One file that is too large is left out, and must not stop the others.
    size = sum(entry.size for entry in entries if entry.size <= limits.submission_mb * MB) / MB
    if size > limits.download_mb:
        raise CourseError(
            f"{name} holds {size:.0f} MB, and Limits.download_mb is {limits.download_mb:g}."
        )


def unpack(attempt: Attempt, folder: Path, limits: Limits) -> list[str]:
    """Return a sentence for each file that was left out. Raise if all were, or one is damaged."""
    # In an LMS it would be the student who wrote this file, and so chose their own time.
    entries = [
        replace(entry, parts=(f"student's {TIMESTAMP}",))
        if entry.parts[0].lower() == TIMESTAMP and attempt.form != "plain"
        else entry
        for entry in attempt.entries
        if not (entry.name == TIMESTAMP and system_named(attempt.form).writes_timestamp)
    ]
    room = Room(limits)
    if not room.take(entries, folder):
        raise CourseError(" ".join(room.notes[:3]) or "It has no files.")
    for path in sorted(folder.rglob("*.[zZ][iI][pP]")):
        try:
            with listing(path) as inner:
                room.take(inner if path.is_file() else [], path.with_name(f"{path.name} unpacked"))
        except CourseError as error:
            room.notes.append(str(error))
    return room.notes[:3] + [f"{len(room.notes) - 3} more were left out."] * bool(room.notes[3:])


class Room:
    """What is left of one student's allowance. Notebooks have the first claim on it."""

    def __init__(self, limits: Limits) -> None:
        self.limit, self.size, self.count = limits.submission_mb, 0, 0
        self.notes: list[str] = []

    def take(self, entries: list[Entry], folder: Path) -> bool:
        before = self.count
        for entry in sorted(entries, key=lambda e: (".ipynb" not in e.name, e.size)):
            fault = entry.fault
            if self.size + entry.size > self.limit * MB:
                fault = (
                    f"it is {entry.size / MB:.0f} MB, and a student's limit is {self.limit:g} MB"
                )
            elif self.count >= MOST_FILES:
                fault = f"a student's limit is {MOST_FILES} files"
            if fault:
                self.notes.append(f"{entry.name} was left out: {fault}.")
            else:
                self.size, self.count = self.size + entry.size, self.count + 1
                entry.unpack(folder)
        return self.count > before
