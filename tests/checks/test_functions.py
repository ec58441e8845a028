import sys

import numpy as np
import pytest
from scipy.optimize import brentq as innocent_name

from newtonkit import textbook
from newtonkit.checks import READY_MADE, CheckFailed, NotAnswered, StudentFunction, oracles

V = np.array([1.0, 2.0, 4.0])


def check_doubles(answer, **options):
    StudentFunction("double", answer, **options)(v=V).expect(2 * V, "Wrong.")


def test_any_container_passes_and_warnings_stay_off_stderr(capfd):
    def noisy(v):
        np.log(-v)
        print("careful", file=sys.stderr)
        v *= 2
        return v[:, None].tolist()

    check_doubles(noisy)
    assert capfd.readouterr().err == ""
    assert V.tolist() == [1, 2, 4]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda v: -2 * v, "wrong sign"),
        (lambda v: v, "half what it should be"),
        (lambda v: 2 * v[::-1], "reverse order"),
        (
            lambda v: v + 1,
            r"Wrong\.\n    v = \[1. 2. 4.\]\n    expected .*\n    returned \[2. 3. 5.\]",
        ),
        (lambda v: None, "`return` is missing"),
        (lambda v: v[:2], r"shape \(2,\), where \(3,\)"),
        (lambda v: v / 0, "NaN or infinity"),
        (lambda v: 1j * v, "complex"),
        (lambda v: (v, 3), "one array of numbers"),
        (lambda v: v[7], "IndexError"),
        (lambda v: sys.exit(), "SystemExit"),
        (3, "should be a function"),
    ],
)
def test_a_wrong_result_is_described(answer, words):
    with pytest.raises(CheckFailed, match=words):
        check_doubles(answer)


def test_the_stub_is_not_answered_yet():
    def stub(v):
        raise NotImplementedError()

    with pytest.raises(NotAnswered):
        check_doubles(stub)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no interval timer")
def test_an_endless_loop_is_stopped_even_if_it_catches_exceptions():
    def stubborn(v):
        while True:
            try:
                v += 1
            except Exception:
                continue

    with pytest.raises(CheckFailed, match="stopped after"):
        check_doubles(stubborn, seconds=0.05)


def test_a_ruled_out_routine_is_found_under_any_name():
    def borrowed(v):
        return v * innocent_name(lambda t: t - 2, 0, 3)

    check_doubles(borrowed)
    with pytest.raises(CheckFailed, match=r"scipy\.optimize.*brentq"):
        check_doubles(borrowed, forbid=READY_MADE)


def test_the_small_solver_is_ruled_out_with_the_dependable_one():
    def borrowed(v):
        return textbook.least_squares(np.eye(3), 2 * v)

    check_doubles(borrowed)
    with pytest.raises(CheckFailed, match="textbook.*least_squares"):
        check_doubles(borrowed, forbid=READY_MADE)


def test_the_oracles_are_always_ruled_out():
    with pytest.raises(CheckFailed, match="rules out"):
        check_doubles(lambda v: oracles.gradient(lambda x: x @ x, v))
