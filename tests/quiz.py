"""A course with one small, made-up assignment, which shows that nothing depends on the six."""

import csv
import html
import re

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from newtonkit.course.commands.export import export
from newtonkit.course.records.course import Course

HIDDEN = "### BEGIN HIDDEN TESTS\n{}\n### END HIDDEN TESTS"
SOURCES = {
    "setup": "from units import DOZEN",
    "1_answer": "### BEGIN SOLUTION\nhalf = 6\ncount = 2 * half\n### END SOLUTION\nprint(count)",
    "1_count": "assert count == DOZEN, 'Count again.'",
    "2_answer": "def twice(n):\n    ### BEGIN SOLUTION\n    return 2 * n\n    ### END SOLUTION",
    "2_twice": "assert twice(2) == 4\n" + HIDDEN.format("assert twice(4321) == 8642"),
    "3_why": "Because.",
}
JUDGED = "import newtonkit.checks\n" + SOURCES["setup"]  # a set-up that brings the separate judge
POINTS = {"1_count": 2, "2_twice": 3, "3_why": 5}


def cell(name, source, points, *, answer, code):
    role = {"grade": bool(points), "solution": answer, "locked": not answer}
    role |= {"points": points} if points else {}
    metadata = {"nbgrader": {"grade_id": name, "schema_version": 3, **role}}
    return (new_code_cell if code else new_markdown_cell)(source, id=name, metadata=metadata)


def write_notebook(path, cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def write_master(root, **changes):
    cells = [
        cell(n, source, POINTS.get(n), answer=n.endswith(("answer", "why")), code=n != "3_why")
        for n, source in (SOURCES | changes).items()
    ]
    write_notebook(root / "solutions/quiz/quiz.ipynb", cells)
    (root / "solutions/quiz/units.py").write_text("DOZEN = 12\n")


def answer(name, solution, before=""):
    """An answer cell. If `before` opens a function, the solution is its body."""
    indent = "    " * before.endswith(":")
    lines = ["### BEGIN SOLUTION", *solution.splitlines(), "### END SOLUTION"]
    source = "\n".join([*filter(None, [before]), *(indent + line for line in lines)])
    return cell(name, source, 0, answer=True, code=True)


def given(name, source, *tags):
    made = cell(name, source, 0, answer=False, code=True)
    made.metadata.tags = [*tags]
    return made


def graded(name, source, points=1, *tags):
    made = given(name, source, *tags)
    made.metadata.nbgrader.update(grade=True, points=points)
    return made


def edit_cells(path, change):
    """Apply `change` to a notebook's cells, which it is given by id, and may add to."""
    notebook = nbformat.read(path, 4)
    cells = {cell.id: cell for cell in notebook.cells}
    change(cells)
    notebook.cells = [*cells.values()]
    nbformat.write(notebook, path)


def text_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page.read_text(encoding="utf-8"))).split())


def configured(course, *lines):
    """Return the course with these lines as its nbgrader_config.py."""
    (course.root / "nbgrader_config.py").write_text("\n".join(["c = get_config()", *lines]))
    return Course(course.root)


def exported(course, hw="quiz"):
    with export(course, hw).path.open(encoding="utf-8-sig", newline="") as file:
        return {row["student_id"]: row for row in csv.DictReader(file)}


def mark_by_hand(course, student, points, comment):
    with course.gradebook() as book:
        grade = book.find_grade("3_why", "quiz", "quiz", student)
        grade.manual_score, grade.needs_manual_grade = points, False
        book.find_comment("3_why", "quiz", "quiz", student).manual_comment = comment
        book.db.commit()
