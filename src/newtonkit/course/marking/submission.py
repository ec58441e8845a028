"""Find the notebooks in what a student handed in."""

from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.errors import CourseError
from newtonkit.course.marking.master import Master
from newtonkit.course.marking.recognize import likeness, require_this_assignment, text
from newtonkit.course.marking.repair import Work, arrange, listed
from newtonkit.course.notebooks import read_notebook
from newtonkit.course.records.handed_in import own_files, size_mb
from newtonkit.course.running.limits import Limits

NAME_WEIGHT = 0.25  # beside likeness, a file's name settles all but a clear swap of two notebooks


@dataclass(frozen=True)
class Submission:
    """The repaired notebook for each master that has one, and the other files beside them."""

    works: dict[Master, Work]
    files: dict[str, Path]
    notes: list[str]


def open_submission(masters: list[Master], folder: Path, limits: Limits) -> Submission:
    """Take for each master the notebook with the most answers."""
    files = own_files(folder)
    if (size := size_mb(files)) > limits.submission_mb:
        largest = max(files, key=lambda name: files[name].stat().st_size)
        raise CourseError(
            f"With {largest} it is {size:.0f} MB, and the limit is {limits.submission_mb:g} MB."
        )
    found, faults = find_notebooks(masters, files)
    missing = [master for master in masters if master not in found and master.has_questions]
    if not found or (missing and faults):  # what is missing may be what could not be read
        held = listed([*files]) or "no file (links are not followed)"
        raise CourseError(" ".join(faults[:3]) or f"There is no notebook. The folder holds {held}.")

    works, notes, homes = {}, [], []
    for master in (master for master in masters if master in found):
        rivals = found[master]
        name = max(rivals, key=lambda n: (answered(master, rivals[n]), n == master.name, n))
        works[master] = rivals.pop(name)
        homes.append(files[name].parent)
        notes += [f"{name}: " * (len(masters) > 1) + note for note in works[master].notes]
        if rivals:
            notes.append(
                f"{name} was graded, and has as many answers as {listed([*rivals])} or more."
            )
        elif name != master.name:
            notes.append(
                f"{master.name if masters[1:] else 'The notebook'} was handed in as {name}."
            )
    notes += [f"{master.name} was not handed in, and earns nothing." for master in missing]
    notes += [f"Another file was passed over: {fault}" for fault in faults[:3]]
    beside = {
        path.relative_to(home).as_posix(): path
        for home in homes[::-1]
        for path in files.values()
        if path.is_relative_to(home) and ".ipynb" not in path.name
    }
    return Submission(works, beside, notes)


def find_notebooks(
    masters: list[Master], files: dict[str, Path]
) -> tuple[dict[Master, dict[str, Work]], list[str]]:
    """Return each master's notebooks by name, and why any other could not be used."""
    found: dict[Master, dict[str, Work]] = {}
    faults = []
    for name in (name for name in files if ".ipynb" in name.lower() or name.endswith(".json")):
        try:
            repairs: list[str] = []
            notebook = read_notebook(files[name], repairs)
            master = nearest(masters, notebook, PurePosixPath(name).name)
            require_this_assignment(master, notebook, name)
            found.setdefault(master, {})[name] = work = arrange(master, notebook)
            work.notes[:0] = repairs
        except CourseError as fault:
            faults += [str(fault)] * (not name.endswith(".json"))
    return found, faults


def nearest(masters: list[Master], notebook: NotebookNode, name: str) -> Master:
    if len(masters) == 1:
        return masters[0]
    return max(masters, key=lambda m: likeness(m, notebook) + NAME_WEIGHT * (m.name == name))


def answered(master: Master, work: Work) -> int:
    stubs = {text(cell) for cell in master.released.cells}
    return sum(
        utils.is_solution(p.cell) and text(p.cell) not in stubs
        for p in work.cells
        if p.index is not None
    )
