"""Find the notebook in what a student handed in."""

from pathlib import Path

from nbgrader import utils

from newtonkit.course.errors import CourseError
from newtonkit.course.marking.master import Master
from newtonkit.course.marking.recognize import require_this_assignment, text
from newtonkit.course.marking.repair import Work, arrange, listed
from newtonkit.course.notebooks import read_notebook
from newtonkit.course.records.handed_in import own_files, size_mb
from newtonkit.course.running.limits import Limits


def open_submission(
    master: Master, expected: str, folder: Path, limits: Limits
) -> tuple[Work, dict[str, Path]]:
    """Return the notebook with the most answers, repaired, and the other files beside it."""
    files = own_files(folder)
    if (size := size_mb(files)) > limits.submission_mb:
        largest = max(files, key=lambda name: files[name].stat().st_size)
        raise CourseError(
            f"With {largest} it is {size:.0f} MB, and the limit is {limits.submission_mb:g} MB."
        )
    found, faults = {}, []
    for name in (name for name in files if ".ipynb" in name.lower() or name.endswith(".json")):
        try:
            repairs: list[str] = []
            notebook = read_notebook(files[name], repairs)
            require_this_assignment(master, notebook, name)
            found[name] = arrange(master, notebook)
            found[name].notes[:0] = repairs
        except CourseError as fault:
            faults += [str(fault)] * (not name.endswith(".json"))
    if not found:
        held = listed([*files]) or "no file (links are not followed)"
        raise CourseError(" ".join(faults[:3]) or f"There is no notebook. The folder holds {held}.")

    name = max(found, key=lambda name: (answered(master, found[name]), name == expected, name))
    work = found.pop(name)
    if found:
        work.notes.append(
            f"{name} was graded, and has as many answers as {listed([*found])} or more."
        )
    elif name != expected:
        work.notes.append(f"The notebook was handed in as {name}.")
    work.notes += [f"Another file was passed over: {fault}" for fault in faults[:3]]
    home = files[name].parent
    beside = [path for path in files.values() if path.is_relative_to(home)]
    return work, {
        path.relative_to(home).as_posix(): path for path in beside if ".ipynb" not in path.name
    }


def answered(master: Master, work: Work) -> int:
    stubs = {text(cell) for cell in master.released.cells}
    return sum(
        utils.is_solution(p.cell) and text(p.cell) not in stubs
        for p in work.cells
        if p.index is not None
    )
