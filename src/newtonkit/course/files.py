"""Read text that anything may have saved, and write files that a kill cannot leave half done."""

import codecs
import json
import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from newtonkit.course.errors import CourseError

Record = TypeVar("Record")
DEBRIS = (".", "__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DAMAGED = "utf8"  # another name for the same codec
ENCODINGS = {
    DAMAGED: "UTF-8, though some of its bytes are damaged",
    "utf-8-sig": "UTF-8 with a byte-order mark",
    **dict.fromkeys(["cp1252", "latin-1"], "Western European text, since it is not Unicode"),
}


def decode(data: bytes) -> tuple[str, str]:
    """Return the text and its encoding. What is not Unicode is taken for Western European."""
    guesses = [encoding for mark, encoding in MARKS.items() if data.startswith(mark)]
    if data[:4].count(0) == 2:
        guesses.append("utf-16-le" if data[0] else "utf-16-be")
    for encoding in [*guesses, "utf-8"]:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding), encoding
    mended = data.decode("utf-8-sig", "replace")
    if 2 * mended.count("\ufffd") <= sum(not letter.isascii() for letter in mended):
        return mended, DAMAGED
    with suppress(UnicodeDecodeError):
        return data.decode("cp1252"), "cp1252"
    return data.decode("latin-1"), "latin-1"


def letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def printable(line: str) -> str:
    """Keep a control character in a student's text from acting on the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in line)


def read_record(kind: type[Record], path: Path) -> Record:
    """Read a dataclass from its JSON file. Until there is one, it has its defaults."""
    try:
        return kind(**json.loads(path.read_bytes())) if path.exists() else kind()
    except (ValueError, TypeError) as error:
        raise CourseError(f"{path} is damaged: {error}") from None


def write(path: Path, content: bytes | str) -> None:
    """Replace the file in one step. Text becomes UTF-8."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(".unfinished")
    unfinished.write_bytes(
        content.encode(errors="replace") if isinstance(content, str) else content
    )
    unfinished.replace(path)


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Keep a second command from changing a course at the same time, where the system can."""
    if os.name != "posix":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CourseError(f"Another newtonkit command is at work in {folder}.") from None
        except OSError:
            pass  # some network file systems have no locks
        yield
    finally:
        os.close(handle)
