"""Grade everything in `submitted/`. One student's trouble never stops another's grading."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.converters import autograde, student_version
from newtonkit.course.errors import CourseError
from newtonkit.course.fingerprint import fingerprint, stamp, stamp_file
from newtonkit.course.layout import Course
from newtonkit.course.notebooks import cell_id, read_notebook, require_sound_metadata
from newtonkit.course.pages import write_pages
from newtonkit.course.standing import Standing, standings

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Grading:
    """The class's standing, and why any submission could not be graded, by student id."""

    standings: dict[str, Standing]
    troubles: dict[str, str]
    report: Path


def grade(course: Course, hw: str, *, force: bool = False, progress: Progress = print) -> Grading:
    """Grade what is new or changed, or everything if `force`. Marks given by hand are kept."""
    master, students = course.master(hw), course.submitters(hw)
    if not students:
        example = course.submitted(hw, "STUDENT_ID") / master.name
        raise CourseError(f"There is nothing to grade. Put each student's work at {example}.")
    with student_version(course, hw) as fresh:  # so that the gradebook has the current tests
        released = read_notebook(fresh / master.name)
    scored = {s for s, row in standings(course, hw).items() if row.raw_score is not None}

    troubles = {}
    for number, student in enumerate(students, start=1):
        try:
            current = fingerprint(course, hw, student)
            if force or student not in scored or stamp(course, hw, student) != current:
                progress(f"Grading {student} ({number} of {len(students)})")
                require_gradable(course.submitted(hw, student) / master.name, released)
                autograde(course, hw, student)
                stamp_file(course, hw, student).write_text(current)
        except (CourseError, OSError) as trouble:
            troubles[student] = str(trouble)

    rows = standings(course, hw)
    write_pages(course, hw, rows, troubles)
    return Grading(rows, troubles, course.report(hw))


def require_gradable(path: Path, released: NotebookNode) -> None:
    """Raise where nbgrader would give up, or would silently leave out a question."""
    if not path.exists():
        found = ", ".join(sorted(other.name for other in path.parent.iterdir())) or "nothing"
        raise CourseError(f"There is no {path.name}. The folder holds {found}.")
    notebook = read_notebook(path)
    require_sound_metadata(notebook, path.name)
    present = {role(cell) for cell in notebook.cells}
    graded = filter(utils.is_grade, released.cells)
    if lost := [cell_id(cell) for cell in graded if role(cell) not in present]:
        listed = ", ".join(lost[:3]) + (f" and {len(lost) - 3} more" if lost[3:] else "")
        raise CourseError(f"{path.name} lacks the graded cells {listed}.")


def role(cell: NotebookNode) -> tuple[str, bool, bool]:
    return cell_id(cell), utils.is_grade(cell), utils.is_solution(cell)
