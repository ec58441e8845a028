"""The source of one of the package's functions, as the book prints it."""

import ast
import inspect
import pkgutil
import textwrap
from typing import Any

from newtonkit.course.errors import CourseError

WIDTH = 80  # the characters that fit across a page


def listing(name: str) -> str:
    """Return the source of the object with this dotted name, ready to be pasted.

    Docstrings and type annotations are left out, and a default that is a named constant is shown
    by its value.
    """
    try:
        thing = pkgutil.resolve_name(name)
        source = inspect.getsource(thing)
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise CourseError(f"There is no source to list for {name}: {error}.") from None
    lines: list[str | None] = [*source.splitlines()]

    def replace(first: int, last: int, text: str | None) -> None:
        lines[first - 1 : last] = [text] + [None] * (last - first)

    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            replace(node.body[0].lineno, node.body[0].end_lineno or 0, None)
        if isinstance(node, ast.FunctionDef) and node.returns:
            text = header(node, source, vars(inspect.getmodule(thing)))
            replace(node.lineno, node.returns.end_lineno or 0, text)
        if isinstance(node, ast.AnnAssign) and node.value:
            annotation = f": {ast.get_source_segment(source, node.annotation)}"
            replace(
                node.lineno, node.lineno, f"{lines[node.lineno - 1]}".replace(annotation, "", 1)
            )
    return "\n".join(line for line in lines if line is not None).replace(":\n\n", ":\n")


def header(function: ast.FunctionDef, source: str, constants: dict[str, Any]) -> str:
    def as_written(default: ast.expr) -> ast.expr:
        value = constants.get(default.id) if isinstance(default, ast.Name) else None
        is_number = isinstance(value, int | float)
        return ast.Name(f"{value if is_number else ast.get_source_segment(source, default)}")

    arguments = function.args
    for node in ast.walk(arguments):
        if isinstance(node, ast.arg):
            node.annotation = None
    arguments.defaults = [as_written(default) for default in arguments.defaults]
    arguments.kw_defaults = [default and as_written(default) for default in arguments.kw_defaults]
    start = f"{' ' * function.col_offset}def {function.name}("
    text = f"{start}{ast.unparse(arguments)}):"
    return textwrap.fill(text, WIDTH, subsequent_indent=" " * len(start), break_on_hyphens=False)
