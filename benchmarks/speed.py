"""Time the solvers beside SciPy, and see how their time and memory grow with a sparse problem.

python benchmarks/speed.py

Memory is the rise in a fresh process's peak resident size, which Linux alone reports this way.
"""

import os
import re
import timeit
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, sparse

import newtonkit as nk
from newtonkit import problems
from newtonkit import textbook as tb

Solve = Callable[[], Any]


def fastest(solves: list[Solve], rounds: int) -> list[float]:
    """The best time of each, taking turns so that a busy moment favours none."""
    results = [solve() for solve in solves]
    if not all(r.converged if isinstance(r, tb.Solution) else r.success for r in results):
        raise SystemExit("A solver failed, so its time would mean nothing.")
    times = [[timeit.timeit(solve, number=1) for solve in solves] for _ in range(rounds)]
    return list(np.min(times, axis=0))


def rosenbrock() -> None:
    p = problems.rosenbrock()
    small, dependable, theirs = fastest(
        [
            lambda: tb.newton_minimize(p.f, p.grad, p.hess, p.x0),
            lambda: nk.newton_minimize(p.f, p.x0, grad=p.grad, hess=p.hess),
            lambda: optimize.minimize(
                p.f, p.x0, jac=p.grad, hess=p.hess, method="trust-exact", tol=1e-8
            ),
        ],
        rounds=200,
    )
    print(f"Rosenbrock: SciPy's trust-exact takes {1e3 * theirs:.2f} ms, which is")
    print(f"  {theirs / small:.1f} times as long as tb.newton_minimize, and")
    print(f"  {theirs / dependable:.1f} times as long as nk.newton_minimize.\n")


def tridiagonal(n: int) -> Solve:
    """Broyden's tridiagonal system: (3 − 2xᵢ) xᵢ − xᵢ₋₁ − 2xᵢ₊₁ + 1 = 0."""
    neighbours = sparse.diags_array([-1.0, -2.0], offsets=[-1, 1], shape=(n, n), format="csr")
    return lambda: nk.newton_root(
        lambda x: (3 - 2 * x) * x + neighbours @ x + 1,
        -np.ones(n),
        jac=lambda x: neighbours + sparse.diags_array(3 - 4 * x),
    )


def swing_up(steps: int) -> Solve:
    p: Any = problems.swing_up(steps)
    return lambda: nk.newton_kkt(p.f, p.x0, eq=p.eq, grad=p.grad, hess=p.hess)


def limited_swing_up(steps: int) -> Solve:
    p: Any = problems.swing_up(steps, torque_limit=5)
    return lambda: nk.interior_point(p.f, p.x0, ineq=p.ineq, eq=p.eq, grad=p.grad, hess=p.hess)


def megabytes(problem: Callable[[int], Solve], size: int) -> float:
    def status(field: str) -> float:
        return int(re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1e3

    problem(100)()  # loads whatever the libraries load on first use
    before = status("VmRSS")
    problem(size)()
    return status("VmHWM") - before


def growth(name: str, problem: Callable[[int], Solve], size: int) -> None:
    sizes = [size, 10 * size]
    solves = [problem(n) for n in sizes]
    steps, (small, large) = [solve().nit for solve in solves], fastest(solves, rounds=5)
    # Otherwise the allocator keeps freed blocks, and the peak varies by a third from run to run.
    os.environ["MALLOC_MMAP_THRESHOLD_"] = "65536"
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        less, more = (pool.apply(megabytes, (problem, n)) for n in sizes)
    print(
        f"| {name} | {size:,} → {10 * size:,} | {steps[0]} → {steps[1]} "
        f"| × {large / small:.1f} (to {large:.2f} s) | × {more / less:.1f} (to {more:.0f} MB) |"
    )


if __name__ == "__main__":
    rosenbrock()
    print("| Problem | Size | Iterations | Time | Memory |\n|---|---|---|---|---|")
    growth("tridiagonal system, newton_root", tridiagonal, 10_000)
    growth("swing-up, newton_kkt", swing_up, 600)
    growth("swing-up with torque limits, interior_point", limited_swing_up, 600)
