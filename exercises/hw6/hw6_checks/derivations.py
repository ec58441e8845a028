"""The checks of part 2, which carry out each minimization numerically."""

from sympy import MatrixSymbol

from newtonkit.checks import Array, Derivation, Sample, oracles

from .symbols import A, B, C, a, c, m, v


def cost(s: Sample, u: Array, v: Array) -> float:
    return float(u @ s.A @ u / 2 + u @ s.B @ v + v @ s.C @ v / 2 + s.a @ u + s.c @ v)


def follower(s: Sample, v: Array) -> Array:
    return oracles.stationary_point(lambda u: cost(s, u, v), s.m)


def swept(s: Sample, v: Array) -> Array:
    u = follower(s, v)
    return oracles.stationary_point(lambda v: cost(s, u, v), s.n)


def followed(s: Sample) -> Array:
    slope, offset = oracles.coefficients(lambda v: follower(s, v), s.n)
    return oracles.hessian(lambda v: cost(s, slope @ v + offset, v), s.n)


SYMBOLS, u = [A, B, C, a, c, v], MatrixSymbol("u", m, 1)
halves = Derivation(
    [*SYMBOLS, u],
    [{"m": 3, "n": 2}, {"m": 2, "n": 4}],
    positive_definite=[A, C],
    unknowns=[v],
    given={"the cost": lambda s: cost(s, s.u, s.v)},
)
u_best = halves.line("u_best", lambda s: follower(s, s.v), uses=SYMBOLS)
G = halves.line("G", lambda s: oracles.coefficients(lambda v: swept(s, v), s.n)[0], uses=[A, B, C])
S = halves.line("S", followed, uses=[A, B, C])
