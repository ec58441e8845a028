"""The one error that commands report."""


class CourseError(Exception):
    """A command cannot go on. The message names the cause, and is all that the user sees."""


class CutShort(CourseError):
    """The machine, and not the work, ended a run. Such a run says nothing about the mark."""
