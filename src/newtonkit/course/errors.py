"""The one error that commands report."""


class CourseError(Exception):
    """A command cannot go on. The message names the cause, and is all that the user sees."""
