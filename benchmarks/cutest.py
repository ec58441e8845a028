"""Solve CUTEst problems with newtonkit and with SciPy, and judge both by the same outside test.

    python benchmarks/cutest.py [PROBLEMS.json] [--seconds 60] [--only tb.]

The file maps "systems", "unconstrained", "equality" and "inequality" to {name: best objective},
with null where none is known. Without it, every small problem is run. The problems come from
`pip install optiprofiler`.
"""

import argparse
import csv
import json
import signal
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from optiprofiler.problem_libs.s2mpj import s2mpj_load
from scipy import optimize

import newtonkit as nk
from newtonkit import textbook as tb

MAX_ITER = 2000


class Task:
    """A problem with its linear constraints and bounds folded into eq(x) = 0 and ineq(x) >= 0."""

    def __init__(self, name: str) -> None:
        p = s2mpj_load(name)
        self.x0, self.f, self.grad, self.hess = p.x0, p.fun, p.grad, p.hess
        low, high, I = np.isfinite(p.xl), np.isfinite(p.xu), np.eye(p.n)
        A, b = np.vstack([p.aub, -I[low], I[high]]), np.r_[p.bub, -p.xl[low], p.xu[high]]
        self.eq = self.joined(1, p.ceq, p.jceq, p.hceq, p.aeq, p.beq)
        self.ineq = self.joined(-1, p.cub, p.jcub, p.hcub, A, b)

    def joined(self, sign: int, c: Any, jac: Any, hess: Any, A: Any, b: Any) -> Any:
        n = len(self.x0)
        return nk.Constraint(
            lambda x: sign * np.r_[c(x), A @ x - b],
            lambda x: sign * np.vstack([np.reshape(jac(x), (-1, n)), A]),
            lambda x, w: sign * sum(map(np.multiply, w, hess(x)), np.zeros((n, n))),
        )

    def is_solved(self, x: Any, best: float | None, *, system: bool) -> bool:
        """Feasible to 1e-6, and either first-order optimal to 1e-6 or as low as the best known."""
        walls = self.ineq.fun(x)
        if not np.abs(np.r_[self.eq.fun(x), np.minimum(walls, 0), 0]).max() <= 1e-6:
            return False
        if system or best is not None and self.f(x) - best <= 1e-6 * max(1, abs(best)):
            return True
        # The judge finds its own multipliers, weighing stationarity and complementarity together.
        E, k = self.eq.jac(x).T, len(walls)
        forces = np.block(
            [[-E, E, self.ineq.jac(x).T], [np.zeros((k, 2 * E.shape[1])), np.diag(walls)]]
        )
        left = np.r_[self.grad(x), np.zeros(k)]
        if forces.size and np.isfinite(left).all():
            left = left - forces @ optimize.nnls(forces, left, maxiter=10_000)[0]
        return bool(np.abs(left).max() <= 1e-6)


def slsqp(t: Task) -> Any:
    kinds = {"eq": t.eq, "ineq": t.ineq}
    given = [{"type": k, "fun": c.fun, "jac": c.jac} for k, c in kinds.items() if c.fun(t.x0).size]
    options = {"maxiter": MAX_ITER, "ftol": 1e-12}
    return optimize.minimize(
        t.f, t.x0, jac=t.grad, method="SLSQP", constraints=given, options=options
    )


def trust_constr(t: Task) -> Any:
    eq = optimize.NonlinearConstraint(t.eq.fun, 0, 0, t.eq.jac, t.eq.hess)
    options = {"maxiter": MAX_ITER, "gtol": 1e-9, "xtol": 1e-14}
    return optimize.minimize(
        t.f, t.x0, jac=t.grad, hess=t.hess, method="trust-constr", constraints=eq, options=options
    )


def textbook_kkt(t: Task) -> Any:
    def hess(x: Any, lam: Any) -> Any:
        return t.hess(x) + t.eq.hess(x, lam)

    return tb.newton_kkt(t.f, t.grad, hess, t.eq.fun, t.eq.jac, t.x0, max_iter=MAX_ITER)


def textbook_interior_point(t: Task) -> Any:
    """It takes only inequalities, so each equality goes in as eq(x) >= 0 and -eq(x) >= 0."""
    m = len(t.eq.fun(t.x0))

    def c(x: Any) -> Any:
        return np.r_[(eq := t.eq.fun(x)), -eq, t.ineq.fun(x)]

    def jac(x: Any) -> Any:
        return np.vstack([(J := t.eq.jac(x)), -J, t.ineq.jac(x)])

    def hess(x: Any, lam: Any) -> Any:
        above, below, rest = np.split(lam, [m, 2 * m])
        return t.hess(x) - t.eq.hess(x, above - below) - t.ineq.hess(x, rest)

    return tb.interior_point(t.f, t.grad, hess, c, jac, t.x0, max_iter=MAX_ITER)


SOLVERS: dict[str, dict[str, Callable[[Task], Any]]] = {
    "systems": {
        "newton_root": lambda t: nk.newton_root(t.eq.fun, t.x0, jac=t.eq.jac, max_iter=MAX_ITER),
        "broyden": lambda t: nk.broyden(t.eq.fun, t.x0, max_iter=MAX_ITER),
        "tb.newton_root": lambda t: tb.newton_root(t.eq.fun, t.eq.jac, t.x0, max_iter=MAX_ITER),
        "SciPy hybr": lambda t: optimize.root(
            t.eq.fun, t.x0, jac=t.eq.jac, tol=1e-13, options={"maxfev": 10 * MAX_ITER}
        ),
    },
    "unconstrained": {
        "newton_minimize": lambda t: nk.newton_minimize(
            t.f, t.x0, grad=t.grad, hess=t.hess, max_iter=MAX_ITER
        ),
        "bfgs": lambda t: nk.bfgs(t.f, t.x0, grad=t.grad, max_iter=MAX_ITER),
        "tb.newton_minimize": lambda t: tb.newton_minimize(
            t.f, t.grad, t.hess, t.x0, max_iter=MAX_ITER
        ),
        "tb.bfgs": lambda t: tb.bfgs(t.f, t.grad, t.x0, max_iter=MAX_ITER),
        "SciPy BFGS": lambda t: optimize.minimize(
            t.f, t.x0, jac=t.grad, method="BFGS", options={"gtol": 1e-8, "maxiter": MAX_ITER}
        ),
    },
    "equality": {
        "newton_kkt": lambda t: nk.newton_kkt(
            t.f, t.x0, eq=t.eq, grad=t.grad, hess=t.hess, max_iter=MAX_ITER
        ),
        "tb.newton_kkt": textbook_kkt,
        "SciPy trust-constr": trust_constr,
    },
    "inequality": {
        "interior_point": lambda t: nk.interior_point(
            t.f, t.x0, ineq=t.ineq, eq=t.eq, grad=t.grad, hess=t.hess, max_iter=MAX_ITER
        ),
        "tb.interior_point": textbook_interior_point,
        "SciPy SLSQP": slsqp,
    },
}


class Outcome(NamedTuple):
    solved: bool
    claimed: bool


class OutOfTime(BaseException):
    """The problems' own code swallows every `Exception`."""


def out_of_time(*_: Any) -> None:
    raise OutOfTime


def attempt(group: str, solver: str, name: str, best: float | None, seconds: int) -> Outcome:
    warnings.simplefilter("ignore")
    task = Task(name)
    signal.signal(signal.SIGALRM, out_of_time)
    signal.alarm(seconds)
    try:
        result = SOLVERS[group][solver](task)
    except (OutOfTime, ValueError):
        return Outcome(False, False)
    finally:
        signal.alarm(0)
    claimed = result.converged if isinstance(result, tb.Solution) else result.success
    return Outcome(task.is_solved(result.x, best, system=group == "systems"), bool(claimed))


def small_problems() -> dict[str, dict[str, None]]:
    """Those with at most 12 variables and 30 constraints. A system must be square."""
    groups: dict[str, dict[str, None]] = {group: {} for group in SOLVERS}
    index = files("optiprofiler.problem_libs.s2mpj") / "probinfo_python.csv"
    for row in csv.DictReader(index.read_text().splitlines()):
        n, eq, walls, bounds = (int(row[key]) for key in ("dim", "m_eq", "m_ub", "mb"))
        group = "inequality" if walls or bounds else "equality" if eq else "unconstrained"
        system = row["isfeasibility"] == "1"
        if n <= 12 and eq + walls <= 30 and (not system or (group, eq) == ("equality", n)):
            groups["systems" if system else group][row["problem_name"]] = None
    return groups


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=Path, nargs="?")
    parser.add_argument("--seconds", type=int, default=60, help="for each run")
    parser.add_argument("--only", default="", help="run the solvers whose names begin with this")
    given = parser.parse_args()
    groups = json.loads(given.problems.read_text()) if given.problems else small_problems()
    print("| Group | Solver | Solved | Solved and said so | False successes | Not solved |")
    print("|---|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for group in (group for group in SOLVERS if group in groups):
            for solver in (name for name in SOLVERS[group] if name.startswith(given.only)):
                jobs = {
                    n: pool.submit(attempt, group, solver, n, b, given.seconds)
                    for n, b in groups[group].items()
                }
                runs = {name: job.result() for name, job in jobs.items()}
                missed = [name for name, run in runs.items() if not run.solved]
                false = [name for name in missed if runs[name].claimed]
                cells = [
                    group,
                    solver,
                    f"{len(runs) - len(missed)} of {len(runs)}",
                    str(sum(map(all, runs.values()))),
                    " ".join([str(len(false)), *false]),
                    " ".join(missed),
                ]
                print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
