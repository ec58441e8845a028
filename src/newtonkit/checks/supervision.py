"""Run a student's function with a time limit, in silence, noting what it calls."""

import io
import linecache
import logging
import re
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from fnmatch import fnmatchcase
from functools import cache
from types import CodeType, FrameType
from typing import Any, NamedTuple

import numpy as np

from newtonkit import textbook
from newtonkit.checks.copies import original_of

REPEAT = 0.1  # seconds until a loop that swallowed its interrupt gets another
# Code may wait this many times as long as it may compute: enough for any pause that is meant, while
# a sleep without end is still over in a minute or so.
SLEEP_FACTOR = 6
COPY_OF = " is a copy of "


class Halted(BaseException):
    """The answer was stopped, for the reason given.

    Not an `Exception`, so that an `except Exception` in the student's loop lets it through.
    """


class OutOfTime(Halted):
    def __init__(self, seconds: float) -> None:
        super().__init__(
            f"It was stopped after {seconds:g} s of computing, or {seconds * SLEEP_FACTOR:g} s of "
            "waiting. Does a loop never end?"
        )


def own_time() -> float:
    busy = time.thread_time()
    return busy + (time.monotonic() - busy) / SLEEP_FACTOR


class Clock:
    """What time limits count. Where answers run in another process, the grader replaces `read`."""

    read: Callable[[], float] = own_time


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise `OutOfTime` in the block after this much processor time. Windows has no such timer."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def stop(signum: int, frame: FrameType | None) -> None:
        with unwatched():
            is_over = Clock.read() >= deadline
        if is_over:
            raise OutOfTime(seconds)

    began, deadline = time.monotonic(), Clock.read() + seconds
    previous = signal.signal(signal.SIGALRM, stop)
    outer, _ = signal.setitimer(signal.ITIMER_REAL, seconds, REPEAT)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        if outer:
            left = max(outer - (time.monotonic() - began), 1e-3)
            signal.setitimer(signal.ITIMER_REAL, left, REPEAT)


@contextmanager
def silence() -> Iterator[None]:
    """Keep warnings and logs off stderr, where nbgrader would take them for a failed test."""
    disabled = logging.root.manager.disable
    with warnings.catch_warnings(), np.errstate(all="ignore"), redirect_stderr(io.StringIO()):
        warnings.simplefilter("ignore")
        logging.disable()  # a handler that was made earlier holds the real stderr
        try:
            yield
        finally:
            logging.disable(disabled)


class Watch:
    """Collects the calls whose `module.function` matches a pattern, under any alias.

    A pasted copy of such a function counts as the function itself.
    """

    def __init__(self, patterns: Sequence[str]) -> None:
        self.patterns, self.found = tuple(patterns), list[str]()
        self.harmless: set[str] = set()  # modules; this spares nearly every call a closer look

    def trace(self, frame: FrameType, event: str, arg: Any) -> None:
        if "__file__" not in frame.f_globals:  # written in the notebook
            self.note_copy(frame.f_code)
        if (module := f"{frame.f_globals.get('__name__')}") in self.harmless:
            return
        if not may_match(module, self.patterns):
            self.harmless.add(module)
        name = f"{module}.{frame.f_code.co_name}"
        # Importing a module runs its body and its helpers, but uses none of its methods.
        if matches(name, self.patterns) and not self.found and not importing(frame):
            if module.startswith(textbook.__name__):  # by the name that the book gives it
                name = f"{textbook.__name__}.{frame.f_code.co_qualname}"
            self.found.append(".".join(part for part in name.split(".") if part[:1] != "_"))

    def note_copy(self, code: CodeType) -> None:
        if not self.found and (copied := original_of(code, self.patterns)):
            self.found.append(f"{code.co_name}{COPY_OF}{copied}")


@cache
def may_match(module: str, patterns: tuple[str, ...]) -> bool:
    starts = [re.split(r"[*?[]", pattern)[0] for pattern in patterns]
    return any(f"{module}.".startswith(start) or start.startswith(f"{module}.") for start in starts)


@cache
def matches(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


@contextmanager
def calls_to(patterns: Sequence[str]) -> Iterator[list[str]]:
    """Yield the list in which a `Watch` on the block collects what it finds."""
    watch, previous = Watch(patterns), sys.gettrace()
    sys.settrace(watch.trace)
    try:
        yield watch.found
        if sys.gettrace() != watch.trace:
            watch.found.append("sys.settrace")
    finally:
        sys.settrace(previous)


class unwatched:
    """Suspends the current `Watch`, if there is one, and gives it to the block."""

    def __enter__(self) -> Watch | None:
        self.tracer = sys.gettrace()
        sys.settrace(None)
        watch = getattr(self.tracer, "__self__", None)
        return watch if isinstance(watch, Watch) else None

    def __exit__(self, *error: Any) -> None:
        sys.settrace(self.tracer)


def importing(frame: FrameType | None) -> bool:
    """Whether an import statement led to this frame."""
    while frame:
        if frame.f_code.co_name in ("_find_and_load", "_handle_fromlist"):
            return True
        frame = frame.f_back
    return False


class Origin(NamedTuple):
    """The line of the answer that raised an error, and whether that is the unanswered stub."""

    line: str
    is_stub: bool


def origin(error: BaseException) -> Origin:
    """Trace an error that was caught just outside the answer, or that brought its origin along."""
    if isinstance(brought := vars(error).get("_origin"), Origin):
        return brought
    frames = [*traceback.walk_tb(error.__traceback__)][1:]
    if not frames:
        return Origin("", False)
    own = [(frame, line) for frame, line in frames if frame.f_globals is frames[0][0].f_globals]
    frame, number = own[-1]
    # Libraries raise `NotImplementedError` too, and so does an earlier answer that is still blank.
    is_stub = isinstance(error, NotImplementedError) and len(frames) == 1
    return Origin(linecache.getline(frame.f_code.co_filename, number).strip(), is_stub)
