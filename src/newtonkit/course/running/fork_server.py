"""A process that pays for the imports once, and forks a fresh judge or student on request.

It never holds a test, a solution or anybody's work, so a fork of it cannot find one in its memory.
"""

import gc
import io
import json
import multiprocessing
import os
import random
import resource
import select
import shutil
import socket
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.context import BaseContext
from pathlib import Path
from typing import NoReturn

import matplotlib
import numpy as np
import sympy as sp

import newtonkit
from newtonkit.course.running import formulas, sandbox
from newtonkit.course.running.forbidden import Lookout
from newtonkit.course.running.judge import HOME, WORK, Judge
from newtonkit.course.running.limits import MB, Limits
from newtonkit.course.running.server import request
from newtonkit.course.running.shell import Shell
from newtonkit.course.running.student import Student
from newtonkit.course.running.wire import TICK, Message, Wire, packed

FAVOURITES = ["matplotlib.pyplot", "scipy.optimize", "scipy.special"]  # what answers import
SYSTEM = ["/usr", "/lib", "/lib64", "/nix/store", "/etc/ld.so.cache", "/dev/urandom"]
# Libraries read these if they exist, and fail if they cannot. None says anything of a person.
SYSTEM += ["/etc/mime.types", "/etc/localtime", "/etc/os-release", "/proc/cpuinfo", "/proc/meminfo"]
SYSTEM += ["/proc/stat", "/sys/devices/system/cpu", "/sys/fs/cgroup/cpu.max", "/sys/fs/cgroup/cpu"]
JUDGE_MB = 1024  # what the judge may use beyond a student's allowance, which it may have to copy
MOST_OPEN_FILES = 256


class ForkServer:
    def __init__(self, root: Path, sockets: list[int], settings: Message) -> None:
        self.limits, self.root = Limits(**settings["limits"]), root
        self.inbox, self.outbox = (socket.socket(fileno=number) for number in sockets)
        self.support, self.is_whole = self.root / "support", settings["is_whole"]
        self.children: dict[int, socket.socket] = {}  # where to tell how each ended
        os.chdir(self.support)
        self.shell = Shell.start(str(self.root / "ipython"))
        if self.is_whole:  # each student imports the assignment's own modules afresh
            warm_up(settings["modules"])
            if widgets := sys.modules.get("ipywidgets"):
                self.shell.capture_in_widgets(widgets.Output)
        else:
            sys.path.insert(0, str(self.support))
            warm_up([*FAVOURITES, *settings["modules"]])
            warm_up_formulas()
        public = [*SYSTEM, *filter(None, sys.path), matplotlib.get_cachedir()]
        public += [f"{sys.prefix}/lib", f"{sys.base_prefix}/lib", *newtonkit.__path__]
        private = [*map(Path, settings["private"]), self.root]
        # The watch for ruled-out functions would not see into a thread.
        self.sandbox = sandbox.Sandbox(map(Path, public), private, threads=self.is_whole)
        gc.freeze()  # or each fork's first collection would copy every page

    def serve(self) -> None:
        """Fork until standard input closes, as it does however the grader ends."""
        while sys.stdin not in (ready := select.select([sys.stdin, self.inbox], [], [], TICK)[0]):
            self.reap()
            if ready:
                data, numbers, *_ = socket.recv_fds(self.inbox, 8192, 2)
                end, status = (socket.socket(fileno=number) for number in numbers)
                with end:
                    self.children[self.fork(json.loads(data), end, status)] = status

    def reap(self) -> None:
        for pid in [*self.children]:
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                with self.children.pop(pid) as listener, suppress(OSError):
                    listener.sendall(packed({"status": status}))

    def fork(self, role: Message, end: socket.socket, status: socket.socket) -> int:
        if pid := os.fork():
            return pid
        try:
            for other in [self.inbox, status, *self.children.values()]:
                other.close()
            self.become(role, Wire(end, float("inf")))
        except BaseException:
            traceback.print_exc(file=sys.__stderr__)
        finally:
            os._exit(0)

    def become(self, role: Message, wire: Wire) -> None:
        sandbox.end_with_parent()
        os.setpgid(0, role.get("judge", 0))
        sandbox.limit(resource.RLIMIT_CORE, 0)
        # Unseeded work earns the same when it is graded again.
        random.seed(len(role))
        np.random.seed(len(role))  # noqa: NPY002
        if "judge" in role:
            self.study(Path(role["folder"]), wire)
        sandbox.limit_memory((JUDGE_MB + self.limits.memory_mb) * MB)
        wire.send({"pid": os.getpid()})
        wire.send(Judge(self.shell, self.spawn, self.support, self.limits, wire.receive()).judge())

    def spawn(self, folder: Path) -> tuple[socket.socket, socket.socket]:
        return request(self.outbox, {"judge": os.getpid(), "folder": str(folder)})

    def study(self, folder: Path, wire: Wire) -> NoReturn:
        self.outbox.close()
        work, home = folder / WORK, folder / HOME
        os.chdir(work)
        os.environ["HOME"] = os.environ["TMPDIR"] = str(home)
        self.shell.db = type(self.shell.db)(home / ".ipython")  # where %cd and %store write
        import_module("tempfile").__dict__["tempdir"] = None
        if self.is_whole:  # where a kernel puts it: behind Python's own modules
            installed = [at for at, path in enumerate(sys.path) if path.endswith("-packages")]
            sys.path.insert(min(installed, default=0), "")
        else:
            sys.path.append(str(work))
        nothing = os.open(os.devnull, os.O_RDWR)
        for stream in range(3):
            os.dup2(nothing, stream)
        limits = self.limits
        # The judge keeps the time. This limit is for a process that outlives it.
        sandbox.limit(
            resource.RLIMIT_CPU, 2 * max(limits.notebook_seconds, limits.longest_cell) + 5
        )
        sandbox.limit(resource.RLIMIT_FSIZE, limits.file_mb * MB)
        sandbox.limit(resource.RLIMIT_NOFILE, MOST_OPEN_FILES)
        sandbox.limit_memory(limits.memory_mb * MB)
        use_thread_locks()
        lookout = Lookout(self.sandbox.readable, [work, home], threads=self.is_whole, refuses=True)
        self.sandbox.enter([work, home])
        lookout.start()
        wire.send({"pid": os.getpid()})
        Student(wire, self.shell, lookout, limits).work()


def use_thread_locks() -> None:
    """`multiprocessing`'s locks lie in a folder that all processes share, which is forbidden.

    There can be no second process, so these serve as well, and its pool of threads then works.
    """
    for name in ("Lock", "RLock", "Semaphore", "BoundedSemaphore"):
        setattr(BaseContext, name, staticmethod(getattr(threading, name)))
        setattr(multiprocessing, name, getattr(threading, name))


def warm_up(modules: list[str]) -> None:
    """Import these, and set off the imports that Matplotlib and newtonkit put off until use."""
    for name in newtonkit.__all__:
        getattr(newtonkit, name)
    for name in modules:
        with suppress(Exception, SystemExit):  # the cell that needs it will say what is wrong
            import_module(name)
    if "matplotlib.pyplot" in sys.modules:
        figure = import_module("matplotlib.figure").Figure(layout="constrained")
        figure.add_subplot(xlabel="x").plot(np.linalg.solve(np.eye(2), np.ones(2)))
        figure.savefig(io.BytesIO(), format="svg")


def warm_up_formulas() -> None:
    x = sp.Symbol("x")
    sp.lambdify(x, sp.diff(sp.sin(x) + x**2, x))
    formulas.operations()


def main() -> None:
    folder, *sockets = sys.argv[1:]
    del sys.argv[1:]
    try:
        if settings := sys.stdin.readline():
            ForkServer(Path(folder), [*map(int, sockets)], json.loads(settings)).serve()
        shutil.rmtree(folder, ignore_errors=True)
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
    os._exit(0)


if __name__ == "__main__":
    main()
