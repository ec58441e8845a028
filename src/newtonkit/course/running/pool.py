"""The grader's side: have a submission's steps run, and try again if the machine spoils them."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, Self

from newtonkit.course.errors import CourseError, CutShort
from newtonkit.course.running.limits import Limits
from newtonkit.course.running.outputs import Output
from newtonkit.course.running.server import EARLY, Server, discard, request, require_fork
from newtonkit.course.running.wire import Broken, Message, Wire

# A run that has lasted this many times its limit is getting too little of the machine to finish.
CLOCK_FACTOR = 20


@dataclass(frozen=True)
class Step:
    """A cell for the student's process, or else for the judge, with the student's names in it."""

    source: str
    theirs: list[str] | None = None
    is_test: bool = False


@dataclass(frozen=True)
class Run:
    """For each step, its outputs and whatever `forbidden` it tried. Also why any process was
    ended, and whether any output was cut."""

    outputs: list[list[Output]]
    forbidden: list[list[str]]
    halts: list[str]
    cut: bool


def isolation_gaps() -> list[str]:
    """Return what this machine cannot keep students' code from doing."""
    require_fork()
    from newtonkit.course.running.sandbox import Sandbox  # Windows lacks its imports

    return Sandbox([], [], threads=False).gaps


class Pool:
    """Runs submissions of one assignment, from any number of threads.

    `support` is the assignment's files, `modules` what to import beforehand, and `private` the
    folders that must stay out of sight even if they lie among the libraries. If it `is_whole`,
    tests run in the student's process.
    """

    def __init__(
        self,
        support: Mapping[str, bytes],
        modules: list[str],
        private: list[Path],
        limits: Limits,
        *,
        is_whole: bool,
    ) -> None:
        require_fork()
        self.support, self.limits = support, limits
        self.settings = {"limits": asdict(limits), "is_whole": is_whole, "modules": modules}
        self.settings |= {"private": [str(path.resolve()) for path in private]}
        self.lock, self.is_closed = threading.Lock(), False
        self.server = self.briefed(EARLY.pop() if EARLY else Server())

    def briefed(self, server: Server) -> Server:
        try:
            server.brief(self.support, self.settings)
        except BaseException:
            server.stop()
            raise
        return server

    def live_server(self) -> Server:
        with self.lock:
            if self.server.process.poll() is not None and not self.is_closed:
                dead, self.server = self.server, self.briefed(Server())
                dead.stop()
            return self.server

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        with self.lock:
            self.is_closed = True
            self.server.stop()

    def run(
        self, notebooks: Sequence[list[Step]], files: Mapping[str, Path], texts: Mapping[str, str]
    ) -> list[Run]:
        """Take each notebook's steps in fresh processes, in a folder that has the student's
        `files` and these `texts`, and whatever the earlier notebooks wrote.

        A run that the machine cuts short is tried once more, and then raises `CutShort`.
        """
        job = {"files": {name: str(path) for name, path in files.items()}, "texts": texts}
        try:
            return self.attempt(notebooks, job | {"is_retry": False})
        except CutShort:
            return self.attempt(notebooks, job | {"is_retry": True})

    def attempt(self, notebooks: Sequence[list[Step]], job: Message) -> list[Run]:
        try:
            server = self.live_server()
            scratch = Path(mkdtemp(dir=server.root))
        except OSError as error:
            raise CutShort(f"No folder could be made for it: {error.strerror}.") from None
        runs, job = [], job | {"scratch": str(scratch), "left": ""}
        try:
            for number, steps in enumerate(notebooks, start=1):
                is_followed = any(notebooks[number:])
                reply = self.judge(
                    server, job | {"steps": [*map(vars, steps)], "is_followed": is_followed}
                )
                if "cut short" in reply:
                    raise CutShort(reply["cut short"])
                if "refused" in reply:
                    raise CourseError(reply["refused"])
                runs.append(Run(**reply["run"]))
                job["left"] = reply["left"]
        finally:
            discard(scratch)
        return runs

    def judge(self, server: Server, job: Message) -> Message:
        seconds, deadline, judge = CLOCK_FACTOR * self.limits.notebook_seconds, float("inf"), 0

        def patience(has_waited: bool) -> None:
            if time.monotonic() > deadline:
                raise CutShort(f"The machine was too busy to finish it in {seconds:g} s.")
            if server.process.poll() is not None:
                raise Broken

        try:
            end, status = request(server.outbox, {})
            with end, status:
                wire = Wire(end, float("inf"), patience)
                judge, deadline = wire.receive()["pid"], time.monotonic() + seconds
                wire.send(job)
                return wire.receive()
        except (Broken, OSError):
            with suppress(subprocess.TimeoutExpired):  # if it is ending, the next try must know
                server.process.wait(timeout=1)
            cause = f"The grader's own process stopped. {server.last_words()}"
            raise CutShort(cause.strip()) from None
        finally:
            if judge:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(judge, signal.SIGKILL)
