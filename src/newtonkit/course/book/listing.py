"""The source of one of the package's functions, as the book prints it."""

import ast
import inspect
import pkgutil

from newtonkit.course.errors import CourseError


def listing(name: str) -> str:
    """Return the source of the object with this dotted name, less its docstring."""
    try:
        source = inspect.getsource(pkgutil.resolve_name(name))
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise CourseError(f"There is no source to list for {name}: {error}.") from None
    lines, definition = source.splitlines(), ast.parse(source).body[0]
    if isinstance(definition, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(definition):
        docstring = definition.body[0]
        del lines[docstring.lineno - 1 : docstring.end_lineno]
    return "\n".join(lines)
