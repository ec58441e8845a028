"""Run the master's own test cells, hidden parts included, on the made-up answers in bank/."""

import re
import sys
import textwrap
import tomllib

import nbformat
import numpy as np
import pytest
import sympy as sp
from repository import ROOT

from newtonkit.checks import CheckFailed, NotAnswered
from newtonkit.course.notebooks import cell_id

FOLDER = ROOT / "solutions" / "hw4"
CELLS = {cell_id(c): c for c in nbformat.read(FOLDER / "least_squares.ipynb", 4).cells}
LINES = tomllib.loads((ROOT / "tests/bank/hw4_lines.toml").read_text(encoding="utf-8"))
CODE = tomllib.loads((ROOT / "tests/bank/hw4_code.toml").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def solved():
    """The names that the master's cells define."""
    names = {"sp": sp, "matrix_power": np.linalg.matrix_power}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "path", [str(FOLDER), *sys.path])
        for name, cell in CELLS.items():
            if name == "setup" or name.endswith("_answer"):
                exec(cell.source, names)
    names["m"], names["n"] = names["A"].shape
    return names


def grade(question, answer, names, seed=None):
    test = CELLS[question].source
    if seed is not None:
        test = re.sub(r"seed=\d+", f"seed={seed}", test)
    exec(f"{answer}\n{test}", dict(names))


def line(question, formula):
    targets = re.search(r"\((.*)\)", CELLS[question].source)[1]
    return f"{targets} = {formula}"


def function(name, body):
    return f"def {name}({CODE[name]['signature']}):\n{textwrap.indent(body, '    ')}"


def test_the_bank_covers_every_automatic_question():
    tests = {n for n, c in CELLS.items() if c.cell_type == "code" and "HIDDEN TESTS" in c.source}
    assert {*LINES, *(check for entry in CODE.values() for check in entry["checks"])} == tests
    for entry in [*LINES.values(), *CODE.values()]:
        assert len(entry["right"]) >= 2
        assert len(entry["wrong"]) >= 2


def test_each_question_states_the_points_that_it_carries():
    text = " ".join(cell.source for cell in CELLS.values() if cell.cell_type == "markdown")
    said = {label: int(n) for label, n in re.findall(r"\*\*(\d[a-z])\*\* \((\d+) points\)", text)}
    parts = {label: int(n) for label, n in re.findall(r"Part (\d)\. .*? \((\d+) points\)", text)}
    carried = {
        name.split("_")[0]: cell.metadata.nbgrader.points
        for name, cell in CELLS.items()
        if name and cell.metadata.nbgrader.grade
    }
    assert said | {"6": parts["6"]} == carried
    assert parts == {p: sum(n for q, n in carried.items() if q[0] == p) for p in parts}
    assert sum(parts.values()) == 100


@pytest.mark.parametrize(
    ("question", "formula"), [(q, form) for q, entry in LINES.items() for form in entry["right"]]
)
def test_another_right_form_passes(question, formula, solved, capsys):
    grade(question, line(question, formula), solved)
    assert capsys.readouterr().out.count("✓") == 2


@pytest.mark.parametrize(
    ("question", "formula", "words"),
    [(q, *slip) for q, entry in LINES.items() for slip in entry["wrong"].items()],
)
def test_a_slip_is_named(question, formula, words, solved):
    with pytest.raises(CheckFailed, match=re.escape(words)):
        grade(question, line(question, formula), solved)


@pytest.mark.parametrize("question", LINES)
def test_a_blank_line_is_not_answered_yet(question, solved):
    blank = "..., ..." if question == "2c_block_system" else "..."
    with pytest.raises(NotAnswered, match=r"^[\w ]+: not answered yet\.$"):
        grade(question, line(question, blank), solved)


@pytest.mark.parametrize(
    ("name", "body"), [(name, body) for name, entry in CODE.items() for body in entry["right"]]
)
def test_another_right_method_passes_on_any_seed(name, body, solved, capsys):
    checks, seeds = CODE[name]["checks"], [None, *range(1, 6)]
    for question in checks:
        for seed in seeds:
            grade(question, function(name, body), solved, seed)
    assert capsys.readouterr().out.count("✓") == 2 * len(checks) * len(seeds)


@pytest.mark.parametrize(
    ("name", "slip"), [(name, slip) for name, entry in CODE.items() for slip in entry["wrong"]]
)
def test_wrong_code_is_told_why(name, slip, solved):
    answer = function(name, slip["body"])
    for question in CODE[name]["checks"]:
        if question in slip.get("passes", []):
            grade(question, answer, solved)
        else:
            with pytest.raises(CheckFailed, match=re.escape(slip["says"])):
                grade(question, answer, solved)


def test_replaying_the_visible_answers_earns_nothing(solved):
    seen = {}

    def recorder(A, b, rho):
        seen[A.shape] = solved["ridge"](A, b, rho)
        return seen[A.shape]

    solved["check"].ridge(recorder)
    replay = {**solved, "ridge": lambda A, b, rho: seen[A.shape]}
    solved["check"].ridge(replay["ridge"])
    with pytest.raises(CheckFailed):
        grade("4a_ridge", "", replay)


def test_the_crane_model_is_a_pendulum_on_a_trolley(solved):
    crane = solved["check"].crane
    (F, G), push, steps = crane.dynamics(), 0.3, 17
    t, rate = steps * crane.STEP, np.sqrt(crane.GRAVITY / crane.CABLE)
    lean = -push / crane.GRAVITY
    exact = [
        push * t**2 / 2,
        push * t,
        lean * (1 - np.cos(rate * t)),
        lean * rate * np.sin(rate * t),
    ]
    assert crane.simulate(F, G, np.zeros(4), np.full(steps, push))[-1] == pytest.approx(exact)
