"""The systems that can be collected from and exported to: one for each file in this folder."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.lms.sheet import Sheet, cells, locate, read_people
from newtonkit.course.lms.system import System
from newtonkit.course.lms.table import Table

PLAIN = "csv"  # the format of a class list that is no system's
HEADER_WITHIN = 20  # rows; a title or some remarks may come first


@cache
def systems() -> dict[str, System]:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    kinds = sorted(System.__subclasses__(), key=lambda kind: (kind.rank, kind.name))
    return {kind.name: kind() for kind in kinds}


def system_named(name: str) -> System:
    """Work and sheets that are no system's follow the defaults."""
    return systems().get(name, System())


def templates() -> dict[str, str]:
    """Return, for each format that is filled into a system's own file, which file that is."""
    return {name: system.template for name, system in systems().items() if system.template}


def class_list(table: Table, header: int, body: list[int]) -> Sheet | None:
    at = locate(table, header)
    return Sheet(table, PLAIN, header, at) if "id" in at else None


def read_sheet(path: Path) -> Sheet:
    table = Table.read(path)
    filled = [row for row in range(len(table.rows)) if any(cells(table, row))]
    for place, header in enumerate(filled[:HEADER_WITHIN]):
        body = [row for row in filled[place:] if cells(table, row) != cells(table, header)]
        for recognize in (*(system.sheet for system in systems().values()), class_list):
            if sheet := recognize(table, header, body):
                read_people(sheet, body)
                return sheet
    *others, last = map(str.title, templates())
    raise CourseError(
        f"{table.name} is neither a file of grades from {', '.join(others)} or {last}, nor a "
        "class list with the headings id, first_name, last_name and email."
    )
