"""A process that pays for the imports once, and forks a fresh judge or student on request.

It never holds a test, a solution or anybody's work, so a fork of it cannot find one in its memory.
"""

import gc
import io
import json
import os
import random
import resource
import select
import shutil
import signal
import socket
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import matplotlib
import numpy as np
import sympy as sp

import newtonkit
from newtonkit.course.running import formulas, sandbox
from newtonkit.course.running.judge import Judge, Names
from newtonkit.course.running.limits import MB, Limits
from newtonkit.course.running.pool import request
from newtonkit.course.running.shell import Shell
from newtonkit.course.running.student import Student
from newtonkit.course.running.wire import Message, Wire

FAVOURITES = ["matplotlib.pyplot", "scipy.optimize", "scipy.special"]  # what answers import
SYSTEM = ["/usr", "/lib", "/lib64", "/nix/store", "/etc/ld.so.cache", "/dev/urandom"]


class ForkServer:
    def __init__(self, settings: Message) -> None:
        self.limits, self.root = Limits(**settings["limits"]), Path(settings["root"])
        self.inbox, self.outbox = (socket.socket(fileno=number) for number in settings["sockets"])
        self.support, self.names = self.root / "support", Names()
        self.shell = Shell.start(self.names, str(self.root / "ipython"))
        sys.path.insert(0, str(self.support))
        warm_up(settings["modules"])
        public = [*SYSTEM, *filter(None, sys.path), matplotlib.get_cachedir()]
        public += [f"{sys.prefix}/lib", f"{sys.base_prefix}/lib", *newtonkit.__path__]
        private = [*map(Path, settings["private"]), self.root]
        self.sandbox = sandbox.Sandbox(map(Path, public), private)
        gc.freeze()  # or each fork's first collection would copy every page

    def serve(self) -> None:
        """Fork until standard input closes, as it does however the grader ends."""
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        while sys.stdin not in select.select([sys.stdin, self.inbox], [], [])[0]:
            data, (number,), *_ = socket.recv_fds(self.inbox, 8192, 1)
            with socket.socket(fileno=number) as end:
                if os.fork() == 0:
                    try:
                        self.become(json.loads(data), Wire(end, float("inf")))
                    except BaseException:
                        traceback.print_exc(file=sys.__stderr__)
                    finally:
                        os._exit(0)

    def become(self, role: Message, wire: Wire) -> None:
        self.inbox.close()
        sandbox.end_with_parent()
        os.setpgid(0, role.get("judge", 0))
        sandbox.limit(resource.RLIMIT_CORE, 0)
        sandbox.limit(resource.RLIMIT_CPU, self.limits.notebook_seconds + 1)
        # Unseeded work earns the same when it is graded again.
        random.seed(len(role))
        np.random.seed(len(role))  # noqa: NPY002
        if "judge" in role:
            self.study(Path(role["folder"]), wire)
            return
        sandbox.limit_memory((1024 + self.limits.memory_mb) * MB)
        wire.send({"pid": os.getpid()})
        judge = Judge(self.shell, self.names, self.spawn, self.support, self.limits)
        wire.send(judge.judge(wire.receive()))

    def spawn(self, folder: Path) -> socket.socket:
        return request(self.outbox, {"judge": os.getpid(), "folder": str(folder)})

    def study(self, folder: Path, wire: Wire) -> None:
        self.outbox.close()
        os.chdir(folder)
        os.environ["HOME"] = os.environ["TMPDIR"] = str(folder)
        import_module("tempfile").__dict__["tempdir"] = None
        sys.path.append(str(folder))
        nothing = os.open(os.devnull, os.O_RDWR)
        for stream in range(3):
            os.dup2(nothing, stream)
        sandbox.limit(resource.RLIMIT_FSIZE, self.limits.file_mb * MB)
        sandbox.limit(resource.RLIMIT_NOFILE, 64)
        sandbox.limit_memory(self.limits.memory_mb * MB)
        self.sandbox.enter(folder)
        wire.send({"pid": os.getpid()})
        Student(wire, self.shell).work()


def warm_up(modules: list[str]) -> None:
    """Import these, and set off the imports that the libraries put off until first use."""
    for name in [*FAVOURITES, *modules]:
        with suppress(Exception):  # the cell that needs it will say what is wrong
            import_module(name)
    figure = import_module("matplotlib.figure").Figure(layout="constrained")
    figure.add_subplot(xlabel="x").plot(np.linalg.solve(np.eye(2), np.ones(2)))
    figure.savefig(io.BytesIO(), format="svg")
    x = sp.Symbol("x")
    sp.lambdify(x, sp.diff(sp.sin(x) + x**2, x))
    formulas.operations()


if __name__ == "__main__":
    server = ForkServer(json.loads(sys.argv[1]))
    server.serve()
    shutil.rmtree(server.root, ignore_errors=True)
    os._exit(0)
