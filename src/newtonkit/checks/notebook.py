"""What a check can learn only from the student's notebook: its names, and its functions' text.

This serves messages alone. No mark depends on it, and a check does without what it cannot learn.
"""

import linecache
import re
from collections.abc import Callable, Sequence
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any, TypeVar

import sympy as sp

from newtonkit.checks.supervision import Halted, unwatched

Found = TypeVar("Found")


def here(question: Callable[..., Any], *arguments: Any) -> Any:
    return question(*arguments)


class Notebook:
    """`given` has what the set-up cell gave, and `names` is the notebook's own namespace.

    Where the notebook runs in another process, the grader replaces `ask`, so that the function
    which is asked runs there.
    """

    given: dict[str, Any] = {}
    names: dict[str, Any] = {}
    ask: Callable[..., Any] = here


def find_out(
    read: Callable[[Any], Found], question: Callable[..., Any], *arguments: Any
) -> Found | None:
    """Ask the notebook, and `read` its reply, which the student's code could have forged."""
    try:
        with unwatched():
            return read(Notebook.ask(question, *arguments))
    except (Exception, Halted):
        return None


def texts(reply: Any) -> list[str]:
    return [str(item)[:200] for item in reply]


def remember_given_names(cell: FrameType) -> None:
    words = set(re.findall(r"\w+", "".join(linecache.getlines(cell.f_code.co_filename))))
    Notebook.names = cell.f_globals
    Notebook.given = {
        name: value
        for name, value in dict.items(cell.f_globals)
        if (name in words and isinstance(value, sp.Basic | ModuleType | float))
        or (isinstance(value, sp.MatrixSymbol | sp.Symbol) and value.name == name)
    }


def overwritten() -> list[str]:
    """Return the given names that now stand for something else."""

    def is_same(now: Any, given: Any) -> bool:
        return now is given or (type(now) is type(given) and bool(now == given))

    return [
        name
        for name, given in Notebook.given.items()
        if not is_same(Notebook.names.get(name, given), given)
    ]


def about_overwritten(names: Sequence[str]) -> str:
    subject = f"name {listed(names)} has" if len(names) == 1 else f"names {listed(names)} have"
    return (
        f"The given {subject} been overwritten, by an assignment or an `import *` in one of your "
        "cells. Change that cell, and run the set-up cell and this answer again."
    )


def listed(names: Sequence[str]) -> str:
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def globals_of(code: CodeType) -> set[str]:
    inner = [globals_of(value) for value in code.co_consts if isinstance(value, CodeType)]
    return {*code.co_names}.union(*inner)


def with_helpers(function: FunctionType) -> list[FunctionType]:
    """Return the function, and those of the same notebook that it names, however indirectly."""
    found, names = [function], function.__globals__
    for caller in found:
        for name in sorted(globals_of(caller.__code__)):
            helper = dict.get(names, name)
            if isinstance(helper, FunctionType) and helper.__globals__ is names:
                found += [helper] * (helper not in found)
    return found


def names_used(function: FunctionType) -> set[str]:
    return set().union(*(globals_of(each.__code__) for each in with_helpers(function)))


def spelt_out(code: Any) -> Any:
    """Python's own hash of a code object leaves out its instructions."""
    if not isinstance(code, CodeType):
        return code
    return code.co_code, code.co_names, code.co_varnames, [*map(spelt_out, code.co_consts)]


def version(function: FunctionType) -> str:
    """A digest that changes with the function, its helpers, or the constants that they read."""
    values = [dict.get(function.__globals__, name) for name in sorted(names_used(function))]
    numbers = [value for value in values if isinstance(value, int | float)]
    codes = [spelt_out(each.__code__) for each in with_helpers(function)]
    return str(hash(repr([codes, numbers])))


def outline(function: FunctionType) -> tuple[str, dict[str, str], list[str]]:
    """Return its version, its helpers' versions by name, and the overwritten names that it uses."""
    helpers = {helper.__name__: version(helper) for helper in with_helpers(function)[1:]}
    return version(function), helpers, [n for n in overwritten() if n in names_used(function)]
