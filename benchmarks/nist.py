"""Count the correct digits on NIST's Statistical Reference Datasets, beside SciPy and NumPy.

    python benchmarks/nist.py FOLDER

FOLDER holds NIST's files, unmodified, in `linear/` and `nonlinear/`.
"""

import argparse
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp
from scipy import optimize

import newtonkit as nk
from newtonkit import textbook as tb


def digits(x: Any, certified: Any) -> float:
    error = np.max(np.abs(x - certified) / np.abs(certified))
    return float(np.log10(1 / max(error, 1e-15))) if error < 1 else 0.0


def data(text: str) -> Any:
    return np.loadtxt(text.splitlines()[60:], ndmin=2).T


def nonlinear_problem(text: str) -> tuple[Any, Any, Any]:
    """Return the residual, its exact Jacobian, and rows of two starts and the certified values."""
    table = np.array(re.findall(r"(?m)^ *b\d+ = +(\S+) +(\S+) +(\S+)", text), dtype=float).T
    (left, right), *_ = re.findall(r"(?ms)^ +(y|log\[y\]) +=(.*?)\+ +e\s*$", text)
    formula = f"{right} - {left}".translate(str.maketrans("[]\n", "() ")).replace("arctan", "atan")
    columns, b = data(text), sp.symbols(f"b1:{table.shape[1] + 1}")
    names = sp.symbols("y x" if len(columns) == 2 else "y x1 x2")
    model = sp.sympify(formula)
    r, J = (sp.lambdify([b, names], each) for each in (model, [model.diff(p) for p in b]))
    return (
        lambda x: r(x, columns),
        lambda x: np.column_stack(np.broadcast_arrays(*J(x, columns))),
        table,
    )


TUNED = {"xtol": 1e-15, "ftol": 1e-15, "gtol": 1e-15, "max_nfev": 20_000}
FITTERS: dict[str, Callable[..., Any]] = {
    "gauss_newton, exact Jacobian": lambda r, J, x: nk.gauss_newton(r, x, jac=J),
    "gauss_newton, differences": lambda r, J, x: nk.gauss_newton(r, x),
    "tb.levenberg_marquardt": lambda r, J, x: tb.levenberg_marquardt(r, J, x, max_iter=20_000),
    "SciPy least_squares, defaults": lambda r, J, x: optimize.least_squares(r, x),
    "SciPy least_squares, tuned": lambda r, J, x: optimize.least_squares(r, x, J, **TUNED),
}


def claims_success(result: Any) -> bool:
    return bool(result.converged if isinstance(result, tb.Solution) else result.success)


def nonlinear(folder: Path) -> None:
    problems = {p.stem: nonlinear_problem(p.read_text()) for p in sorted(folder.glob("*.dat"))}
    print("| Solver | 4 digits | 6 digits | Success claimed | with under 4 | Under 6 digits |")
    print("|---|---|---|---|---|---|")
    for solver, fit in FITTERS.items():
        runs = {
            f"{name}/{start + 1}": (digits(result.x, table[2]), claims_success(result))
            for name, (r, J, table) in problems.items()
            for start in (0, 1)
            for result in [fit(r, J, table[start])]
        }
        short = [name for name, (correct, _) in runs.items() if correct < 6]
        cells = [
            solver,
            f"{sum(correct >= 4 for correct, _ in runs.values())} of {len(runs)}",
            len(runs) - len(short),
            sum(success for _, success in runs.values()),
            sum(success and correct < 4 for correct, success in runs.values()),
            " ".join(short) if len(short) < 5 else f"{len(short)} runs",
        ]
        print("|", " | ".join(map(str, cells)), "|")


def linear(folder: Path) -> None:
    print("| Set | least_squares | tb.least_squares | numpy.linalg.lstsq |\n|---|---|---|---|")
    for path in sorted(folder.glob("*.dat")):
        text = path.read_text()
        powers, certified = np.array(re.findall(r"(?m)^ +B(\d+) +(\S+) +\S+", text), dtype=float).T
        y, *x = data(text)
        A = x[0][:, None] ** powers if len(x) == 1 else np.column_stack([y**0, *x])
        fits = nk.least_squares(A, y), tb.least_squares(A, y), np.linalg.lstsq(A, y)[0]
        print(f"| {path.stem} |", *(f"{digits(fit, certified):.1f} |" for fit in fits))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore")
    nonlinear(folder / "nonlinear")
    print()
    linear(folder / "linear")
