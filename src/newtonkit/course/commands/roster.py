"""Import the class list."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.files import DAMAGED, ENCODINGS, exclusive
from newtonkit.course.lms.directory import Directory
from newtonkit.course.lms.person import Person, require_usable
from newtonkit.course.lms.sheet import Sheet
from newtonkit.course.lms.systems import read_sheet
from newtonkit.course.records.course import Course
from newtonkit.course.records.register import Records


@dataclass(frozen=True)
class Roster:
    """The students in the file, by their ids in the gradebook, and those that are `new` to it."""

    students: dict[str, Person]
    new: list[str]
    notes: list[str]

    def __str__(self) -> str:
        summary = f"Students in the file: {len(self.students)}, of whom new: {len(self.new)}."
        return "\n  ".join([summary, *self.notes])


def roster(course: Course, path: Path) -> Roster:
    """Add the file's students to the gradebook, or none if a row is wrong. Nobody is removed."""
    sheet = read_sheet(path)
    with exclusive(course.root), course.gradebook() as gradebook:
        records = Records.of(course)
        directory = Directory(gradebook, records)
        students = identify(sheet, directory)
        new = [student for student in students if student not in directory.students]
        notes = note_times(sheet, records)
        directory.enrol(students.items())
        records.has_roster = True
        records.save(course)
    if (encoding := sheet.table.encoding) in (DAMAGED, "cp1252", "latin-1"):
        notes.append(f"It was read as {ENCODINGS[encoding]}. If a name is wrong, save it as UTF-8.")
    if absent := sorted(directory.students.keys() - students.keys()):
        notes.append(f"Not in this file, but kept in the class: {', '.join(absent)}.")
    return Roster(students, new, notes)


def identify(sheet: Sheet, directory: Directory) -> dict[str, Person]:
    known, students, rows = directory.match(sheet.people.values()), {}, dict[str, int]()
    for row, person in sheet.people.items():
        student = known[person] or person.new_id
        require_usable(student)
        if sheet.people[first := rows.setdefault(student.casefold(), row)] != person:
            raise CourseError(
                f"Rows {first + 1} and {row + 1} of {sheet.table.name} are both for {student}."
            )
        students[student] = person
    return students


def note_times(sheet: Sheet, records: Records) -> list[str]:
    """A Moodle download has no times in it, but the worksheet of the same assignment does."""
    unread = []
    for row, text in sheet.times.items():
        times = []
        for form in sheet.time_forms:
            with suppress(ValueError):
                times.append(datetime.strptime(text, form))
        if times and row in sheet.people:
            records.moodle_times[sheet.people[row].participant] = str(times[0])
        elif text != "-":
            unread.append(row)
    if unread and len(unread) == sum(text != "-" for text in sheet.times.values()):
        return ["It has no times of handing in that are in English, so nobody counts as late."]
    return [f"The time in row {row + 1} cannot be read." for row in unread if sheet.times[row]]
