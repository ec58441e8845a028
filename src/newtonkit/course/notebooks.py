"""Read a notebook, or say why it is not one."""

import json
import warnings
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.nbgraderformat import MetadataValidator, ValidationError
from nbgrader.nbgraderformat.common import SchemaMismatchError

from newtonkit.course.errors import CourseError


def read_notebook(path: Path) -> NotebookNode:
    if not path.is_file():
        raise CourseError(f"{path} is a folder." if path.is_dir() else f"There is no file {path}.")
    try:
        content = json.loads(path.read_bytes())
    except UnicodeDecodeError:
        raise CourseError(
            f"{path.name} is not a notebook, or was saved in an encoding that is not Unicode."
        ) from None
    except ValueError as error:
        if not path.read_bytes().strip():
            raise CourseError(f"{path.name} is empty.") from None
        raise CourseError(
            f"{path.name} is cut short, damaged, or not a notebook: its JSON is invalid ({error})."
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # about cell ids, which nbformat mends
            notebook: NotebookNode = nbformat.reads(json.dumps(content), as_version=4)
        for cell in notebook.cells:
            if not isinstance(cell.source, str) or not isinstance(cell.metadata, dict):
                raise TypeError
    except (nbformat.ValidationError, ValueError, TypeError, AttributeError, KeyError):
        raise CourseError(f"{path.name} is JSON, but not a Jupyter notebook.") from None
    return notebook


def require_sound_metadata(notebook: NotebookNode, name: str) -> None:
    """Raise unless nbgrader can tell the notebook's answers and tests apart."""
    try:
        MetadataValidator().validate_nb(notebook)
    except (ValidationError, SchemaMismatchError) as error:
        reason = str(error).splitlines()[0].rstrip(".")
        raise CourseError(f"{name} has a copied or damaged homework cell ({reason}).") from None
    if not any(map(utils.is_grade, notebook.cells)):
        raise CourseError(
            f"{name} has no graded cells: it is not homework, or an editor dropped its metadata."
        )


def cell_id(cell: NotebookNode) -> str:
    """Return the name by which nbgrader knows a cell, or "" for a cell that it does not know."""
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))
