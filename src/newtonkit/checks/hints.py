"""Plain words for the errors that come of mixing up matrix symbols and NumPy arrays."""

import sys
import traceback
from types import TracebackType
from typing import Any

NOT_NUMBERS = (
    "Matrix symbols, `I` among them, hold no numbers, and do not mix with NumPy. In a formula use "
    "`@`, `.T`, `.inv()` and plain lists of blocks. In code on arrays use `np.eye` for an identity."
)
HINTS = {
    "Mix of Matrix and Scalar symbols": (
        "A number cannot be added to a matrix: nothing is broadcast in a formula. "
        "Is an identity missing?"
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
    "__rtruediv__": "There is no dividing by a matrix. Write `.inv()`.",
    "'method' and '": "Does `.inv()` lack its brackets?",
    "' and 'method'": "Does `.inv()` lack its brackets?",
    "object has no attribute 'dot'": "Write a product with `@`.",
    "object has no attribute 'norm'": "Write the squared length of a vector v as `v.T @ v`.",
    "'numpy.ndarray' object has no attribute 'inv'": (
        "`.inv()` is for symbols. With arrays, call `np.linalg.solve`."
    ),
}


def explain(report: str) -> str | None:
    """Return a hint for the error in this traceback, if it is a known one."""
    return next((hint for sign, hint in HINTS.items() if sign in report or hint in report), None)


def show_error(shell: Any, kind: type, error: Any, trace: TracebackType, **options: Any) -> None:
    hint = explain("".join(traceback.format_exception(error)))
    if hint and not isinstance(error, AssertionError):
        lines = [frame.line for frame in traceback.extract_tb(trace) if frame.name == "<module>"]
        error._render_traceback_ = lambda: [f"✗ {hint}", *(f"    {line}" for line in lines[:1])]
    shell.showtraceback((kind, error, trace), tb_offset=1)


def explain_errors() -> None:
    """In a notebook, show each known error from now on as a hint, in place of its traceback."""
    if (ipython := sys.modules.get("IPython")) and (shell := ipython.get_ipython()):
        shell.set_custom_exc(
            (TypeError, ValueError, AttributeError, NameError, RuntimeError), show_error
        )
