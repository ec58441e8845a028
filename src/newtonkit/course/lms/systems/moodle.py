"""Moodle: its download of submissions, and an assignment's grading worksheet."""

import re

from newtonkit.course.errors import CourseError
from newtonkit.course.files import letters
from newtonkit.course.lms.archive import Entry
from newtonkit.course.lms.person import Person, split_name
from newtonkit.course.lms.sheet import NUMBER, PARTICIPANT, Column, Sheet, cells, locate
from newtonkit.course.lms.system import Attempt, Context, System, Told
from newtonkit.course.lms.table import Table

TIMES = ["%A, %d %B %Y, %I:%M %p", "%A, %B %d, %Y, %I:%M %p", "%A, %d %B %Y, %H:%M"]


class Moodle(System):
    name, rank = "moodle", 2
    file_name = r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext)_?(?P<file>.*)"
    counts_attempts = False
    template = "the assignment's grading worksheet from Moodle"
    caps_scores = one_assignment_a_sheet = True
    remedy = "Import this assignment's grading worksheet"

    def sheet(self, table: Table, header: int, body: list[int]) -> Sheet | None:
        """The headings are in the site's language, so go by what the columns hold."""
        headings = cells(table, header)
        body = [row for row in body if table.cell(row, 1)]
        words = {(found := PARTICIPANT.fullmatch(table.cell(row, 0))) and found[1] for row in body}
        if len(words) != 1 or None in words or sum(map(bool, headings)) < 4:
            return None
        values = [{table.cell(row, index) for row in body} for index in range(len(headings))]

        def numeric(index: int) -> bool:
            return all(re.fullmatch(NUMBER, value) for value in values[index] - {""})

        named = locate(table, header, grade=["grade"], time=["lastmodifiedsubmission"])
        maxima = [
            index
            for index in range(3, len(headings))
            if len(values[index]) == 1
            and min(values[index])
            and numeric(index)
            and numeric(index - 1)
        ]
        is_english = letters(headings[0]) == "identifier"
        if not is_english and (not maxima or "first_name" in named):
            return None
        if letters(headings[1]) == "status":
            raise CourseError(
                f"{table.name} has no names. Reveal the students' identities in Moodle."
            )
        emails = [
            index for index in range(2, len(headings)) if any("@" in v for v in values[index])
        ]
        at = {"participant": 0, "name": 1}
        at |= (
            {"email": emails[0]}
            if emails and emails[0] < min(maxima, default=len(headings))
            else {}
        )
        sheet = Sheet(table, self.name, header, at, key="participant", time_forms=TIMES)
        if maxima:  # if everyone has the same grade, that column looks like the maximum too
            last = next(index for index in maxima if index + 1 not in maxima)
            sheet.columns.append(Column(last - 1, headings[last - 1], "", min(values[last])))
        sheet.times = {row: table.cell(row, named.get("time")) for row in body}
        return sheet

    def attempt(self, told: Told, entry: Entry, context: Context) -> Attempt | None:
        person = Person(participant=told["id"], **split_name(told["name"]))
        return Attempt(entry.parts[0], person, self.name, order=entry.written)
