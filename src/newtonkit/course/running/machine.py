"""Tell a failure that the machine caused from one that the student's code did."""

import mmap
import os
import re
import resource
import shutil
import signal
from pathlib import Path
from tempfile import TemporaryFile

from newtonkit.course.errors import CutShort
from newtonkit.course.running.limits import MB, Limits

DISK_RESERVE_MB = 20  # with less than this free, ordinary code may fail to write its files
# Confined code can send no signal, and a crash of its own ends it with a different one.
FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
# What Python says when the system is short of something. Code can say the same on purpose.
SHORTAGE = re.compile(
    "MemoryError|MB of memory|Cannot allocate memory|failed to map segment|No space left on device"
    "|Disk quota exceeded|File too large|Too many open files in system|can't start new thread"
)


def require_not_killed(status: int) -> None:
    if os.WIFSIGNALED(status) and os.WTERMSIG(status) in FROM_OUTSIDE:
        raise CutShort("Its process was ended from outside, as happens when memory runs out.")


def require_disk(folder: Path) -> None:
    if shutil.disk_usage(folder).free < DISK_RESERVE_MB * MB:
        raise CutShort(f"The disk with {folder.parents[1]} is full.")


def require_allowance(folder: Path, limits: Limits) -> None:
    """Raise unless the machine can give a submission all that the limits promise it."""
    if 0 <= resource.getrlimit(resource.RLIMIT_FSIZE)[1] < limits.file_mb * MB:
        raise CutShort("This account's limit on the size of a file is below Limits.file_mb.")
    try:
        with TemporaryFile(dir=folder) as file:  # a quota shows only in writing
            for _ in range(int(limits.file_mb)):
                file.write(bytes(MB))
    except OSError:
        raise CutShort(f"The disk with {folder.parents[1]} is full.") from None
    if not can_allocate(limits.memory_mb):
        raise CutShort(f"The machine cannot spare {limits.memory_mb:g} MB of memory.")


def can_allocate(megabytes: float) -> bool:
    try:
        mmap.mmap(-1, int(megabytes * MB), flags=mmap.MAP_PRIVATE).close()
    except (OSError, MemoryError):
        return False
    return True
