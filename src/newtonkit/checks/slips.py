"""Name the slip in a wrong formula by finding a small change that would make it right.

The search edits the student's own formula, so it needs no model answer. It reports the kind of
change and the term that needs it, and never the result.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, combinations, islice, pairwise, permutations
from typing import NamedTuple

from newtonkit.checks.expression import Node, inverse, number, product, transpose
from newtonkit.checks.typeset import quoted

MOST_ATTEMPTS = 3000  # which take about half a second
NEARBY = 100  # changes of one kind stand together, and there are fewer than this
MISSING_TRANSPOSE = "A transpose is missing"
STRAY_TRANSPOSE = "There is a transpose that should not be there"
MISSING_INVERSE, STRAY_INVERSE = "An inverse is missing", "Something is inverted that should not be"
UPSIDE_DOWN = "A group of factors is the inverse of what it should be"
SCALES = {
    -1: "has the wrong sign",
    0.5: "is twice too large (a lost ½, or a stray 2)",
    2: "is half what it should be (a stray ½, or a lost 2)",
}


class Repair(NamedTuple):
    """What the student is told, the formula with that slip undone, and the place of the slip."""

    slip: str
    formula: Node
    place: Callable[[], str] | None = None

    def __str__(self) -> str:
        return f"{self.slip}. Look at {self.place()}." if self.place else f"{self.slip}."


Rule = Callable[[Node], Iterator[Repair]]


def with_arg(node: Node, index: int, repair: Repair) -> Repair:
    """Put a repaired argument back. Its place is the innermost term or block that holds it."""
    args = (*node.args[:index], repair.formula, *node.args[index + 1 :])
    whole = product(*args) if node.op == "product" else replace(node, args=args)

    def place() -> str:
        if node.op == "power":
            return "the inside of the inverse"
        if node.op == "system":
            return f"{repair.place() if repair.place else 'the blocks'} in row {index + 1}"
        return f"the {'term' if node.op == 'sum' else 'block'} {quoted(node.args[index])}"

    is_new = node.op == "system" or (
        (node.op in ("sum", "row") or is_inverse(node)) and not repair.place
    )
    return Repair(repair.slip, whole, place if is_new else repair.place)


def anywhere(rule: Rule, node: Node) -> Iterator[Repair]:
    """Apply a rule at each place in the formula in turn."""
    yield from rule(node)
    if node.op != "transpose" or node.args[0].op != "symbol":
        for index, arg in enumerate(node.args):
            for repair in anywhere(rule, arg):
                yield with_arg(node, index, repair)


def rescaled(what: str, node: Node) -> Iterator[Repair]:
    for scale, fault in SCALES.items():
        yield Repair(f"{what} {fault}", product(number(scale), node))


def term_scales(node: Node) -> Iterator[Repair]:
    if node.op in ("sum", "row"):
        for index, term in enumerate(node.args):
            for repair in rescaled("A term" if node.op == "sum" else "A block", term):
                yield with_arg(node, index, repair)


def gram_order(node: Node) -> Iterator[Repair]:
    factors = list(node.factors)
    for i, j in combinations(range(len(factors)), 2):
        if factors[i] == transpose(factors[j]) and len(factors[i].symbols) == 1:
            (X,) = factors[i].symbols
            swapped = [*factors[:i], factors[j], *factors[i + 1 : j], factors[i], *factors[j + 1 :]]
            slip = f"The transpose is on the wrong side: {X}{X}ᵀ is not {X}ᵀ{X}"
            yield Repair(slip, product(*swapped))


def symmetric_parts(node: Node) -> Iterator[Repair]:
    factors = node.factors
    for i, (left, right) in enumerate(pairwise(factors)):
        if left == transpose(right) and len(left.symbols) == 1:
            slip = (
                f"The symmetric part of `{min(left.symbols)}` is not its product with its transpose"
            )
            for scale in (0.5, 1, 2):
                mean = Node("sum", (left, right))
                yield Repair(slip, product(number(scale), *factors[:i], mean, *factors[i + 2 :]))


def transposes(node: Node) -> Iterator[Repair]:
    if node.op == "transpose":
        yield Repair(STRAY_TRANSPOSE, transpose(node))
    elif node.op == "symbol" and not node.scalar:
        yield Repair(MISSING_TRANSPOSE, transpose(node))


def transposed_terms(node: Node) -> Iterator[Repair]:
    if node.op == "sum":
        for index, term in enumerate(node.args):
            slip = "A term is the transpose of what it should be"
            yield with_arg(node, index, Repair(slip, transpose(term)))


def is_inverse(node: Node) -> bool:
    return node.op == "power" and node.value == -1


def inverses(node: Node) -> Iterator[Repair]:
    if is_inverse(node):
        yield Repair(STRAY_INVERSE, inverse(node), lambda: quoted(node))
    elif node.op in ("symbol", "sum"):
        yield Repair(MISSING_INVERSE, inverse(node), lambda: quoted(node))
    factors = node.factors
    for i, j in combinations(range(len(factors)), 2):
        inverted = inverse(product(*factors[i : j + 1]))
        is_ratio = any(map(is_inverse, factors[i : j + 1]))
        slip = UPSIDE_DOWN if is_ratio else MISSING_INVERSE
        yield Repair(slip, product(*factors[:i], inverted, *factors[j + 1 :]))
        if is_ratio:
            whole = inverse(
                product(*(inverse(f) if is_inverse(f) else f for f in factors[i : j + 1]))
            )
            slip = "A product cannot be inverted factor by factor unless its factors are square"
            yield Repair(slip, product(*factors[:i], whole, *factors[j + 1 :]))


def split_inverses(node: Node) -> Iterator[Repair]:
    """Undo an inverse that was taken term by term, even if a factor was then multiplied in."""
    if node.op != "sum" or not any(map(is_inverse, node.walk())):
        return
    terms, shared = [[*term.factors] for term in node.args], list[Node]()
    while all(terms) and len({term[-1] for term in terms}) == 1:
        shared.insert(0, [term.pop() for term in terms][0])
    slip = "The inverse of a sum is not the sum of its terms' inverses"
    whole = [inverse(product(number(1), *term)) for term in terms]
    partly = [product(number(1), *(inverse(f) if is_inverse(f) else f for f in t)) for t in terms]
    for parts in (whole, partly):
        yield Repair(slip, product(inverse(Node("sum", tuple(parts))), *shared))


def factor_order(node: Node) -> Iterator[Repair]:
    slip = "Factors are in the wrong order, and matrices do not commute"
    for old, new in permutations(range(len(node.factors)), 2):
        factors = list(node.factors)
        factors.insert(new, factors.pop(old))
        yield Repair(slip, product(*factors))
    yield Repair(slip, product(*node.factors[::-1]))


def extra_parts(node: Node) -> Iterator[Repair]:
    slips = {"sum": "There is a term too many", "row": "A block should be zero, and is not"}
    for index, arg in enumerate(node.args):
        if node.op in slips:
            yield with_arg(node, index, Repair(slips[node.op], number(0)))
        elif node.op == "product" and arg.symbols:
            slip = f"There is a factor too many, {quoted(arg)}"
            yield with_arg(node, index, Repair(slip, number(1)))


def block_order(node: Node) -> Iterator[Repair]:
    if node.op == "system":
        rows = [row.args for row in node.args]
        ends = [(*row[:-1], other[-1]) for row, other in zip(rows, rows[::-1], strict=True)]
        flipped = [(*row[-2::-1], row[-1]) for row in rows]
        for slip, table in {
            "The blocks of the right-hand side are not in the order of the rows": ends,
            "The columns of blocks are not in the order of the unknowns": flipped,
        }.items():
            yield Repair(slip, Node("system", tuple(Node("row", row) for row in table)))


def wrong_factors(symbols: Sequence[str]) -> list[Rule]:
    plain = [Node("symbol", name=name) for name in symbols]
    candidates = [*plain, *map(transpose, plain), *map(inverse, plain)]

    def missing(node: Node) -> Iterator[Repair]:
        if node.op in ("symbol", "transpose", "power", "sum", "identity"):
            for factor in candidates:
                for whole in (product(factor, node), product(node, factor)):
                    yield Repair(f"A factor is missing, next to {quoted(node)}", whole)
        elif node == number(0):
            for block in [*plain, *(product(number(-1), each) for each in plain)]:
                yield Repair("A block is zero, and should not be", block)

    def mistaken(node: Node) -> Iterator[Repair]:
        for other in [*plain, Node("identity")] if node.op == "symbol" else []:
            yield Repair(f"`{node.name}` stands where another symbol belongs", other)

    return [missing, mistaken]


def whole_line(formula: Node) -> Iterator[Repair]:
    if formula.op != "system":
        yield from rescaled("The whole line", formula)
        yield Repair("This is the transpose of what is asked", transpose(formula))


def everywhere(node: Node, change: Callable[[Node], Node]) -> Node:
    args = [everywhere(arg, change) for arg in node.args]
    return change(product(*args) if node.op == "product" else replace(node, args=tuple(args)))


def throughout(formula: Node) -> Iterator[Repair]:
    """Undo a slip that is made at every turn."""

    def once(name: str, node: Node) -> Node:
        pairs = pairwise([number(1), *node.factors])
        return product(*(f for before, f in pairs if not before.symbols == f.symbols == {name}))

    def of_symbols(names: set[str], change: Callable[[Node], Node]) -> Node:
        return everywhere(formula, lambda node: change(node) if node.name in names else node)

    slip = "Every transpose is on the wrong factor: for columns, uᵀv is a number and uvᵀ a matrix"
    yield Repair(slip, of_symbols(formula.symbols, transpose))
    for name in sorted(formula.symbols):
        yield Repair(f"`{name}` and its inverse have changed places", of_symbols({name}, inverse))
        yield Repair(
            f"`{name}` and its transpose have changed places", of_symbols({name}, transpose)
        )
        undoubled = everywhere(formula, partial(once, name))
        yield Repair(f"`{name}` is applied twice where once is enough", undoubled)


def one_place(formula: Node) -> Iterator[Repair]:
    for rule in (term_scales, gram_order, transposes, transposed_terms, inverses):
        yield from anywhere(rule, formula)


def single_repairs(formula: Node, symbols: Sequence[str]) -> Iterator[Repair]:
    yield from whole_line(formula)
    yield from one_place(formula)
    for rule in (
        split_inverses,
        block_order,
        factor_order,
        extra_parts,
        *wrong_factors(symbols),
        symmetric_parts,
    ):
        yield from anywhere(rule, formula)
    yield from throughout(formula)


def double_repairs(formula: Node) -> Iterator[Repair]:
    # The whole line comes last: scaling it, and one term back, would blame the right term.
    for first in chain(one_place(formula), whole_line(formula)):
        for second in one_place(first.formula):
            if UPSIDE_DOWN in (first.slip, second.slip):  # with one more change it fits anything
                continue
            if {first.slip, second.slip} == {MISSING_TRANSPOSE, STRAY_TRANSPOSE}:
                yield Repair("A transpose is in the wrong place", second.formula)
            elif {first.slip, second.slip} == {MISSING_INVERSE, STRAY_INVERSE}:
                yield Repair(
                    "An inverse is in the wrong place, or on the wrong factors", second.formula
                )
            elif first.slip == second.slip:
                yield Repair(f"{first} The same happens once more", *second[1:])
            else:
                yield Repair(f"There are two slips. {first} {second.slip}", *second[1:])


def name_slip(repairs: Iterable[Repair], is_right: Callable[[Node], bool]) -> str | None:
    """Describe the first of these changes after which `is_right` holds.

    If a like change serves as well in another place, as across an equation, both are told.
    """
    attempts = islice(repairs, MOST_ATTEMPTS)
    if not (first := next((repair for repair in attempts if is_right(repair.formula)), None)):
        return None
    alike = (repair for repair in islice(attempts, NEARBY) if repair.slip == first.slip)
    mends = [first, *(repair for repair in alike if first.place and is_right(repair.formula))]
    places = dict.fromkeys(repair.place() for repair in mends if repair.place)
    return f"{first.slip}. Look at {', or '.join(places)}." if places else str(first)
