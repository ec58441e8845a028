"""The whole cycle on a made-up class, described in the course's `demo/HW.toml`."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbgrader import utils

from newtonkit.course.converters import scratch_copy
from newtonkit.course.errors import CourseError
from newtonkit.course.export import export
from newtonkit.course.grade import Grading, Progress, grade
from newtonkit.course.layout import Course
from newtonkit.course.notebooks import cell_id, read_notebook
from newtonkit.course.release import release


@dataclass(frozen=True)
class Demo:
    gradings: dict[str, Grading]
    grades: Path


def hand_in(
    course: Course, hw: str, student: str, answers: Mapping[str, str], *, rest: str = "right"
) -> Path:
    """Submit the released notebook with these answers, by cell, and the `rest` right or blank."""
    master = course.master(hw)
    right = {
        cell_id(cell): re.sub(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?", "", cell.source).rstrip()
        for cell in filter(utils.is_solution, read_notebook(master).cells)
    }
    if unknown := sorted(answers.keys() - right.keys()):
        raise CourseError(f"{master.name} has no answer cell {unknown[0]!r}.")
    sources = {**(right if rest == "right" else {}), **answers}
    notebook = read_notebook(course.exercises / hw / master.name)
    for cell in notebook.cells:
        cell.source = sources.get(cell_id(cell), cell.source)
    path = course.submitted(hw, student) / master.name
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def demo(course: Course, *, progress: Progress = print) -> Demo:
    """Release, hand in, grade and export in `_build/demo`, which is made anew."""
    try:
        classes = {
            path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
            for path in sorted((course.root / "demo").glob("*.toml"))
        }
    except tomllib.TOMLDecodeError as error:
        raise CourseError(f"A file in {course.root / 'demo'} is not TOML: {error}") from None
    if not classes:
        raise CourseError(f"{course.root} has no made-up class in demo/.")
    root = course.root / "_build" / "demo"
    if root.exists():
        utils.rmtree(str(root))
    scratch, gradings = scratch_copy(course, list(classes), root), {}
    for hw, students in classes.items():
        progress(f"Releasing {hw}")
        release(scratch, hw)
        for student, work in students.items():
            hand_in(scratch, hw, student, work.get("answers", {}), rest=work.get("rest", "right"))
        gradings[hw] = grade(scratch, hw, progress=progress)
    return Demo(gradings, export(scratch))
