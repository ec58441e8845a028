"""The grader's hold on a fork server: start it, tell it of the assignment, ask it for a process."""

import json
import os
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

from newtonkit.course.errors import CourseError
from newtonkit.course.running.wire import Message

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


class Server:
    """A fork server's process, and its folder. It imports the libraries before it is told of any
    assignment, and removes the folder if its input closes."""

    def __init__(self) -> None:
        self.root = Path(mkdtemp(prefix="newtonkit-")).resolve()
        inbox, self.outbox = socket.socketpair(type=socket.SOCK_DGRAM)
        sockets = [inbox.fileno(), self.outbox.fileno()]
        arguments = [str(self.root), *map(str, sockets)]
        with inbox, (self.root / "log").open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.fork_server", *arguments],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                cwd=self.root,
                env={name: os.environ[name] for name in INHERITED if name in os.environ}
                | ENVIRONMENT,
                pass_fds=sockets,
                start_new_session=True,
            )

    def brief(self, support: Mapping[str, bytes], settings: Message) -> None:
        (self.root / "support").mkdir()
        for name, content in support.items():
            (self.root / "support" / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / "support" / name).write_bytes(content)
        assert self.process.stdin
        with suppress(BrokenPipeError):  # the first run will say that it has stopped
            self.process.stdin.write(f"{json.dumps(settings)}\n".encode())
            self.process.stdin.flush()

    def last_words(self) -> str:
        with suppress(OSError, IndexError):
            return (self.root / "log").read_text(errors="replace").splitlines()[-1]
        return ""

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()
        self.outbox.close()
        discard(self.root)


EARLY: list[Server] = []


@contextmanager
def head_start() -> Iterator[None]:
    """Start a server for the next pool, so that it loads its libraries while we load ours."""
    if can_fork():
        EARLY.append(Server())
    try:
        yield
    finally:
        while EARLY:
            EARLY.pop().stop()


def discard(folder: Path) -> None:
    with suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
