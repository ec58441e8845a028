"""Write each student's feedback and the instructor's report, as self-contained HTML."""

import os
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from newtonkit.course.files import write
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.attempts import Receipt, earlier_attempts, unmatched
from newtonkit.course.records.lateness import terms
from newtonkit.course.records.outcome import Outcome
from newtonkit.course.records.register import Records
from newtonkit.course.records.rules import Rules
from newtonkit.course.records.standing import Standing
from newtonkit.course.reports.overview import Overview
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
    assignment: Assignment, rules: Rules, rows: dict[str, Standing], troubles: dict[str, str]
) -> None:
    def link(path: Path) -> str:
        relative = Path(os.path.relpath(path, assignment.report.parent))
        return quote(relative.as_posix(), errors="replace")

    overview, links, zone = Overview(), {}, Records.of(assignment.course).zone
    for student, row in rows.items():
        outcome, trouble = Outcome.of(assignment, student), troubles.get(student)
        questions = [
            replace(q, score=row.marks[q.name]) for q in outcome.questions if q.name in row.marks
        ]
        notes = Receipt.of(assignment.submitted(student)).notes + outcome.notes * (not trouble)
        if questions or trouble:
            context = {"questions": questions, "added": outcome.added, "notes": notes}
            page = assignment.feedback(student)
            render(
                "feedback.html",
                page,
                hw=assignment.name,
                row=row,
                zone=zone,
                trouble=trouble,
                **context,
            )
            links[student] = link(page)
            for master in assignment.masters[1:]:  # the exchange wants a page for each notebook
                write(page.with_name(f"{master.stem}.html"), page.read_bytes())
            for stamp in (assignment.submitted(student) / name for name in FOR_THE_EXCHANGE):
                if stamp.is_file() and not stamp.is_symlink():
                    write(page.with_name(stamp.name), stamp.read_bytes())
        overview.add(row, questions, notes, outcome.gaps, earlier_attempts(assignment, student))
    render(
        "report.html",
        assignment.report,
        hw=assignment.name,
        rows=rows,
        overview=overview,
        troubles=troubles,
        links=links,
        unmatched={
            f.relative_to(assignment.course.root): r for f, r in unmatched(assignment).items()
        },
        terms=terms(assignment),
        way=rules.way,
        limits=asdict(rules.limits),
    )
