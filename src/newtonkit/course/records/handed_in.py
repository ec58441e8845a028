"""The files that a student handed in."""

import hashlib
import os
from pathlib import Path

from newtonkit.course.files import DEBRIS
from newtonkit.course.running.limits import MB
from newtonkit.course.times import TIMESTAMP


def own_files(folder: Path) -> dict[str, Path]:
    """Return the student's files by relative name. A link could lead to the master, and is none."""
    found = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(DEBRIS)]
        for path in (Path(parent, name) for name in names if not name.startswith(DEBRIS)):
            if path.is_file() and not path.is_symlink():
                found[path.relative_to(folder).as_posix()] = path
    found.pop(TIMESTAMP, None)
    return dict(sorted(found.items()))


def digest_of(folder: Path) -> str:
    digest = hashlib.sha256()
    for name, path in own_files(folder).items():
        with path.open("rb") as file:
            digest.update(ascii(name).encode() + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def size_mb(files: dict[str, Path]) -> float:
    return sum(path.stat().st_size for path in files.values()) / MB
