"""What there is to know about one learning management system (LMS)."""

from collections.abc import Callable
from dataclasses import dataclass, field

from newtonkit.course.lms.archive import Entry
from newtonkit.course.lms.person import Person
from newtonkit.course.lms.sheet import Sheet
from newtonkit.course.lms.table import Table

Told = dict[str, str]  # the groups of `System.file_name`, for one name


@dataclass
class Attempt:
    """One handing in. Of two in the same `form`, that with the greater `order` is the later.

    `source` is its name in the download. `person` is `None` if that name tells nothing.
    """

    source: str
    person: Person | None
    form: str = "plain"
    order: str = ""
    time: str = ""
    late: bool = False
    entries: list[Entry] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Context:
    """The download that a file is in. `told` has every name in it that is in this system's form."""

    hw: str
    told: list[Told]
    is_student: Callable[[str], bool]


class System:
    """To add a system, put a subclass of this in a file of its own in `systems/`."""

    name: str
    rank = 100  # systems are listed, and tried, in this order
    file_name: str  # a pattern for the names at the top of its download; `file` is the student's
    default_file = ""  # what to call a file whose name has no `file` in it
    is_loose = False  # whether that pattern fits other systems' names too, and so is tried last
    counts_attempts = True  # whether its download tells one attempt from another
    writes_timestamp = False  # whether a timestamp.txt in its download is its own
    template = ""  # which of its files `export` fills in, if any
    caps_scores = False  # whether it refuses a score above the maximum
    one_assignment_a_sheet = False
    remedy = "Add them"  # what makes the class know a student whom its download names

    def sheet(self, table: Table, header: int, body: list[int]) -> Sheet | None:
        """Return the table as this system's file of grades, if it is one with this header row."""
        return None

    def attempt(self, told: Told, entry: Entry, context: Context) -> Attempt | None:
        """Say whose the file is and when it came, or `None` if it is for another assignment."""
        raise NotImplementedError

    def join(self, attempts: list[Attempt]) -> list[Attempt]:
        """Merge those of the attempts, which are in order, that are parts of one."""
        return attempts
