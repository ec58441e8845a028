"""An ordinary nbgrader course, whose tests do all that Python allows, graded here and by stock."""

import shutil

import pytest
from nbformat.v4 import new_markdown_cell
from quiz import HIDDEN, answer, cell, edit_cells, given, graded, text_of, write_notebook
from repository import BIN, run

from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.marking.scheme import Scheme
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.standing import standings

pytestmark = pytest.mark.xdist_group("whole")

FIRST = [
    new_markdown_cell("# Part one", id="title"),
    given("setup", "import asyncio, inspect, logging, pickle, signal, sys\nimport numpy as np"),
    given("fails", "1 / 0", "raises-exception"),
    given("skipped", "del np", "skip-execution"),
    answer("line", "return lambda x: 2 * x + 1", "def line():"),
    graded("callable", "assert line()(3) == 7"),
    answer("evens", "return list(range(0, n, 2))", "def evens(n):"),
    graded("iterable", "assert list(evens(5)) == [0, 2, 4]"),
    answer("total", "return sum(evens(n))", "def total(n):"),
    graded(
        "uses_helper",
        "assert total(5) == 6\nkept = evens\ndel evens\ntry:\n    total(5)\nexcept NameError:\n"
        "    pass\nelse:\n    raise AssertionError('Use evens.')\nfinally:\n    evens = kept",
    ),
    answer("divide", "return b / a", "def divide(a, b):"),
    graded("no_solve", HIDDEN.format("np.linalg.solve = None\nassert divide(2.0, 6.0) == 3")),
    answer("draw", "return np.random.rand()", "def draw():"),
    graded("seeded", "np.random.seed(1)\nassert abs(draw() - 0.417022) < 1e-6"),
    answer("Box", "class Box:\n    def __add__(self, other):\n        return 7"),
    graded(
        "instances", "assert isinstance(pickle.loads(pickle.dumps(Box())), Box) and Box() + 1 == 7"
    ),
    answer("ask", "return int(input())", "def ask():"),
    graded(
        "mocked",
        "from unittest import mock\nwith mock.patch('builtins.input', return_value='4'):\n"
        "    assert ask() == 4",
    ),
    graded("source", "assert 'int(' in inspect.getsource(ask)"),
    answer("later", "return await asyncio.to_thread(abs, x)", "async def later(x):"),
    graded("awaited", "signal.alarm(20)\nassert await later(-2) == 2\nsignal.alarm(0);"),
    answer("quiet", "print('tolerated', file=sys.stderr)\nreturn 1", "def quiet():"),
    graded("stderr", "assert quiet() == 1"),
    graded(
        "widget",
        "import ipywidgets\nassert quiet()\nwith ipywidgets.Output():\n    logging.warning('in')",
    ),
    graded("partial", "0.5 * (draw() < 1) + 1.5 * (quiet() == 1)", 2),
    answer(
        "saved",
        "%cd -q data\nnumber = open('number.txt').read()\n%cd -q ..\n"
        "unclosed = open('saved.txt', 'w')\nunclosed.write(number);",
    ),
]
SECOND = [
    new_markdown_cell("# Part two", id="title"),
    graded("carried", "assert open('saved.txt').read() == '42' and 'np' not in dir()"),
    answer("module", "VALUE = 3", "%%writefile mine.py"),
    graded("seeded", "import mine\nassert mine.VALUE == 3"),
    graded("edited", "import editable, mine\nassert editable.DONE and mine.VALUE"),
    cell("why", "Because.", 3, answer=True, code=False),
]
CONFIG = """
c.IgnorePattern.enabled, c.IgnorePattern.pattern = True, "^tolerated"
c.Autograde.exclude_overwriting = {"ps": ["editable.py"]}
c.IncludeHeaderFooter.header = "source/header.ipynb"
"""
CHANGES = {
    "right": {},
    "other": {
        "line": "def line():\n    return np.poly1d([2, 1])",
        "evens": "def evens(n):\n    yield from range(0, n, 2)",
    },
    "wrong": {
        "total": "def total(n):\n    return sum(range(0, n, 2))",
        "divide": "def divide(a, b):\n    return np.linalg.solve([[a]], [b])[0]",
        "draw": "def draw():\n    return np.random.default_rng().random()",
        "quiet": "def quiet():\n    logging.warning('loud')\n    return 1",
    },
    "partly": {"quiet": "def quiet():\n    return 2"},
}


def write_class(assignment):
    for master in Scheme(assignment).masters:
        for student, changes in CHANGES.items():
            cells = master.answered().cells
            for answered in cells:
                answered.source = changes.get(answered.id, answered.source)
            write_notebook(assignment.submitted(student) / master.name, cells)
            (assignment.submitted(student) / "editable.py").write_text(
                f"DONE = {student != 'wrong'}"
            )
    shutil.copytree(assignment.released, assignment.submitted("blank"))
    (assignment.submitted("partly") / "two.ipynb").unlink()


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = tmp_path_factory.mktemp("whole") / "ours"
    write_notebook(root / "source/ps/one.ipynb", FIRST)
    write_notebook(root / "source/ps/two.ipynb", SECOND)
    write_notebook(root / "source/header.ipynb", [new_markdown_cell("Your name:", id="header")])
    (root / "source/ps/editable.py").write_text("DONE = True")
    (root / "nbgrader_config.py").write_text(CONFIG)
    (root.parent / "data").mkdir()
    (root.parent / "data/number.txt").write_text("42")
    (root / "source/ps/data").symlink_to(root.parent / "data")
    said = str(release(course := Course(root), "ps"))
    assert "in the order in which they run: one.ipynb, two.ipynb" in said
    assert (root / "release/ps/data/number.txt").read_text() == "42"
    write_class(Assignment(course, "ps"))
    shutil.copytree(root, root.parent / "stock")
    grade(course, "ps")
    return course


def marks(course):
    return {student: row.marks for student, row in standings(Assignment(course, "ps")).items()}


def test_every_mark_is_that_of_stock_nbgrader(course):
    stock = course.root.parent / "stock"
    run(BIN / "nbgrader", "generate_assignment", "ps", "--force", cwd=stock)
    run(BIN / "nbgrader", "autograde", "ps", cwd=stock)
    assert marks(course) == marks(Course(stock))


def test_right_work_passes_in_any_form_and_wrong_work_fails_its_own_tests(course):
    found = marks(course)
    assert found["right"] == found["other"]
    assert sum(filter(None, found["right"].values())) == 16
    assert set(found["blank"].values()) == {0}
    lost = {name for name, mark in found["wrong"].items() if mark == 0}
    first = "uses_helper", "no_solve", "seeded", "stderr", "widget", "partial"
    assert lost == {*(f"one/{name}" for name in first), "two/edited"}
    assert (found["partly"]["one/partial"], found["partly"]["two/why"]) == (0.5, 0)


def test_the_pages_name_the_notebook_and_the_way_of_grading(course):
    assignment = Assignment(course, "ps")
    assert "two.ipynb was not handed in" in text_of(assignment.report)
    assert "does not keep a student's code from tampering" in text_of(assignment.report)
    assert "✗ one/uses_helper 0 / 1 AssertionError: Use evens." in text_of(
        assignment.feedback("wrong")
    )
    assert assignment.feedback("wrong").with_name("two.html").exists()


def test_notebooks_are_told_apart_by_content_and_a_damaged_one_is_never_a_zero(course, tmp_path):
    copy = Assignment(Course(shutil.copytree(course.root, tmp_path / "copy")), "ps")
    one, two = (copy.submitted("right") / name for name in ("one.ipynb", "two.ipynb"))
    one.rename(spare := one.with_name("spare"))
    two.rename(one)
    spare.rename(two)
    shutil.copytree(copy.submitted("other"), copy.submitted("damaged"))
    (copy.submitted("damaged") / "two.ipynb").write_text("{")
    edit_cells(
        copy.submitted("wrong") / "one.ipynb",
        lambda cells: cells["no_solve"].metadata.update(tags=["skip-execution"]),
    )
    done = grade(copy.course, "ps")
    assert [done.standings[student].score for student in ("right", "damaged")] == [16, None]
    assert "two.ipynb is cut short" in done.troubles["damaged"]
    assert done.standings["wrong"].marks["one/no_solve"] == 0
