"""Read from the names in a download whose each file is, and to which attempt it belongs."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from newtonkit.course.records.course import Course
from newtonkit.course.lms.archive import Entry
from newtonkit.course.lms.people import Directory, Person, split_name

FORMS = {
    "moodle": r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext)_?(?P<file>.*)",
    # The word before the time is "attempt", in the site's language.
    "blackboard": r"(?P<id>.+?_.+?)_[^\W\d_]+_(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))",
    "exchange": r"(?P<id>[^+]+)\+(?P<hw>[^+]+)\+(?P<time>\d{4}-\d\d-\d\d [^+]+)(?:\+.*)?",
    "canvas": r"(?P<name>.*?)(?P<late>_LATE|_late)?_(?P<id>\d+)_"
    r"(?:(?P<number>\d+)_|(?=(?:text|link)\.html))(?P<file>.+\.\w+)",
}


@dataclass
class Attempt:
    """One handing in. Of two in the same `form`, that with the greater `order` is the later.

    `source` is its name in the download. `person` is `None` if that name tells nothing.
    """

    source: str
    person: Person | None
    form: str = "plain"
    order: str = ""
    time: str = ""
    late: bool = False
    entries: list[Entry] = field(default_factory=list)


class Download:
    def __init__(self, course: Course, hw: str, directory: Directory, entries: list[Entry]) -> None:
        self.hw, self.directory, self.stem = hw, directory, course.master(hw).stem
        self.other_assignments = {*course.assignments()} - {hw}
        while self.is_wrapped(entries):
            entries = [replace(entry, parts=entry.parts[1:]) for entry in entries]
        self.entries, tops = entries, {entry.parts[0] for entry in entries}
        # A student could name a file in another LMS's form, so try the commonest form first.
        counts = Counter(form for form in FORMS for top in tops if re.fullmatch(FORMS[form], top))
        self.forms = sorted(FORMS, key=lambda form: -counts[form])
        names = {told["id"] for form, told in map(self.read, tops) if form == "blackboard"}
        self.title = self.blackboard_title(names)

    def is_student(self, id: str) -> bool:
        return self.directory.by_id(Person(id)) is not None

    def is_wrapped(self, entries: list[Entry]) -> bool:
        """Whether everything lies in one folder that is no student's."""
        if len({e.parts[0] for e in entries}) != 1 or not all(e.parts[1:] for e in entries):
            return False
        top, inner = entries[0].parts[0], {entry.parts[1] for entry in entries}
        if self.is_student(top) or any(re.fullmatch(form, top) for form in FORMS.values()):
            return False
        if any(name.startswith(self.stem) or name == self.hw for name in inner):
            return False
        if top in (self.hw, "submitted"):
            return True
        notebooks = {entry.parts[1] for entry in entries if entry.name.endswith((".ipynb", ".zip"))}
        return len(notebooks) > 1 or any(
            self.is_student(name.removesuffix(".ipynb"))
            or any(re.fullmatch(form, name) for form in FORMS.values())
            for name in inner
        )

    def read(self, top: str) -> tuple[str, dict[str, str]]:
        for form in self.forms * (not self.is_student(top.removesuffix(".ipynb"))):
            if found := re.fullmatch(FORMS[form], top):
                return form, found.groupdict("")
        return "plain", {}

    def blackboard_title(self, names: set[str]) -> str:
        """Return what precedes the usernames. Both it and they may have underscores."""
        splits = [(n[: at.end()], n[at.end() :]) for n in names for at in re.finditer("_", n)]
        if known := Counter(title for title, rest in splits if self.is_student(rest)):
            return max(known, key=lambda title: (known[title], -len(title)))
        shared = Counter(title for title, _ in splits)
        return max(shared, key=lambda title: (shared[title], len(title)), default="")

    def attempts(self) -> list[Attempt]:
        """Return them with each student's in the order in which they were made."""
        found: dict[tuple[Person | str, str, str], Attempt] = {}
        for entry in self.entries:
            if attempt := self.place(entry):
                moment = attempt.order * (attempt.form != "moodle")
                whole = found.setdefault(
                    (attempt.person or attempt.source, attempt.form, moment), attempt
                )
                if whole is not attempt:
                    whole.entries += attempt.entries
        return join_attachments(sorted(found.values(), key=lambda attempt: attempt.order))

    def place(self, entry: Entry) -> Attempt | None:
        """Return an attempt with this one file, or `None` if it is for another assignment."""
        top, *path = entry.parts
        form, told = self.read(top)
        attempt = Attempt(top, None, form, time=told.get("time", ""))
        if form == "canvas":
            attempt.person = Person(lms_id=told["id"], last_name=told["name"])
            attempt.order, attempt.late = told["number"].zfill(20), bool(told["late"])
        elif form == "moodle":
            attempt.person = Person(participant=told["id"], **split_name(told["name"]))
            attempt.order = entry.written
        elif form == "blackboard":
            if told["id"].startswith(self.title):
                attempt.person = Person(told["id"].removeprefix(self.title))
            attempt.order = attempt.time = re.sub(r"-(..)-(..)-(..)$", r" \1:\2:\3", attempt.time)
            told["file"] = told["file"] or "attempt.txt"
        elif form == "exchange":
            if told["hw"] != self.hw:
                return None
            attempt.person, attempt.order = Person(told["id"]), attempt.time
        elif path:
            if path[1:] and path[0] in self.other_assignments:
                return None
            attempt.person = Person(top)
            path = path[1:] if path[1:] and path[0] == self.hw else path
        else:
            name = PurePath(top)
            is_work = name.suffix.lower() in (".ipynb", ".zip") and name.stem != self.stem
            attempt.person = Person(name.stem) if is_work or self.is_student(name.stem) else None
            told["file"] = f"{self.stem}.ipynb" if name.suffix == ".ipynb" and is_work else top
        parts = [*filter(None, [told.get("file", "").lstrip("."), *path])]
        attempt.entries.append(replace(entry, parts=(*parts,) or (top,)))
        return attempt


def join_attachments(attempts: list[Attempt]) -> list[Attempt]:
    """Canvas numbers files, not attempts, and adds "-1" to a name that is handed in again."""

    def names(attempt: Attempt) -> set[str]:
        work = [entry.name for entry in attempt.entries if entry.name.endswith((".ipynb", ".zip"))]
        return {re.sub(r"-\d+(?=\.\w+$)", "", name) for name in work}

    joined: list[Attempt] = []
    latest: dict[Person | None, Attempt] = {}
    for attempt in attempts:
        last = latest.get(attempt.person) if attempt.form == "canvas" else None
        if last and not names(last) & names(attempt):
            last.entries += attempt.entries
            last.order, last.late = attempt.order, attempt.late
        else:
            latest[attempt.person] = attempt
            joined.append(attempt)
    return joined
