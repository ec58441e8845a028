"""Work out the values that homework 2's checks keep. Students do not receive this file."""

from pathlib import Path

import numpy as np

from newtonkit.checks import Array, Case, store_cases

FILE = Path(__file__).parent / "hw2/hw2_checks/stored.json"
STATES = np.array([[1.2, 0.9, -0.4, 0.7], [-0.3, 0.6, 1.1, 0.5], [-2.5, -1.6, 0.2, -0.9]])


def orbit_jacobian(state: Array) -> Case:
    q, r = state[:2], np.linalg.norm(state[:2])

    def below(block: Array) -> Array:
        return np.asarray(np.kron([[0, 0], [1, 0]], block))

    top, frozen, moving = np.eye(4, k=2), below(-np.eye(2) / r**3), below(3 * np.outer(q, q) / r**5)
    slips = {
        "This treats ‖q‖ as a constant. It depends on q too.": top + frozen,
        "The number qᵀq stands where the matrix qqᵀ belongs. `.T` does nothing to a 1-D array, so "
        "use `np.outer`.": top + frozen + below(np.full((2, 2), 3 / r**3)),
        "q is multiplied by itself entry by entry, where the matrix qqᵀ belongs.": (
            top + frozen + below(np.tile(3 * q * q / r**5, (2, 1)))
        ),
        "The rows of the acceleration have the wrong sign.": top - frozen - moving,
        "The term from differentiating ‖q‖ is missing off the diagonal: each entry of the "
        "acceleration depends on both entries of q.": top + frozen + moving * np.eye(4, k=-2),
        "A number is added to every entry of a block, where an identity belongs.": (
            top + moving + below(np.full((2, 2), -1 / r**3))
        ),
    }
    for power in (3, 4, 6, 7):
        slips[
            f"The term from differentiating ‖q‖ is divided by the wrong power of ‖q‖, {power}."
        ] = top + frozen + moving * r ** (5 - power)
    terms = {
        "the block of the velocity": top,
        "the term that holds ‖q‖ fixed": frozen,
        "the term from differentiating ‖q‖": moving,
    }
    return Case({"state": state}, top + frozen + moving, slips=slips, terms=terms)


def energy(state: Array) -> Case:
    kinetic, U = state[2:] @ state[2:] / 2, -1 / np.linalg.norm(state[:2])
    slips = {
        "The potential has the wrong sign. Does it rise or fall toward the sun?": kinetic - U,
        "The potential has the wrong power of the distance: this is the size of the force.": (
            kinetic - U**2
        ),
        "The kinetic energy has lost its ½.": 2 * kinetic + U,
        "The speed is not squared.": np.sqrt(kinetic / 2) + U,
    }
    terms = {"the kinetic energy": kinetic, "the potential": U}
    return Case({"state": state}, kinetic + U, slips=slips, terms=terms)


def table() -> dict[str, list[Case]]:
    return {make.__name__: [*map(make, STATES)] for make in (orbit_jacobian, energy)}


if __name__ == "__main__":
    store_cases(FILE, table())
