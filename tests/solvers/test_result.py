import dataclasses
import doctest

import numpy as np
import pytest

import newtonkit as nk
from newtonkit import problems

P, S = problems.bowl_on_parabola(), problems.pendulum_step(0.1)
RUNS = [
    (nk.fixed_point, np.cos, [[0.5, 1]], {}),
    (nk.bisect, np.cos, [0, 3], {}),
    (nk.newton_root, S.r, [[1, 2]], {}),
    (nk.broyden, S.r, [[1, 2]], {}),
    (nk.gauss_newton, S.r, [[1, 2]], {}),
    *[
        (solve, lambda x: np.cosh(x[0]) + (x[1] - x[0]) ** 2, [[1, 2]], {})
        for solve in (nk.gradient_descent, nk.coordinate_descent, nk.newton_minimize, nk.bfgs)
    ],
    (nk.newton_kkt, P.f, [P.x0], {"eq": P.eq}),
    (nk.interior_point, P.f, [P.x0], {"ineq": lambda x: -P.eq.fun(x)}),
]
each = pytest.mark.parametrize(
    ("solve", "f", "start", "options"), RUNS, ids=[run[0].__name__ for run in RUNS]
)


@each
def test_the_result_and_its_history_agree_with_the_run(solve, f, start, options):
    calls = []
    result = solve(lambda x: calls.append(x) or f(x), *start, **options)
    history = result.history
    assert (result.success, result.status, result.nfev) == (True, "converged", len(calls))
    assert len(history.x) == len(history.residual) == result.nit + 1
    assert len(history.alpha) == len(history.beta) == len(history.rejected) == result.nit
    assert np.array_equal(history.fun, [f(x) for x in history.x])
    assert np.array_equal(history.x[-1], result.x)
    assert np.array_equal(history.fun[-1], result.fun)
    assert (result.multipliers is None) == (not options)


@each
@pytest.mark.parametrize("max_iter", [0, 1])
def test_running_out_of_iterations_is_a_result(solve, f, start, options, max_iter):
    result = solve(f, *start, **options, max_iter=max_iter)
    assert (result.success, result.status, result.nit) == (False, "max_iter", max_iter)
    assert "raise max_iter" in result.message


@each
def test_a_looser_tolerance_ends_sooner(solve, f, start, options):
    loose, tight = solve(f, *start, **options, tol=0.01), solve(f, *start, **options)
    assert loose.success
    assert loose.nit < tight.nit


def test_a_scalar_start_means_scalars_throughout():
    shapes = set()
    result = nk.newton_root(lambda x: shapes.add(np.shape(x)) or x**2 - 2, 1)
    assert shapes == {()}
    assert type(result.x) is type(result.fun) is float
    assert result.history.x[:3] == pytest.approx([1, 3 / 2, 17 / 12])


def test_a_result_is_frozen_and_prints_briefly():
    result = nk.newton_root(lambda x: x - 1, np.zeros(100), jac=lambda x: np.eye(100))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.success = False
    assert repr(result).startswith("converged: ")
    assert len(repr(result)) < 200


@pytest.mark.parametrize("name", nk.__all__)
def test_everything_public_is_documented_with_true_examples(name):
    public = getattr(nk, name)
    test = doctest.DocTestParser().get_doctest(public.__doc__, {"np": np, **vars(nk)}, name, "", 0)
    assert len(public.__doc__) > 10
    assert not doctest.DocTestRunner().run(test).failed
