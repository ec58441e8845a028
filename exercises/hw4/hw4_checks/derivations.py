"""The checks of parts 1 to 3: one for each line of a derivation."""

from collections.abc import Callable

import numpy as np

from newtonkit.checks import Array, Derivation, Sample, multiplied_out, oracles

from .symbols import A, M, W, b, lam, rho, x

SKINNY = [{"m": 7, "n": 4}, {"m": 5, "n": 3}]
FAT = [{"m": 3, "n": 5}, {"m": 4, "n": 7}]

Cost = Callable[[Array], float]


def misfit(s: Sample) -> Cost:
    return lambda x: float(np.sum((s.A @ x - s.b) ** 2) / 2)


def ridge_cost(s: Sample) -> Cost:
    return lambda x: float(misfit(s)(x) + s.rho * np.sum(x**2) / 2)


def weighted_misfit(s: Sample) -> Cost:
    return lambda x: float((s.A @ x - s.b) @ s.W @ (s.A @ x - s.b) / 2)


def length(s: Sample) -> Cost:
    return lambda x: float(np.sum(x**2) / 2)


def weighted_length(s: Sample) -> Cost:
    return lambda x: float(x @ s.M @ x / 2)


def priced(cost: Cost, s: Sample, lam: Array) -> Cost:
    """The Lagrangian of this cost, as a function of x."""
    return lambda x: float(cost(x) + lam @ (s.A @ x - s.b))


def primal_and_dual(cost: Cost, s: Sample) -> Array:
    """The stationary point of the Lagrangian: x, and then lam."""
    return oracles.stationary_point(lambda z: priced(cost, s, z[s.n :])(z[: s.n]), s.n + s.m)


fit = Derivation([A, b, x], SKINNY, unknowns=[x])
expanded = fit.line("expanded", lambda s: misfit(s)(s.x), uses=[A, b, x], form=multiplied_out)
Q = fit.line("Q", lambda s: oracles.hessian(misfit(s), s.n), uses=[A, b])
g = fit.line("g", lambda s: oracles.gradient(misfit(s), np.zeros(s.n)), uses=[A, b])
gradient = fit.line("gradient", lambda s: oracles.gradient(misfit(s), s.x), uses=[A, b, x])
x_star = fit.line("x_star", lambda s: oracles.stationary_point(misfit(s), s.n), uses=[A, b])

short = Derivation(
    [A, b, x, lam], FAT, unknowns=[x, lam], given={"the cost": lambda s: length(s)(s.x)}
)
lagrangian = short.line(
    "lagrangian", lambda s: priced(length(s), s, s.lam)(s.x), uses=[A, b, x, lam]
)
stationarity = short.line(
    "stationarity",
    lambda s: oracles.gradient(priced(length(s), s, s.lam), s.x),
    uses=[A, b, x, lam],
)
block_system = short.system("K and rhs", lambda s: primal_and_dual(length(s), s), uses=[A, b])
lam_star = short.line("lam_star", lambda s: primal_and_dual(length(s), s)[s.n :], uses=[A, b])
x_min = short.line("x_min", lambda s: primal_and_dual(length(s), s)[: s.n], uses=[A, b])

penalized = Derivation(
    [A, b, x, rho], SKINNY + FAT, unknowns=[x], given={"the cost": lambda s: ridge_cost(s)(s.x)}
)
ridge_gradient = penalized.line(
    "ridge_gradient", lambda s: oracles.gradient(ridge_cost(s), s.x), uses=[A, b, x, rho]
)
x_ridge = penalized.line(
    "x_ridge",
    lambda s: oracles.stationary_point(ridge_cost(s), s.n),
    uses=[A, b, rho],
)

weighted = Derivation(
    [A, b, x, W],
    SKINNY,
    positive_definite=[W],
    unknowns=[x],
    given={"the cost": lambda s: weighted_misfit(s)(s.x)},
)
weighted_gradient = weighted.line(
    "weighted_gradient", lambda s: oracles.gradient(weighted_misfit(s), s.x), uses=[A, b, x, W]
)
x_weighted = weighted.line(
    "x_weighted",
    lambda s: oracles.stationary_point(weighted_misfit(s), s.n),
    uses=[A, b, W],
)

cheap = Derivation(
    [A, b, x, lam, M],
    FAT,
    positive_definite=[M],
    unknowns=[lam],
    given={
        "the cost": lambda s: weighted_length(s)(s.x),
        "the Lagrangian": lambda s: priced(weighted_length(s), s, s.lam)(s.x),
        "the gradient": lambda s: oracles.gradient(priced(weighted_length(s), s, s.lam), s.x),
    },
)
x_of_lam = cheap.line(
    "x_of_lam",
    lambda s: oracles.stationary_point(priced(weighted_length(s), s, s.lam), s.n),
    uses=[A, M, lam],
)
lam_weighted = cheap.line(
    "lam_weighted", lambda s: primal_and_dual(weighted_length(s), s)[s.n :], uses=[A, b, M]
)
x_cheapest = cheap.line(
    "x_cheapest",
    lambda s: primal_and_dual(weighted_length(s), s)[: s.n],
    uses=[A, b, M],
)
