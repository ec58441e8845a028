"""Run a student's function with one small change, in the notebook's process, leaving no trace."""

import ast
import copy
import inspect
import signal
import sys
import textwrap
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

import numpy as np

from newtonkit.checks.edits import NUMPY, SLIPS, edits_of
from newtonkit.checks.notebook import names_used, with_helpers
from newtonkit.checks.supervision import origin

MOST_LINES = 6000  # that a variant may run: ample for any answer, and soon over for an endless loop
MOST_SECONDS = 0.2
MOST_VARIANTS = 700
UNCHANGED = -1  # the number of the function as it stands
Line = tuple[str, int]  # a cell's name, and a line's number within it
LONGEST_PIECE = 60


class Place(NamedTuple):
    """Where a node stands in its parent. `at` is its position if the field is a list."""

    parent: ast.AST
    field: str
    at: int | None
    node: Any

    def put(self, node: ast.AST) -> None:
        if self.at is None:
            setattr(self.parent, self.field, node)
        else:
            getattr(self.parent, self.field)[self.at] = node


class Variant(NamedTuple):
    slip: str
    piece: str
    line: str
    function: Any
    tree: ast.Module
    places: list[Place]
    node: ast.AST


class Endless(BaseException):
    """Not an `Exception`, so that an `except Exception` in the student's loop lets it through."""


def places_in(parent: ast.AST) -> Iterator[Place]:
    for field, value in ast.iter_fields(parent):
        for index, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(node, ast.AST) and not isinstance(node, ast.arguments | ast.JoinedStr):
                yield Place(parent, field, index, node)
                yield from places_in(node)


def variants_of(function: FunctionType) -> Iterator[Variant]:
    """Change one node, or all the nodes that read alike, as a slip that is repeated needs."""
    source = textwrap.dedent(inspect.getsource(function))
    tree, lines, code = ast.parse(source), source.splitlines(), function.__code__
    ast.increment_lineno(tree, code.co_firstlineno - 1)
    definition = tree.body[0]
    if not isinstance(definition, ast.FunctionDef) or definition.decorator_list:
        return
    called = {
        n.func.id
        for n in ast.walk(tree)
        if isinstance(n, ast.Call) and isinstance(n.func, ast.Name)
    }
    variables = [
        name for name in dict.fromkeys(code.co_varnames + code.co_cellvars) if name not in called
    ]
    alike: dict[str, list[Place]] = defaultdict(list)
    for place in places_in(definition):
        if isinstance(
            place.node, ast.BinOp | ast.Call | ast.Constant | ast.Compare | ast.Subscript
        ):
            alike[ast.dump(place.node)].append(place)
    repeated = {id(twins[0].node): twins for twins in alike.values() if len(twins) > 1}
    for place in places_in(definition):
        if edits := [*edits_of(place.node, place.parent, variables)]:
            line = lines[place.node.lineno - code.co_firstlineno].partition("  #")[0].strip()
            piece = textwrap.shorten(ast.unparse(place.node), LONGEST_PIECE, placeholder=" …")
        for slip, node in edits:
            for places in filter(None, [[place], repeated.get(id(place.node))]):
                yield Variant(slip, piece, line, function, tree, places, node)


def compiled(variant: Variant) -> CodeType:
    if not hasattr(variant.node, "lineno"):
        ast.copy_location(variant.node, variant.places[0].node)
    ast.fix_missing_locations(variant.node)
    try:
        for place in variant.places:
            place.put(variant.node)
        module = compile(variant.tree, variant.function.__code__.co_filename, "exec")
    finally:
        for place in variant.places:
            place.put(place.node)
    codes = {code.co_name: code for code in module.co_consts if isinstance(code, CodeType)}
    return codes[variant.function.__code__.co_name]


def apart(function: FunctionType, codes: dict[FunctionType, CodeType]) -> FunctionType:
    """Return the function with this code in place, among copies of the variables that it uses."""
    names: dict[str, Any] = {"__name__": "variant", NUMPY: np}
    twins = {
        each: FunctionType(
            codes.get(each, each.__code__),
            names,
            None,
            copy.deepcopy(each.__defaults__),
            each.__closure__,
        )
        for each in with_helpers(function)
    }
    for each, twin in twins.items():
        twin.__kwdefaults__ = copy.deepcopy(each.__kwdefaults__)
    for name in names_used(function) & function.__globals__.keys():
        value = function.__globals__[name]
        if isinstance(value, list | dict | set | np.ndarray):
            value = copy.deepcopy(value)
        names[name] = twins.get(value, value) if isinstance(value, FunctionType) else value
    return twins[function]


@contextmanager
def processor_limit() -> Iterator[None]:
    """End what loops within one line. The check's timer would restart the notebook's process."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def stop(signum: int, frame: FrameType | None) -> None:
        raise Endless

    previous = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS, MOST_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@contextmanager
def limits(names: dict[str, Any], visited: set[Line]) -> Iterator[None]:
    """Count the lines that run among these names, and note which they are."""
    left, previous = MOST_LINES, sys.gettrace()

    def count(frame: FrameType, event: str, arg: Any) -> Any:
        nonlocal left
        if (left := left - 1) < 0:
            raise Endless
        visited.add((frame.f_code.co_filename, frame.f_lineno))
        return count

    sys.settrace(lambda frame, event, arg: count if frame.f_globals is names else None)
    try:
        with processor_limit():
            yield
    except (Endless, MemoryError):
        raise RuntimeError("The variant does not end.") from None
    finally:
        sys.settrace(previous)


def variants(function: FunctionType) -> tuple[list[list[str]], Any, Any]:
    """Return each variant's slip, piece and line, likeliest first, and two functions.

    One runs a variant by its number. The other says whether the variant that ran last has left out
    a line that `UNCHANGED` ran, other than the last line, where a search gives up.
    """
    found = [variant for each in with_helpers(function) for variant in variants_of(each)]
    found = sorted(found, key=lambda variant: SLIPS.index(variant.slip))[:MOST_VARIANTS]
    # Given NaN or infinity, LAPACK can print to the terminal, or never return.
    on_error: Any = "raise" if "linalg" in names_used(function) else "ignore"
    twins, usual, visited = {UNCHANGED: apart(function, {})}, set[Line](), set[Line]()

    def run(number: int, *arguments: Any) -> Any:
        if number not in twins:
            visited.clear()
            twins[number] = apart(function, {found[number].function: compiled(found[number])})
        limit = limits(twins[number].__globals__, usual if number == UNCHANGED else visited)
        with limit, np.errstate(all=on_error, under="ignore"):
            return twins[number](*arguments)

    def skips_a_line() -> bool:
        trees = {each.tree: each.function.__code__.co_filename for each in found}
        statements = {
            (cell, node.lineno)
            for tree, cell in trees.items()
            for node in ast.walk(tree)
            if isinstance(node, ast.stmt) and node.end_lineno != tree.body[0].end_lineno
        }
        return bool(usual & statements - visited)

    return [[each.slip, each.piece, each.line] for each in found], run, skips_a_line


def first_float_error(function: FunctionType, *arguments: Any) -> list[str]:
    """Return NumPy's first complaint about the arithmetic of this call, and its line."""
    twin = apart(function, {})
    with limits(twin.__globals__, set()), np.errstate(all="raise", under="ignore"):
        try:
            twin(*arguments)
        except FloatingPointError as error:
            return [str(error), origin(error).line]
    return []


def unused(function: FunctionType) -> list[int]:
    """Return the positions of the arguments that the function never reads."""
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    read = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    code = function.__code__
    return [i for i, name in enumerate(code.co_varnames[: code.co_argcount]) if name not in read]
