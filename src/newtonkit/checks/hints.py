"""Plain words for the errors that come of mixing up matrix symbols and NumPy arrays."""

import re
import traceback
from types import TracebackType
from typing import Any

from newtonkit.checks.notebook import about_overwritten, overwritten

NOT_NUMBERS = (
    "Matrix symbols, `I` among them, hold no numbers, and do not mix with arrays of numbers. In a "
    "formula use the symbols, `@`, `.T` and `.inv()`. In code on arrays use `np.eye` for an "
    "identity."
)
NO_MEANING = (
    "This has no meaning for matrix symbols. Write the line with the symbols, numbers, `+`, `-`, "
    "`@`, `.T` and `.inv()`."
)
HINTS = {
    "Mix of Matrix and Scalar symbols": (
        "A number cannot be added to a matrix in a formula. Every term of a sum must have the same "
        "shape, so a number needs an identity beside it."
    ),
    "'Symbol' object cannot be interpreted as an integer": NOT_NUMBERS,
    "argument 0 of type Symbol": NOT_NUMBERS,
    " is not an integer": NOT_NUMBERS,
    "object has no attribute 'rows'": (
        "BlockMatrix rejects a bare 0. Leave BlockMatrix out: a plain list of rows is enough."
    ),
    "'ellipsis'": "This uses an earlier line that is not answered yet.",
    "for ^: 'Mat": "In Python `^` is not a power. Write `.T` and `.inv()`.",
    "name 'T' is not defined": "Write a transpose as `.T`.",
    "'Transpose' object is not callable": "Write `.T` with no brackets after it.",
    "'method' and '": "A method, such as `.inv()`, lacks its brackets.",
    "' and 'method'": "A method, such as `.inv()`, lacks its brackets.",
    "Cannot convert expression to float": (
        "A formula has no numerical value, so leave `float` out. For the one entry of a 1 × 1 "
        "product, write `[0, 0]` after it."
    ),
    "object has no attribute 'norm'": "Write the squared length of a vector v as `v.T @ v`.",
    "'numpy.ndarray' object has no attribute 'inv'": (
        "`.inv()` is for symbols. With arrays, call `np.linalg.solve`."
    ),
}
# Python's own errors name the class of a formula, which the student has never heard of.
SYMPY_CLASS = re.compile(r"'(Mat[A-Z]\w+|MatrixSymbol|Transpose|Inverse|Identity|Trace|Symbol)'")
SHOWN_AS_HINT = re.compile(r"\A✗ (.*)")


class Hinted(TypeError):
    """An error whose own text is the hint."""


def explain(report: str) -> str | None:
    """Return a hint for the error in this traceback, if it is a known one."""
    if shown := SHOWN_AS_HINT.match(report):
        return shown[1]
    known = next((hint for sign, hint in HINTS.items() if sign in report), None)
    return known or (NO_MEANING if SYMPY_CLASS.search(report) else None)


def hint_for(error: BaseException) -> str | None:
    """Explain an error that a cell raised, if a given name or a matrix symbol is its cause."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    cells = [frame for frame in frames if "__file__" not in frame.f_globals]
    words = {name for frame in cells for name in frame.f_code.co_names}
    if lost := [name for name in overwritten() if name in words]:
        return about_overwritten(lost)
    if isinstance(error, Hinted):
        return str(error)
    below = frames[frames.index(cells[-1]) + 1 :] if cells else []
    homes = [frame.f_globals.get("__name__", "") for frame in below]
    is_sympys = any(home.startswith(("sympy.", "newtonkit.checks.habits")) for home in homes)
    return explain(str(error)) or (NO_MEANING if is_sympys else None)


def show_error(shell: Any, kind: type, error: Any, trace: TracebackType, **options: Any) -> None:
    if not isinstance(error, AssertionError) and (hint := hint_for(error)):
        lines = [frame.line for frame in traceback.extract_tb(trace) if frame.name == "<module>"]
        error._render_traceback_ = lambda: [f"✗ {hint}", *(f"    {line}" for line in lines[:1])]
    shell.showtraceback((kind, error, trace), tb_offset=1)
