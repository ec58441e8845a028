"""Hang a chain with the student's own code, by both methods."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from newtonkit.checks import Array, StudentFunction, oracles, unless_unanswered

LINKS = 12


@dataclass(frozen=True)
class Chain:
    end: Array
    length: float
    stiffness: float

    def joints(self, x: Array) -> Array:
        return np.vstack([[0, 0], np.reshape(x, (-1, 2)), self.end])

    def energy(self, x: Array) -> float:
        """The chain weighs 1 for each unit of length."""
        p = self.joints(x)
        bending = np.sum(np.diff(p, 2, axis=0) ** 2) / (2 * self.length**3)
        return float(self.length * p[1:-1, 1].sum() + self.stiffness * bending)


def hang(
    chain: Chain, chain_constraints: Any, chain_curvature: Any, kkt_step: Any, *, newton: bool
) -> tuple[list[Array], list[float], Array]:
    """Return the iterates from a parabola, the KKT residual at each, and the last multipliers."""
    t = np.arange(1, LINKS) / LINKS
    x, lam = (np.outer(t, chain.end) - np.outer(7 * t * (1 - t), [0, 1])).ravel(), np.ones(LINKS)
    g0, H = oracles.gradient(chain.energy, 0 * x), oracles.hessian(chain.energy, len(x))
    StudentFunction("chain_curvature", chain_curvature)(lam=lam).array(H.shape)

    def constraints(x: Array) -> tuple[Array, Array]:
        student = StudentFunction("chain_constraints", chain_constraints)
        c, J = student(x=x, end=chain.end, length=chain.length).parts("c", "J")
        return c.array(lam.shape), J.array((LINKS, len(x)))

    iterates, sizes = [], []
    for _ in range(31):
        c, J = constraints(x)
        iterates.append(x)
        sizes.append(float(np.linalg.norm([*(g0 + H @ x + lam @ J), *c])))
        if not 1e-10 < sizes[-1] < 1e4:
            break
        call = StudentFunction("kkt_step", kkt_step)(
            cost=lambda x: (g0 + H @ x, H.copy()),
            constraints=constraints,
            curvature=lambda lam: np.array(chain_curvature(lam)),
            x=x,
            lam=lam,
            newton=newton,
        )
        if isinstance(call.error, np.linalg.LinAlgError):
            print(f"{'Newton' if newton else 'Gauss-Newton'} stops: its system is singular.")
            break
        point, multipliers = call.parts("x", "multipliers")
        x, lam = point.array(x.shape), multipliers.array(lam.shape)
    return iterates, sizes, lam


def draw_chain(
    chain_constraints: Any, chain_curvature: Any, kkt_step: Any, *, stiffness: float
) -> None:
    from newtonkit.figures import BLUE, GREY, PURPLE, display_panels, legend, panel  # slow to load

    chain = Chain(np.array([4.0, 1.0]), 0.5, stiffness)
    scene = panel(
        "across", "up", xlim=(-0.7, 4.7), ylim=(-2.4, 1.3), aspect="equal", alt="The chain."
    )
    record = panel("step", "KKT residual", yscale="log", alt="How each method converges.")
    forces = panel("link", "Newton's multiplier", alt="The multiplier of each link.")
    looks = [("Newton", BLUE, "o-"), ("Gauss-Newton", PURPLE, "x--")]
    with unless_unanswered("the chain"):
        for name, colour, style in looks:
            iterates, sizes, lam = hang(
                chain, chain_constraints, chain_curvature, kkt_step, newton=name == "Newton"
            )
            scene.plot(*chain.joints(iterates[-1]).T, style, color=colour, markersize=5)
            record.plot(sizes, style, color=colour, markersize=4)
            if name == "Newton":
                forces.bar(np.arange(1, LINKS + 1), lam, color=colour)
        scene.plot(*chain.joints(iterates[0]).T, ":", color=GREY)
        legend(scene, *looks, ("start", GREY, ":"))
        legend(record, *looks)
        display_panels(scene, record, forces)
