"""Run a student's function with a time limit, in silence, noting what it calls."""

import io
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from fnmatch import fnmatchcase
from functools import cache
from types import FrameType
from typing import Any

import numpy as np


class OutOfTime(BaseException):
    """Not an `Exception`, so that an `except Exception` in the student's loop lets it through."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise `OutOfTime` in the block after this long. Windows has no such timer."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def stop(signum: int, frame: FrameType | None) -> None:
        raise OutOfTime

    previous = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds, 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@contextmanager
def silence() -> Iterator[None]:
    """Keep warnings off stderr, where nbgrader would take them for a failed test."""
    with warnings.catch_warnings(), np.errstate(all="ignore"), redirect_stderr(io.StringIO()):
        warnings.simplefilter("ignore")
        yield


@contextmanager
def calls_to(patterns: Sequence[str]) -> Iterator[list[str]]:
    """Collect the calls in the block whose `module.function` matches a pattern, under any alias."""
    found: list[str] = []

    @cache
    def matches(name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in patterns)

    def watch(frame: FrameType, event: str, arg: Any) -> None:
        module = frame.f_globals.get("__name__", "")
        if event == "call" and not found:
            name = f"{module}.{frame.f_code.co_name}"
            # Importing a module runs its body and its helpers, but uses none of its methods.
            if matches(name) and not importing(frame):
                found.append(".".join(part for part in name.split(".") if part[:1] != "_"))

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield found
    finally:
        sys.setprofile(previous)


def importing(frame: FrameType | None) -> bool:
    """Whether an import statement led to this frame."""
    while frame:
        if frame.f_code.co_name in ("_find_and_load", "_handle_fromlist"):
            return True
        frame = frame.f_back
    return False
