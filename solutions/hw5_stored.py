"""Work out the values that homework 5's checks keep. Students do not receive this file."""

from pathlib import Path

import numpy as np

from newtonkit.checks import Array, Case, store_cases

FILE = Path(__file__).parent / "hw5/hw5_checks/stored.json"


def touches(N: int) -> Array:
    """The slope of each link in each free joint."""
    return np.diff(np.eye(N + 1), axis=0)[:, 1:-1]


def by_coordinate(n: int) -> list[int]:
    """The order of the unknowns if all the first coordinates came first."""
    return [*range(0, n, 2), *range(1, n, 2)]


def constraints(x: Array, end: Array, length: float) -> tuple[Case, Case]:
    arguments, N = {"x": x, "end": end, "length": length}, len(x) // 2 + 1

    def links_of(joints: Array, last: Array = end) -> Array:
        return np.diff([[0, 0], *joints, last], axis=0)

    def gaps(links: Array) -> Array:
        return np.asarray((np.sum(links**2, axis=1) - length**2) / 2)

    def slopes(links: Array, signs: Array) -> Array:
        return (signs[:, :, None] * links[:, None, :]).reshape(N, -1)

    links, signs = links_of(x.reshape(-1, 2)), touches(N)
    c, J, sizes = gaps(links), slopes(links, signs), np.linalg.norm(links, axis=1)
    wrong_c = {
        "c has lost its ½.": 2 * c,
        "The length ℓ is not squared.": c + (length**2 - length) / 2,
        "The links' lengths are not squared.": (sizes - length**2) / 2,
        "This compares lengths, and the question compares half their squares.": sizes - length,
        "This compares lengths, where the question compares their squares.": (sizes - length) / 2,
        "The ½ is on the links' squares only, and not on ℓ².": c - length**2 / 2,
        "`end` has no effect.": gaps(links_of(x.reshape(-1, 2), 0 * end)),
        "x is read as all the first coordinates and then all the second. It goes joint by joint.": (
            gaps(links_of(x.reshape(2, -1).T))
        ),
    }
    wrong_J = {
        "Each link depends on both of its joints, but J has only the later one.": (
            slopes(links, signs.clip(0))
        ),
        "Each link depends on both of its joints, but J has only the earlier one.": (
            slopes(links, signs.clip(None, 0))
        ),
        "In J, a link's two joints should have slopes of opposite sign.": slopes(links, abs(signs)),
        "In J, the first link has a slope in the last joint, as when an index of −1 wraps round. "
        "The joint at the origin is fixed, and has no columns.": (
            slopes(links, signs - np.eye(N, N - 1, k=N - 2) * (np.arange(N) == 0)[:, None])
            if N > 2
            else np.nan
        ),
        "The columns of J should go joint by joint, as x does.": J[:, by_coordinate(len(x))],
        "J is that of the links' lengths, and not of half their squares.": J / sizes[:, None],
        "J is twice too large: the ½ in c cancels the 2 from the square.": 2 * J,
    }
    return Case(arguments, c, slips=wrong_c), Case(arguments, J, slips=wrong_J)


def curvature(lam: Array) -> Case:
    def each(lam: Array) -> Array:
        return np.asarray(touches(len(lam)).T * lam @ touches(len(lam)))

    K = each(lam)
    diagonal, beside = np.diag(np.diag(K)), K - np.diag(np.diag(K))
    overwritten = (
        "Two links meet at each joint, and only the {} one's term is on the diagonal, as when `=` "
        "overwrites a block that `+=` should add to."
    )
    wrong = {
        "The terms that couple a link's two joints are missing.": diagonal,
        "The terms that couple a link's two joints have the wrong sign.": diagonal - beside,
        "The terms that couple a link's two joints are on one side of the diagonal only.": np.triu(
            K
        ),
        "The terms that couple a link's two joints are below the diagonal only.": np.tril(K),
        "The multipliers have no effect.": each(np.ones(len(lam))),
        "The first and last links are left out.": each(np.r_[0, lam[1:-1], 0]),
        "The last link is left out.": each(np.r_[lam[:-1], 0]),
        "The first link is left out.": each(np.r_[0, lam[1:]]),
        overwritten.format("later"): np.diag(lam[1:]) + beside,
        overwritten.format("earlier"): np.diag(lam[:-1]) + beside,
    }
    slips = {slip: np.kron(matrix, np.eye(2)) for slip, matrix in wrong.items()}
    slips["The unknowns should go joint by joint, as in x."] = np.kron(np.eye(2), K)
    slips["A number fills each 2 × 2 block, where an identity belongs."] = np.kron(
        K, np.ones((2, 2))
    )
    return Case({"lam": lam}, np.kron(K, np.eye(2)), slips=slips)


def table() -> dict[str, list[Case]]:
    rng, cases = np.random.default_rng(5), dict[str, list[Case]](c=[], J=[], curvature=[])
    for N in (3, 2, 5):
        t, end = np.arange(1, N) / N, np.array([0.7 * N, 0.5]).round(1)
        joints = np.outer(t, end) - np.outer(1.5 * N * t * (1 - t), [0, 1])
        c, J = constraints((joints.ravel() + rng.normal(size=2 * N - 2) / 5).round(1), end, 1.2)
        cases["c"].append(c)
        cases["J"].append(J)
        cases["curvature"].append(curvature(np.array([*[1.0, 2.5, 0.7, 3.1][: N - 1], -0.4])))
    return cases


if __name__ == "__main__":
    store_cases(FILE, table())
