"""Tell whether a wrong line follows correctly from the student's own wrong earlier lines.

No author says how one line leads to the next. A step is any operation that turns the right earlier
lines into the right new line, on every draw. The student's line follows if one such step turns
their earlier lines into it. The steps tried are these:

- differentiating a line, setting an unknown to zero, or putting one line into another;
- using the result as part of a formula, or multiplying it by a symbol;
- solving one or two equations that the lines state;
- taking a Newton step with a line as the matrix.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from newtonkit.checks import oracles
from newtonkit.checks.evaluate import Evaluator
from newtonkit.checks.expression import FormulaError, Node, product
from newtonkit.checks.reference import agree
from newtonkit.textbook.solution import Array

Quantity = Callable[[Evaluator], Array]
NO_VALUE = (FormulaError, np.linalg.LinAlgError, ValueError)
VIEWS: tuple[Callable[..., Any], ...] = (np.asarray, np.transpose, np.linalg.inv)
# The equations' coefficients come from differences, so smaller singular values are only rounding.
RANK_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Source:
    """An earlier line or a given quantity, as it should be and as the student has it.

    `wrong` names the student's wrong lines that went into it.
    """

    right: Quantity
    theirs: Quantity
    wrong: tuple[str, ...] = ()

    def then(self, step: Callable[[Quantity], Quantity]) -> "Source":
        return Source(step(self.right), step(self.theirs), self.wrong)


@dataclass(frozen=True, eq=False)
class Feature:
    """A wrong source's values on each draw."""

    right: list[Array]
    theirs: list[Array]
    wrong: tuple[str, ...]


def derivative(v: str) -> Callable[[Quantity], Quantity]:
    """The gradient of a number, or the Jacobian of a column."""

    def of(quantity: Quantity, at: Evaluator) -> Array:
        def value(x: Array) -> Any:
            return quantity(at.where(**{v: x[:, None]})).ravel()

        rows = oracles.gradient(value, np.ravel(at.values[v]))
        return rows if rows.shape[1] == 1 else rows.T

    return lambda quantity: lambda at: of(quantity, at)


def putting(v: str, value: Quantity) -> Callable[[Quantity], Quantity]:
    return lambda quantity: lambda at: quantity(at.where(**{v: value(at)}))


def zero(v: str) -> Callable[[Quantity], Quantity]:
    return putting(v, lambda at: np.zeros_like(at.values[v]))


def all_agree(got: Sequence[Array], want: Sequence[Array]) -> bool:
    return all(map(agree, got, want))


@dataclass
class Carrying:
    """The student's `formula`, and the `line` that it should be, after these `sources`."""

    formula: Node
    line: Source
    sources: list[Source]
    draws: list[Evaluator]
    unknowns: Sequence[str]

    def origins(self) -> tuple[str, ...]:
        """Return the wrong lines that the formula follows from, or none."""
        steps = (self.by_one_factor(), self.by_solving(), self.as_a_part(), self.by_newton())
        return next((wrong for step in steps for wrong in step), ())

    @cached_property
    def wants(self) -> list[Array]:
        return [*map(self.line.right, self.draws)]

    @cached_property
    def gots(self) -> list[Array]:
        return [*map(self.line.theirs, self.draws)]

    @cached_property
    def columns(self) -> dict[str, int]:
        shapes = {name: np.shape(value) for name, value in self.draws[0].values.items()}
        return {name: shape[0] for name, shape in shapes.items() if shape[1:] == (1,)}

    def varies(self, quantity: Quantity, v: str) -> bool:
        return not agree(zero(v)(quantity)(self.draws[0]), quantity(self.draws[0]))

    def derived(self, source: Source) -> Iterator[Source]:
        yield source
        shape = source.right(self.draws[0]).shape
        for v in (self.unknowns or self.columns) if shape[1] == 1 else ():
            if v in self.columns and self.varies(source.right, v):
                slope = source.then(derivative(v))
                yield from (slope, source.then(zero(v)))
                if shape == (1, 1):
                    yield from (slope.then(zero(v)), slope.then(derivative(v)))

    def composed(self) -> Iterator[Source]:
        """Yield each number that the derivation states, with a wrong line put for a symbol."""
        at = self.draws[0]
        for outer, inner in itertools.permutations(self.sources, 2):
            if inner.wrong and outer.right(at).size == 1:
                for v, size in self.columns.items():
                    if inner.right(at).shape == (size, 1) and self.varies(outer.right, v):
                        right = putting(v, inner.right)(outer.right)
                        theirs = putting(v, inner.theirs)(outer.theirs)
                        yield Source(right, theirs, outer.wrong + inner.wrong)

    @cached_property
    def features(self) -> list[Feature]:
        found = []
        for source in [*(source for source in self.sources if source.wrong), *self.composed()]:
            with suppress(*NO_VALUE):
                for each in self.derived(source):
                    right, theirs = ([*map(q, self.draws)] for q in (each.right, each.theirs))
                    if not all_agree(theirs, right):
                        found.append(Feature(right, theirs, each.wrong))
        return found

    def by_one_factor(self) -> Iterator[tuple[str, ...]]:
        """The line's error is a feature's error, perhaps negated or multiplied by one symbol."""
        errors = [got - want for got, want in zip(self.gots, self.wants, strict=True)]
        symbols = [[at.values[name] for at in self.draws] for name in self.draws[0].values]
        for feature in self.features:
            slips = [t - r for t, r in zip(feature.theirs, feature.right, strict=True)]
            if all_agree(slips, errors):
                yield feature.wrong
            for symbol, turn, view, sign in itertools.product(symbols, VIEWS[:2], VIEWS, (1, -1)):
                for order in (1, -1):
                    with suppress(*NO_VALUE):
                        pairs = ([view(s), turn(e)] for s, e in zip(symbol, slips, strict=True))
                        carried = (sign * np.matmul(*pair[::order]) for pair in pairs)
                        if all(map(agree, carried, errors)):
                            yield feature.wrong

    def as_a_part(self) -> Iterator[tuple[str, ...]]:
        """The formula holds features of one or two lines, and would be right if all those were."""
        origins = dict.fromkeys(feature.wrong for feature in self.features)
        for chosen in [*itertools.combinations(origins, 1), *itertools.combinations(origins, 2)]:
            features, draws = [f for f in self.features if f.wrong in chosen], [*self.draws]
            formula = self.mended(self.formula, features, draws)
            with suppress(*NO_VALUE):
                if all(agree(at(formula), w) for at, w in zip(draws, self.wants, strict=True)):
                    yield sum(chosen, ())

    def mended(self, node: Node, features: Sequence[Feature], draws: list[Evaluator]) -> Node:
        """Put a new symbol, with the right values in `draws`, for each multiple of a feature."""
        factors = node.factors
        runs = sorted(
            itertools.combinations(range(len(factors) + 1), 2), key=lambda run: run[0] - run[1]
        )
        for (i, j), feature, view in itertools.product(runs, features, VIEWS):
            with suppress(*NO_VALUE):
                first, held = (
                    np.asarray(self.draws[0](product(*factors[i:j]))),
                    view(feature.theirs[0]),
                )
                scale = np.vdot(held, first) / np.vdot(held, held)
                if scale and first.shape == held.shape and agree(first, scale * held):
                    name = f"part {len(draws[0].values)}"
                    rights = [scale * view(right) for right in feature.right]
                    draws[:] = [at.where(**{name: r}) for at, r in zip(draws, rights, strict=True)]
                    before, after = (
                        [self.mended(product(*side), features, draws)] if side else []
                        for side in (factors[:i], factors[j:])
                    )
                    return product(*before, Node("symbol", name=name), *after)
        if node.op == "transpose" and node.args[0].op == "symbol":
            return node
        return replace(node, args=tuple(self.mended(arg, features, draws) for arg in node.args))

    def by_newton(self) -> Iterator[tuple[str, ...]]:
        """The line is v − M⁻¹r, for a symbol v, the right r, and a feature as the matrix M."""
        for feature, v in itertools.product(self.features, self.unknowns):
            with suppress(*NO_VALUE):
                starts = [np.asarray(at.values[v]) for at in self.draws]
                each = zip(starts, self.wants, feature.right, feature.theirs, strict=True)
                ends = [x + np.linalg.solve(M, right @ (z - x)) for x, z, right, M in each]
                if all_agree(ends, self.gots):
                    yield feature.wrong

    def by_solving(self) -> Iterator[tuple[str, ...]]:
        """The line is an unknown, or all of them, as one or two equations determine it."""
        free = [v for v in self.columns if not self.varies(self.line.right, v)]
        groups = [(v,) for v in free] + [*itertools.permutations(free, 2)]

        def is_like(group: Sequence[str], value: Array) -> bool:
            return value.shape == (sum(self.columns[v] for v in group), 1)

        equations = []
        for source in self.sources:
            value = source.right(self.draws[0])
            if value.size == 1:
                equations += [
                    source.then(derivative(v)) for v in free if self.varies(source.right, v)
                ]
            elif value.shape[1] == 1:
                equations += [source, *(source.then(less(g)) for g in groups if is_like(g, value))]
        targets = [group for group in groups if is_like(group, self.wants[0])]
        solver = Solver(free, self.draws)
        for chosen in (
            [*itertools.combinations(equations, 1), *itertools.combinations(equations, 2)]
            if targets
            else []
        ):
            if not any(equation.wrong for equation in chosen):
                continue
            for target in targets:
                if solver.gives([equation.right for equation in chosen], target, self.wants):
                    # A student may carry the slip of one line, and not that of the other.
                    for own in itertools.product((False, True), repeat=len(chosen)):
                        used = [*zip(chosen, own, strict=True)]
                        versions = [e.theirs if is_own else e.right for e, is_own in used]
                        if any(own) and solver.gives(versions, target, self.gots):
                            yield tuple(name for e, is_own in used if is_own for name in e.wrong)


def less(group: Sequence[str]) -> Callable[[Quantity], Quantity]:
    return lambda quantity: lambda at: quantity(at) - np.vstack([at.values[v] for v in group])


class Solver:
    """Solves equations that are linear in the symbols `free`."""

    def __init__(self, free: Sequence[str], draws: list[Evaluator]) -> None:
        self.free, self.draws = free, draws
        self.models: dict[tuple[Quantity, int], Array] = {}

    def places(self, at: Evaluator) -> dict[str, Any]:
        ends = np.cumsum([np.size(at.values[v]) for v in self.free])
        return dict(zip(self.free, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))

    def model(self, equation: Quantity, draw: int) -> Array:
        if (equation, draw) not in self.models:
            at = self.draws[draw]
            places = self.places(at)

            def value(z: Array) -> Array:
                return equation(at.where(**{v: z[i, None] for v, i in places.items()})).ravel()

            size = sum(map(len, places.values()))
            self.models[equation, draw] = np.column_stack(oracles.coefficients(value, size))
        return self.models[equation, draw]

    def gives(self, equations: list[Quantity], target: Sequence[str], values: list[Array]) -> bool:
        """Whether the equations have a solution, and in every one `target` has these values."""
        try:
            for draw, (at, value) in enumerate(zip(self.draws, values, strict=True)):
                model = np.vstack([self.model(equation, draw) for equation in equations])
                rows = np.concatenate([self.places(at)[v] for v in target])
                E, e = model[:, :-1], model[:, -1:]
                inverse = np.linalg.pinv(E, rcond=RANK_TOLERANCE)
                is_fixed = agree((inverse @ E)[rows], np.eye(E.shape[1])[rows])
                if not (
                    agree(-inverse[rows] @ e, value) and is_fixed and agree(E @ inverse @ e, e)
                ):
                    return False
        except NO_VALUE:
            return False
        return True
