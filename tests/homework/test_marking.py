"""Kinds of answer that a check can mark or explain wrongly, each with its right outcome."""

import re

import pytest
from bank import master, slipped, with_body

from newtonkit.checks.verdict import FollowThrough

SEEDS = (None, 1, 2, 3)  # None runs the whole test cell


def answer(hw, name, text):
    """A formula for the line `name`, or a body, or a pair that changes the master's function."""
    ((cell, source),) = (
        (cell, source)
        for cell, source in master(hw).answers.items()
        if re.search(rf"(?m)^(def {name}\(|{name} = )", source)
    )
    if isinstance(text, tuple):
        return {cell: slipped(source, {"change": text})}
    return {cell: with_body(source, text) if "def " in source else f"{name} = {text}"}


def said(hw, name, text, *, before=None, seed=None):
    """Return the message of each question that this answer fails, by its label."""
    ((cell, source),) = answer(hw, name, text).items()
    earlier = before if isinstance(before, dict) else {}
    scratch = f"{before}\n" if isinstance(before, str) else ""
    verdicts = master(hw).verdicts(earlier | {cell: scratch + source}, seed=seed)
    return {q[:2]: str(verdicts[q]) for q in master(hw).questions[cell] if verdicts[q]}


CARRIED_SPEED = """total, speed = 0, launch
for k in range(1, len(depth)):
    dy = depth[k] - depth[k - 1]
    length = np.hypot(across[k] - across[k - 1], dy)
    if length == 0:
        continue
    square = speed**2 + 2 * length * GRAVITY * dy / length
    if square < 0 or square == speed == 0:
        return np.inf
    total, speed = total + 2 * length / (speed + np.sqrt(square)), np.sqrt(square)
return total"""


@pytest.mark.parametrize(
    ("hw", "name", "text", "before"),
    [
        ("hw1", "g_product", "(c.T@x)[0,0]*a + (a.T@x)[0,0]*c", None),
        ("hw1", "g_bowl", "np.transpose(Q) @ (x - a) / 2 + Q @ (x - a) / 2", None),
        ("hw6", "slide_time", CARRIED_SPEED, None),
        ("hw4", "K", "[[I, A.T], [A, 0]]; rhs = [0, b]", "from sympy import *"),
        ("hw4", "x_ridge", "(A.T @ A + rho * I).inv() @ A.T @ b", "from sympy import *"),
        ("hw3", "train", ("> 1e-5", "> 0.5e-5"), None),
    ],
)
def test_right_work_passes_on_every_seed(hw, name, text, before):
    assert not any(said(hw, name, text, before=before, seed=seed) for seed in SEEDS)


PROJECTED = """P = np.eye(len(H)) - np.linalg.pinv(J) @ J
values = np.linalg.eigvalsh(P @ H @ P)
return values[abs(values) > 1e-9]"""
SIGNS_ONLY = """import itertools
n, m = len(g), len(b)
for S in map(list, {}):
    lam, W = np.zeros(m), A[S]
    try:
        z = np.linalg.solve(np.block([[Q, -W.T], [W, np.zeros((len(S),) * 2)]]), [*-g, *b[S]])
    except np.linalg.LinAlgError:
        continue
    lam[S] = z[n:]
    if lam.min() >= -1e-9 and (A @ z[:n] - b).min() >= -1e-9:
        return z[:n], lam"""
BY_SIZE = "(S for k in range(n + 1) for S in itertools.combinations(range(m), k))"
BY_BITS = "map(np.flatnonzero, itertools.product([0, 1], repeat=m))"
UNDAMPED = ("time(np.minimum(y + move, floor)) > time(y)", "False")
RACE = ["5a", "5b", "5c", "5d", "5e"]


@pytest.mark.parametrize(
    ("hw", "name", "text", "lost", "words"),
    [
        ("hw3", "train", ("> 1e-5", "> 1e-10"), ["5d"], "does not stop as soon as"),
        ("hw3", "train", ("> 1e-5", "> 1e-8"), ["5d"], "does not stop as soon as"),
        ("hw3", "train", ("> 1e-5", "> 1e-6"), ["5d"], "does not stop as soon as"),
        ("hw5", "locate", ("> 1e-5", "> 1e-6"), ["3b"], "does not stop as soon as"),
        ("hw2", "midpoint_step", ("1e-10", "1e-11"), ["5e"], "does not stop as soon as"),
        ("hw2", "midpoint_step", ("1e-10", "2e-10"), ["5e", "5f"], "stops too soon"),
        ("hw2", "midpoint_step", ("z = x\n", "z = 1.1 * x\n"), ["5e"], "start its search"),
        ("hw2", "order", ("1e-13", "10e-13"), ["2a", "2b"], "just above 1e-13"),
        ("hw2", "order", ("1e-13", "1e-14"), ["2b"], "just below 1e-13"),
        ("hw5", "reduced_curvatures", PROJECTED, ["2a", "2b"], "flat"),
        ("hw5", "solve_qp", SIGNS_ONLY.format(BY_SIZE), ["4c"], "nonsense"),
        ("hw5", "solve_qp", SIGNS_ONLY.format(BY_BITS), ["4c"], "nonsense"),
        ("hw6", "best_ramp", UNDAMPED, RACE, "cut back"),
        ("hw6", "best_ramp", ("pushes == 0", "y < floor"), RACE[3:], "held on the floor"),
    ],
)
def test_a_broken_rule_or_a_shortcut_fails_on_every_seed(hw, name, text, lost, words):
    for seed in SEEDS:
        messages = said(hw, name, text, seed=seed)
        assert [*messages] == lost
        assert words in messages[lost[0]]


ALIASED = """z = x
while np.linalg.norm(R := x + h * F((x + z) / 2) - z) > 1e-10:
    z -= np.linalg.solve(h / 2 * jac((x + z) / 2) - np.eye(len(x)), R)
return z"""
PADDED = """U, s, Vt = np.linalg.svd(A, full_matrices=False)
return Vt.T @ (s / (s**2 + rho + 1e-15) * (U.T @ b))"""
SHARED_BLOCK = """C = np.zeros((2 * len(lam) + 2,) * 2)
for k, weight in enumerate(lam):
    C[2 * k : 2 * k + 4, 2 * k : 2 * k + 4] = weight * np.kron([[1, -1], [-1, 1]], np.eye(2))
return C[2:-2, 2:-2]"""


@pytest.mark.parametrize(
    ("hw", "name", "text", "words", "not_words"),
    [
        ("hw2", "blind_step", "return -slope / curvature", "step on r′", "½"),
        ("hw4", "least_effort", ("C.shape[1]", "len(C)"), "number of rows of C", "too few"),
        ("hw2", "midpoint_step", ALIASED, ": It changes its argument `x`", "Jacobian of R"),
        ("hw4", "ridge", PADDED, "small constant", "AᵀA"),
        ("hw3", "logistic_cost", ("logaddexp(0", "logaddexp(1"), "1 is e⁰", "clipped"),
        ("hw1", "g_product", "a @ c.T @ x", "A term is missing", "shapes fit"),
        ("hw1", "g_mixed", "Q.T @ A.T @ (A @ x - b)", "A term is missing", "shapes fit"),
        ("hw1", "H_mixed", "A.T @ A @ Q", "is not symmetric", "shapes fit"),
        ("hw1", "H_bowl", "Q.T @ Q", "symmetric part of `Q`", "shapes fit"),
        ("hw3", "d_damped", "-(H.inv() + M.inv() / beta) @ g", "inverse of a sum", "shapes fit"),
        ("hw3", "d_damped", "-H.inv() @ g - (beta * M).inv() @ g", "inverse of a sum", "shapes"),
        ("hw6", "S", "C - 3 * B.T @ A.inv() @ B / 2", "wrong coefficient", "shapes fit"),
        ("hw3", "d_damped", "-(H + 1.5 * beta * M).inv() @ g", "`beta * M` inside", "shapes fit"),
        ("hw2", "z_next", "(I - h * A).inv() @ (x + h * b)", "backward Euler", "shapes fit"),
        ("hw2", "orbit_jacobian", ("np.outer(q, q)", "q @ q.T"), "np.outer", "entries"),
        ("hw5", "chain_curvature", SHARED_BLOCK, "`+=`", "not it"),
        ("hw3", "logistic_derivatives", ("(1 - np.tanh", "(1 + np.tanh"), "sigmoid", "differences"),
    ],
)
def test_the_real_slip_is_named_by_every_question_that_it_fails(hw, name, text, words, not_words):
    messages = said(hw, name, text)
    assert messages
    for message in messages.values():
        headline = message.splitlines()[0]
        assert words in headline and not_words not in headline


@pytest.mark.parametrize(
    ("hw", "name", "text", "before", "given"),
    [
        ("hw2", "R_jacobian", "h * A / 2 - I", "h = 0.1", "h"),
        ("hw1", "H_bowl", "(Q + Q.T) / 2", "from sympy import *", "Q"),
        ("hw3", "model_gradient", "g + H @ d + beta * M @ d", "g = np.array([1.0, 2])", "g"),
        ("hw6", "slide_time", ("launch", "launch"), "GRAVITY = 9.81", "GRAVITY"),
    ],
)
def test_an_overwritten_name_is_told_first(hw, name, text, before, given):
    message = next(iter(said(hw, name, text, before=before).values()))
    assert re.match(rf"(\w+: )?The given name `{given}` has been overwritten", message)


@pytest.mark.parametrize(
    ("step", "fate"),
    [
        ("return alpha / 3", "fails its own check"),
        ("raise NotImplementedError()", "is not answered"),
    ],
)
def test_a_fault_in_an_earlier_answer_is_told_first(step, fate):
    wrong = answer("hw3", "parabola_step", step)
    message = said("hw3", "backtrack", ("alpha", "alpha"), before=wrong)["4c"]
    assert message.startswith(f"backtrack: It calls your `parabola_step`, which {fate}")


def test_a_small_difference_is_shown_with_the_digits_that_differ():
    message = said("hw6", "time_gradient", ("* GRAVITY /", "* 9.8067 /"))["4b"]
    expected, returned = re.search(r"should be (\S+), and is (\S+)", message).groups()
    assert expected != returned and expected[:4] == returned[:4] and len(expected) > 7


@pytest.mark.parametrize(
    ("hw", "lines"),
    [
        (
            "hw4",
            {
                "expanded": "x.T @ A.T @ A @ x / 2 + b.T @ A @ x + b.T @ b / 2",
                "g": "A.T @ b",
                "gradient": "A.T @ (A @ x + b)",
                "x_star": "-(A.T @ A).inv() @ A.T @ b",
            },
        ),
        (
            "hw4",
            {
                "lagrangian": "x.T @ x / 2 - lam.T @ (A @ x - b)",
                "stationarity": "x - A.T @ lam",
                "K": "[[I, -A.T], [A, 0]]; rhs = [0, b]",
                "lam_star": "(A @ A.T).inv() @ b",
                "x_min": "-A.T @ lam_star",
            },
        ),
        (
            "hw4",
            {
                "x_of_lam": "-M @ A.T @ lam",
                "lam_weighted": "-(A @ M @ A.T).inv() @ b",
                "x_cheapest": "M @ A.T @ (A @ M @ A.T).inv() @ b",
            },
        ),
        ("hw4", {"Q": "A.T @ A / 2", "gradient": "Q @ x + g", "x_star": "-Q.inv() @ g"}),
        ("hw1", {"J": "2 * B @ A", "slope": "J.T @ d"}),
        ("hw1", {"g_bowl": "Q @ (x - a)", "H_bowl": "Q"}),
        ("hw2", {"R_jacobian": "h * A - I", "z_next": "(I - h * A).inv() @ (x + h * b)"}),
        ("hw3", {"model_gradient": "g + H @ d + M @ d", "d_damped": "-(H + M).inv() @ g"}),
        (
            "hw5",
            {
                "stationarity": "Q @ x - g + A.T @ lam",
                "K": "[[Q, A.T], [A, 0]]; rhs = [g, b]",
                "lam_star": "(A @ Q.inv() @ A.T).inv() @ (A @ Q.inv() @ g - b)",
            },
        ),
        (
            "hw6",
            {
                "u_best": "A.inv() @ (B @ v + a)",
                "G": "-C.inv() @ B.T @ A.inv() @ B",
                "S": "C + 3 * B.T @ A.inv() @ B",
            },
        ),
    ],
)
def test_one_slip_carried_correctly_is_traced_to_its_line(hw, lines):
    answers = {k: v for name, text in lines.items() for k, v in answer(hw, name, text).items()}
    first, *later = master(hw).verdicts(answers).values()
    assert first and not isinstance(first, FollowThrough)
    for verdict in later:
        assert isinstance(verdict, FollowThrough), verdict
        assert f"began in `{next(iter(lines))}`" in str(verdict)


def test_a_line_that_is_built_on_a_misshapen_one_is_told_so():
    before = answer("hw4", "g", "-b.T @ A")
    assert "builds on your `g`" in said("hw4", "x_star", "-Q.inv() @ g", before=before)["1e"]


def test_an_answer_that_is_changed_by_one_sign_is_read_afresh():
    for slip in [("near - far", "near + far"), ("f(x + h) - f", "f(x + h) + f")]:
        assert slip[1] in said("hw1", "fourth_order", slip)["3a"]
