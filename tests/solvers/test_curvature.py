"""Where the curvature is negative or nearly zero, steps stay near and stay cheap."""

import numpy as np
import pytest
from scipy.linalg import lapack

import newtonkit as nk

pytestmark = pytest.mark.filterwarnings("error")


def newton_kkt(f, x0):
    return nk.newton_kkt(lambda x: f(x[:-1]), [*x0, x0[0]], eq=lambda x: x[-1] - x[0])


def interior_point(f, x0):
    return nk.interior_point(f, x0, ineq=lambda x: [x + 1e4, 1e4 - x])


MINIMIZERS = [nk.newton_minimize, nk.bfgs, nk.gradient_descent, nk.coordinate_descent]
MINIMIZERS += [newton_kkt, interior_point]
# A cost, the start, and the distance in each variable from one minimum to the next.
WAVES = {
    "a maximum": (lambda x: np.sin(x[0]), [np.pi / 2], 2 * np.pi),
    "a maximum at zero": (lambda x: np.cos(x[0]), [0], 2 * np.pi),
    "a distant maximum": (lambda x: np.cos(x[0]), [200 * np.pi], 2 * np.pi),
    "nearly a maximum": (lambda x: np.sin(x[0]), [1.5708], 2 * np.pi),
    "beside a distant maximum": (lambda x: np.cos(x[0]), [44], 2 * np.pi),
    "an inflection": (lambda x: np.sin(x[0]), [np.pi], 2 * np.pi),
    "just past an inflection": (lambda x: np.sin(x[0]), [3.1416], 2 * np.pi),
    "further past it": (lambda x: np.sin(x[0]), [3.2], 2 * np.pi),
    "short of it": (lambda x: np.sin(x[0]), [3.1], 2 * np.pi),
    "short waves": (lambda x: np.cos(50 * x[0]), [0], np.pi / 25),
    "long waves": (lambda x: np.sin(x[0] / 100), [50 * np.pi], 200 * np.pi),
    "tall waves": (lambda x: 1e3 * np.sin(x[0]), [1], 2 * np.pi),
    "two variables": (lambda x: np.sin(x).sum(), [np.pi / 2, np.pi], 2 * np.pi),
    "a saddle": (lambda x: np.sin(x[0]) + (x[1] - 1) ** 2, [np.pi / 2, 1], 2 * np.pi),
}


@pytest.mark.parametrize("solve", MINIMIZERS, ids=lambda solver: solver.__name__)
@pytest.mark.parametrize(("f", "x0", "period"), WAVES.values(), ids=WAVES)
def test_a_minimizer_ends_in_a_neighbouring_valley(solve, f, x0, period):
    result = solve(f, x0)
    x = result.x[: len(x0)]
    assert result.success
    assert np.abs(x - x0).max() < period
    assert np.linalg.eigvalsh(nk.hessian(f, x)).min() > 0


@pytest.mark.parametrize("degrees", [0, 90, 180])
def test_a_distant_minimum_of_a_quadratic_is_still_one_step_away(degrees):
    best = 1e6 * np.cos(np.radians(degrees + 10))
    given = {"grad": lambda x: 2e-6 * (x - best), "hess": lambda x: 2e-6}
    result = nk.newton_minimize(lambda x: 1e-6 * (x - best) ** 2, 1, **given)
    assert (result.success, result.nit) == (True, 1)


@pytest.fixture
def factorizations(monkeypatch):
    calls = []
    for name in ("dsytrf", "dpotrf"):
        factor = getattr(lapack, name)
        monkeypatch.setattr(lapack, name, lambda A, factor=factor: calls.append(1) or factor(A))
    return calls


def product(n, scale=1.0):
    """Minus the product of n variables, with its derivatives."""

    def f(x):
        return -scale * x.prod()

    return f, {
        "grad": lambda x: f(x) / x,
        "hess": lambda x: f(x) * (1 - np.eye(n)) / np.outer(x, x),
    }


@pytest.mark.parametrize("n", [10, 50, 100])
@pytest.mark.parametrize("radius", [0.5, 0.9, 1, 3])
def test_the_greatest_product_in_a_ball_takes_few_factorizations(n, radius, factorizations):
    f, given = product(n)
    ball = nk.Constraint(
        lambda x: [x, 1 - x @ x],
        lambda x: [np.eye(n), -2 * x],
        lambda x, w: -2 * w[-1] * np.eye(n),
    )
    x0 = np.linspace(0.8, 1.2, n) * radius / np.sqrt(n)
    result = nk.interior_point(f, x0, ineq=ball, **given)
    assert result.success
    assert result.x == pytest.approx(np.full(n, n**-0.5), rel=1e-5)
    assert len(factorizations) <= 6 * result.nit


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_the_greatest_product_on_a_sphere_takes_few_factorizations(scale, factorizations):
    f, given = product(30, scale)
    sphere = nk.Constraint(lambda x: x @ x - 1, lambda x: 2 * x, lambda x, w: 2 * w * np.eye(30))
    result = nk.newton_kkt(f, np.linspace(0.1, 0.25, 30), eq=sphere, **given)
    assert result.success
    assert np.abs(result.x) == pytest.approx(np.full(30, 30**-0.5), rel=1e-5)
    assert len(factorizations) <= 6 * result.nit


def test_a_hessian_with_a_tiny_diagonal_takes_few_factorizations(factorizations):
    result = nk.newton_minimize(
        lambda x: x[0] * x[1] + np.sum(x**4),
        [1e-9, 2e-9],
        grad=lambda x: x[::-1] + 4 * x**3,
        hess=lambda x: 1 - np.eye(2) + np.diag(12 * x**2),
    )
    assert result.success
    assert result.fun == pytest.approx(-1 / 8)
    assert len(factorizations) <= 6 * result.nit
