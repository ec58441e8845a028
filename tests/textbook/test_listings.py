"""Every listing runs when pasted, is short, and is the function that the chapters call."""

import ast
import builtins
import dis
import inspect
import re
import sys
from fractions import Fraction

import numpy as np
import pytest
from listings import listed_names, pages_in_order, pasted_up_to
from numpy.testing import assert_allclose, assert_array_equal
from repository import ROOT

from newtonkit import problems
from newtonkit import textbook as tb
from newtonkit.course.book.listing import listing

SOURCES = sorted((ROOT / "src/newtonkit/textbook").glob("*.py"))
valley, step = problems.rosenbrock(), problems.pendulum_step(0.3, (2, 0))
bead, wall = problems.bowl_on_parabola(), problems.bowl_behind_wall()
A, root = np.array([[1.0, 0], [1, 1], [1, 2]]), [1.182745, -2.724183]
on_wire = bead.grad, lambda x, w: bead.hess(x) + bead.eq.hess(x, w), bead.eq.fun, bead.eq.jac
line = (lambda x: A @ x - [0, 2, 1]), (lambda x: A), [0, 0]
cubic = tb.sturm_sequence([1, -3, 0, 1])

# Each listing's arguments, and what it must return: for an iteration, its x.
CALLS = {
    "central_difference": ((valley.f, valley.x0), [-215.6, -88]),
    "forward_difference": ((valley.f, valley.x0), [-215.6, -88]),
    "complex_step": ((valley.grad, valley.x0), [[1330, 480], [480, 200]]),
    "fixed_point": ((np.cos, [1]), [0.739085]),
    "Solution": (([[1], [2]], True), [2]),
    "plain_newton": ((step.r, step.jac, step.x0), root),
    "secant": ((np.cos, 1, 2), np.pi / 2),
    "broyden": ((step.r, step.jac, step.x0), root),
    "bisect": ((np.cos, 1, 2), np.pi / 2),
    "newton_root": ((np.arctan, lambda x: np.diag(1 / (1 + x**2)), [10]), [0]),
    "regularized_solve": ((np.diag([-2.0, 1]), np.ones(2)), [1, 1 / 4]),
    "regularized_newton": ((valley.grad, valley.hess, valley.x0), [1, 1]),
    "bfgs_update": ((np.eye(2), np.array([1.0, 0]), np.array([4.0, 0])), np.diag([1 / 4, 1])),
    "armijo": ((lambda a: (a - 0.1) ** 2, -0.2), 1 / 8),
    "newton_minimize": ((valley.f, valley.grad, valley.hess, valley.x0), [1, 1]),
    "strong_wolfe": ((lambda a: (a - 100) ** 2, lambda a: 2 * (a - 100)), 16),
    "bfgs": ((valley.f, valley.grad, valley.x0), [1, 1]),
    "gradient_descent": ((bead.f, bead.grad, bead.x0), [1, 0]),
    "least_squares": ((A, [0, 2, 1]), [0.5, 0.5]),
    "min_norm": ((A.T, [3, 3]), [1, 1, 1]),
    "plain_kkt": ((*on_wire, [-1, -1]), [0.097912, 0.205410]),
    "correct_inertia": ((np.diag([-0.01, 0]), 1), np.diag([0.006, 0])),
    "merit_search": ((lambda a: -a, lambda a: np.array([a * a]), -1, np.array([2])), 1 / 4),
    "newton_kkt": ((bead.f, *on_wire, [-3, 2]), [0.097912, 0.205410]),
    "scaled_gradient": ((np.array([[3.0, 0], [4, 0]]), np.array([1, 1])), [7 / 5, 0]),
    "gauss_newton": (line, [0.5, 0.5]),
    "levenberg_marquardt": (line, [0.5, 0.5]),
    "fraction_to_boundary": ((np.array([1.0, 1]), np.array([9.0, -2])), 0.995 / 2),
    "interior_point": (
        (wall.f, wall.grad, lambda x, w: wall.hess(x), wall.ineq.fun, wall.ineq.jac, [2, -1]),
        [-1 / 3, 2 / 3],
    ),
    "travel_time": (([0, 0], [0, 9.80665 / 2]), 1),
    "coordinate_descent": ((bead.f, bead.x0), [1, 0]),
    "sturm_sequence": (([-2, 1],), [-2, 1, 1]),
    "sign_changes": ((cubic, Fraction(0)), 2),
    "real_roots": (([0, 0, -1, 1],), [0, 1]),
}
each_listing = pytest.mark.parametrize("name", listed_names())


def outcome(function, arguments):
    result = function(*arguments)
    assert getattr(result, "converged", True)
    result = getattr(result, "x", result)
    return np.hstack(result).astype(float) if isinstance(result, list) else result


def test_the_book_prints_each_function_once():
    printed = [name.removeprefix("newtonkit.textbook.") for name in listed_names()]
    assert sorted(printed) == sorted([*tb.__all__, "newtonkit.problems.travel_time"])


@each_listing
def test_a_listing_runs_after_numpy_and_the_listings_before_it(name):
    short = name.rpartition(".")[2]
    (arguments, answer), pasted = CALLS[short], pasted_up_to(short)[short]
    result = outcome(pasted, arguments)
    assert_allclose(result, answer, rtol=1e-6, atol=3e-6)
    assert_array_equal(result, outcome(getattr(tb, short, problems.travel_time), arguments))


def global_names(code):
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield instruction.argval
        elif inspect.iscode(instruction.argval):
            yield from global_names(instruction.argval)


@each_listing
def test_no_branch_of_a_listing_needs_a_name_that_comes_later(name):
    used = {*global_names(compile(listing(name), name, "exec"))}
    assert used <= {*pasted_up_to(name.rpartition(".")[2]), *vars(builtins)}


@each_listing
def test_a_listing_fits_on_a_slide(name):
    lines = listing(name).splitlines()
    assert len(lines) - 1 <= 30
    assert max(map(len, lines)) <= 80


def test_every_algorithm_box_is_followed_by_its_listing():
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages_in_order())
    boxes = re.findall(r"(?ms)^:::\{prf:algorithm\} ([^\n]*)(.*?)(?=^#+ |^:::\{prf)", text)
    assert len(boxes) > 20
    without = [title for title, section in boxes if "{listing}" not in section]
    assert without == [  # two ways of working, for a person to follow
        "Differentiating by perturbation",
        "Planning a motion by direct transcription",
    ]


def test_the_package_is_small():
    lines = 0
    for path in SOURCES:
        text = re.sub(r'(?s)""".*?"""', "", path.read_text(encoding="utf-8"))
        lines += len(re.findall(r"(?m)^ *[^ #\n]", text))
    assert 0 < lines <= 500


def test_the_package_imports_only_numpy_and_the_standard_library():
    nodes = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_bytes()))]
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    outside = {name.split(".")[0] for name in names if not name.startswith("newtonkit.textbook.")}
    assert outside - sys.stdlib_module_names == {"numpy"}
