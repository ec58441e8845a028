import numpy as np
import pytest

from newtonkit.checks import CheckFailed, oracles, random_matrix, stated


def test_the_oracles_recover_a_quadratic():
    rng = np.random.default_rng(1)
    S, g, x = rng.normal(size=(4, 4)), rng.normal(size=4), rng.normal(size=4)

    def f(x):
        return x @ S @ x / 2 + g @ x + 3

    H = (S + S.T) / 2
    assert oracles.gradient(f, x) == pytest.approx(H @ x + g)
    assert oracles.hessian(f, 4) == pytest.approx(H)
    assert oracles.stationary_point(f, 4) == pytest.approx(-np.linalg.solve(H, g))


def test_of_many_minimizers_the_shortest_is_given():
    assert oracles.minimize(lambda x: np.full(2, x.sum() - 2), 2) == pytest.approx([1, 1])


def test_a_constrained_minimum_is_the_projection_onto_the_constraint():
    target = np.array([1.0, 2.0, 6.0])
    x = oracles.minimize(lambda x: x - target, 3, constraint=lambda x: np.array([x.sum()]))
    assert x == pytest.approx(target - target.mean())


@pytest.mark.parametrize("shape", [(6, 3), (3, 6)])
def test_a_random_matrix_has_the_condition_number_asked_for(shape):
    A = random_matrix(np.random.default_rng(0), *shape, condition=1e6)
    assert A.shape == shape
    assert np.linalg.cond(A) == pytest.approx(1e6)


@pytest.mark.parametrize(
    ("text", "near", "far"),
    [
        ("1.24", 1.2449, 1.2451),
        ("−57,036", -57035.9, 57036),
        ("0.10", 0.104, 0.11),
        ("2", 2, np.nan),
    ],
)
def test_a_stated_number_must_be_the_value_rounded(text, near, far):
    stated(text, near)
    with pytest.raises(CheckFailed, match=text):
        stated(text, far)
