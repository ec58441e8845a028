"""Read from the names in a download whose each file is, and to which attempt it belongs."""

import re
from dataclasses import replace
from pathlib import PurePath

from newtonkit.course.lms.archive import Entry
from newtonkit.course.lms.directory import Directory
from newtonkit.course.lms.person import Person
from newtonkit.course.lms.system import Attempt, Context, System, Told
from newtonkit.course.lms.systems import system_named, systems
from newtonkit.course.records.assignment import Assignment


class Download:
    def __init__(self, assignment: Assignment, directory: Directory, entries: list[Entry]) -> None:
        self.hw, self.directory = assignment.name, directory
        self.stems = tuple(master.stem for master in assignment.masters)
        self.other_assignments = {*assignment.course.assignments()} - {assignment.name}
        while self.is_wrapped(entries):
            entries = [replace(entry, parts=entry.parts[1:]) for entry in entries]
        self.entries, tops = entries, {entry.parts[0] for entry in entries}
        # A student could name a file in another LMS's form, so try the commonest form first.
        self.systems = sorted(
            systems().values(),
            key=lambda s: (-sum(bool(re.fullmatch(s.file_name, t)) for t in tops), s.is_loose),
        )
        names = [*filter(None, map(self.read, tops))]
        self.contexts = {
            system: Context(self.hw, [told for s, told in names if s is system], self.is_student)
            for system in self.systems
        }

    def is_student(self, id: str) -> bool:
        return self.directory.by_id(Person(id)) is not None

    def is_wrapped(self, entries: list[Entry]) -> bool:
        """Whether everything lies in one folder that is no student's."""
        if len({e.parts[0] for e in entries}) != 1 or not all(e.parts[1:] for e in entries):
            return False
        top, inner = entries[0].parts[0], {entry.parts[1] for entry in entries}
        if self.is_student(top) or is_in_a_form(top):
            return False
        if any(name.startswith(self.stems) or name == self.hw for name in inner):
            return False
        if top in (self.hw, "submitted"):
            return True
        notebooks = {entry.parts[1] for entry in entries if entry.name.endswith((".ipynb", ".zip"))}
        return len(notebooks) > 1 or any(
            self.is_student(name.removesuffix(".ipynb")) or is_in_a_form(name) for name in inner
        )

    def read(self, top: str) -> tuple[System, Told] | None:
        for system in self.systems * (not self.is_student(top.removesuffix(".ipynb"))):
            if found := re.fullmatch(system.file_name, top):
                return system, found.groupdict("")
        return None

    def attempts(self) -> list[Attempt]:
        """Return them with each student's in the order in which they were made."""
        found: dict[tuple[Person | str, str, str], Attempt] = {}
        for entry in self.entries:
            if attempt := self.place(entry):
                moment = attempt.order * system_named(attempt.form).counts_attempts
                whole = found.setdefault(
                    (attempt.person or attempt.source, attempt.form, moment), attempt
                )
                if whole is not attempt:
                    whole.entries += attempt.entries
        attempts = sorted(found.values(), key=lambda attempt: attempt.order)
        for system in self.systems:
            attempts = system.join(attempts)
        return attempts

    def place(self, entry: Entry) -> Attempt | None:
        """Return an attempt with this one file, or `None` if it is for another assignment."""
        top, *path = entry.parts
        attempt: Attempt | None
        if found := self.read(top):
            system, told = found
            attempt = system.attempt(told, entry, self.contexts[system])
            file = told.get("file") or system.default_file
        elif path:
            if path[1:] and path[0] in self.other_assignments:
                return None
            attempt, file = Attempt(top, Person(top)), ""
            path = path[1:] if path[1:] and path[0] == self.hw else path
        else:
            name = PurePath(top)
            is_work = name.suffix.lower() in (".ipynb", ".zip") and name.stem not in self.stems
            is_named = is_work or self.is_student(name.stem)
            attempt = Attempt(top, Person(name.stem) if is_named else None)
            is_the_notebook = name.suffix == ".ipynb" and is_work and len(self.stems) == 1
            file = f"{self.stems[0]}.ipynb" if is_the_notebook else top
        if attempt:
            parts = [*filter(None, [file.lstrip("."), *path])]
            attempt.entries.append(replace(entry, parts=(*parts,) or (top,)))
        return attempt


def is_in_a_form(name: str) -> bool:
    return any(re.fullmatch(system.file_name, name) for system in systems().values())
