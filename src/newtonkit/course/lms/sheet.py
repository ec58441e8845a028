"""Recognize a class list or an LMS's file of grades, and find its students and its columns."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.lms.people import Person, split_name
from newtonkit.course.files import letters
from newtonkit.course.lms.table import Table

# What a column may be called, by the letters of its heading. The first that is present counts.
HEADINGS = {
    "id": ["id", "studentid", "studentnumber", "idnumber", "username", "userid", "login"],
    "first_name": ["firstname", "givenname", "first"],
    "last_name": ["lastname", "surname", "familyname", "last"],
    "name": ["student", "fullname", "name", "studentname"],
    "email": ["email", "emailaddress", "mail"],
    "lms_id": ["lmsuserid"],
}
NUMBER = r"\d+(?:[.,]\d+)?"
PARTICIPANT = re.compile(r"(\D{2,})(\d+)")


@dataclass(frozen=True)
class Column:
    """A column of grades. `maximum` is what it is out of, with the sheet's decimal sign."""

    index: int
    heading: str
    title: str
    maximum: str


@dataclass
class Sheet:
    """`kind` is an export format. `people` and `times` go by row; `at` has a field's column."""

    table: Table
    kind: str
    header: int
    at: dict[str, int]
    columns: list[Column] = field(default_factory=list)
    people: dict[int, Person] = field(default_factory=dict)
    times: dict[int, str] = field(default_factory=dict)


def read_sheet(path: Path) -> Sheet:
    table = Table.read(path)
    filled = [row for row in range(len(table.rows)) if any(cells(table, row))]
    for place, header in enumerate(filled[:20]):
        body = [row for row in filled[place:] if cells(table, row) != cells(table, header)]
        for recognize in (moodle, canvas, blackboard, plain):
            if sheet := recognize(table, header, body):
                read_people(sheet, body)
                return sheet
    raise CourseError(
        f"{table.name} is neither a file of grades from Canvas, Moodle or Blackboard, nor a class "
        "list with the headings id, first_name, last_name and email."
    )


def cells(table: Table, row: int) -> list[str]:
    return [table.cell(row, column) for column in range(len(table.rows[row]))]


def ungrouped(number: str) -> str:
    return re.sub(r"[.,](?=\d{3}(?!\d))", "", number)  # as in 1,000.00


def locate(table: Table, header: int, **others: list[str]) -> dict[str, int]:
    keys = [*map(letters, cells(table, header))]
    places = {
        what: [keys.index(name) for name in names if name in keys]
        for what, names in (HEADINGS | others).items()
    }
    return {what: found[0] for what, found in places.items() if found}


def plain(table: Table, header: int, body: list[int]) -> Sheet | None:
    at = locate(table, header)
    return Sheet(table, "csv", header, at) if "id" in at else None


def canvas(table: Table, header: int, body: list[int]) -> Sheet | None:
    at = locate(table, header, id=["sisloginid"], lms_id=["id"], section=["section"])
    if not {"lms_id", "section"} <= at.keys() or "email" in at:
        return None
    sheet = Sheet(table, "canvas", header, at)
    points = [row for row in body[:3] if "pointspossible" in map(letters, cells(table, row))]
    for index, heading in enumerate(cells(table, header)):
        if title := re.fullmatch(r"(.+?) ?[(（]\d+[)）]", heading):
            maximum = table.cell(points[0], index) if points else ""
            sheet.columns.append(Column(index, heading, title[1], ungrouped(maximum)))
    return sheet


def blackboard(table: Table, header: int, body: list[int]) -> Sheet | None:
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
    return Sheet(table, "blackboard", header, at, columns) if is_blackboard else None


def moodle(table: Table, header: int, body: list[int]) -> Sheet | None:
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
        if len(values[index]) == 1 and min(values[index]) and numeric(index) and numeric(index - 1)
    ]
    is_english = letters(headings[0]) == "identifier"
    if not is_english and (not maxima or "first_name" in named):
        return None
    if letters(headings[1]) == "status":
        raise CourseError(f"{table.name} has no names. Reveal the students' identities in Moodle.")
    emails = [index for index in range(2, len(headings)) if any("@" in v for v in values[index])]
    at = {"participant": 0, "name": 1}
    at |= {"email": emails[0]} if emails and emails[0] < min(maxima, default=len(headings)) else {}
    sheet = Sheet(table, "moodle", header, at)
    if maxima:  # if everyone has the same grade, that column looks like the maximum too
        last = next(index for index in maxima if index + 1 not in maxima)
        sheet.columns.append(Column(last - 1, headings[last - 1], "", min(values[last])))
    sheet.times = {row: table.cell(row, named.get("time")) for row in body}
    return sheet


def read_people(sheet: Sheet, body: list[int]) -> None:
    table = sheet.table
    key = {"canvas": "lms_id", "moodle": "participant"}.get(sheet.kind, "id")
    for row in body:
        known = {what: table.cell(row, sheet.at.get(what)) for what in vars(Person())}
        name, filled = table.cell(row, sheet.at.get("name")), [*filter(None, cells(table, row))]
        is_remark = len(filled) == 1 and (" " in filled[0] or not letters(known[key]))
        if is_remark or (sheet.kind == "canvas" and not known[key] and not sheet.people):
            continue
        where = f"Row {row + 1} of {table.name}"
        if any(
            "\n" in table.rows[row][index]
            for index in sheet.at.values()
            if index < len(table.rows[row])
        ):
            raise CourseError(f"{where} has a line break in a name. Is a quotation mark unclosed?")
        if not known[key] or (key == "participant" and not PARTICIPANT.fullmatch(known[key])):
            raise CourseError(f"{where} has no id.")
        if re.fullmatch(r"\d[.,]\d+[Ee]\+\d+|\d+[.,]0", known[key]):
            raise CourseError(
                f"{where} has the id {known[key]}, which a spreadsheet has taken for a number. "
                "Download the file again, or format that column as text."
            )
        if name and not known["last_name"]:
            known |= {"last_name": name} if known["first_name"] else split_name(name)
        known["participant"] = PARTICIPANT.sub(r"\2", known["participant"])
        sheet.people[row] = Person(**known)
    if not sheet.people:
        raise CourseError(f"{table.name} lists no students.")
