"""The checks of part 5's derivation, which probe the residual as the question states it."""

from collections.abc import Callable

from newtonkit.checks import Array, Derivation, Sample, oracles

from .symbols import A, b, h, x


def residual(s: Sample, share: float = 0.5) -> Callable[[Array], Array]:
    """R, with the dynamics taken at this share of the way from x to z."""
    return lambda z: s.x + s.h * (s.A @ (s.x + share * (z - s.x)) + s.b) - z


def jacobian(s: Sample, share: float = 0.5) -> Array:
    return oracles.coefficients(residual(s, share), s.n)[0]


def root(s: Sample, share: float = 0.5) -> Array:
    return oracles.minimize(residual(s, share), s.n)


linear = Derivation([A, b, x, h], [{"n": 3}, {"n": 5}], unknowns=[x])
R_jacobian = linear.line(
    "R_jacobian",
    jacobian,
    uses=[A, b, x, h],
    slips={
        "This is backward Euler's Jacobian, with a lost ½: the midpoint moves half as fast as z.": (
            lambda s: jacobian(s, 1)
        )
    },
)
z_next = linear.line(
    "z_next",
    root,
    uses=[A, b, x, h],
    slips={
        "This is backward Euler's step: it takes F at z, and not at the midpoint.": (
            lambda s: root(s, 1)
        ),
        "This is forward Euler's step: it takes F at x, and not at the midpoint.": (
            lambda s: root(s, 0)
        ),
    },
)
