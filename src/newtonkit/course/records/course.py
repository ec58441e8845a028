"""Where things are in a course folder."""

import os
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import cached_property
from pathlib import Path

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from sqlalchemy.exc import DBAPIError, SAWarning
from traitlets.config.loader import Config, PyFileConfigLoader

from newtonkit.course.config import configure
from newtonkit.course.errors import CourseError
from newtonkit.course.running.limits import Limits

CONFIG_FILE = "nbgrader_config.py"
STOCK_FOLDERS = {"source_directory": "source", "release_directory": "release"}


class Course:
    """An instructor's course: the masters, and the class data in nbgrader's layout."""

    def __init__(self, root: Path, *, db_url: str | None = None) -> None:
        self.root = root.resolve()
        if not self.root.is_dir():
            raise CourseError(f"There is no folder {root}.")
        self.config = Config()
        configure(self.config)
        if (self.root / "source").is_dir() and not (self.root / "solutions").exists():
            self.config.CourseDirectory.update(STOCK_FOLDERS)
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
        return sorted({master.parent.name for master in self.solutions.glob("[!.]*/[!.]*.ipynb")})

    def files(self, folder: Path) -> dict[str, bytes]:
        """Return the content of each file that is not to be ignored, by relative path."""
        # nbgrader's own search is by glob, which misreads a folder with brackets in its name.
        ignored, found = shutil.ignore_patterns(*self.nbgrader.ignore), []
        for parent, folders, names in os.walk(folder, followlinks=True):
            folders[:] = {*folders} - ignored(parent, folders)
            above = [path.resolve() for path in (Path(parent), *Path(parent).parents)]
            for link in (Path(parent, name) for name in folders):
                if any(path.is_relative_to(link.resolve()) for path in above):
                    raise CourseError(f"{link} is a link to a folder that holds it.")
            found += [Path(parent, name) for name in {*names} - ignored(parent, names)]
        if broken := [path for path in found if not path.exists()]:
            raise CourseError(f"{broken[0]} is a link to something that is not there.")
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in sorted(found)}

    @contextmanager
    def gradebook(self) -> Iterator[Gradebook]:
        try:
            self.create_gradebook()
            with (
                warnings.catch_warnings(action="ignore", category=SAWarning),  # nbgrader's own
                Gradebook(self.nbgrader.db_url, self.nbgrader.course_id) as gradebook,
            ):
                yield gradebook
        except DBAPIError as error:
            raise CourseError(
                f"The gradebook in {self.root} cannot be used: {error.orig}."
            ) from None

    def create_gradebook(self) -> None:
        """nbgrader creates one in several steps, so take them under another name."""
        name = self.nbgrader.db_url.removeprefix("sqlite:///")
        if name != self.nbgrader.db_url and not Path(name).exists():
            unfinished = Path(f"{name}.new")
            unfinished.unlink(missing_ok=True)
            Gradebook(f"sqlite:///{unfinished}", self.nbgrader.course_id).close()
            unfinished.replace(name)

    def require_sound_limits(self) -> None:
        known, chosen = [field.name for field in fields(Limits)], self.config.get("Limits", {})
        for name, value in chosen.items():
            if name not in known:
                raise CourseError(
                    f"{CONFIG_FILE} sets Limits.{name}. There are: {', '.join(known)}."
                )
            if not isinstance(value, int | float) or not 0 < value < 1e8:
                raise CourseError(f"{CONFIG_FILE}: Limits.{name} must be a positive number.")

    @cached_property
    def limits(self) -> Limits:
        """The course's own. `Rules` adds what nbgrader's settings say of time."""
        self.require_sound_limits()
        return Limits(**self.config.get("Limits", {}))
