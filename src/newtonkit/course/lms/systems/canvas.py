"""Canvas: its download of submissions, and the file from Export in its gradebook."""

import re

from newtonkit.course.files import letters
from newtonkit.course.lms.archive import Entry
from newtonkit.course.lms.person import Person
from newtonkit.course.lms.sheet import Column, Sheet, cells, locate, ungrouped
from newtonkit.course.lms.system import Attempt, Context, System, Told
from newtonkit.course.lms.table import Table


class Canvas(System):
    name, rank = "canvas", 1
    file_name = (
        r"(?P<name>.*?)(?P<late>_LATE|_late)?_(?P<id>\d+)_"
        r"(?:(?P<number>\d+)_|(?=(?:text|link)\.html))(?P<file>.+\.\w+)"
    )
    is_loose = True
    template = "the file from Export in Canvas's gradebook"
    remedy = "Import Canvas's file of grades"

    def sheet(self, table: Table, header: int, body: list[int]) -> Sheet | None:
        at = locate(table, header, id=["sisloginid"], lms_id=["id"], section=["section"])
        if not {"lms_id", "section"} <= at.keys() or "email" in at:
            return None
        sheet = Sheet(table, self.name, header, at, key="lms_id", has_preamble=True)
        points = [row for row in body[:3] if "pointspossible" in map(letters, cells(table, row))]
        for index, heading in enumerate(cells(table, header)):
            if title := re.fullmatch(r"(.+?) ?[(（]\d+[)）]", heading):
                maximum = table.cell(points[0], index) if points else ""
                sheet.columns.append(Column(index, heading, title[1], ungrouped(maximum)))
        return sheet

    def attempt(self, told: Told, entry: Entry, context: Context) -> Attempt | None:
        person = Person(lms_id=told["id"], last_name=told["name"])
        order = told["number"].zfill(20)
        return Attempt(entry.parts[0], person, self.name, order, late=bool(told["late"]))

    def join(self, attempts: list[Attempt]) -> list[Attempt]:
        """Canvas numbers files, not attempts, and adds "-1" to a name that is handed in again."""

        def names(attempt: Attempt) -> set[str]:
            work = [
                entry.name for entry in attempt.entries if entry.name.endswith((".ipynb", ".zip"))
            ]
            return {re.sub(r"-\d+(?=\.\w+$)", "", name) for name in work}

        joined: list[Attempt] = []
        latest: dict[Person | None, Attempt] = {}
        for attempt in attempts:
            last = latest.get(attempt.person) if attempt.form == self.name else None
            if last and not names(last) & names(attempt):
                last.entries += attempt.entries
                last.order, last.late = attempt.order, attempt.late
            else:
                latest[attempt.person] = attempt
                joined.append(attempt)
        return joined
