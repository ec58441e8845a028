"""Take a download of submissions into `submitted/`."""

import shutil
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.files import exclusive, printable
from newtonkit.course.lms.archive import listing
from newtonkit.course.lms.directory import Directory
from newtonkit.course.lms.download import Download
from newtonkit.course.lms.person import Person, require_usable
from newtonkit.course.lms.system import Attempt
from newtonkit.course.lms.systems import system_named
from newtonkit.course.lms.unpack import require_room, unpack
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.attempts import Receipt, file_away, set_apart, unmatched
from newtonkit.course.records.course import Course
from newtonkit.course.records.handed_in import digest_of
from newtonkit.course.records.register import Records
from newtonkit.course.times import read_time


@dataclass
class Collection:
    """By student, whether the work is "new", "unchanged" or "earlier" than what was there, and any
    doubts. `unmatched` has, by the folder in which it is kept, what went to nobody."""

    students: dict[str, str] = field(default_factory=dict)
    notes: dict[str, list[str]] = field(default_factory=dict)
    unmatched: dict[Path, Receipt] = field(default_factory=dict)

    def __str__(self) -> str:
        counts = [f"{count} {state}" for state, count in Counter(self.students.values()).items()]
        lines = [f"Submissions: {', '.join(counts) or 'none'}."]
        for student, state in self.students.items():
            notes = ["A later attempt is there already, and counts."] * (state == "earlier")
            lines += [f"{student}: {note}" for note in notes + self.notes[student]]
        for folder, receipt in self.unmatched.items():
            lines += [f"Not collected: {receipt.source}", f"  {receipt.refusal}", f"  See {folder}"]
        return "\n  ".join(map(printable, lines))


def collect(course: Course, hw: str, path: Path) -> Collection:
    """Collect from a zip, a folder or one notebook. Nothing is overwritten."""
    assignment = Assignment.find(course, hw)
    if course.root.is_relative_to(path.resolve()):
        raise CourseError(f"{path} holds the course itself. Name the download.")
    with exclusive(course.root), listing(path) as entries:
        require_room(path.name, entries, course.limits)
        records = Records.of(course)
        with course.gradebook() as gradebook:
            directory = Directory(gradebook, records)
            attempts = Download(assignment, directory, entries).attempts()
            if not attempts:
                raise CourseError(f"{path} has no files for {hw}.")
            owners = find_owners(directory, {a.person: a.form for a in attempts if a.person})
        records.save(course)

        done, arrived = Collection(), assignment.collected / ".arriving"
        for attempt in attempts:
            shutil.rmtree(arrived, ignore_errors=True)
            arrived.mkdir(parents=True)
            receipt = receive(attempt, arrived, course, records)
            student, doubt = owners.get(attempt.person, (None, "Its name shows no student's id."))
            if receipt.refusal or not student:
                receipt = replace(receipt, refusal=receipt.refusal or doubt)
                done.unmatched[set_apart(assignment, arrived, receipt)] = receipt
                continue
            receipt.notes.extend(filter(None, [doubt]))
            counted = system_named(attempt.form).counts_attempts
            state = file_away(assignment, student, arrived, receipt, counts_attempts=counted)
            done.students[student] = "new" if done.students.get(student) == "new" else state
            done.notes[student] = receipt.notes
            for folder, listed in unmatched(assignment).items():
                if listed.source == receipt.source and listed.digest in ("", receipt.digest):
                    shutil.rmtree(folder)
        shutil.rmtree(arrived, ignore_errors=True)
    return done


def find_owners(
    directory: Directory, forms: dict[Person, str]
) -> dict[Person | None, tuple[str | None, str]]:
    """Return each one's id and any doubt about it, or `None` and the reason.

    Until a roster has been imported, whoever hands in work joins the class.
    """
    owners: dict[Person | None, tuple[str | None, str]] = {}
    joining = []
    for person, student in directory.match(forms).items():
        remedy = f"{system_named(forms[person]).remedy} with `newtonkit roster`, and collect again."
        if student:
            by_name = directory.by_id(person) is None
            owners[person] = student, f"It was matched by the name {person.name} alone." * by_name
        elif not person.id and directory.namesakes(person):
            owners[person] = None, f"More than one student is called {person.name}. {remedy}"
        elif directory.records.has_roster:
            owners[person] = None, f"No student on the roster matches it. {remedy}"
        else:
            try:
                require_usable(person.new_id)
                owners[person] = person.new_id, ""
                joining.append((person.new_id, person))
            except CourseError as error:
                owners[person] = None, str(error)
    directory.enrol(joining)
    return owners


def receive(attempt: Attempt, folder: Path, course: Course, records: Records) -> Receipt:
    """Unpack an attempt, and describe it."""
    receipt = Receipt("", attempt.source, attempt.form, attempt.order, late=attempt.late)
    try:
        receipt.notes.extend(unpack(attempt, folder, course.limits))
    except CourseError as error:
        return replace(receipt, refusal=str(error))
    time = attempt.time or records.moodle_times.get((attempt.person or Person()).participant, "")
    if time and records.zone:  # stock nbgrader would take the course's clocks for UTC
        try:
            time = f"{read_time(time, records.zone):%Y-%m-%d %H:%M:%S.%f} UTC"
        except (ValueError, OverflowError):
            receipt.notes.append(f"Its time, {time}, cannot be read.")
    return replace(receipt, digest=digest_of(folder), time=time)
