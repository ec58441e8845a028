"""nbgrader's own exchange: the folders that `nbgrader submit` leaves in it."""

from newtonkit.course.lms.archive import Entry
from newtonkit.course.lms.person import Person
from newtonkit.course.lms.system import Attempt, Context, System, Told


class Exchange(System):
    name, rank = "exchange", 4
    file_name = r"(?P<id>[^+]+)\+(?P<hw>[^+]+)\+(?P<time>\d{4}-\d\d-\d\d [^+]+)(?:\+.*)?"
    writes_timestamp = True

    def attempt(self, told: Told, entry: Entry, context: Context) -> Attempt | None:
        if told["hw"] != context.hw:
            return None
        return Attempt(entry.parts[0], Person(told["id"]), self.name, told["time"], told["time"])
