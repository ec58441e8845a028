"""Keep every attempt: the latest in `submitted/`, and the others in `collected/`."""

import hashlib
import json
import shutil
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from newtonkit.course.files import letters, write
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.handed_in import digest_of
from newtonkit.course.times import TIMESTAMP

FILE = ".attempt.json"


@dataclass(frozen=True)
class Receipt:
    """How an attempt arrived. `digest` stays the same if the instructor mends its files.

    `refusal` says why it is not in `submitted/`. The other fields are those of a download's
    `Attempt`.
    """

    digest: str = ""
    source: str = ""
    form: str = ""
    order: str = ""
    time: str = ""
    late: bool = False
    notes: list[str] = field(default_factory=list)
    refusal: str = ""

    @classmethod
    def of(cls, folder: Path) -> Self:
        """Work that `collect` did not bring has an empty receipt."""
        try:
            return cls(**json.loads((folder / FILE).read_bytes()))
        except (OSError, ValueError, TypeError):
            return cls()

    def save(self, folder: Path) -> None:
        if self.time and self.time != self.of(folder).time:
            write(folder / TIMESTAMP, self.time)
        write(folder / FILE, json.dumps(asdict(self)))

    def is_same_as(self, folder: Path, counts_attempts: bool) -> bool:
        other = self.of(folder)
        same_order = self.order == other.order or not (counts_attempts and self.form == other.form)
        return same_order and self.digest == (other.digest or digest_of(folder))


def earlier_attempts(assignment: Assignment, student: str) -> list[Path]:
    return sorted((assignment.collected / "earlier" / student).glob("[!.]*"))


def unmatched(assignment: Assignment) -> dict[Path, Receipt]:
    folders = sorted((assignment.collected / "unmatched").glob("[!.]*/"))
    return {folder: Receipt.of(folder) for folder in folders}


def move(folder: Path, to: Path) -> None:
    to.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(folder, to)


def file_away(
    assignment: Assignment, student: str, arrived: Path, receipt: Receipt, *, counts_attempts: bool
) -> str:
    """Move a folder to where it belongs, and say if it is "new", "unchanged" or "earlier"."""
    current, earlier = assignment.submitted(student), earlier_attempts(assignment, student)
    if current.exists() and receipt.is_same_as(current, counts_attempts):
        receipt.save(current)
        return "unchanged"
    if current.exists() and any(receipt.is_same_as(old, counts_attempts) for old in earlier):
        return "earlier"
    receipt.save(arrived)
    if current.exists():
        number = 1 + max((int(f.name) for f in earlier if f.name.isdecimal()), default=0)
        shelf, held = assignment.collected / "earlier" / student / str(number), Receipt.of(current)
        if receipt.form == held.form and "" < receipt.order < held.order:
            move(arrived, shelf)
            return "earlier"
        move(current, shelf)
    move(arrived, current)
    return "new"


def set_apart(assignment: Assignment, arrived: Path, receipt: Receipt) -> Path:
    """Keep what is nobody's, under a name that the same files always get."""
    mark = hashlib.sha256(ascii([receipt.source, receipt.digest]).encode()).hexdigest()[:8]
    folder = assignment.collected / "unmatched" / f"{letters(receipt.source)[:40]}-{mark}"
    receipt.save(folder if folder.exists() else arrived)
    if not folder.exists():
        move(arrived, folder)
    return folder
