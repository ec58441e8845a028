"""A course with one small, made-up assignment, which shows that nothing depends on hw4."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from newtonkit.course.converters import student_version
from newtonkit.course.layout import Course

HIDDEN = "### BEGIN HIDDEN TESTS\n{}\n### END HIDDEN TESTS"
SOURCES = {
    "setup": "from units import DOZEN",
    "1_answer": "### BEGIN SOLUTION\nhalf = 6\ncount = 2 * half\n### END SOLUTION\nprint(count)",
    "1_count": "assert count == DOZEN, 'Count again.'",
    "2_answer": "def twice(n):\n    ### BEGIN SOLUTION\n    return 2 * n\n    ### END SOLUTION",
    "2_twice": "assert twice(2) == 4\n" + HIDDEN.format("assert twice(4321) == 8642"),
    "3_why": "Because.",
}
POINTS = {"1_count": 2, "2_twice": 3, "3_why": 5}


def write_master(root, **changes):
    cells = []
    for name, source in {**SOURCES, **changes}.items():
        solution = name.endswith("answer") or name == "3_why"
        role = {"grade": name in POINTS, "solution": solution, "locked": not solution}
        points = {"points": POINTS[name]} if name in POINTS else {}
        metadata = {"nbgrader": {"grade_id": name, "schema_version": 3, **role, **points}}
        new_cell = new_markdown_cell if name == "3_why" else new_code_cell
        cells.append(new_cell(source, id=name, metadata=metadata))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    folder = root / "solutions" / "quiz"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "units.py").write_text("DOZEN = 12\n")
    nbformat.write(
        new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "quiz.ipynb"
    )


@pytest.fixture
def course(tmp_path):
    root = tmp_path / "Fall [2026] é & (co) 100%"
    write_master(root)
    return Course(root)


@pytest.fixture
def edit_master(course):
    return lambda **changes: write_master(course.root, **changes)


@pytest.fixture
def released(course):
    """The course with its student's version in place, and no gradebook, as in a fresh clone."""
    with student_version(course, "quiz") as fresh:
        for name, content in course.files(fresh).items():
            (course.exercises / "quiz").mkdir(parents=True, exist_ok=True)
            (course.exercises / "quiz" / name).write_bytes(content)
    (course.root / "gradebook.db").unlink()
    return course
