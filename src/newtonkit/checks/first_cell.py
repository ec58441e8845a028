"""What a notebook's set-up cell calls."""

import sys

from newtonkit.checks.habits import accept_numpy_habits
from newtonkit.checks.hints import show_error
from newtonkit.checks.notebook import remember_given_names

EXPLAINED = (TypeError, ValueError, AttributeError, NameError, RuntimeError, IndexError)


def explain_errors() -> None:
    """Call this last in a notebook's set-up cell.

    From then on a known error is shown as a hint, in place of its traceback, and a check can tell
    when one of the names that the cell gives has been overwritten.
    """
    accept_numpy_habits()
    remember_given_names(sys._getframe(1))
    if (ipython := sys.modules.get("IPython")) and (shell := ipython.get_ipython()):
        shell.set_custom_exc(EXPLAINED, show_error)
