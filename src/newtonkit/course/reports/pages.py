"""Write each student's feedback and the instructor's report, as self-contained HTML."""

import os
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from newtonkit.course.files import write
from newtonkit.course.records.lateness import terms
from newtonkit.course.records.course import Course
from newtonkit.course.records.attempts import Receipt, earlier_attempts, unmatched
from newtonkit.course.records.outcome import Outcome
from newtonkit.course.reports.overview import Overview
from newtonkit.course.records.register import Records
from newtonkit.course.records.standing import Standing
from newtonkit.course.times import TIMESTAMP, duration, shown

FOR_THE_EXCHANGE = TIMESTAMP, "submission_secret.txt"  # `nbgrader release_feedback` reads these
TEMPLATES = Environment(
    loader=PackageLoader("newtonkit.course.reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters["points"] = lambda score: "–" if score is None else f"{round(score, 2):g}"
TEMPLATES.filters["duration"] = duration
TEMPLATES.filters["shown"] = shown


def render(template: str, path: Path, **context: Any) -> None:
    write(path, TEMPLATES.get_template(template).render(context))


def write_pages(
    course: Course, hw: str, rows: dict[str, Standing], troubles: dict[str, str]
) -> None:
    def link(path: Path) -> str:
        relative = Path(os.path.relpath(path, course.report(hw).parent))
        return quote(relative.as_posix(), errors="replace")

    overview, links, zone = Overview(), {}, Records.of(course).zone
    for student, row in rows.items():
        outcome, trouble = Outcome.of(course, hw, student), troubles.get(student)
        questions = [
            replace(q, score=row.marks[q.name]) for q in outcome.questions if q.name in row.marks
        ]
        notes = Receipt.of(course.submitted(hw, student)).notes + outcome.notes * (not trouble)
        if questions or trouble:
            context = {"questions": questions, "added": outcome.added, "notes": notes}
            page = course.feedback(hw, student)
            render("feedback.html", page, hw=hw, row=row, zone=zone, trouble=trouble, **context)
            links[student] = link(page)
            for stamp in (course.submitted(hw, student) / name for name in FOR_THE_EXCHANGE):
                if stamp.is_file() and not stamp.is_symlink():
                    write(page.with_name(stamp.name), stamp.read_bytes())
        overview.add(row, questions, notes, outcome.gaps, earlier_attempts(course, hw, student))
    render(
        "report.html",
        course.report(hw),
        hw=hw,
        rows=rows,
        overview=overview,
        troubles=troubles,
        links=links,
        unmatched={f.relative_to(course.root): r for f, r in unmatched(course, hw).items()},
        terms=terms(course, hw),
        limits=asdict(course.limits),
    )
