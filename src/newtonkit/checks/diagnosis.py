"""Say what is wrong with a formula, without saying what is right."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from newtonkit.checks.evaluate import Evaluator, NotInvertible
from newtonkit.checks.expression import FormulaError, Node
from newtonkit.checks.notebook import listed
from newtonkit.checks.reference import Reference, agree, as_matrix, equals, reference_value
from newtonkit.checks.slips import double_repairs, name_slip, single_repairs
from newtonkit.checks.terms import term_by_term
from newtonkit.textbook.solution import Array

# A fit by terms has up to 18 coefficients to find. With twice as many numbers to match, and from
# several draws, it is not exact by chance.
NUMBERS_TO_FIT, FEWEST_DRAWS = 36, 6


@dataclass
class Diagnosis:
    """Of a formula that is wrong on at least one of the `draws`. `redraw` makes one more."""

    formula: Node
    reference: Reference
    draws: list[Evaluator]
    redraw: Callable[[Evaluator], Evaluator]
    uses: Sequence[str]
    unknowns: Sequence[str]
    invertible: Sequence[str]

    @cached_property
    def at(self) -> Evaluator:
        return next(d for d in self.draws if not equals(self.reference, [d])(self.formula))

    @cached_property
    def want(self) -> Array:
        return reference_value(self.reference, self.at)

    def __str__(self) -> str:
        formula, at, is_right = self.formula, self.at, equals(self.reference, self.draws)
        if at is not self.draws[0]:
            holds = f"It holds when {sizes(self.draws[0])}, but not when {sizes(at)}."
            return f"{holds} {self.misfit() or ''}".strip()
        slip = name_slip(single_repairs(formula, self.uses), is_right)
        if misfit := self.misfit():
            # Two edits can turn an impossible inverse into almost anything, so they teach nothing.
            if not slip and not isinstance(misfit, NotInvertible):
                slip = name_slip(double_repairs(formula), is_right)
            return f"{misfit} {slip or ''}".strip()
        named = slip or self.assumed_symmetry() or self.by_terms()
        return named or name_slip(double_repairs(formula), is_right) or self.known()

    def misfit(self) -> FormulaError | None:
        """Return why the formula has no value, or none of the right shape."""
        try:
            got, want = as_matrix(self.at(self.formula)), self.want
        except FormulaError as error:
            return error
        if got.shape == want.shape or (Node("identity") in self.formula.walk() and got.size == 1):
            return None
        return FormulaError(f"This is {self.at.shape(got)}, but should be {self.at.shape(want)}.")

    def by_terms(self) -> str | None:
        if self.formula.op in ("system", "blocks"):
            return None
        count = max(FEWEST_DRAWS, ceil(NUMBERS_TO_FIT / self.want.size))
        draws = [self.redraw(self.at) for _ in range(count)]
        wants = np.array([reference_value(self.reference, at) for at in draws])
        symbols = [
            Node("symbol", name=s, scalar=np.ndim(self.at.values[s]) == 0) for s in self.uses
        ]
        invertible = [symbol for symbol in symbols if symbol.name in self.invertible]
        try:
            return term_by_term(self.formula, draws, wants, symbols, invertible)
        except (FormulaError, ValueError):  # a term has no value, or no shape, on its own
            return None

    def assumed_symmetry(self) -> str | None:
        for s in self.uses:
            value = np.asarray(self.at.values[s])
            if value.ndim == 2 and value.shape[0] == value.shape[1]:
                evened = self.at.where(**{s: (value + value.T) / 2})
                if equals(self.reference, [evened])(self.formula):
                    return f"This holds for a symmetric `{s}`, but `{s}` is not symmetric."
        return None

    def known(self) -> str:
        """Narrow down a mistake that no small change repairs, by varying one symbol at a time."""
        formula, at, want = self.formula, self.at, self.want
        if formula.op == "system":
            return f"The system's solution is not the problem's. {self.wrong_rows()}"
        wants = {s: reference_value(self.reference, varied(at, s)) for s in self.uses}
        needed = [s for s in self.uses if not agree(wants[s], want)]
        got, facts = as_matrix(at(formula)), []
        if absent := [s for s in needed if s not in formula.symbols]:
            facts.append(f"Something is missing: the right line depends on {listed(absent)}.")
        if idle := sorted(formula.symbols - {*needed}):
            facts.append(f"The right line does not depend on {listed(idle)}.")
        if agree(want.T, want) and not agree(got.T, got):
            facts.append("This matrix is not symmetric, and it should be.")
        for s in self.unknowns:
            if s in needed and agree(varied(at, s)(formula) - wants[s], at(formula) - want):
                facts.append(f"The terms with `{s}` are right, and the rest is not.")
        return " ".join(facts) or (
            "The shapes fit, but on random matrices the value is wrong, and no sign, factor, "
            "transpose or missing term accounts for it. Redo the step on paper."
        )

    def wrong_rows(self) -> str:
        augmented, first, wrong = self.at.assemble(self.formula), 0, []
        errors = augmented @ np.append(self.want, -1)
        for number, row in enumerate(self.formula.args, start=1):
            blocks = [self.at(block) for block in row.args]
            height = next((len(b) for b in blocks if not isinstance(b, float)), len(errors))
            wrong += [str(number)] * (not np.allclose(errors[first : first + height], 0))
            first += height
        return f"The right solution does not meet block row {' or '.join(wrong)}."


def varied(at: Evaluator, symbol: str) -> Evaluator:
    """Rescale one symbol's rows and columns unevenly, which keeps its rank and definiteness."""
    value = at.values[symbol]
    scales = [np.linspace(1.3, 2, size) for size in np.shape(value)]
    return at.where(**{symbol: value * (np.outer(*scales) if scales else 1.7)})


def sizes(at: Evaluator) -> str:
    values = " and ".join(f"{name} = {size}" for name, size in at.sizes.items())
    order = " < ".join(sorted(at.sizes, key=at.sizes.__getitem__))
    return f"{order}, as with {values}" if len(at.sizes) > 1 else values
