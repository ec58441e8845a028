"""Blackboard: its download of submissions, and the file from Download in its gradebook."""

import re
from collections import Counter
from functools import lru_cache

from newtonkit.course.lms.archive import Entry
from newtonkit.course.lms.person import Person
from newtonkit.course.lms.sheet import Column, Sheet, cells, locate, ungrouped
from newtonkit.course.lms.system import Attempt, Context, System, Told
from newtonkit.course.lms.table import Table


class Blackboard(System):
    name, rank = "blackboard", 3
    # The word before the time is "attempt", in the site's language.
    file_name = r"(?P<id>.+?_.+?)_[^\W\d_]+_(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))"
    default_file = "attempt.txt"
    template = "the file from Download in Blackboard's gradebook"

    def sheet(self, table: Table, header: int, body: list[int]) -> Sheet | None:
        at = locate(table, header, id=["username"], sign=["lastaccess", "availability"])
        columns = []
        for index, heading in enumerate(cells(table, header)):
            if found := re.fullmatch(r"(.+?) ?(\[[^[]*\])? ?\|\d+", heading):
                maximum = re.search(r"\d[\d.,]*", found[2] or "")
                columns.append(
                    Column(index, heading, found[1], ungrouped(maximum[0]) if maximum else "")
                )
        if columns and "id" not in at:  # in another language, the order is the same
            at |= {"last_name": 0, "first_name": 1, "id": 2}
        is_blackboard = "id" in at and (columns or "sign" in at)
        return Sheet(table, self.name, header, at, columns) if is_blackboard else None

    def attempt(self, told: Told, entry: Entry, context: Context) -> Attempt | None:
        title = title_in(context)
        person = Person(told["id"].removeprefix(title)) if told["id"].startswith(title) else None
        time = re.sub(r"-(..)-(..)-(..)$", r" \1:\2:\3", told["time"])
        return Attempt(entry.parts[0], person, self.name, order=time, time=time)


@lru_cache(maxsize=1)
def title_in(context: Context) -> str:
    """Return what precedes the usernames. Both it and they may have underscores."""
    names = {told["id"] for told in context.told}
    splits = [(n[: at.end()], n[at.end() :]) for n in names for at in re.finditer("_", n)]
    if known := Counter(title for title, rest in splits if context.is_student(rest)):
        return max(known, key=lambda title: (known[title], -len(title)))
    shared = Counter(title for title, _ in splits)
    return max(shared, key=lambda title: (shared[title], len(title)), default="")
