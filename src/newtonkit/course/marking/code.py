"""What a cell's code sets and imports, read without running it."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import PurePosixPath

from IPython.core.inputtransformer2 import TransformerManager

CHECKS = "newtonkit.checks"
SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
# These magics run ordinary code, which IPython would turn into a string.
WRAPPERS = re.compile(r"(?m)^%%(time|capture|prun)\b.*\n|%time +(?=\w)")
PATCHERS = re.compile(r"([\w.]+\.)?(patch(\.\w+)?|setattr|delattr|seed)")


@lru_cache(maxsize=256)
def parsed(source: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(TransformerManager().transform_cell(WRAPPERS.sub("", source)))
    except (SyntaxError, ValueError):  # running the cell will say so
        return ast.Module([], [])


def bound(node: ast.AST) -> Iterator[str]:
    """Yield the notebook's variables that this code sets, or changes an item of."""
    match node:
        case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
            yield node.name
        case ast.Name(ctx=ast.Store()):
            yield node.id
        case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
            yield name
        case ast.alias():
            yield (node.asname or node.name).partition(".")[0]
        case _ if not isinstance(node, SCOPES):
            for child in ast.iter_child_nodes(node):
                yield from bound(child)


def words(source: str) -> set[str]:
    return set(re.findall(r"\w+", source))


def is_import(node: ast.AST) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom)


def imported(source: str) -> Iterator[str]:
    """Yield the modules that this code imports, and any name that it takes from one, dotted."""
    for node in ast.walk(parsed(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_modules(files: Mapping[str, bytes]) -> dict[str, list[str]]:
    """Return the code of the Python files among these, by the top-level name that imports them."""
    found: dict[str, list[str]] = {}
    for name, content in files.items():
        if name.endswith(".py"):
            top = PurePosixPath(name).parts[0].removesuffix(".py")
            found.setdefault(top, []).append(content.decode("utf-8-sig", "replace"))
    return found


def all_imported(sources: Iterable[str], own: Mapping[str, list[str]]) -> list[str]:
    """Return what this code imports, directly or through the assignment's `own` modules."""
    queue, found, unread = [*sources], dict[str, None](), dict(own)
    for source in queue:
        for name in imported(source):
            found[name] = None
            queue += unread.pop(name.partition(".")[0], [])
    return [*found]


def uses_checks(sources: Iterable[str], own: Mapping[str, list[str]]) -> bool:
    return any(f"{name}.".startswith(f"{CHECKS}.") for name in all_imported(sources, own))


def patches(source: str, modules: set[str], theirs: set[str]) -> Iterator[str]:
    """Yield what this code does to change a module, or one of `theirs`, the student's names."""
    tree = parsed(source)
    for node in ast.walk(tree):
        match node:
            case (
                ast.Attribute(ctx=ast.Store() | ast.Del())
                | ast.Subscript(ctx=ast.Store() | ast.Del())
            ):
                if re.split(r"\W", text := ast.unparse(node))[0] in {*modules, *theirs, "globals"}:
                    yield f"changes `{text}`"
            case ast.Name(id=name, ctx=ast.Del()) if name in theirs:
                yield f"deletes `{name}`"
            case ast.Call(func=function) if PATCHERS.fullmatch(text := ast.unparse(function)):
                yield f"calls `{text}`"
    yield from (f"replaces `{name}`" for name in sorted(theirs.intersection(bound(tree))))
