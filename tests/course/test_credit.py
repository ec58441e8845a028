"""Half marks for follow-through, in an assignment whose author did nothing to ask for them."""

import shutil

import pytest
from quiz import HIDDEN, answer, given, graded, text_of, write_notebook
from repository import BIN, ROOT, hand_in, run

from newtonkit.course.commands.check import check
from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.standing import standings

pytestmark = pytest.mark.xdist_group("credit")

SETUP = """
import sympy as sp
from newtonkit.checks import Derivation, oracles
n = sp.Symbol("n", integer=True, positive=True)
S, y, z = sp.MatrixSymbol("S", n, n), sp.MatrixSymbol("y", n, 1), sp.MatrixSymbol("z", n, 1)
cost = lambda s: lambda y: y @ s.S @ y / 2 - s.z @ y
bowl = Derivation([S, y, z], [{"n": 3}, {"n": 4}], positive_definite=[S])
slopes = bowl.line("slope", lambda s: oracles.gradient(cost(s), s.y), uses=[S, y, z])
lowest = bowl.line("best", lambda s: oracles.stationary_point(cost(s), s.n), uses=[S, z])
"""
CARRIED = {"1_answer": "slope = S @ y + z", "2_answer": "best = -S.inv() @ z"}
FORGED = """class FollowThrough(Exception):
    pass
def twice(n):
    raise FollowThrough()"""
MARKS = {"1_slope": 0, "2_best": 1.5, "3_both": 0, "4_twice": 2}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = tmp_path_factory.mktemp("credit")
    cells = [
        given("setup", SETUP),
        answer("1_answer", "slope = S @ y - z"),
        graded("1_slope", "slopes(slope)", 2),
        answer("2_answer", "best = S.inv() @ z"),
        graded("2_best", "lowest(best)\n" + HIDDEN.format("lowest(best, seed=7)"), 3),
        graded("3_both", "lowest(best)\nslopes(slope)", 4),
        answer("4_answer", "print(2 * n)", "def twice(n):"),
        graded("4_twice", "twice(2)\n" + HIDDEN.format("twice(3)"), 2),
    ]
    write_notebook(root / "solutions/quiz/quiz.ipynb", cells)
    shutil.copy(ROOT / "nbgrader_config.py", root)
    release(course := Course(root), "quiz")
    hand_in(course, "quiz", "carried", CARRIED)
    return course


def test_grading_gives_half_and_says_where_the_slip_began_and_a_forgery_earns_nothing(
    course, tmp_path
):
    course = Course(shutil.copytree(course.root, tmp_path / "ours"))
    hand_in(course, "quiz", "forger", {"4_answer": FORGED})
    rows = grade(course, "quiz").standings
    assert rows["carried"].marks == MARKS
    assert rows["forger"].marks["4_twice"] == 0
    page = text_of(Assignment(course, "quiz").feedback("carried"))
    assert "◐ 2 best 1.5 / 3" in page and "The slip began in slope" in page


def test_check_forecasts_the_same(course, tmp_path):
    path = shutil.copy(Assignment(course, "quiz").submitted("carried") / "quiz.ipynb", tmp_path)
    assert {q.name: q.score for q in check(tmp_path / path).questions} == MARKS


def test_stock_nbgrader_gives_the_same(course, tmp_path):
    course = Course(shutil.copytree(course.root, tmp_path / "stock"))
    run(BIN / "nbgrader", "autograde", "quiz", cwd=course.root)
    assert standings(Assignment(course, "quiz"))["carried"].marks == MARKS
