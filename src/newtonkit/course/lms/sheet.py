"""A class list or an LMS's file of grades: its students and its columns."""

import re
from dataclasses import dataclass, field

from newtonkit.course.errors import CourseError
from newtonkit.course.files import letters
from newtonkit.course.lms.person import Person, split_name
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
    """`kind` is an export format. `people` and `times` go by row; `at` has a field's column.

    `key` is the field that tells its students apart. If it `has_preamble`, rows that are nobody's
    may stand between the headings and the first student.
    """

    table: Table
    kind: str
    header: int
    at: dict[str, int]
    columns: list[Column] = field(default_factory=list)
    key: str = "id"
    has_preamble: bool = False
    time_forms: list[str] = field(default_factory=list)
    people: dict[int, Person] = field(default_factory=dict)
    times: dict[int, str] = field(default_factory=dict)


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


def read_people(sheet: Sheet, body: list[int]) -> None:
    table, key = sheet.table, sheet.key
    for row in body:
        known = {what: table.cell(row, sheet.at.get(what)) for what in vars(Person())}
        name, filled = table.cell(row, sheet.at.get("name")), [*filter(None, cells(table, row))]
        is_remark = len(filled) == 1 and (" " in filled[0] or not letters(known[key]))
        if is_remark or (sheet.has_preamble and not known[key] and not sheet.people):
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
