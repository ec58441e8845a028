"""Where things are in a course folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import find_all_files
from sqlalchemy.exc import DBAPIError
from traitlets.config.loader import Config, PyFileConfigLoader

from newtonkit.course.config import configure
from newtonkit.course.errors import CourseError

CONFIG_FILE = "nbgrader_config.py"


class Course:
    """An instructor's course: the masters, and the class data in nbgrader's layout."""

    def __init__(self, root: Path, *, db_url: str | None = None) -> None:
        self.root = root.resolve()
        if not self.root.is_dir():
            raise CourseError(f"There is no folder {root}.")
        self.config = Config()
        configure(self.config)
        if (self.root / CONFIG_FILE).exists():
            try:
                self.config.merge(PyFileConfigLoader(CONFIG_FILE, str(self.root)).load_config())
            except Exception as error:  # the file is the instructor's own Python
                raise CourseError(f"{self.root / CONFIG_FILE} cannot be loaded: {error}") from None
        self.config.CourseDirectory.root = str(self.root)
        if db_url:
            self.config.CourseDirectory.db_url = db_url
        self.nbgrader = CourseDirectory(config=self.config)
        self.solutions: Path = self.root / self.nbgrader.source_directory
        self.exercises: Path = self.root / self.nbgrader.release_directory
        if not self.solutions.is_dir():
            raise CourseError(
                f"{self.root} has no {self.solutions.name}/ folder. This command needs the "
                "instructor's edition: run it in a clone of the repository, or pass --course."
            )

    def assignments(self) -> list[str]:
        return sorted({master.parent.name for master in self.solutions.glob("[!.]*/*.ipynb")})

    def master(self, hw: str) -> Path:
        if hw not in self.assignments():
            known = ", ".join(self.assignments()) or "none"
            raise CourseError(
                f"There is no assignment {hw!r} in {self.solutions}. It has: {known}."
            )
        first, *others = sorted((self.solutions / hw).glob("[!.]*.ipynb"))
        if others:
            names = ", ".join(path.name for path in (first, *others))
            raise CourseError(f"{first.parent} must hold exactly one notebook, but has {names}.")
        return first

    def files(self, folder: Path) -> dict[str, bytes]:
        """Return the content of each file that nbgrader would copy, by relative path."""
        paths = sorted(map(Path, find_all_files(str(folder), self.nbgrader.ignore)))
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}

    def submitted(self, hw: str, student: str) -> Path:
        return Path(self.root, self.nbgrader.submitted_directory, student, hw)

    def autograded(self, hw: str, student: str) -> Path:
        return Path(self.root, self.nbgrader.autograded_directory, student, hw)

    def feedback(self, hw: str, student: str) -> Path:
        page = self.master(hw).with_suffix(".html").name
        return Path(self.root, self.nbgrader.feedback_directory, student, hw, page)

    def report(self, hw: str) -> Path:
        return self.root / "reports" / f"{hw}.html"

    def handout(self, hw: str) -> Path:
        return self.root / "handouts" / f"{hw}.zip"

    def submitters(self, hw: str) -> list[str]:
        """Return the ids of the students who have handed this assignment in."""
        folders = Path(self.root, self.nbgrader.submitted_directory).glob("[!.]*")
        return sorted(folder.name for folder in folders if (folder / hw).is_dir())

    @contextmanager
    def gradebook(self) -> Iterator[Gradebook]:
        try:
            with Gradebook(self.nbgrader.db_url, self.nbgrader.course_id) as gradebook:
                yield gradebook
        except DBAPIError as error:
            raise CourseError(
                f"The gradebook in {self.root} cannot be used: {error.orig}."
            ) from None
