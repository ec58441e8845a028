"""Compare a formula with the right one term by term, though only the right one's values are known.

The right values are fitted, by least squares on many draws, with the student's own terms and at
most two other products of the symbols. An exact fit says what each term's coefficient should be.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from newtonkit.checks.evaluate import Evaluator
from newtonkit.checks.expression import Node, inverse, product, transpose
from newtonkit.checks.notebook import listed
from newtonkit.checks.slips import SCALES, is_inverse
from newtonkit.checks.typeset import quoted
from newtonkit.textbook.solution import Array

EXACT = 1e-8  # the relative residual of a fit that is exact but for rounding
MOST_TERMS = 16
MOST_FAULTS = 3  # with more, the line is another formula, and not the right one with slips
LONGEST_PRODUCT = 5
MOST_PRODUCTS = 1500  # of one length; their pairs are all tried


@dataclass(frozen=True, eq=False)
class Term:
    """A product, and its values on all the draws. `inside` is for a term within an inverse."""

    node: Node
    values: Array
    inside: bool = False

    @property
    def flat(self) -> Array:
        return self.values.ravel()

    @property
    def name(self) -> str:
        return f"term {quoted(self.node)}" + " inside the inverse" * self.inside

    @property
    def letters(self) -> list[str]:
        return sorted(node.name for node in self.node.walk() if node.op == "symbol")

    def mirrors(self, other: "Term") -> bool:
        turned = other.values.swapaxes(1, 2)
        return turned.shape == self.values.shape and is_parallel(self.flat, turned.ravel())


def expanded(node: Node) -> list[Node]:
    """Return the terms, with all brackets multiplied out but those of an inverse."""
    if node.op == "sum":
        return [term for arg in node.args for term in expanded(arg)]
    if node.op == "product":
        return [product(*parts) for parts in itertools.product(*map(expanded, node.args))]
    if node.op == "transpose" and node.args[0].op != "symbol":
        return [*map(transpose, expanded(node.args[0]))]
    return [node]


def on_draws(node: Node, draws: Sequence[Evaluator], size: int) -> Array:
    values = [at(node) for at in draws]
    return np.array([v * np.eye(size) if isinstance(v, float) else v for v in values])


def is_parallel(u: Array, v: Array) -> bool:
    return bool(abs(u @ v) > (1 - EXACT) * np.linalg.norm(u) * np.linalg.norm(v))


def collected(terms: list[Term]) -> list[Term]:
    """Add like terms, such as xᵀAᵀb and bᵀAx, and drop those that cancel."""
    kept: list[Term] = []
    for term in terms:
        like = next((i for i, k in enumerate(kept) if is_parallel(k.flat, term.flat)), None)
        if like is None:
            kept.append(term)
        else:
            kept[like] = replace(kept[like], values=kept[like].values + term.values)
    return [term for term in kept if np.abs(term.values).max() > EXACT]


def products(factors: list[Node], draws: Sequence[Evaluator], shape: Sequence[int]) -> list[Term]:
    """Return the products of these factors that have this shape, shortest first."""
    letters = [(factor, on_draws(factor, draws, 1)) for factor in factors if not factor.scalar]
    level: list[tuple[tuple[Node, ...], Array]] = [
        ((), on_draws(Node("identity"), draws, shape[0]))
    ]
    words = [*level]
    for _ in range(LONGEST_PRODUCT):
        pairs = [(w, f) for w in level for f in letters if w[1].shape[2] == f[1].shape[1]]
        if len(pairs) > MOST_PRODUCTS:
            break
        level = [((*word, factor), left @ right) for (word, left), (factor, right) in pairs]
        words += level
    plain = [
        Term(product(*word or [Node("identity")]), values)
        for word, values in words
        if values.shape[2] == shape[1]
    ]
    scalars = [(factor, on_draws(factor, draws, 1)) for factor in factors if factor.scalar]
    return plain + [Term(product(s, t.node), k * t.values) for s, k in scalars for t in plain]


def fitted(target: Array, terms: Sequence[Term]) -> Array | None:
    """Return the coefficients, if these terms add up to the target, and in only one way."""
    columns = np.column_stack([term.flat for term in terms])
    coefficients, _, rank, _ = np.linalg.lstsq(columns, target, rcond=EXACT)
    is_exact = np.linalg.norm(columns @ coefficients - target) <= EXACT * np.linalg.norm(target)
    return np.asarray(coefficients) if is_exact and rank == len(terms) else None


def lacking(target: Array, terms: list[Term], others: list[Term]) -> Iterator[list[Term]]:
    """Yield none, one and then two of the `others`, which best explain what the terms do not."""
    yield []
    basis = np.linalg.qr(np.column_stack([term.flat for term in terms])).Q
    rows = np.array([target, *(other.flat for other in others)])
    rest = rows - rows @ basis @ basis.T
    lengths = np.linalg.norm(rest, axis=1)
    new = np.flatnonzero(lengths[1:] > np.sqrt(EXACT) * np.linalg.norm(rows[1:], axis=1))
    units = rest[1:][new] / lengths[1:][new, None]
    cosines = units @ rest[0] / lengths[0]
    for i in np.flatnonzero(cosines**2 > 1 - EXACT)[:1]:
        yield [others[new[i]]]
    between, (u, v) = units @ units.T, np.ix_(cosines, cosines)
    explained = (u**2 + v**2 - 2 * u * v * between) / np.maximum(1 - between**2, np.sqrt(EXACT))
    for j, i in np.argwhere(np.tril(explained, -1) > 1 - EXACT)[:1]:
        yield [others[new[i]], others[new[j]]]


def in_place_of(term: Term, right: Term) -> str | None:
    """Say how a term that does not belong differs from a missing one, if they are alike."""
    mine, theirs = Counter(term.letters), Counter(right.letters)
    if term.mirrors(right):
        return f"The {term.name} is the transpose of what it should be."
    if mine == theirs:
        return f"The {term.name} has its factors in the wrong order, or wrongly transposed."
    if mine and mine < theirs:
        return f"The {term.name} lacks a factor."
    if mine > theirs and (mine - theirs).total() == 1:
        return f"The {term.name} has a factor too many."
    if (mine - theirs).total() == (theirs - mine).total() == 1:
        return f"The {term.name} has one `{[*(mine - theirs)][0]}` where another symbol belongs."
    return None


def about_missing(missing: Term, kept: list[Term]) -> str:
    if twin := next((term for term in kept if term.mirrors(missing)), None):
        return (
            f"A term is missing: the {twin.name} is not symmetric, so its transpose is a term of "
            "its own."
        )
    if twin := next((term for term in kept if term.letters == missing.letters), None):
        return (
            f"A term is missing, which has the symbols of the {twin.name} in another arrangement."
        )
    if not missing.letters:
        return "A term is missing, which has none of the symbols in it."
    return f"A term is missing, which has {listed(sorted({*missing.letters}))} in it."


def faults(terms: list[Term], coefficients: Array, missing: list[Term]) -> list[str]:
    found, missing = [], [*missing]
    kept = [term for term, k in zip(terms, coefficients, strict=True) if abs(k) > EXACT]
    scales = coefficients[abs(coefficients) > EXACT]
    is_plain = len(kept) > 1 and not any(term.inside for term in terms)
    is_common = is_plain and np.allclose(scales, scales[0]) and not np.isclose(scales[0], 1)

    def scaling(k: float) -> str:
        known = (fault for scale, fault in SCALES.items() if np.isclose(k, scale))
        return next(known, f"has the wrong {'sign and size' if k < 0 else 'coefficient'}")

    if is_common:
        found.append(f"Every term{' that belongs' * (kept != terms)} {scaling(scales[0])}.")
    for term, k in zip(terms, coefficients, strict=True):
        if abs(k) <= EXACT:
            twin = next((right for right in missing if in_place_of(term, right)), None)
            missing = [right for right in missing if right is not twin]
            found.append(twin and in_place_of(term, twin) or f"The {term.name} does not belong.")
        elif not (is_common or np.isclose(k, 1)):
            found.append(f"The {term.name} {scaling(k)}.")
    if len(missing) == len(terms) == 1 and terms[0].mirrors(missing[0]) and kept:
        return [about_missing(missing[0], kept)]  # which accounts for its coefficient too
    return [about_missing(term, kept) for term in missing] + found


def compare(target: Array, terms: list[Term], others: list[Term]) -> list[str] | None:
    for missing in lacking(target, terms, others) if 0 < len(terms) <= MOST_TERMS else ():
        if (coefficients := fitted(target, terms + missing)) is not None:
            return faults(terms, coefficients[: len(terms)], missing)
    return None


def term_by_term(
    formula: Node,
    draws: Sequence[Evaluator],
    wants: Array,
    symbols: Sequence[Node],
    invertible: Sequence[Node],
) -> str | None:
    """Say which terms are missing, extra or wrong, given the right value on each of the draws."""
    size = wants.shape[1]

    def terms_of(node: Node) -> list[Term]:
        return collected([Term(term, on_draws(term, draws, size)) for term in expanded(node)])

    general = [symbol for symbol in symbols if not symbol.scalar and symbol not in invertible]
    factors = [*symbols, *map(transpose, general), *map(inverse, invertible)]
    brackets = [
        node
        for node in dict.fromkeys(formula.walk())
        if is_inverse(node) and node not in factors and not isinstance(draws[0](node), float)
    ]
    others = products(factors + brackets, draws, wants.shape[1:])
    findings = [compare(wants.ravel(), terms_of(formula), others)]

    # If the line is S⁻¹R, then S times the right value is R, which is linear in the terms of S too.
    lead = next((f for f in formula.factors if f.op != "number" and not f.scalar), formula)
    if lead in brackets and lead.args[0].op == "sum" and formula.op == "product":
        outside = terms_of(product(*(factor for factor in formula.factors if factor is not lead)))
        inside = [Term(t.node, -t.values @ wants, inside=True) for t in terms_of(lead.args[0])]
        others = products(factors, draws, wants.shape[1:])
        for right in inside:
            rest = [term for term in inside if term is not right]
            findings.append(compare(-right.flat, rest + outside, others))
    fewest = min(filter(None, findings), key=len, default=[])
    return " ".join(dict.fromkeys(fewest)) if 0 < len(fewest) <= MOST_FAULTS else None
