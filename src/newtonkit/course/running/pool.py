"""The grader's side: start the fork server, and have a submission's steps run."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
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
from newtonkit.course.running.wire import Broken, Message, Wire

# Students' code sees no other variable of the instructor's: one might be a token.
INHERITED = ["HOME", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "PYTHONPATH", "PYTHONUSERBASE"]
INHERITED += ["MPLCONFIGDIR", "XDG_CACHE_HOME"]
ENVIRONMENT = {
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    "MALLOC_ARENA_MAX": "1",  # or each thread would reserve 64 MB of the allowance
    "JOBLIB_MULTIPROCESSING": "0",  # so that scikit-learn works in one process, and does not warn
    "USER": "student",
    "PATH": os.defpath,
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "NBGRADER_EXECUTION": "autograde",
    "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",
}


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


def request(outbox: socket.socket, role: Message) -> tuple[socket.socket, socket.socket]:
    """Ask the fork server for a process. Return a socket to it, and one for how it ends."""
    (ours, theirs), (status, teller) = socket.socketpair(), socket.socketpair()
    with theirs, teller:
        socket.send_fds(outbox, [json.dumps(role).encode()], [theirs.fileno(), teller.fileno()])
    return ours, status


def can_fork() -> bool:
    return hasattr(os, "fork")


def require_fork() -> None:
    if not can_fork():
        raise CourseError("This command needs Linux or macOS. On Windows, run it in WSL.")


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
        self.limits, self.root = limits, Path(mkdtemp(prefix="newtonkit-")).resolve()
        self.settings = {"limits": asdict(limits), "root": str(self.root), "is_whole": is_whole}
        self.settings |= {"modules": modules, "private": [str(p.resolve()) for p in private]}
        self.lock, self.is_closed = threading.Lock(), False
        try:
            (self.root / "support").mkdir()
            for name, content in support.items():
                (self.root / "support" / name).parent.mkdir(parents=True, exist_ok=True)
                (self.root / "support" / name).write_bytes(content)
            self.start_server()
        except BaseException:
            discard(self.root)
            raise

    def start_server(self) -> None:
        inbox, self.outbox = socket.socketpair(type=socket.SOCK_DGRAM)
        sockets = [inbox.fileno(), self.outbox.fileno()]
        settings = json.dumps(self.settings | {"sockets": sockets})
        with inbox, (self.root / "log").open("w") as log:
            self.server = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.fork_server", settings],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                cwd=self.root / "support",
                env={name: os.environ[name] for name in INHERITED if name in os.environ}
                | ENVIRONMENT,
                pass_fds=sockets,
                start_new_session=True,
            )

    def stop_server(self) -> None:
        self.server.kill()
        self.server.communicate()
        self.outbox.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        with self.lock:
            self.is_closed = True
            self.stop_server()
        discard(self.root)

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
            scratch = Path(mkdtemp(dir=self.root))
        except OSError as error:
            raise CutShort(f"No folder could be made for it: {error.strerror}.") from None
        runs, job = [], job | {"scratch": str(scratch), "left": ""}
        try:
            for number, steps in enumerate(notebooks, start=1):
                is_followed = any(notebooks[number:])
                reply = self.judge(job | {"steps": [*map(vars, steps)], "is_followed": is_followed})
                if "cut short" in reply:
                    raise CutShort(reply["cut short"])
                if "refused" in reply:
                    raise CourseError(reply["refused"])
                runs.append(Run(**reply["run"]))
                job["left"] = reply["left"]
        finally:
            discard(scratch)
        return runs

    def judge(self, job: Message) -> Message:
        seconds, deadline, judge = CLOCK_FACTOR * self.limits.notebook_seconds, float("inf"), 0
        server = self.server

        def patience(has_waited: bool) -> None:
            if time.monotonic() > deadline:
                raise CutShort(f"The machine was too busy to finish it in {seconds:g} s.")
            if server.poll() is not None:
                raise Broken

        try:
            with self.lock:
                if self.server.poll() is not None and not self.is_closed:
                    self.stop_server()
                    self.start_server()
                server, (end, status) = self.server, request(self.outbox, {})
            with end, status:
                wire = Wire(end, float("inf"), patience)
                judge, deadline = wire.receive()["pid"], time.monotonic() + seconds
                wire.send(job)
                return wire.receive()
        except (Broken, OSError):
            with suppress(subprocess.TimeoutExpired):  # if it is ending, the next try must know
                server.wait(timeout=1)
            *_, last = ["", *(self.root / "log").read_text(errors="replace").splitlines()]
            raise CutShort(f"The grader's own process stopped. {last}".strip()) from None
        finally:
            if judge:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(judge, signal.SIGKILL)


def discard(folder: Path) -> None:
    with suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
