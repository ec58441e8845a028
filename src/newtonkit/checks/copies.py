"""Recognize a function that was pasted from code which a question rules out.

A function is known by the names of its variables, and by the other names that it uses. Pasting
changes neither, and most small edits leave one of the two.
"""

from collections.abc import Iterator
from functools import cache
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType

Mark = tuple[tuple[str, ...], ...]
# With fewer names than these, a student's own function could have the same ones by chance.
FEWEST_VARIABLES, FEWEST_OTHERS, FEWEST_TOGETHER = 6, 9, 7
# The helpers that the book prints, or once printed, may be pasted. Of `textbook`, only the whole
# iterations may not, and they are the functions that return a `Solution`.
TEXTBOOK = "newtonkit.textbook"
PRINTED = {
    "armijo", "bfgs_update", "central_difference", "complex_step", "least_squares", "min_norm",
    "travel_time",
}  # fmt: skip


def marks(code: CodeType) -> Iterator[Mark]:
    if len(code.co_varnames) >= FEWEST_VARIABLES:
        yield code.co_varnames, ()
    if len(code.co_names) >= FEWEST_OTHERS:
        yield (), code.co_names
    if len(code.co_varnames + code.co_names) >= FEWEST_TOGETHER:
        yield code.co_varnames, code.co_names


def functions_in(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType) and inner.co_name not in PRINTED:
            yield from [inner] * inner.co_name.isidentifier()
            yield from functions_in(inner)


def sources(package: str) -> Iterator[tuple[str, CodeType]]:
    """Yield each function of a module or package, by its full name, without importing it."""
    if not ((spec := find_spec(package)) and spec.origin):
        return
    root = Path(spec.origin)
    for path in sorted(root.parent.rglob("*.py")) if spec.submodule_search_locations else [root]:
        module = SourceFileLoader(package, str(path)).get_code(package)
        for code in functions_in(module) if module else ():
            yield f"{package}.{code.co_qualname}", code


@cache
def originals(package: str) -> dict[Mark, str]:
    """Return the functions of this package that may not be pasted, by their marks."""
    if package == TEXTBOOK:
        return {
            mark: name
            for name, code in sources(package)
            if "Solution" in code.co_names
            for mark in [(code.co_varnames, ()), ((), code.co_names)]
        }
    if package.startswith("newtonkit.checks."):  # the oracles are short, but solve whole questions
        return {(code.co_varnames, code.co_names): name for name, code in sources(package)}
    return {m: name for name, code in sources(package) for m in marks(code) if m not in printed()}


@cache
def printed() -> set[Mark]:
    return {mark for _, code in sources(TEXTBOOK) for mark in marks(code)}


@cache
def original_of(code: CodeType, patterns: tuple[str, ...]) -> str | None:
    """Return the function that this is a copy of, in newtonkit or in an assignment's own checks."""
    its = [(code.co_varnames, ()), ((), code.co_names), (code.co_varnames, code.co_names)]
    for package in (pattern.removesuffix(".*") for pattern in patterns if pattern.endswith(".*")):
        if package.startswith("newtonkit.") or package.partition(".")[0].endswith("_checks"):
            for mark in filter(originals(package).__contains__, its):
                return originals(package)[mark]
    return None
