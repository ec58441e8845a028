"""The files in a zip or a folder, listed without unpacking any."""

import os
import re
import shutil
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from newtonkit.course.errors import CourseError
from newtonkit.course.files import DEBRIS

UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, BadZipFile, zlib.error)
ENCRYPTED, UTF8 = 0x1, 0x800


@dataclass(frozen=True)
class Entry:
    """`fault` says why the file must not be unpacked. `written` orders one zip after another."""

    parts: tuple[str, ...]
    size: int
    open: Callable[[], IO[bytes]]
    fault: str = ""
    written: str = ""

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    def unpack(self, folder: Path) -> None:
        """Write the file under `folder`, beside any that has its name already."""
        path = folder.joinpath(*map(short, self.parts))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            while path.exists():
                path = path.with_stem(f"{path.stem}+")
            with self.open() as source, path.open("wb") as copy:
                shutil.copyfileobj(source, copy)
        except UNREADABLE as error:
            reason = getattr(error, "strerror", None) or error
            raise CourseError(f"{self.name} cannot be unpacked: {reason}.") from None


def short(name: str) -> str:
    """Fit a name to any file system's length, and keep its ending."""
    while len(name.encode(errors="replace")) > 200:
        name = name[:-11] + name[-10:]
    return name


@contextmanager
def listing(path: Path) -> Iterator[list[Entry]]:
    if not path.exists():
        raise CourseError(f"There is no file or folder {path}.")
    if path.is_dir():
        yield wanted([*walk(path)])
    elif path.suffix.lower() == ".ipynb":
        yield [on_disk(path.resolve(), (path.name,))]
    else:
        try:
            archive = ZipFile(path)
        except UNREADABLE as error:
            raise CourseError(f"{path.name} is not a zip, or is cut short ({error}).") from None
        with archive:
            yield wanted([zipped(archive, e) for e in archive.infolist() if is_file(e)])


def wanted(entries: list[Entry]) -> list[Entry]:
    def is_debris(entry: Entry) -> bool:
        return any(part.startswith(DEBRIS) and part != ".." for part in entry.parts)

    return sorted((e for e in entries if e.parts and not is_debris(e)), key=lambda e: e.parts)


def walk(folder: Path) -> Iterator[Entry]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(DEBRIS)]
        for name in names + [name for name in folders if Path(parent, name).is_symlink()]:
            yield on_disk(Path(parent, name), Path(parent, name).relative_to(folder).parts)


def on_disk(path: Path, parts: tuple[str, ...]) -> Entry:
    fault = "" if path.is_file() and not path.is_symlink() else "it is a link, or no ordinary file"
    parts = tuple(part.encode(errors="replace").decode() for part in parts)
    return Entry(parts, path.lstat().st_size, lambda: path.open("rb"), fault)


def is_file(info: ZipInfo) -> bool:
    return not info.filename.endswith(("/", "\\"))


def zipped(archive: ZipFile, info: ZipInfo) -> Entry:
    name = info.filename
    if not info.flag_bits & UTF8:  # many programs write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    parts = [
        p for p in re.split(r"[/\\]", unicodedata.normalize("NFC", name)) if p not in ("", ".")
    ]
    faults = {
        "its path leads out of its folder": ".." in parts or re.match(r"[/\\]|\w:[/\\]", name),
        "it has a password": info.flag_bits & ENCRYPTED,
        # Python unpacks the other methods without regard to the size that the zip declares.
        "it is compressed in an unusual way": info.compress_type not in (ZIP_STORED, ZIP_DEFLATED),
        "it is too many folders deep": len(parts) > 30,
    }
    fault = next((fault for fault, holds in faults.items() if holds), "")
    written = "".join(f"{number:04}" for number in info.date_time)
    return Entry(tuple(parts), info.file_size, partial(archive.open, info), fault, written)
