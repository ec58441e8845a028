"""The judge's process: it takes one notebook's steps, and watches over the student's process.

A test that it runs itself takes the student's names from afar.
"""

import errno
import os
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from socket import socket
from tempfile import mkdtemp
from typing import Any

import psutil

from newtonkit.checks.notebook import Notebook
from newtonkit.checks.supervision import Clock, Halted, OutOfTime, time_limit, unwatched
from newtonkit.course.errors import CourseError, CutShort
from newtonkit.course.running.limits import MB, Limits
from newtonkit.course.running.machine import SHORTAGE, require_allowance, require_disk
from newtonkit.course.running.outputs import Allowance, Output, failure
from newtonkit.course.running.pool import Step
from newtonkit.course.running.remote import Remote
from newtonkit.course.running.shell import Shell
from newtonkit.course.running.wire import Broken, Message

# A student's file may have a name that the assignment's files, or the system, leave no room for.
CLASHES = (errno.EEXIST, errno.ENOTDIR, errno.EISDIR, errno.ENAMETOOLONG)
WORK, HOME = "work", "home"  # in a process's folder: the notebook's, and one for temporary files


class Names(dict[str, Any]):
    """A notebook's variables. One of `theirs` is fetched when a cell first reads it."""

    theirs: frozenset[str] = frozenset()
    fetch: Callable[[str], Any]

    def __missing__(self, name: str) -> Any:
        if name not in self.theirs:
            raise KeyError(name)
        self[name] = self.fetch(name)
        return self[name]

    def lend(self, theirs: list[str]) -> None:
        self.theirs = frozenset(theirs)
        for name in theirs:
            self.pop(name, None)


@dataclass
class Judge:
    """`spawn` starts a student's process in a folder. `support` has the assignment's files.

    `job` is what `Pool.run` sends.
    """

    shell: Shell
    spawn: Callable[[Path], tuple[socket, socket]]
    support: Path
    limits: Limits
    job: Message

    def __post_init__(self) -> None:
        self.scratch = Path(self.job["scratch"])
        self.remote: Remote | None = None
        self.names: Names | None = None
        self.cut_short: CutShort | None = None
        self.history: list[tuple[str, float]] = []
        self.halts: list[str] = []
        self.used_before = 0.0  # by the student's earlier processes
        self.allowance = Allowance(self.limits.output_mb * MB)
        Clock.read, Notebook.ask = self.used, self.inquire

    def judge(self) -> Message:
        """Return the fields of a `Run` and the folder that it left, or else why there is none."""
        outputs, forbidden = [], []
        try:
            for step in self.job["steps"]:
                outputs.append(self.take(Step(**step)))
                forbidden.append([*dict.fromkeys(self.remote.forbidden)] if self.remote else [])
                if self.remote:
                    self.remote.forbidden.clear()
            left = self.leave() if self.job["is_followed"] else ""
        except CutShort as cause:
            return {"cut short": str(cause)}
        except CourseError as refusal:
            return {"refused": str(refusal)}
        except OSError as error:
            return {"cut short": f"The system refused something: {error.strerror or error}."}
        if self.remote:
            self.halts += filter(None, [self.remote.ended])
            self.remote.end()
        run = {"outputs": outputs, "forbidden": forbidden, "halts": self.halts}
        return {"run": run | {"cut": self.allowance.exceeded}, "left": str(left)}

    def leave(self) -> Path:
        """Return the student's folder, once any file that was left open has been written out."""
        remote = self.student()
        with suppress(Halted):
            remote.ask({"do": "flush"})
        if remote.cut_short:
            raise remote.cut_short
        return remote.folder

    def used(self) -> float:
        theirs = self.remote.meter.read() if self.remote else 0
        return time.thread_time() + self.used_before + theirs

    def take(self, step: Step) -> list[Output]:
        """Return a step's outputs, once it is clear that the machine had no say in them."""
        self.student()  # a restart is not the step's own time
        if step.theirs is None:
            outputs = self.run_theirs(step)
        else:
            outputs = self.run_ours(step.source, step.theirs)
        if cause := self.cut_short or (self.remote and self.remote.cut_short):
            raise cause
        require_disk(self.scratch)
        errors = [f"{out['ename']}: {out['evalue']}" for out in outputs if "ename" in out]
        if found := SHORTAGE.search("\n".join(errors)):
            if not self.job["is_retry"]:
                raise CutShort(f"The machine may have been short of something ({found[0]}).")
            require_allowance(self.scratch, self.limits)
        if self.used() > self.limits.notebook_seconds:
            limit = self.limits.notebook_seconds
            raise CourseError(f"It was stopped after {limit:g} s, the limit for a notebook.")
        return outputs

    def run_ours(self, source: str, theirs: list[str]) -> list[Output]:
        if self.names is None:
            self.names = Names(self.shell.user_ns)
            self.names.fetch = self.fetch
            self.shell.adopt(self.names)
            os.chdir(shutil.copytree(self.support, Path(mkdtemp(dir=self.scratch), "judge")))
        self.names.lend(theirs)
        self.student().lent.clear()
        outputs = self.shell.run(source, time_limit(self.limits.test_seconds))
        # nbgrader would read a warning as a failed test.
        return Allowance(MB).admit([out for out in outputs if out.get("name") != "stderr"])

    def run_theirs(self, step: Step) -> list[Output]:
        seconds = self.limits.test_seconds if step.is_test else self.limits.cell_seconds
        try:
            outputs, was_interrupted = self.student().run(step.source, seconds)
        except Halted as halt:
            return [failure("Halted", str(halt))]
        if not (was_interrupted and step.is_test):
            self.history.append((step.source, seconds))
        kept = self.allowance.admit(outputs, decides_a_mark=step.is_test)
        if was_interrupted:  # even if the code caught the interrupt, and went on
            rest = [output for output in kept if "ename" not in output]
            return [failure("OutOfTime", str(OutOfTime(seconds))), *rest]
        return kept

    def fetch(self, name: str) -> Any:
        with unwatched():
            remote = self.student()
            reply = remote.ask({"do": "get", "name": name})
            if "missing" in reply:
                raise KeyError(name)
            return remote.result(reply)

    def inquire(self, question: Callable[..., Any], *arguments: Any) -> Any:
        """Run one of the checks' own functions in the student's process, if that is still alive."""
        assert self.remote
        request = {"do": "inquire", "name": f"{question.__module__}:{question.__name__}"}
        return self.remote.result(self.remote.ask(request))(*arguments)

    def student(self) -> Remote:
        """Return a live process. A new one first repeats the cells that the last one survived."""
        while self.remote is None or self.remote.ended:
            try:
                self.restart()
            except (CutShort, OSError, Broken, psutil.Error) as error:
                # A test may be under way, and would take the error for the student's.
                self.cut_short = CutShort(str(error) or "No process could be started for it.")
                raise self.cut_short from None
        return self.remote

    def restart(self) -> None:
        if old := self.remote:
            if old.cut_short:
                raise old.cut_short
            self.halts.append(old.ended)
            self.remote, self.used_before = None, self.used_before + old.meter.read()
            with suppress(RecursionError):
                shutil.rmtree(old.folder, ignore_errors=True)
        require_disk(self.scratch)
        folder = self.furnished()
        self.remote = Remote(*self.spawn(folder), folder, self.limits)
        for cell in [*self.history]:
            try:
                self.remote.run(*cell)
            except Halted:
                self.history.remove(cell)
                break
        self.remote.forbidden.clear()

    def furnished(self) -> Path:
        """Return a new folder: a copy of the one that the last notebook left, or else one with
        the student's files and the assignment's over them."""
        folder = Path(mkdtemp(dir=self.scratch))
        if self.job["left"]:
            return Path(
                shutil.copytree(self.job["left"], folder, symlinks=True, dirs_exist_ok=True)
            )
        (folder / HOME).mkdir()
        work = Path(shutil.copytree(self.support, folder / WORK))
        for name, text in self.job["texts"].items():
            (work / name).write_text(text, encoding="utf-8")
        for name, path in self.job["files"].items():
            try:
                if not (work / name).exists():
                    (work / name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, work / name)
            except OSError as error:
                if error.errno not in CLASHES:
                    raise
        return folder
