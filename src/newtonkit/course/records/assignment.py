"""One assignment of a course, and where its files are."""

import shutil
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
    def masters(self) -> list[Path]:
        """Its notebooks, in the order in which nbgrader runs them."""
        ignored = shutil.ignore_patterns(*self.course.nbgrader.ignore)
        names = [path.name for path in self.source.glob("[!.]*.ipynb")]
        return [self.source / name for name in sorted({*names} - ignored(self.source, names))]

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
        """The student's page, which has the name of the first notebook."""
        folder = Path(self.course.root, self.course.nbgrader.feedback_directory, student, self.name)
        return folder / f"{self.masters[0].stem}.html"

    def submitters(self) -> list[str]:
        """Return the ids of the students who have handed it in."""
        folders = Path(self.course.root, self.course.nbgrader.submitted_directory).glob("[!.]*")
        return sorted(folder.name for folder in folders if (folder / self.name).is_dir())
