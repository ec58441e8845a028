"""Plain words for the errors that SymPy raises while a student writes a formula."""

import traceback
from typing import Any

from IPython.core.getipython import get_ipython

NOT_NUMBERS = (
    "Matrix symbols hold no numbers, so functions such as np.linalg.inv and eye cannot take them. "
    "Use `@`, `.T`, `.inv()`, `I`, and plain lists for blocks."
)
HINTS = {
    "Mix of Matrix and Scalar symbols": (
        "A number cannot be added to a matrix: nothing is broadcast in a formula. "
        "Is an identity missing?"
    ),
    "'Symbol' object cannot be interpreted as an integer": NOT_NUMBERS,
    " is not an integer": NOT_NUMBERS,
    "object has no attribute 'rows'": (
        "BlockMatrix rejects a bare 0. Leave BlockMatrix out: a plain list of rows is enough."
    ),
    "'ellipsis'": "This uses an earlier line that is not answered yet.",
    "for ^: '": "In Python `^` is not a power. Write `.T` and `.inv()`.",
    "__rtruediv__": "There is no dividing by a matrix. Write `.inv()`.",
    "object has no attribute 'norm'": "Write the squared length of a vector v as `v.T @ v`.",
}


def explain(report: str) -> str | None:
    """Return a hint for the error in this traceback, if it is a known one."""
    return next((hint for sign, hint in HINTS.items() if sign in report), None)


def print_hint(result: Any) -> None:
    error = result.error_in_exec
    if error and not isinstance(error, AssertionError):
        hint = explain("".join(traceback.format_exception(error)))
        if hint:
            print(f"Hint: {hint}")


def explain_errors() -> None:
    """In a notebook, follow each known error from now on with a one-line hint."""
    if shell := get_ipython():
        shell.events.register("post_run_cell", print_hint)
