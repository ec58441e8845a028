"""How much time a process has used, whatever else the machine is doing."""

import ctypes
import time
from contextlib import suppress

import psutil

from newtonkit.checks.supervision import SLEEP_FACTOR
from newtonkit.course.running.sandbox import LIBC
from newtonkit.course.running.wire import TICK

LONGEST_WAIT = 4 * TICK  # if a wait took longer, it was the watcher that the machine held up


def processor_clock(pid: int) -> int | None:
    """Where there is one, it is far quicker to read than psutil's times."""
    clock = ctypes.c_int()
    find = getattr(LIBC, "clock_getcpuclockid", None)
    return clock.value if find and find(pid, ctypes.byref(clock)) == 0 else None


class Meter:
    """Counts processor time, and sleep at a discount. Waiting for a core or a disk is free."""

    def __init__(self, pid: int) -> None:
        self.process: psutil.Process | None = psutil.Process(pid)
        self.clock, self.busy, self.asleep = processor_clock(pid), 0.0, 0.0

    def read(self) -> float:
        with suppress(psutil.Error, OSError):
            if self.process and self.clock is not None:
                self.busy = time.clock_gettime(self.clock)
            elif self.process:
                times = self.process.cpu_times()
                self.busy = times.user + times.system
        return self.busy + self.asleep / SLEEP_FACTOR

    def stop(self) -> None:
        self.read()
        self.process = None

    def waited(self, since: float) -> None:
        """Note that nothing has been heard from the process since this moment."""
        with suppress(psutil.Error):
            if all(thread.status() == psutil.STATUS_SLEEPING for thread in self.threads()):
                self.asleep += min(time.monotonic() - since, LONGEST_WAIT)

    def threads(self) -> list[psutil.Process]:
        if self.process and psutil.LINUX and self.process.num_threads() > 1:
            return [psutil.Process(thread.id) for thread in self.process.threads()]
        return [self.process] if self.process else []

    def thread_count(self) -> int:
        with suppress(psutil.Error):
            return self.process.num_threads() if self.process else 0
        return 0
