"""Write each student's feedback and the instructor's report, as self-contained HTML."""

import os
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from newtonkit.course.layout import Course
from newtonkit.course.notebooks import read_notebook
from newtonkit.course.questions import Question, read_questions
from newtonkit.course.standing import Standing

TEMPLATES = Environment(
    loader=PackageLoader("newtonkit.course"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters["points"] = lambda score: "–" if score is None else f"{score:g}"


@dataclass(frozen=True)
class Tally:
    """How the class did on one question."""

    label: str
    full_marks: int
    marked: int
    slips: list[tuple[str, int]]


def tally(attempts: list[Question]) -> Tally:
    marked = [q for q in attempts if q.score is not None]
    lost = [q for q in marked if q.score is not None and q.score < q.points]
    slips = Counter(q.headline for q in lost if q.headline).most_common(3)
    return Tally(attempts[0].label, len(marked) - len(lost), len(marked), slips)


def render(template: str, path: Path, **context: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)  # nbgrader leaves its own feedback read-only
    page = TEMPLATES.get_template(template).render(context)
    path.write_text(page, encoding="utf-8", errors="replace")


def write_pages(
    course: Course, hw: str, rows: dict[str, Standing], troubles: dict[str, str]
) -> None:
    attempts: dict[str, list[Question]] = {}
    links = {}
    for student, row in rows.items():
        executed = course.autograded(hw, student) / course.master(hw).name
        if row.score is None or not executed.exists():
            continue
        questions = [
            replace(q, score=row.marks[q.name])
            for q in read_questions(read_notebook(executed))
            if q.name in row.marks
        ]
        for question in questions:
            attempts.setdefault(question.name, []).append(question)
        page = course.feedback(hw, student)
        render("feedback.html", page, hw=hw, row=row, questions=questions)
        links[student] = quote(Path(os.path.relpath(page, course.report(hw).parent)).as_posix())
    tallies = [tally(each) for each in attempts.values()]
    context = {"rows": rows.values(), "troubles": troubles, "links": links, "tallies": tallies}
    render("report.html", course.report(hw), hw=hw, **context)
