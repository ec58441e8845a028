"""The judge's hold on one student's process. Nothing that comes from that process is trusted."""

import os
import signal
import socket
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from newtonkit.checks.supervision import Halted, OutOfTime, unwatched
from newtonkit.course.errors import CutShort
from newtonkit.course.running.floats import to_bytes
from newtonkit.course.running.forbidden import MOST_TOLD
from newtonkit.course.running.limits import MB, Limits
from newtonkit.course.running.machine import require_not_killed
from newtonkit.course.running.meter import Meter
from newtonkit.course.running.peer import Peer
from newtonkit.course.running.wire import TICK, Broken, Gone, Message, Wire

GRACE = 1  # seconds for a cell to heed its interrupt
INTERRUPT, INTERRUPT_PAUSE = signal.SIGXCPU, 0.25  # the pause leaves time to show a traceback
MOST_FILES = 2000  # that a submission may add to its folder
MOST_THREADS = 200  # more would use up the process numbers that other submissions need
LONGEST_MESSAGE = 32 * MB
STOPPED = "Python stopped, or its result was too large. Does it exit, or crash?"


class Remote(Peer):
    """Once anything goes wrong the process is ended, and every request raises the same `Halted`.

    `status` is where the fork server tells how the process ended. If the machine ended it, the
    reason is in `cut_short`. `forbidden` has what its code tried, and was not allowed.
    """

    def __init__(
        self, end: socket.socket, status: socket.socket, folder: Path, limits: Limits
    ) -> None:
        super().__init__(Wire(end, LONGEST_MESSAGE + limits.output_mb * MB))
        self.status, self.folder, self.limits = status, folder, limits
        self.ended, self.forbidden = "", list[str]()
        self.cut_short: CutShort | None = None
        self.pid: int = self.wire.receive()["pid"]  # sent before any code of the student's has run
        self.wire = Wire(end, self.wire.longest, self.patience)
        self.meter, self.seconds, self.deadline = Meter(self.pid), 0.0, float("inf")
        self.grace = self.interrupted = self.heard = self.next_reading = self.next_count = 0.0
        size, count = contents(folder, float("inf"))
        self.room, self.most_files = size + limits.file_mb * MB, count + MOST_FILES

    def end(self, reason: str = "It was stopped.") -> None:
        if not self.ended:
            self.ended = reason
            self.meter.stop()
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)
            self.wire.end.close()
            self.status.close()

    def halt(self, reason: str) -> NoReturn:
        self.end(reason)
        raise Halted(self.ended) from None

    def patience(self, has_waited: bool) -> None:
        if has_waited:
            self.meter.waited(since=self.heard)
        self.heard = now = time.monotonic()
        if now < self.next_reading:
            return
        self.next_reading, over = now + TICK / 2, self.meter.read() - self.deadline
        if over > self.grace:
            self.halt(str(OutOfTime(self.seconds)))
        if over > 0 and now > self.interrupted + INTERRUPT_PAUSE:
            self.interrupted = now
            with suppress(ProcessLookupError):
                os.kill(self.pid, INTERRUPT)
        if now > self.next_count:
            self.count_what_it_holds()

    def count_what_it_holds(self) -> None:
        began = time.thread_time()
        size, count = contents(self.folder, self.most_files)
        if size > self.room or count > self.most_files:
            self.halt(f"It wrote over {self.limits.file_mb:g} MB of files, or too many of them.")
        if self.meter.thread_count() > MOST_THREADS:
            self.halt(f"It started over {MOST_THREADS} threads.")
        # In a large folder, counting may take a tenth of the time and no more.
        self.next_count = time.monotonic() + max(TICK, 10 * (time.thread_time() - began))

    def run(self, source: str, seconds: float) -> tuple[Any, bool]:
        """Return a cell's outputs, and whether it had to be interrupted."""
        self.interrupted = 0
        reply = self.ask({"do": "run", "source": source, "seconds": seconds})
        if "outputs" not in reply:  # and so is no proof that the cell passed
            self.halt(STOPPED)
        return reply["outputs"], bool(self.interrupted)

    def ask(self, request: Message) -> Message:
        if self.ended:
            raise Halted(self.ended)
        outer, self.seconds = self.deadline, request.get("seconds", self.limits.cell_seconds)
        self.deadline = min(outer, self.meter.read() + self.seconds)
        self.grace = GRACE * (request["do"] == "run")
        try:
            try:
                reply = super().ask(request)
            except Gone:
                self.learn_why_it_has_gone()
                raise
        except Broken:
            self.halt(STOPPED)
        except BaseException as error:  # the two ends are out of step now
            self.end(str(error) or "It was stopped.")
            raise
        finally:
            self.deadline = outer
        if "out of memory" in reply:
            self.halt(f"It used more than {self.limits.memory_mb:g} MB of memory.")
        if isinstance(tried := reply.get("forbidden"), list):
            self.forbidden += [str(what)[:200] for what in tried[:MOST_TOLD]]
        return reply

    def learn_why_it_has_gone(self) -> None:
        try:
            require_not_killed(Wire(self.status, MB, self.patience).receive()["status"])
        except CutShort as cause:
            self.cut_short = cause
        except Gone:
            self.cut_short = CutShort("The grader's own process stopped.")

    def result(self, reply: Message) -> Any:
        try:
            return super().result(reply)
        except Broken:
            self.halt("Its result cannot be read as numbers, text or a formula.")

    def call(self, index: int, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        with unwatched() as watch:
            forbid = list(watch.patterns) if watch else []
            reply = self.ask(self.call_for(index, args, kwargs) | {"forbid": forbid})
            with suppress(Exception):
                if watch:
                    watch.found += map(str, reply["used"])
                for position, new in reply["changed"]:
                    overwrite(args[position], self.unpack(new))
                print(str(reply["printed"]), end="")
            return self.result(reply)

    def serve(self, request: Message) -> Message:
        """A function that a test has handed over may be called, and not looked into."""
        index = request.get("of")
        if request["do"] == "call" and isinstance(index, int) and index in self.lent:
            try:
                args, kwargs = self.arguments(request)
                floats = to_bytes(value := self.lent[index](*args, **kwargs))
                return {"floats": floats} if floats else {"value": self.pack(value)}
            except Halted:
                raise
            except BaseException as error:
                return {"error": self.pack_error(error)}
        reason = (
            f"a function that the test passes in can only be called, and has no "
            f"`.{str(request.get('name'))[:80]}`. Does an argument have the name of a module?"
        )
        return {"error": self.pack_error(AttributeError(reason))}


def overwrite(mine: Any, theirs: Any) -> None:
    """Repeat a change that the student's function made to its argument."""
    if isinstance(mine, np.ndarray):
        np.copyto(mine, theirs)
    elif isinstance(mine, list):
        mine[:] = theirs
    elif isinstance(mine, dict | set):
        mine.clear()
        mine.update(theirs)


def contents(folder: Path, most: float) -> tuple[float, int]:
    """Return the bytes in a folder, infinite if it hides some, and its entries, up to `most`."""
    size, entries = 0, [*os.scandir(folder)]
    for entry in entries:
        try:
            size += entry.stat(follow_symlinks=False).st_size
            if entry.is_dir(follow_symlinks=False):
                entries += os.scandir(entry)
        except FileNotFoundError:
            continue
        except OSError:
            return float("inf"), len(entries)
        if len(entries) > most:
            break
    return size, len(entries)
