"""Tests of how a line is written, for when its value alone would let a restatement pass."""

from collections.abc import Callable

from newtonkit.checks.expression import Node

# Says what is wrong with the form of a line whose value is right, if anything is.
Form = Callable[[Node], str | None]


def multiplied_out(formula: Node) -> str | None:
    """The form of an expansion: nothing but a number multiplies a bracket."""
    for node in formula.walk():
        symbolic = [factor for factor in node.factors if factor.symbols]
        if len(symbolic) > 1 and any(part.op in ("sum", "blocks") for part in node.walk()):
            return (
                "The value is right, but it only restates the product: multiply out the brackets."
            )
    return None


def unsolved(formula: Node) -> str | None:
    """The form of a block system: the conditions themselves, not their solution."""
    if any(node.op == "power" and node.value < 0 for node in formula.walk()):
        return "The system has the right solution, but it must be written without an inverse."
    return None
