"""Work out the values that homework 6's checks keep. Students do not receive this file."""

from pathlib import Path
from typing import Any

import numpy as np

import newtonkit as nk
from newtonkit.checks import Array, Case, store_cases
from newtonkit.problems import brachistochrone
from newtonkit.problems.ramp import GRAVITY

FILE = Path(__file__).parent / "hw6/hw6_checks/stored.json"
# Each ramp has its segments' widths, its depths after the first, its launch, and what sets it
# apart.
Ramp = tuple[list[float], list[float], float, str]
PLAIN: Ramp = ([0.3, 0.5, 0.4], [0.4, 0.6, 1.1], 0, "")
CLOCKS: dict[str, list[Ramp]] = {
    "downhill": [
        PLAIN,
        ([0.5], [0.7], 0, "There is only one segment here."),
        ([0, 0.4, 0], [0.3, 0.5, 1], 0, "Some segments are vertical here."),
    ],
    "up and down": [
        PLAIN,
        (
            [0.4, 0.3, 0.5],
            [0.8, 0.3, 0.5],
            0,
            "It is right downhill, but a segment goes uphill here.",
        ),
        ([0.3, 0.4], [0.5, 0.5], 0, "A segment is level here, so the pull along it is zero."),
        (
            [0.3, 0.4],
            [0.5, 0.5 + 1e-13],
            0,
            "A segment is nearly level here, so the difference of its two speeds loses digits.",
        ),
        (
            [0.3, 0, 0.4],
            [0.5, 0.5, 0.7],
            0,
            "An anchor is repeated here, so a segment has no length.",
        ),
    ],
    # On these numbers the speed comes out as exactly zero, however the formula is arranged.
    "at rest": [
        ([1, 0.5], [0.5, 0], 0, "The bead comes to rest just at the finish here, and so arrives.")
    ],
    "launched": [
        PLAIN,
        (
            [0.3, 0.5, 0.4],
            [0.3, 0.5, 0.8],
            2,
            "It is right from rest, but here the bead is launched.",
        ),
        ([0.3, 0.5, 0.4], [0.3, 0.8, 0.5], 1.5, "A segment goes uphill here."),
        (
            [0.4, 0.3, 0.5],
            [-0.2, 0.1, -0.1],
            3,
            "Here the bead has the speed to climb above its start.",
        ),
        ([0.4, 0.3], [-0.2, 0.1], 2.02, "Here the bead has just the speed to clear the hill."),
        ([0.3, 0.4, 0.5], [0, 0, 0.2], 1, "Here the launch carries the bead along the level."),
    ],
}
SLOPES: dict[str, list[Ramp]] = {
    "gradient": [
        ([0.4, 0.4, 0.4], [0.4, 0.7, 0.5], 0, ""),
        ([0.3, 0.5, 0.4], [0.4, 0.7, 0.5], 0, "It is right on equal widths, but these are uneven."),
        ([0.5, 0.25], [0.05, 0.9], 0, "There is one free anchor here."),
        (
            [0.3, 0.5, 0.2, 0.4],
            [0.2, 0.5, 0.3, 0.6],
            2,
            "It is right from rest, but here the bead is launched.",
        ),
        (
            [0.3, 0.5, 0.2, 0.4, 0.6],
            [0.2, -0.1, 0.3, 0.3, 0.6],
            3,
            "One anchor is above the start here, and one segment is level.",
        ),
    ],
    "near a stall": [
        ([0.3, 0.5, 0.4], [0.4, 7e-7, 0.5], 0, ""),
        ([0.3, 0.5, 0.4], [0.4, 4e-9, 0.5], 0, ""),
        ([0.3, 0.5, 0.2, 0.4], [1.5e-9, 0.3, 0.2, 0.6], 0, ""),
        ([0.3, 0.5, 0.4], [0.2, -0.01, 0.4], (2 * GRAVITY * (0.01 + 7e-7)) ** 0.5, ""),
        ([0.3, 0.5, 0.4], [0.2, -0.01, 0.4], (2 * GRAVITY * (0.01 + 2e-8)) ** 0.5, ""),
    ],
}
# The free depths, the drop and the span. The first is the course that every seed runs.
COURSES = [
    (24, 0.15, 1.1),
    *((n, 0.1 + 0.013 * k, 1.3 - 0.04 * k) for k, n in enumerate([20, 27, 22, 30, 25, 21, 28])),
]


def given(widths: list[float], depths: list[float], launch: float) -> dict[str, Any]:
    across, depth = np.cumsum([0.0, *widths]), np.array([0.0, *depths])
    return {"across": across, "depth": depth, "launch": float(launch)}


def clock(widths: list[float], depths: list[float], launch: float, note: str) -> Case:
    across, depth, _ = (arguments := given(widths, depths, launch)).values()
    lengths, rest = np.hypot(np.diff(across), np.diff(depth)), np.sqrt(2 * GRAVITY * depth)
    speeds = np.sqrt(launch**2 + 2 * GRAVITY * depth)

    def time(speeds: Array, lengths: Array = lengths) -> Array:
        return 2 * lengths / (speeds[1:] + speeds[:-1])

    slips = {
        "A segment's length is taken to be its width.": time(speeds, np.diff(across)).sum(),
        "A segment's length is taken to be its width plus its fall.": (
            time(speeds, np.diff(across) + abs(np.diff(depth))).sum()
        ),
        "Each segment is timed at the speed at its end, and not at its mean speed.": (
            sum(lengths / speeds[1:])
        ),
        "Each segment is timed at the speed at its middle depth, which is not its mean speed.": (
            sum(lengths / np.sqrt((speeds[1:] ** 2 + speeds[:-1] ** 2) / 2))
        ),
        "The launch has no effect.": time(rest).sum(),
        "The launch is added to each speed. Energies add, and speeds do not.": time(
            rest + launch
        ).sum(),
        "The launch is not squared in the energy.": time(
            np.sqrt(launch + 2 * GRAVITY * depth)
        ).sum(),
        "The launch is forgotten after the first anchor.": time(np.r_[launch, rest[1:]]).sum(),
        "The launch is forgotten after the first segment.": time(speeds)[0] + time(rest)[1:].sum(),
        "A depth above the start is taken to be as far below it.": (
            time(np.sqrt(launch**2 + 2 * GRAVITY * abs(depth))).sum()
        ),
        "The last segment is left out.": time(speeds)[:-1].sum(),
    }
    finite = {slip: value for slip, value in slips.items() if np.isfinite(value)}
    return Case(arguments, time(speeds).sum(), slips=finite, note=note)


def slopes(widths: list[float], depths: list[float], launch: float, note: str) -> Case:
    across, depth, _ = (arguments := given(widths, depths, launch)).values()

    def terms(launch: float) -> dict[str, Array]:
        speeds, falls = np.sqrt(launch**2 + 2 * GRAVITY * depth), np.diff(depth)
        lengths, sums = np.hypot(np.diff(across), falls), speeds[1:] + speeds[:-1]
        longer, slower = 2 * falls / (lengths * sums), -2 * GRAVITY * lengths / sums**2
        return {
            "the term from the length of the segment before the anchor": longer[:-1],
            "the term from the length of the segment after the anchor": -longer[1:],
            "the term from the speed in the segment before the anchor": slower[:-1] / speeds[1:-1],
            "the term from the speed in the segment after the anchor": slower[1:] / speeds[1:-1],
        }

    before, after, entering, leaving = terms(launch).values()
    want, speeds = before + after + entering + leaving, entering + leaving
    slips = {
        "A depth changes two lengths too, and not only a speed.": speeds,
        "A depth changes a speed too, and not only two lengths.": want - speeds,
        "Only the segment before each anchor counts, and an anchor belongs to two.": before
        + entering,
        "Only the segment after each anchor counts, and an anchor belongs to two.": after + leaving,
        "The term from the speed has the wrong sign.": want - 2 * speeds,
        "The term from the speed is twice too large.": want + speeds,
        "The terms from the lengths have the wrong sign.": 2 * speeds - want,
        "The launch has no effect, and it is part of every speed.": sum(terms(0).values()),
    }
    finite = {slip: value for slip, value in slips.items() if np.isfinite(value).all()}
    return Case(arguments, want, slips=finite, terms=terms(launch), note=note)


def course(n: int, drop: float, span: float, floor: float) -> Case:
    """What it wants is the least time. Its one slip is the free ramp, cut off at the floor."""
    p = brachistochrone(n + 1, drop=drop, span=span)
    best = free = nk.newton_minimize(p.f, p.x0, grad=p.grad, hess=p.hess, tol=1e-11)
    if floor < np.inf:
        above = nk.Constraint(lambda y: floor - y, lambda y: -np.eye(n), lambda y, w: 0 * np.eye(n))
        best = nk.interior_point(p.f, p.x0, ineq=above, grad=p.grad, hess=p.hess, tol=1e-12)
    if not best.success:
        raise RuntimeError(f"The reference solver failed: {best.message}")
    arguments = {"n": n, "drop": drop, "span": span, "floor": floor}
    return Case(arguments, best.fun, slips={"clipped": p.f(np.minimum(free.x, floor))})


@np.errstate(all="ignore")
def table() -> dict[str, list[Case]]:
    cases = {name: [clock(*ramp) for ramp in ramps] for name, ramps in CLOCKS.items()}
    cases |= {name: [slopes(*ramp) for ramp in ramps] for name, ramps in SLOPES.items()}
    cases["free"] = [course(*each, np.inf) for each in COURSES]
    gaps = [0.1] + [0.03] * (len(COURSES) - 1)
    cases["floored"] = [
        course(*each, each[1] + gap) for each, gap in zip(COURSES, gaps, strict=True)
    ]
    return cases


if __name__ == "__main__":
    store_cases(FILE, table())
