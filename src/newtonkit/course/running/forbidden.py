"""Notice when code tries what confinement forbids, so that it can be told in words.

This is no defence, which is `sandbox`'s job. It works on every system, so `check` warns of the
same things where there is no sandbox.
"""

import errno
import os
import socket
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from newtonkit.checks.supervision import importing

PROGRAM, THREAD, NETWORK = "start a program", "start a thread", "use the network"
SHELL, KEYBOARD = "run the shell command", "ask for input"
# By the names of Python's audit events.
REFUSED = {
    **dict.fromkeys(["subprocess.Popen", "os.system", "os.posix_spawn", "os.spawn"], PROGRAM),
    **dict.fromkeys(["os.fork", "os.forkpty", "os.exec", "os.startfile"], PROGRAM),
    **dict.fromkeys(["socket.getaddrinfo", "socket.gethostbyname"], NETWORK),
    **dict.fromkeys(["socket.connect", "socket.bind", "socket.sendto"], NETWORK),
    **dict.fromkeys(["os.kill", "os.killpg"], "signal a process"),
    **dict.fromkeys(["os.link", "os.symlink"], "make a link to a file"),
}
THREADS = ["_thread.start_new_thread", "_thread.start_joinable_thread"]
READS = ["open", "os.listdir", "os.scandir"]
WRITES = ["os.mkdir", "os.remove", "os.rmdir", "os.rename", "os.truncate"]
MODES = ["os.chmod", "os.utime"]
# Libraries look here to learn about the machine, and do without if they may not.
PROBED = ["/proc", "/sys", "/etc", "/dev", os.devnull]
MOST_TOLD = 5  # more would tell nothing new


class Lookout:
    """Collects in `seen` what was tried, each as words that can follow "to".

    If it `refuses`, the attempt also fails, with those words.
    """

    def __init__(
        self, readable: Iterable[Path], writable: Iterable[Path], *, threads: bool, refuses: bool
    ) -> None:
        self.seen: list[str] = []
        self.refuses = refuses
        self.writable = [path.resolve() for path in (*writable, *map(Path, PROBED))]
        self.readable = [*self.writable, *(path.resolve() for path in readable)]
        self.refused = REFUSED | ({} if threads else dict.fromkeys(THREADS, THREAD))
        self.handlers: dict[str, Callable[..., None]] = {
            **dict.fromkeys(self.refused, self.refuse),
            **dict.fromkeys([*READS, *WRITES, *MODES], self.file),
            "socket.__new__": self.socket,
            "resource.setrlimit": self.limit,
        }

    def start(self) -> None:
        def hook(event: str, arguments: tuple[Any, ...]) -> None:
            if event in handlers:
                handlers[event](event, *arguments)

        handlers = self.handlers
        sys.addaudithook(hook)

    def note(self, what: str) -> None:
        is_new = what not in self.seen and len(self.seen) < MOST_TOLD
        if is_new and not importing(sys._getframe()):
            self.seen.append(what)

    def forbid(self, what: str) -> None:
        self.note(what)
        if self.refuses:
            kind = RuntimeError if what == THREAD else PermissionError  # as libraries expect
            raise kind(f"Code may not {what} while it is graded.")

    def refuse(self, event: str, *arguments: Any) -> None:
        self.forbid(self.refused[event])

    def socket(self, event: str, instance: Any, family: int, *rest: Any) -> None:
        if self.refuses and family in (socket.AF_INET, socket.AF_INET6):
            self.forbid(NETWORK)

    def limit(self, event: str, kind: int, *rest: Any) -> None:
        if kind != sys.modules["resource"].RLIMIT_STACK:
            self.note("change a limit on its process")

    def file(self, event: str, name: Any, *rest: Any) -> None:
        if not isinstance(name, str | bytes | os.PathLike) or "\0" in (name := os.fsdecode(name)):
            return
        writes = event not in READS or (event == "open" and rest[1] & (os.O_WRONLY | os.O_RDWR))
        path = Path(os.path.realpath(name))
        if not any(map(path.is_relative_to, self.writable if writes else self.readable)):
            what = f"{'write' if writes else 'read'} `{name}`, outside its own folder"
            self.forbid(what) if event in MODES else self.note(what)
        elif event in MODES and not os.path.lexists(name) and rest[-1] == -1:
            # The sandbox passes over these calls, and `Path.touch` relies on this error.
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)


def watch_kernel(shell: Any, *, threads: bool) -> Lookout:
    """Start a lookout in an ordinary Jupyter kernel, which is not confined."""
    libraries = [*map(Path, [sys.prefix, sys.base_prefix, *sys.path]), Path(__file__).parents[2]]
    own = [Path.cwd(), Path(tempfile.gettempdir())]
    lookout = Lookout(libraries, own, threads=threads, refuses=False)
    shell.system = lambda command: lookout.note(f"{SHELL} `{command}`")
    lookout.start()
    return lookout
