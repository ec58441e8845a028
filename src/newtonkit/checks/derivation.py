"""Check the lines of a derivation by evaluating them on random matrices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from newtonkit.checks.evaluate import Evaluator, NotInvertible, Value
from newtonkit.checks.expression import FormulaError, Node, read, read_system
from newtonkit.checks.matrices import random_matrix, random_positive_definite
from newtonkit.checks.slips import name_slip
from newtonkit.checks.verdict import CheckFailed, NotAnswered, passed
from newtonkit.solvers.arguments import Array


class Sample(SimpleNamespace):
    """Numbers for a derivation's symbols and dimensions, by name. Vectors are 1-D arrays."""


Reference = Callable[[Sample], ArrayLike]
# Says what is wrong with the form of a line whose value is right, if anything is.
Form = Callable[[Node], str | None]


def multiplied_out(formula: Node) -> str | None:
    """The form of an expansion: nothing but a number multiplies a bracket."""
    for node in formula.walk():
        symbolic = [factor for factor in node.factors if factor.symbols]
        if len(symbolic) > 1 and any(part.op in ("sum", "blocks") for part in node.walk()):
            return (
                "The value is right, but this restates the line before: multiply out the brackets."
            )
    return None


def unsolved(formula: Node) -> str | None:
    """The form of a block system: the conditions themselves, not their solution."""
    if any(node.op == "power" and node.value < 0 for node in formula.walk()):
        return "The system has the right solution, but it must be written without an inverse."
    return None


def as_matrix(value: ArrayLike) -> Array:
    array = np.asarray(value, dtype=float)
    return array if array.ndim == 2 else array.reshape(-1, 1)


def agree(got: Value, want: Array) -> bool:
    if isinstance(got, float):
        got = got * np.eye(len(want))
    return got.shape == want.shape and np.allclose(got, want, rtol=1e-7, atol=1e-8)


@dataclass
class Derivation:
    """A problem in matrix symbols, and the lines that lead from its statement to its solution.

    Parameters
    ----------
    symbols
        SymPy `MatrixSymbol`s with symbolic dimensions, and `Symbol`s, which are taken as positive.
        With numbers for dimensions, SymPy would raise on a slip before a check could name it.
    sizes
        The dimensions to try, such as `[{"m": 7, "n": 4}, {"m": 5, "n": 3}]`. Within one set they
        must differ and exceed 1, so that a transposed matrix never fits by chance.
    positive_definite
        The symbols that stand for symmetric positive definite matrices.
    unknowns
        The symbols that the problem is solved for.
    given
        Quantities that the question states, by name. A line that repeats one is told so.
    """

    symbols: Sequence[Any]
    sizes: Sequence[Mapping[str, int]]
    positive_definite: Sequence[Any] = ()
    unknowns: Sequence[Any] = ()
    given: Mapping[str, Reference] = field(default_factory=dict)
    lines: list["Line"] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        if not self.sizes or any(len({1, *s.values()}) <= len(s) for s in self.sizes):
            raise ValueError(f"sizes must list unequal dimensions above 1, got {self.sizes}")

    def line(
        self, name: str, reference: Reference, *, uses: Sequence[Any], form: Form | None = None
    ) -> "Line":
        """Return the check of the next line, which equals `reference` and uses these symbols."""
        line = Line(self, name, reference, [symbol.name for symbol in uses], form, [*self.lines])
        self.lines.append(line)
        return line

    def system(self, name: str, solution: Reference, *, uses: Sequence[Any]) -> "Line":
        """Return the check of a block matrix and right-hand side whose only solution is this."""
        names = [symbol.name for symbol in uses]
        return Line(self, name, solution, names, unsolved, earlier=[], reader=read_system)

    def draw(self, rng: np.random.Generator, sizes: Mapping[str, int]) -> Evaluator:
        values: dict[str, Value] = {}
        for symbol in self.symbols:
            if not isinstance(symbol, sp.MatrixSymbol):
                values[symbol.name] = rng.uniform(0.15, 0.45)
                continue
            rows, columns = (sizes.get(str(size)) or int(size) for size in symbol.shape)
            if symbol in self.positive_definite:
                values[symbol.name] = random_positive_definite(rng, rows)
            else:
                values[symbol.name] = random_matrix(rng, rows, columns)
        return Evaluator(values, sizes)


def reference_value(reference: Reference, at: Evaluator) -> Array:
    flat = {k: np.ravel(v) if np.shape(v)[1:] == (1,) else v for k, v in at.values.items()}
    return as_matrix(reference(Sample(**flat, **at.sizes)))


@dataclass(frozen=True)
class Line:
    """The check of one line. It is judged against the problem, not the student's other lines."""

    derivation: Derivation
    name: str
    reference: Reference
    uses: list[str]
    form: Form | None
    earlier: list["Line"]
    reader: Callable[..., Node] = read

    def __call__(self, *answer: Any, seed: int = 0) -> None:
        if any(part is ... for part in answer):
            raise NotAnswered(self.name)
        rng = np.random.default_rng(seed)
        draws = [self.derivation.draw(rng, sizes) for sizes in self.derivation.sizes]
        try:
            with np.errstate(all="ignore"):
                complaint = self.complaint(self.reader(*answer), draws)
        except FormulaError as error:
            complaint = str(error)
        if complaint:
            raise CheckFailed(f"{self.name}: {complaint}")
        passed(f"{self.name}: right.")

    def complaint(self, formula: Node, draws: list[Evaluator]) -> str | None:
        if formula.symbols <= draws[0].values.keys():
            if equals(self.reference, draws)(formula):
                return self.stray_symbols(formula) or (self.form(formula) if self.form else None)
            before = {f"`{line.name}`": line.reference for line in self.earlier}
            for name, reference in {**self.derivation.given, **before}.items():
                if equals(reference, draws)(formula):
                    return f"This restates {name}. Take the next step from it."
        return self.stray_symbols(formula) or self.diagnose(formula, draws)

    def stray_symbols(self, formula: Node) -> str | None:
        if stray := sorted(formula.symbols - {*self.uses}):
            return f"It contains {listed(stray)}, but may use only {listed(self.uses)}."
        return None

    def diagnose(self, formula: Node, draws: list[Evaluator]) -> str:
        at, is_right = draws[0], equals(self.reference, draws)
        want = reference_value(self.reference, at)
        try:
            got = as_matrix(at(formula))
        except FormulaError as error:
            # Two edits can turn an impossible inverse into almost anything, so they teach nothing.
            twice = not isinstance(error, NotInvertible)
            return f"{error} {name_slip(formula, is_right, self.uses, twice=twice) or ''}".strip()
        slip = name_slip(formula, is_right, self.uses)
        if got.shape != want.shape:
            shapes = f"This is {at.shape(got)}, but should be {at.shape(want)}."
            return f"{shapes} {slip or ''}".strip()
        return slip or self.locate(formula, at)

    def locate(self, formula: Node, at: Evaluator) -> str:
        """Narrow down a mistake that no small change repairs, by varying one symbol at a time."""
        if formula.op == "system":
            return "The blocks fit, but the system's solution does not meet the two conditions."
        want = reference_value(self.reference, at)
        varied = {s: Evaluator({**at.values, s: 1.7 * at.values[s]}, at.sizes) for s in self.uses}
        wants = {s: reference_value(self.reference, varied[s]) for s in self.uses}
        needed = [s for s in self.uses if not agree(wants[s], want)]
        for s in (unknown.name for unknown in self.derivation.unknowns):
            if s in needed and agree(varied[s](formula) - wants[s], at(formula) - want):
                return f"The terms with `{s}` are right. A term without it is missing or wrong."
        if absent := [s for s in needed if s not in formula.symbols]:
            return f"Something is missing: the right line depends on {listed(absent)}."
        return (
            "The shapes fit, but on random matrices the value is wrong, and no single sign, "
            "factor or transpose accounts for it. Is a term missing? Redo the step on paper."
        )


def equals(reference: Reference, draws: list[Evaluator]) -> Callable[[Node], bool]:
    """Return a test of whether a formula has the reference's value on every draw."""
    cases = [(at, reference_value(reference, at)) for at in draws]

    def test(formula: Node) -> bool:
        try:
            return all(agree(at(formula), want) for at, want in cases)
        except FormulaError:
            return False

    return test


def listed(names: Sequence[str]) -> str:
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last}" if others else last
