"""One assignment of a course, and where its files are."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from newtonkit.course.errors import CourseError
from newtonkit.course.records.course import Course


@dataclass(frozen=True)
class Assignment:
    """The gradebook may know one whose master is gone, so only `find` insists on a master."""

    course: Course
    name: str

    @classmethod
    def find(cls, course: Course, name: str) -> Self:
        if name not in course.assignments():
            known = ", ".join(course.assignments()) or "none"
            raise CourseError(
                f"There is no assignment {name!r} in {course.solutions}. It has: {known}."
            )
        return cls(course, name)

    @property
    def source(self) -> Path:
        return self.course.solutions / self.name

    @property
    def master(self) -> Path:
        first, *others = sorted(self.source.glob("[!.]*.ipynb"))
        if others:
            names = ", ".join(path.name for path in (first, *others))
            raise CourseError(f"{first.parent} must hold exactly one notebook, but has {names}.")
        return first

    @property
    def released(self) -> Path:
        return self.course.exercises / self.name

    @property
    def handout(self) -> Path:
        return self.course.root / "handouts" / f"{self.name}.zip"

    @property
    def collected(self) -> Path:
        """Where `collect` keeps earlier attempts, and files that are nobody's."""
        return self.course.root / "collected" / self.name

    @property
    def report(self) -> Path:
        return self.course.root / "reports" / f"{self.name}.html"

    def submitted(self, student: str) -> Path:
        return Path(self.course.root, self.course.nbgrader.submitted_directory, student, self.name)

    def autograded(self, student: str) -> Path:
        return Path(self.course.root, self.course.nbgrader.autograded_directory, student, self.name)

    def feedback(self, student: str) -> Path:
        folder = Path(self.course.root, self.course.nbgrader.feedback_directory, student, self.name)
        return folder / self.master.with_suffix(".html").name

    def submitters(self) -> list[str]:
        """Return the ids of the students who have handed it in."""
        folders = Path(self.course.root, self.course.nbgrader.submitted_directory).glob("[!.]*")
        return sorted(folder.name for folder in folders if (folder / self.name).is_dir())
