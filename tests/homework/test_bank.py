"""Run each master's own test cells, hidden parts included, on the made-up answers in bank/."""

import re
import runpy
from itertools import accumulate

import numpy as np
import pytest
from bank import answers, bank, function, line, master, slipped, with_body
from listings import listed_names
from repository import ASSIGNMENTS, ROOT
from seeds import marks

from newtonkit.checks import store_cases, stored_cases
from newtonkit.course.book.listing import listing

pytestmark = pytest.mark.filterwarnings("error")  # nbgrader would count a warning as failure

SEEDS = range(4)  # benchmarks/seeds.py tries a hundred
each_assignment = pytest.mark.parametrize("hw", ASSIGNMENTS)


def each(kind):
    entries = [(hw, *item) for hw in ASSIGNMENTS for item in bank(hw, kind).items()]
    ids = [f"{hw}-{name}" for hw, name, _ in entries]
    return pytest.mark.parametrize(("hw", "name", "entry"), entries, ids=ids)


@each("lines")
def test_a_line_passes_in_any_form_and_its_slips_are_named(hw, name, entry):
    assert len(entry["right"]) >= 2 and len(entry["wrong"]) >= 3
    for formula in entry["right"]:
        assert master(hw).complaint(name, line(hw, name, formula)) is None, formula
    for formula, words in entry["wrong"].items():
        assert words in (master(hw).complaint(name, line(hw, name, formula)) or ""), formula
    blank = ", ".join(["..."] * len(line(hw, name, "").split(",")))
    assert master(hw).complaint(name, line(hw, name, blank)).endswith(": not answered yet.")


@each("code")
def test_another_right_method_passes(hw, name, entry):
    text, questions = function(hw, name)
    assert len(entry["right"]) >= 2
    for body in entry["right"]:
        for question in questions:
            complaint = master(hw).complaint(question, with_body(text, body))
            assert complaint is None, f"{question}: {complaint}\n{body}"


@each_assignment
def test_no_mark_depends_on_the_seed(hw):
    assert not [text for cell, text in answers(hw) if len(marks(hw, cell, text, SEEDS)) > 1]


@each("code")
def test_wrong_code_loses_its_points_and_is_told_why(hw, name, entry):
    (text, questions), losses, faults = function(hw, name), [], []
    for slip in entry["wrong"]:
        said = {q: master(hw).complaint(q, slipped(text, slip)) for q in questions}
        lost = [question for question in questions if said[question]]
        earned = [question[:2] for question in questions if question not in lost]
        told = lost and slip.get("says", "") in said[lost[0]]
        if not told or earned != slip.get("passes", []):
            faults.append(f"{slip}: { {q: (s or '').splitlines()[:1] for q, s in said.items()} }")
        losses += lost
    assert not faults, "\n".join(faults)
    assert all(losses.count(question) >= 3 for question in questions)


@each("code")
def test_a_replay_of_the_visible_results_earns_nothing(hw, name, entry):
    text, questions = function(hw, name)
    for question in questions:
        names, results = dict(master(hw).names), []
        exec(text, names)
        honest = names[name]

        def recorder(*arguments, honest=honest, results=results):
            results.append(honest(*arguments))
            return results[-1]

        visible, _, hidden = master(hw).tests[question].partition("### BEGIN HIDDEN TESTS")
        exec(visible, {**names, name: recorder})
        replay = iter(results * 9)
        with pytest.raises(AssertionError, match=name):
            exec(hidden, {**names, name: lambda *arguments, replay=replay: next(replay)})


@each_assignment
def test_the_bank_covers_every_question_and_four_slips_in_five_are_named(hw):
    code = bank(hw, "code")
    covered = [*bank(hw, "lines"), *(q for name in code for q in function(hw, name)[1])]
    assert sorted(covered) == sorted(master(hw).tests)
    slips = [slip for entry in code.values() for slip in entry["wrong"]]
    assert sum("says" in slip for slip in slips) >= 0.8 * len(slips)


@each_assignment
def test_each_question_states_the_points_that_it_carries(hw):
    text = " ".join(cell.source for cell in master(hw).cells if cell.cell_type == "markdown")
    said = {label: int(n) for label, n in re.findall(r"\*\*(\d[a-z])\*\* \((\d+) points\)", text)}
    parts = {label: int(n) for label, n in re.findall(r"Part (\d)\. .*? \((\d+) points\)", text)}
    roles = [cell.metadata.get("nbgrader", {}) for cell in master(hw).cells]
    carried = {role.grade_id.split("_")[0]: role.points for role in roles if role.get("grade")}
    assert said | {"6": parts["6"]} == carried
    assert parts == {p: sum(n for q, n in carried.items() if q[0] == p) for p in parts}
    assert sum(parts.values()) == 100
    assert parts["6"] <= 10  # the rest is automatic


@each_assignment
def test_each_part_is_timed_and_the_core_takes_about_four_hours(hw):
    text = "\n".join(cell.source for cell in master(hw).cells if cell.cell_type == "markdown")
    timed = re.findall(
        r"Part (\d)\. .* \((\d+) points\)\n\n\*(.*)\. Estimated time: (\d+) min", text
    )
    assert len(timed) == text.count("## Part ")
    parts, points, _, minutes = zip(*(part for part in timed if part[2] == "Core"), strict=True)
    assert 3.5 <= sum(map(int, minutes)) / 60 <= 4.5
    assert f"parts {', '.join(parts[:-1])} and {parts[-1]}. " in text
    assert f"carries {sum(map(int, points))} points" in text
    assert "<summary>Hint" in text and "*Hint" not in text


def test_the_crane_model_is_a_pendulum_on_a_trolley():
    crane = master("hw4").names["check"].crane
    (F, G), pushes = crane.dynamics(), np.random.default_rng(0).normal(size=17)
    states = [*accumulate(pushes, lambda z, u: F @ z + G * u, initial=np.zeros(4))]
    assert np.transpose(states)[[0, 2]] == pytest.approx(np.array(crane.motion(pushes)))


@pytest.mark.parametrize("script", sorted(ROOT.glob("solutions/*_stored.py")), ids=lambda p: p.stem)
def test_the_stored_values_are_those_that_their_script_works_out(script, tmp_path):
    names = runpy.run_path(str(script))
    store_cases(tmp_path / "fresh.json", names["table"]())
    fresh, kept = stored_cases(tmp_path / "fresh.json"), stored_cases(names["FILE"])
    assert fresh.keys() == kept.keys()
    for new, old in (pair for name in fresh for pair in zip(fresh[name], kept[name], strict=True)):
        assert new.note == old.note
        for ours, theirs in [
            (new.arguments, old.arguments),
            (new.slips, old.slips),
            (new.terms, old.terms),
            ({0: new.want}, {0: old.want}),
        ]:
            assert ours.keys() == theirs.keys(), f"run {script.name}"
            assert all(
                np.allclose(ours[key], theirs[key], rtol=1e-9, equal_nan=True) for key in ours
            )


TRAIN = "(cost, lambda w: derivatives(w)[0], lambda w: derivatives(w)[1], w0, 1e-5).x"
LOCATE = "(lambda x: model(x)[0], lambda x: model(x)[1], x0).x"


@pytest.mark.parametrize(
    "how", ["imported", "pasted", "pasted inside", "record renamed", "variables renamed"]
)
@pytest.mark.parametrize(
    ("hw", "name", "iteration", "arguments"),
    [
        ("hw2", "bracketed", "bisect", "(r, low, high, tol).x"),
        ("hw3", "train", "newton_minimize", TRAIN),
        ("hw5", "locate", "levenberg_marquardt", LOCATE),
        ("hw6", "sweep", "coordinate_descent", "(f, x, h, 0, 1).x"),
        ("hw6", "best_ramp", "bfgs", "(time, gradient, y0).x"),
    ],
)
def test_one_of_the_books_iterations_earns_nothing(hw, name, iteration, arguments, how):
    text, questions = function(hw, name)
    pasted = "\n".join(map(listing, listed_names()))
    call = f"return {iteration}{arguments}"
    answer = {
        "imported": f"from newtonkit.textbook import {iteration}\n{with_body(text, call)}",
        "pasted": f"{pasted}\n{with_body(text, call)}",
        "pasted inside": with_body(text, f"{pasted}\n{call}"),
        "record renamed": f"{pasted.replace('Solution', 'Result')}\n{with_body(text, call)}",
        "variables renamed": f"{pasted.replace('converged', 'done')}\n{with_body(text, call)}",
    }[how]
    for question in questions:
        assert f"{iteration}`, which this question" in master(hw).complaint(question, answer)


def test_a_loop_of_ones_own_may_use_a_pasted_helper():
    text, questions = function("hw3", "train")
    pasted = "\n".join(map(listing, listed_names()))
    body = """while np.linalg.norm((both := derivatives(w0))[0]) > 1e-5:
    dx = regularized_solve(both[1], -both[0])
    w0 = w0 + dx * armijo(lambda a: cost(w0 + a * dx), both[0] @ dx)
return w0"""
    for question in questions:
        assert master("hw3").complaint(question, f"{pasted}\n{with_body(text, body)}") is None
