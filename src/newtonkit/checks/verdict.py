"""How a check reports."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

NOT_ANSWERED = "not answered yet."
WIDTH = 96  # JupyterLab would break a longer line in the middle of a word


class CheckFailed(AssertionError):
    """An answer is wrong. The message is written for the student."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through the checker's own code.
        headline, *evidence = f"✗ {self}".splitlines()
        lines = textwrap.wrap(headline, WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        return ["\n".join(lines + evidence)]


class NotAnswered(CheckFailed):
    """There is no answer to check."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name}: {NOT_ANSWERED}")


class FollowThrough(CheckFailed):
    """A line is wrong, but follows correctly from the student's own earlier line."""


@contextmanager
def unless_unanswered(picture: str) -> Iterator[None]:
    """Around the drawing of a picture from answers: if one fails, say so in a line, and go on."""
    try:
        yield
    except CheckFailed as failure:
        print(f"No picture of {picture}. {str(failure).splitlines()[0]}")


def passed(message: str) -> None:
    """Tell the student that a check holds."""
    print(f"✓ {message}")
