"""Check the lines of a derivation by evaluating them on random matrices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from newtonkit.checks.diagnosis import Diagnosis, varied
from newtonkit.checks.evaluate import Evaluator, Value
from newtonkit.checks.expression import FormulaError, Node, read, read_system
from newtonkit.checks.follow_through import Carrying, Source
from newtonkit.checks.forms import Form, unsolved
from newtonkit.checks.habits import accept_numpy_habits
from newtonkit.checks.matrices import random_matrix, random_positive_definite
from newtonkit.checks.notebook import about_overwritten, find_out, listed, overwritten, texts
from newtonkit.checks.reference import Reference, agree, equals, reference_value
from newtonkit.checks.verdict import CheckFailed, FollowThrough, NotAnswered, passed
from newtonkit.textbook.solution import Array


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
        Quantities that the question states, by name. A line that repeats one is told so, and a
        line that follows from one and from a wrong earlier line earns credit for that.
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
        accept_numpy_habits()

    def line(
        self,
        name: str,
        reference: Reference,
        *,
        uses: Sequence[Any],
        form: Form | None = None,
        slips: Mapping[str, Reference] | None = None,
    ) -> "Line":
        """Return the check of the next line, which equals `reference` and uses these symbols.

        `slips` maps a diagnosis to the value of a line that answers another question.
        """
        self.lines.append(Line(self, name, reference, names(uses), form, slips or {}))
        return self.lines[-1]

    def system(self, name: str, solution: Reference, *, uses: Sequence[Any]) -> "Line":
        """Return the check of a block matrix and right-hand side whose only solution is this."""
        self.lines.append(Line(self, name, solution, names(uses), unsolved, {}, read_system))
        return self.lines[-1]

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


def names(symbols: Sequence[Any]) -> list[str]:
    return [symbol.name for symbol in symbols]


class Attempt(NamedTuple):
    """A wrong line, and the one in which its slip `began`, if later lines may follow from it."""

    formula: Node
    began: "Line | None"


@dataclass(eq=False)
class Line:
    """The check of one line. Whether it is right depends on the problem alone.

    `attempt` keeps the answer that it last saw, if that had the wrong value.
    """

    derivation: Derivation
    name: str
    reference: Reference
    uses: list[str]
    form: Form | None
    slips: Mapping[str, Reference]
    reader: Callable[..., Node] = read
    attempt: Attempt | None = None

    def __call__(self, *answer: Any, seed: int = 0) -> None:
        self.attempt = None
        if any(part is ... for part in answer):
            raise NotAnswered(self.name)
        rng = np.random.default_rng(seed)
        draws = [self.derivation.draw(rng, sizes) for sizes in self.derivation.sizes]
        try:
            with np.errstate(all="ignore"):
                complaint = self.complaint(self.reader(*answer), draws, rng)
        except FormulaError as error:
            complaint = str(error)
        if complaint:
            # What a line means with another value for one of its names is anybody's guess.
            lost = [name for name in find_out(texts, overwritten) or [] if name in self.uses]
            raise CheckFailed(f"{self.name}: {about_overwritten(lost) if lost else complaint}")
        note = " `I` was overwritten, and is read as the identity." * has_imaginary_unit(answer)
        passed(f"{self.name}: right.{note}")

    @property
    def earlier(self) -> list["Line"]:
        return self.derivation.lines[: self.derivation.lines.index(self)]

    def complaint(
        self, formula: Node, draws: list[Evaluator], rng: np.random.Generator
    ) -> str | None:
        stray = sorted(formula.symbols - {*self.uses})
        in_terms = (
            f"It contains {listed(stray)}, but should be in terms of {listed(self.uses)}."
            if stray
            else ""
        )
        if not formula.symbols <= draws[0].values.keys():
            return in_terms
        flaw = in_terms or (self.form(formula) if self.form else None)
        if equals(self.reference, draws)(formula):
            return flaw
        before = {f"`{line.name}`": line.reference for line in self.earlier if line.reader is read}
        for name, reference in {**self.derivation.given, **before}.items():
            if self.reader is read and equals(reference, draws)(formula):
                return f"This restates {name}. Take the next step from it."
        if stray:
            return in_terms
        if not self.has_value(formula, draws):
            self.attempt = Attempt(formula, None)
            return self.inherited(formula) + self.diagnosis(formula, draws, rng)
        self.attempt = Attempt(formula, self if self.is_in_earnest(formula, draws[0]) else None)
        if not flaw:
            self.credit_follow_through(formula, draws)
        return self.diagnosis(formula, draws, rng)

    def inherited(self, formula: Node) -> str:
        """Name an earlier line that cannot be built on, if this one holds it or its transpose."""
        for line in self.earlier:
            if line.attempt and not line.attempt.began and holds(formula, line.attempt.formula):
                return f"It builds on your `{line.name}`, which is wrong, so mend that first. "
        return ""

    def diagnosis(self, formula: Node, draws: list[Evaluator], rng: np.random.Generator) -> str:
        named = [slip for slip, value in self.slips.items() if equals(value, draws)(formula)]
        if len(named) == 1:
            return named[0]
        problem = self.derivation
        return str(
            Diagnosis(
                formula,
                self.reference,
                draws,
                lambda like: problem.draw(rng, like.sizes),
                self.uses,
                names(problem.unknowns),
                names(problem.positive_definite),
            )
        )

    def source(self, formula: Node | None) -> Source:
        def right(at: Evaluator) -> Array:
            return reference_value(self.reference, at)

        def theirs(at: Evaluator) -> Array:
            value = at(formula) if formula else right(at)
            return value * np.eye(len(right(at))) if isinstance(value, float) else value

        return Source(right, theirs, (self.name,)) if formula else Source(right, right)

    def has_value(self, formula: Node, draws: list[Evaluator]) -> bool:
        """Whether it has the right shape, and is not zero."""
        source = self.source(formula)
        try:
            pairs = [(source.theirs(at), source.right(at)) for at in draws]
        except FormulaError:
            return False
        return all(got.shape == want.shape and not agree(got, 0 * want) for got, want in pairs)

    def is_in_earnest(self, formula: Node, at: Evaluator) -> bool:
        """A line must not make the next ones trivial. It may lose one symbol, if two are left."""
        source = self.source(formula)
        needed, kept = (
            {s for s in self.uses if not agree(value(varied(at, s)), value(at))}
            for value in (source.right, source.theirs)
        )
        return needed <= kept or len(needed & kept) >= max(2, len(needed) - 1)

    def credit_follow_through(self, formula: Node, draws: list[Evaluator]) -> None:
        begun = {line.name: line.attempt.began for line in self.earlier if line.attempt}
        attempts = {name: line for name, line in begun.items() if line}
        if not attempts:
            return
        problem = self.derivation
        sources = [
            line.source(line.attempt.formula if line.attempt and line.attempt.began else None)
            for line in self.earlier
        ]
        sources += [replace(self, reference=given).source(None) for given in problem.given.values()]
        carrying = Carrying(formula, self.source(formula), sources, draws, names(problem.unknowns))
        if origins := carrying.origins():
            began = min((attempts[name] for name in origins), key=problem.lines.index)
            self.attempt = Attempt(
                formula, began if self.is_in_earnest(formula, draws[0]) else None
            )
            raise FollowThrough(
                f"{self.name}: This is wrong, but it follows correctly from your earlier work, and "
                f"so earns half of its points. The slip began in `{began.name}`. Mend that line, "
                "and then work this one out again."
            )


def holds(formula: Node, part: Node) -> bool:
    """SymPy merges products, so look for the part's symbols in a row, forward or backward."""
    whole, inner = ([n.name for n in node.walk() if n.op == "symbol"] for node in (formula, part))
    runs = [whole[i : i + len(inner)] for i in range(len(whole))]
    return len(inner) > 1 and (inner in runs or inner[::-1] in runs)


def has_imaginary_unit(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(map(has_imaginary_unit, answer))
    return isinstance(answer, sp.Basic) and bool(answer.has(sp.I))
