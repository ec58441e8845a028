"""The grader's side: start the fork server, and have a submission's steps run."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, Self

from newtonkit.course.errors import CourseError
from newtonkit.course.running.limits import Limits
from newtonkit.course.running.outputs import Output
from newtonkit.course.running.wire import Broken, Message, Wire

# Students' code sees no other variable of the instructor's: one might be a token.
INHERITED = ["HOME", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "PYTHONPATH", "PYTHONUSERBASE"]
INHERITED += ["MPLCONFIGDIR", "XDG_CACHE_HOME"]
ENVIRONMENT = {
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    "PATH": os.defpath,
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "NBGRADER_EXECUTION": "autograde",
    "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",
}


@dataclass(frozen=True)
class Step:
    """A cell for the student's process, or else for the judge, with the student's names in it."""

    source: str
    theirs: list[str] | None = None


@dataclass(frozen=True)
class Run:
    """Each step's outputs, why any process was ended, and whether any output was cut."""

    outputs: list[list[Output]]
    halts: list[str]
    cut: bool


def request(outbox: socket.socket, role: Message) -> socket.socket:
    """Ask the fork server for a process, and return a socket that leads to it."""
    ours, theirs = socket.socketpair()
    with theirs:
        socket.send_fds(outbox, [json.dumps(role).encode()], [theirs.fileno()])
    return ours


def require_fork() -> None:
    if not hasattr(os, "fork"):
        raise CourseError("This command needs Linux or macOS. On Windows, run it in WSL.")


def isolation_gaps() -> list[str]:
    """Return what this machine cannot keep students' code from doing."""
    require_fork()
    from newtonkit.course.running.sandbox import Sandbox  # Windows lacks its imports

    return Sandbox([], []).gaps


class Pool:
    """Runs submissions of one assignment, from any number of threads.

    `support` is the assignment's files, `modules` what to import beforehand, and `private` the
    folders that must stay out of sight even if they lie among the libraries.
    """

    def __init__(
        self, support: Mapping[str, bytes], modules: list[str], private: list[Path], limits: Limits
    ) -> None:
        require_fork()
        self.limits, self.root = limits, Path(mkdtemp(prefix="newtonkit-")).resolve()
        (self.root / "support").mkdir()
        for name, content in support.items():
            (self.root / "support" / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / "support" / name).write_bytes(content)
        inbox, self.outbox = socket.socketpair(type=socket.SOCK_DGRAM)
        sockets = [inbox.fileno(), self.outbox.fileno()]
        settings = {"limits": asdict(limits), "root": str(self.root), "sockets": sockets}
        settings |= {"modules": modules, "private": [str(path.resolve()) for path in private]}
        with inbox, (self.root / "log").open("w") as log:
            self.server = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.fork_server", json.dumps(settings)],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                cwd=self.root / "support",
                env={name: os.environ[name] for name in INHERITED if name in os.environ}
                | ENVIRONMENT,
                pass_fds=sockets,
                start_new_session=True,
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        self.server.kill()
        self.server.communicate()
        self.outbox.close()
        discard(self.root)

    def run(self, steps: Sequence[Step], files: Mapping[str, Path]) -> Run:
        """Take the steps in fresh processes, with these files of the student's at hand."""
        seconds, deadline, judge = self.limits.notebook_seconds, float("inf"), 0

        def patience() -> None:
            if time.monotonic() > deadline:
                raise CourseError(f"It was stopped after {seconds:g} s, the limit for a notebook.")
            if self.server.poll() is not None:
                raise Broken

        scratch = Path(mkdtemp(dir=self.root))
        job = {"steps": [*map(vars, steps)], "scratch": str(scratch)}
        try:
            with request(self.outbox, {}) as end:
                wire = Wire(end, float("inf"), patience)
                judge, deadline = wire.receive()["pid"], time.monotonic() + seconds
                wire.send(job | {"files": {name: str(path) for name, path in files.items()}})
                return Run(**wire.receive())
        except (Broken, ConnectionError):
            *_, last = ["", *(self.root / "log").read_text(errors="replace").splitlines()]
            raise CourseError(f"The grader's own process stopped. {last}".strip()) from None
        finally:
            if judge:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(judge, signal.SIGKILL)
            discard(scratch)


def discard(folder: Path) -> None:
    with suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
