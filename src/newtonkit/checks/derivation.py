"""Check the lines of a derivation by evaluating them on random matrices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from newtonkit.checks.diagnosis import diagnose, listed
from newtonkit.checks.evaluate import Evaluator, Value
from newtonkit.checks.expression import FormulaError, Node, read, read_system
from newtonkit.checks.forms import Form, unsolved
from newtonkit.checks.matrices import random_matrix, random_positive_definite
from newtonkit.checks.reference import Reference, equals
from newtonkit.checks.verdict import CheckFailed, NotAnswered, passed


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
        unknowns = [symbol.name for symbol in self.derivation.unknowns]
        return self.stray_symbols(formula) or diagnose(
            formula, self.reference, draws, self.uses, unknowns
        )

    def stray_symbols(self, formula: Node) -> str | None:
        if stray := sorted(formula.symbols - {*self.uses}):
            return f"It contains {listed(stray)}, but should be in terms of {listed(self.uses)}."
        return None
