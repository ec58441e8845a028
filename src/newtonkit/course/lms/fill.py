"""Write scores into the file of grades that an LMS gave out."""

import re
from collections.abc import Mapping

from newtonkit.course.errors import CourseError
from newtonkit.course.files import letters
from newtonkit.course.lms.sheet import NUMBER, Column, Sheet
from newtonkit.course.lms.systems import system_named
from newtonkit.course.lms.table import as_text
from newtonkit.course.records.standing import Standing

EXCUSED = ("ex", "na", "exempt", "excused")
HOMEWORK = re.compile(r"(?:hw|homework|assignment|problem ?set|pset|ps)[ _#-]*0*(\d+)(?![\d.]?\d)")


def numbered(title: str) -> str:
    """Make "Homework 04: Least squares" and "hw4" the same."""
    return f"hw{found[1]}" if (found := HOMEWORK.match(title.casefold())) else letters(title)


def columns_for(sheet: Sheet, names: list[str]) -> list[Column]:
    """Return the columns with one of these names, or failing that, with the same number."""
    for key in (letters, numbered):
        wanted = {*map(key, names)}
        if found := [c for c in sheet.columns if wanted & {key(c.title), letters(c.heading)}]:
            return found
    return []


def choose_column(sheet: Sheet, names: list[str], *, is_guess: bool) -> Column:
    found = columns_for(sheet, names)
    if not found and is_guess and len(sheet.columns) == 1:
        found = [column for column in sheet.columns if not re.search(r"\d", column.title)]
    if len(found) == 1:
        return found[0]
    if not sheet.columns:
        raise CourseError(f"{sheet.table.name} has no column for points. Make one in the LMS.")
    headings = ", ".join(repr(column.heading) for column in sheet.columns)
    raise CourseError(
        f"{sheet.table.name} has {'several columns' if found else 'no column'} for {names[0]}. "
        f"Name one with --column: {headings}."
    )


def points_of(column: Column) -> float | None:
    text = column.maximum
    return float(text.replace(",", ".")) or None if re.fullmatch(NUMBER, text) else None


def fill(
    sheet: Sheet, column: Column, students: Mapping[int, str | None], rows: Mapping[str, Standing]
) -> list[str]:
    """Enter each score, on the column's scale. Return what the instructor should know."""
    table, out_of = sheet.table, next(iter(rows.values())).max_score
    maximum, count, notes = points_of(column) or out_of, 0, []
    for line, student in students.items():
        if student is None or (score := rows[student].score) is None:
            continue
        if letters(held := table.cell(line, column.index)) in EXCUSED:
            notes.append(f"{student} is marked {held} there, and stays so.")
            continue
        if score > out_of and system_named(sheet.kind).caps_scores:
            system = sheet.kind.title()
            notes.append(f"{student} has {score:g}, but {system} takes no more than full marks.")
            score = out_of
        text = f"{round(score * maximum / (out_of or 1), 2):.10g}"
        table.put(line, column.index, text.replace(".", ",") if "," in column.maximum else text)
        count += 1
    scale = f", scaled from {out_of:g} points to {maximum:g}" * (maximum != out_of)
    graded = {student for student, row in rows.items() if row.score is not None}
    if absent := sorted(graded - {*students.values()}):
        notes.append(f"Graded, but not found in {table.name}: {', '.join(absent)}.")
    return [f"Entered {count} of the scores under {column.heading!r}{scale}.", *notes]


def defuse_names(sheet: Sheet) -> list[str]:
    """An upload matches on ids, so a name that a spreadsheet would run can be made text."""
    notes = []
    for line in sheet.people:
        for index in (sheet.at[f] for f in ("name", "first_name", "last_name") if f in sheet.at):
            if len(name := sheet.table.cell(line, index)) > 1 and as_text(name) != name:
                sheet.table.put(line, index, as_text(name))
                notes.append(
                    f"The name in row {line + 1} looked like a formula, and now begins with '."
                )
    return notes
