"""Name the slip in a wrong formula by finding a small change that would make it right.

The search edits the student's own formula, so it needs no model answer, and it reports only the
kind of change.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice, permutations

from newtonkit.checks.expression import Node, inverse, number, product, transpose

# What the student is told, and the formula with that slip undone.
Repair = tuple[str, Node]
Rule = Callable[[Node], Iterator[Repair]]

MOST_ATTEMPTS = 4000
MISSING_TRANSPOSE = "A transpose is missing."
STRAY_TRANSPOSE = "There is a transpose that should not be there."


def with_arg(node: Node, index: int, arg: Node) -> Node:
    args = (*node.args[:index], arg, *node.args[index + 1 :])
    return product(*args) if node.op == "product" else replace(node, args=args)


def anywhere(rule: Rule, node: Node) -> Iterator[Repair]:
    """Apply a rule at each place in the formula in turn."""
    yield from rule(node)
    if node.op != "transpose" or node.args[0].op != "symbol":
        for index, arg in enumerate(node.args):
            for slip, repaired in anywhere(rule, arg):
                yield slip, with_arg(node, index, repaired)


def rescaled(what: str, node: Node) -> Iterator[Repair]:
    yield f"{what} has the wrong sign.", product(number(-1), node)
    yield f"{what} is twice too large: a lost ½, or a stray 2.", product(number(0.5), node)
    yield f"{what} is half what it should be: a stray ½, or a lost 2.", product(number(2), node)


def term_scales(node: Node) -> Iterator[Repair]:
    if node.op in ("sum", "row"):
        for index, term in enumerate(node.args):
            for slip, repaired in rescaled("A term" if node.op == "sum" else "A block", term):
                yield slip, with_arg(node, index, repaired)


def gram_order(node: Node) -> Iterator[Repair]:
    factors = list(node.factors)
    for i, j in combinations(range(len(factors)), 2):
        if factors[i] == transpose(factors[j]) and len(factors[i].symbols) == 1:
            (X,) = factors[i].symbols
            swapped = [*factors[:i], factors[j], *factors[i + 1 : j], factors[i], *factors[j + 1 :]]
            slip = f"The transpose is on the wrong side: {X}{X}ᵀ is not {X}ᵀ{X}."
            yield slip, product(*swapped)


def transposes(node: Node) -> Iterator[Repair]:
    if node.op == "transpose":
        yield STRAY_TRANSPOSE, transpose(node)
    elif node.op == "symbol":
        yield MISSING_TRANSPOSE, transpose(node)


def transposed_terms(node: Node) -> Iterator[Repair]:
    if node.op == "sum":
        for index, term in enumerate(node.args):
            slip = "A term is the transpose of what it should be."
            yield slip, with_arg(node, index, transpose(term))


def inverses(node: Node) -> Iterator[Repair]:
    if node.op == "power" and node.value == -1:
        yield "Something is inverted that should not be.", inverse(node)
    elif node.op in ("symbol", "sum"):
        yield "An inverse is missing.", inverse(node)
    factors = node.factors
    for i, j in combinations(range(len(factors)), 2):
        inverted = inverse(product(*factors[i : j + 1]))
        yield "An inverse is missing.", product(*factors[:i], inverted, *factors[j + 1 :])


def factor_order(node: Node) -> Iterator[Repair]:
    for old, new in permutations(range(len(node.factors)), 2):
        factors = list(node.factors)
        factors.insert(new, factors.pop(old))
        yield "Factors are in the wrong order: matrices do not commute.", product(*factors)


def extra_parts(node: Node) -> Iterator[Repair]:
    if node.op in ("sum", "product"):
        part, nothing = ("term", 0) if node.op == "sum" else ("factor", 1)
        for index in range(len(node.args)):
            yield f"There is a {part} too many.", with_arg(node, index, number(nothing))


def missing_factors(symbols: Sequence[str]) -> Rule:
    plain = [Node("symbol", name=name) for name in symbols]
    candidates = [*plain, *map(transpose, plain), *map(inverse, plain)]

    def rule(node: Node) -> Iterator[Repair]:
        if node.op in ("symbol", "transpose", "power", "sum", "identity"):
            for factor in candidates:
                yield "A factor is missing.", product(factor, node)
                yield "A factor is missing.", product(node, factor)

    return rule


def whole_line(formula: Node) -> Iterator[Repair]:
    if formula.op != "system":
        yield from rescaled("The whole line", formula)
        yield "This is the transpose of what is asked.", transpose(formula)


def one_place(formula: Node) -> Iterator[Repair]:
    for rule in (term_scales, gram_order, transposes, transposed_terms, inverses):
        yield from anywhere(rule, formula)


def both(first: str, second: str) -> str:
    if first == second:
        return f"{first} That happens twice."
    if {first, second} == {MISSING_TRANSPOSE, STRAY_TRANSPOSE}:
        return "A transpose is in the wrong place."
    return f"There are two slips. {first} {second}"


def repairs(formula: Node, symbols: Sequence[str], *, twice: bool) -> Iterator[Repair]:
    yield from whole_line(formula)
    yield from one_place(formula)
    for rule in (factor_order, extra_parts, missing_factors(symbols)):
        yield from anywhere(rule, formula)
    if twice:
        # The whole line comes last: scaling it, and one term back, would blame the right term.
        for first, once in chain(one_place(formula), whole_line(formula)):
            for second, repaired in one_place(once):
                yield both(first, second), repaired


def name_slip(
    formula: Node, is_right: Callable[[Node], bool], symbols: Sequence[str], *, twice: bool = True
) -> str | None:
    """Describe the simplest change after which `is_right` holds, or two changes if `twice`."""
    attempts = islice(repairs(formula, symbols, twice=twice), MOST_ATTEMPTS)
    return next((slip for slip, repaired in attempts if is_right(repaired)), None)
