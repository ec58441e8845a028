import numpy as np
import pytest

from newtonkit.checks import Case, CheckFailed, Given, StudentFunction, Trail, examine

INPUTS = [np.array([1.0, 2.0]), np.array([3.0, -1.0, 0.5]), np.array([0.2, 0.7, -4.0])]
SQUARED, HALVED = "It forgets the cube.", "It halves the sum."
CALLS = []


def case(v):
    slips = {SQUARED: v**2 + v, HALVED: (v**3 + v) / 2 + (v[0] != 1)}
    return Case({"v": v}, v**3 + v, slips=slips, terms={"the cube": v**3, "the line": v})


def told(answer, cases=None, **options):
    with pytest.raises(CheckFailed) as failure:
        examine(StudentFunction("f", answer), cases or map(case, INPUTS), **options)
    return str(failure.value).splitlines()[0].removeprefix("f: ")


def test_a_right_answer_is_called_once_for_each_case_and_may_change_its_argument():
    def right(v):
        CALLS.append(1)
        v += v**3
        return v

    CALLS.clear()
    examine(StudentFunction("f", right), map(case, INPUTS))
    assert len(CALLS) == len(INPUTS)


def test_a_listed_slip_is_named_only_if_it_explains_every_input():
    assert told(lambda v: v**2 + v) == SQUARED
    assert told(lambda v: (v**3 + v) / 2) == "The result is half what it should be."


def test_of_two_slips_that_explain_as_much_neither_is_named():
    cases = [Case({"v": v}, v, slips={"One.": v**2, "Another.": v * v}) for v in INPUTS]
    assert told(lambda v: v**2, cases).startswith("The result is wrong")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda v: v**3, "the line is missing"),
        (
            lambda v: 1.5 * v**3 - v,
            "the cube is 1.5 times what it should be, and the line has the wrong",
        ),
        (lambda v: 3 * (v**3 + v), "3 times what it should be, on every input"),
        (lambda v: v**3 + v + 1e-5, "close on every input, but not exact"),
        (lambda v: np.roll(v**3 + v, 1), "one place too far on"),
        (lambda v: v**3 + v + (v > 2), "wrong only in entry 0"),
    ],
)
def test_what_holds_on_every_input_is_told(answer, words):
    assert words in told(answer)


def overwrites(v):
    total = v.copy()
    for k in range(len(v)):
        total[k] = v[k] * v[k] * v[k]
    return total


def misses_the_last(v):
    total = v.copy()
    for k in range(len(v) - 1):
        total[k] += v[k] ** 3
    return total


def aliases(v):
    cube = v
    cube **= 3
    return cube + v


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (overwrites, "The slip is in the line `total[k] = v[k] * v[k] * v[k]`"),
        (misses_the_last, "Look at the line `for k in range(len(v) - 1):`"),
        (aliases, "It changes its argument `v` in place"),
    ],
)
def test_a_slip_that_nobody_listed_is_found_in_the_code(answer, words):
    assert words in told(answer)


def test_nan_is_traced_to_its_line():
    def rooted(v):
        size = np.sqrt(v) + np.log(v)
        return v**3 + v + 0 * np.cos(size) * np.exp(size) + 0 * np.log(v)

    assert "in sqrt”, in the line `size = np.sqrt(v) + np.log(v)`" in told(rooted)


def test_looking_for_the_slip_leaves_the_notebooks_variables_alone():
    def logs(v):
        CALLS.append(1)
        return np.sin(v)

    CALLS.clear()
    told(logs)
    assert len(CALLS) == 1 + len(INPUTS)  # the failure, and then each case once


def test_a_change_that_makes_a_loop_endless_does_not_hang():
    def counts(v):
        k = 0
        while k < 3:
            k += 1
        return np.sin(v)

    assert told(counts) == "The result is wrong."


def test_a_change_that_only_switches_a_faulty_branch_off_is_not_offered():
    def branches(v):
        if v.min() > 0:
            return np.sin(v)
        return v**3 + v

    assert "line" not in told(branches)


def bowl(x):
    return (
        np.sum(np.hypot(1, x) * [1, 3]),
        x / np.hypot(1, x) * [1, 3],
        np.diag([1, 3] / np.hypot(1, x) ** 3),
    )


@pytest.mark.parametrize(
    ("start", "step", "words"),
    [
        (0.5, lambda g, H: np.linalg.solve(H, g), "lead uphill"),
        (0.5, lambda g, H: -g / 10, "along the gradient"),
        (0.5, lambda g, H: -np.linalg.solve(H, g) / 4, "never tries more than 0.25"),
        (0.5, lambda g, H: -np.linalg.solve(H + 2 * np.eye(2), g), "adds 2 times the identity"),
        (1.3, lambda g, H: -np.linalg.solve(H, g), "Step 1 is not cut back"),
    ],
)
def test_a_method_is_read_from_its_points(start, step, words):
    model, x = Given("a bowl", bowl), start * np.array([1, 0.9])
    for _ in range(4):
        x = x + step(*model(x)[1:])
    assert words in Trail([model], bowl).departure()


def test_finishing_a_line_search_is_not_going_on():
    for later, goes_on in [([0.5, 0.25], False), ([1e-7, -1e-7], True)]:
        model = Given("a bowl", bowl)
        for point in ([1.0, 0.5], [0.0, 0.0], later):
            model(point)
        assert bool(Trail([model], bowl).went_on(model, 1e-5)) == goes_on
