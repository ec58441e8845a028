"""Explain a function's wrong results by something that holds on every input tried."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from newtonkit.checks.call import GENERAL
from newtonkit.checks.cases import Case
from newtonkit.textbook.solution import Array

# A slip is recognized to this accuracy, even where the answer must be exact to rounding.
RECOGNIZED = 1e-6
NEARLY_RIGHT = 1e-4
FINER_THAN_DIFFERENCES = 1e-10
MOST_FAULTS = 2  # more would say no more than that it is wrong
SINGULAR = {"entries": "entry", "rows": "row", "columns": "column"}
REARRANGED: dict[str, Callable[[Array], Array]] = {
    "is cut to whole numbers, as it is when stored in an array of integers": np.trunc,
    "has the right columns or entries, each one place too far on": lambda want: np.roll(
        want, 1, -1
    ),
    "has the right columns or entries, each one place too far back": lambda want: np.roll(
        want, -1, -1
    ),
    "has the right rows, in reverse order": lambda want: want[::-1],
}


@dataclass(frozen=True)
class Trial:
    """A case, and the numbers that the student's function returned on it, if it returned any."""

    case: Case
    got: Array | None
    is_right: bool

    def shows(self, slip: Any) -> bool:
        """Whether the result is this value, or passes this test."""
        if self.got is None:
            return False
        if not callable(slip):
            return self.case.is_met(self.got, slip, rtol=RECOGNIZED)
        try:
            return bool(slip(np.squeeze(self.got)))
        except (ValueError, IndexError, TypeError):  # it has another shape than the slip gives
            return False

    @property
    def is_nearly_right(self) -> bool:
        return self.case.want is not None and self.shows(self.case.want)

    @property
    def want(self) -> Array:
        return np.asarray(self.case.want, dtype=float)

    @property
    def shaped(self) -> Array | None:
        """The result in the shape that is wanted, if it is finite and has that shape."""
        if self.got is None or np.squeeze(self.got).shape != np.squeeze(self.want).shape:
            return None
        return self.got.reshape(self.want.shape) if np.isfinite(self.got).all() else None


def listed_slip(trials: list[Trial]) -> tuple[str, Trial] | None:
    """Return the one slip that explains every trial that it applies to, and one that it spoils."""
    found = []
    for slip in dict.fromkeys(slip for trial in trials for slip in trial.case.slips):
        known = [
            trial
            for trial in trials
            if callable(value := trial.case.slips.get(slip, np.nan)) or np.isfinite(value).all()
        ]
        spoilt = [trial for trial in known if not (trial.is_right or trial.is_nearly_right)]
        if spoilt and all(trial.shows(trial.case.slips[slip]) for trial in known):
            found.append((slip, spoilt[0]))
    return found[0] if len(found) == 1 else None


def scaling(factor: float) -> str:
    known = {
        0: "is missing",
        -1: "has the wrong sign",
        2: "is twice too large",
        0.5: "is half what it should be",
    }
    faults = (fault for k, fault in known.items() if abs(factor - k) < NEARLY_RIGHT)
    return next(faults, f"is {factor:.5g} times what it should be")


def fit(trials: list[Trial], pieces: list[list[Array]]) -> Array | None:
    """Return the multiples of the pieces that add up to every result, if there are such."""
    rows, targets = [], []
    for trial, its in zip(trials, pieces, strict=True):
        if (got := trial.shaped) is None:
            return None
        size = np.abs(trial.want).max() or 1
        rows.append(np.column_stack([np.ravel(piece + 0 * got) for piece in its]) / size)
        targets.append(got.ravel() / size)
    A, b = np.vstack(rows), np.concatenate(targets)
    change, _, rank, _ = np.linalg.lstsq(A, b - A.sum(axis=1))  # an absent piece stays at 1
    is_exact = np.abs(A @ (1 + change) - b).max() <= RECOGNIZED
    is_certain = rank == A.any(axis=0).sum() < np.count_nonzero(A.any(axis=1))
    return 1 + change if is_exact and is_certain else None


def patterns(trials: list[Trial]) -> Iterator[str]:
    """Yield what relates the results to the right ones, simplest first."""
    subject = trials[0].case.result.subject
    changes = GENERAL | REARRANGED if trials[0].want.ndim else GENERAL
    for fault, change in {} if all(t.is_nearly_right for t in trials) else changes.items():
        if all(trial.shows(change(trial.want)) for trial in trials):
            yield f"{subject} {fault}."
    factors = fit(trials, [[trial.want] for trial in trials])
    if factors is not None and abs(factors[0] - 1) > RECOGNIZED and abs(factors[0]) > NEARLY_RIGHT:
        yield f"{subject} {scaling(factors[0])}, on every input."
    if all(trial.got is not None and not trial.got.any() for trial in trials):
        yield f"{subject} is zero, on every input."
    split = [trial for trial in trials if trial.case.terms]
    names = [*dict.fromkeys(name for trial in split for name in trial.case.terms)]
    terms = [[trial.case.terms.get(name, 0) for name in names] for trial in split]
    if split and (factors := fit(split, terms)) is not None:
        pairs = zip(names, factors, strict=True)
        faults = [f"{name} {scaling(k)}" for name, k in pairs if abs(k - 1) > NEARLY_RIGHT]
        if 0 < len(faults) <= MOST_FAULTS:
            yield f"In {trials[0].case.result.name}, {', and '.join(faults)}."
    errors = [
        np.inf if t.shaped is None else np.abs(t.shaped - t.want).max() / (abs(t.want).max() or 1)
        for t in trials
    ]
    if trials[0].case.rtol < max(errors) < NEARLY_RIGHT:
        allowed = trials[0].case.rtol
        cause = " Finite differences leave such an error." * (allowed < FINER_THAN_DIFFERENCES)
        yield (
            f"{subject} is close on every input, but not exact: its relative error is up to "
            f"{max(errors):.0e}, and {allowed:.0e} is allowed.{cause}"
        )


def wrong_entries(trial: Trial) -> str:
    """Say what is known of a result that has the right shape and a wrong value."""
    got, want, subject = trial.shaped, trial.want, trial.case.result.subject
    if got is None or want.size == 1:
        return f"{subject} is wrong."
    wrong = abs(got - want) > trial.case.rtol * abs(want).max() + trial.case.atol
    if want.ndim == 2 and want.shape == want.T.shape:
        if np.allclose(want, want.T) and not np.allclose(got, got.T):
            return f"{subject} is not symmetric, and it should be."
        if want.diagonal().all() and not wrong.diagonal().any():
            return f"{subject} is right on the diagonal, and wrong off it."
        if wrong.sum() == wrong.diagonal().sum():
            return f"{subject} is wrong on the diagonal only."
    kinds = ["entries"] if want.ndim == 1 else ["rows", "columns"]
    spans = [(kind, np.unique(at)) for kind, at in zip(kinds, np.nonzero(wrong), strict=False)]
    some = [
        f"{kind} {', '.join(map(str, at))}" if len(at) > 1 else f"{SINGULAR[kind]} {at[0]}"
        for (kind, at), size in zip(spans, want.shape, strict=False)
        if len(at) < size
    ]
    if not some:
        return f"{subject} is wrong."
    return f"{subject} is wrong only in {' and '.join(some)}, counting from 0."
