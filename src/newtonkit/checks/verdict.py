"""How a check reports."""


class CheckFailed(AssertionError):
    """An answer is wrong. The message is written for the student."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through the checker's own code.
        return [f"✗ {self}"]


class NotAnswered(CheckFailed):
    """There is no answer to check."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name}: not answered yet.")


def passed(message: str) -> None:
    """Tell the student that a check holds."""
    print(f"✓ {message}")
