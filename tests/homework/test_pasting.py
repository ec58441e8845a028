"""What students receive holds no answer that passes."""

import inspect
import re
import textwrap

import pytest
from bank import function, master, with_body
from repository import ASSIGNMENTS

import newtonkit as nk
from newtonkit.checks import Case, oracles
from newtonkit.checks.copies import original_of
from newtonkit.checks.functions import READY_MADE


def pasted(source):
    """Its text, and the names that it needs, as if those had been pasted too."""
    names = f"globals().update((k, v) for k, v in vars(sys.modules[{source.__module__!r}]).items()"
    text = textwrap.dedent(inspect.getsource(source))
    return f"import sys\n{names} if k[:2] != '__')\n{text}\n"


def complaints(hw, name, body, before=""):
    text, questions = function(hw, name)
    return [master(hw).complaint(q, before + with_body(text, body)) for q in questions]


@pytest.mark.parametrize(
    ("hw", "name", "source", "body"),
    [
        ("hw2", "bracketed", nk.bisect, "return bisect(r, low, high, tol=1e-15).x"),
        ("hw6", "best_ramp", nk.bfgs, "return bfgs(time, y0, grad=gradient).x"),
        ("hw4", "least_effort", oracles.minimize, "return minimize(lambda u: u, len(C.T))"),
        ("hw5", "chain_constraints", oracles.gradient, "return gradient(np.square, x)"),
    ],
)
def test_a_copy_of_the_librarys_code_counts_as_a_call(hw, name, source, body):
    for complaint in complaints(hw, name, body, pasted(source)):
        assert f"Your `{source.__name__}` is a copy of" in complaint


def test_a_copy_of_a_checks_code_counts_as_a_call():
    misfit = pasted(master("hw5").names["check"].beacon.Survey.misfit)
    (complaint,) = complaints("hw5", "range_model", "return misfit(None, x)", misfit)
    assert "is a copy of `hw5_checks.Survey.misfit`" in complaint


def test_the_faulty_code_in_a_question_is_not_taken_for_a_copy():
    text = "\n".join(cell.source for cell in master("hw1").cells)
    for name, question in {"tether": "4a_tether", "wear": "4b_wear_below_limit"}.items():
        faulty = re.search(rf"(?s)```python\n(def {name}.*?)```", text)[1]
        assert "imaginary part is lost" in master("hw1").complaint(question, faulty)


def test_an_optimizer_may_not_stand_in_for_a_formula():
    call = "return nk.newton_kkt(lambda u: u @ u, 0 * C[0], eq=lambda u: C @ u - goal).x"
    assert "newton_kkt`, which this question rules out" in complaints("hw4", "gentlest", call)[0]


@pytest.mark.parametrize("hw", ASSIGNMENTS)
def test_no_answer_of_the_master_is_taken_for_a_copy(hw):
    own = [value for value in master(hw).names.values() if inspect.isfunction(value)]
    own = [each for each in own if each.__globals__ is master(hw).names]
    assert own
    assert not any(original_of(each.__code__, (*READY_MADE, f"{hw}_checks.*")) for each in own)


@pytest.mark.parametrize(
    ("hw", "name", "table"),
    [
        ("hw1", "hand", "hand"),
        ("hw1", "reach_hessian", "reach_hessian"),
        ("hw2", "energy", "energy"),
        ("hw3", "logistic_cost", "cost"),
        ("hw5", "chain_curvature", "curvature"),
        ("hw6", "slide_time", "downhill"),
        ("hw6", "time_gradient", "gradient"),
    ],
)
def test_an_answer_that_knows_only_the_stored_cases_in_any_disguise_fails(
    hw, name, table, monkeypatch
):
    """Its table takes in each disguise as the check makes it."""
    known, disguised = [*master(hw).names["check"].stored.STORED[table]], Case.disguised

    def noted(*arguments):
        known.append(disguised(*arguments))
        return known[-1]

    def look_up(*arguments):
        found = [case for case in known if str([*case.arguments.values()]) == str([*arguments])]
        looked_up.append(bool(found))
        return found[0].want

    looked_up = []
    monkeypatch.setattr(Case, "disguised", noted)
    failure = master(hw).verdict(function(hw, name)[1][0], master(hw).run() | {name: look_up}, None)
    assert looked_up[0] and "IndexError" in str(failure)
