"""Read a notebook, or say why it is not one."""

import json
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

import nbformat
from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.nbgraderformat import MetadataValidator, ValidationError
from nbgrader.nbgraderformat.common import SchemaMismatchError, SchemaTooOldError

from newtonkit.course.errors import CourseError
from newtonkit.course.files import ENCODINGS, decode

KINDS = {b"%pdf": "a PDF", b"pk": "a zip or an Office file", b"<": "a web page"}


def read_notebook(path: Path, repairs: list[str] | None = None) -> NotebookNode:
    """Read a notebook, however an editor has saved it, and add what was mended to `repairs`."""
    if not path.is_file():
        raise CourseError(f"{path} is a folder." if path.is_dir() else f"There is no file {path}.")
    data, repairs = path.read_bytes(), [] if repairs is None else repairs
    text, encoding = decode(data)
    if not (text := text.strip("\0 \t\r\n\ufeff")):
        raise CourseError(f"{path.name} is empty.")
    if not text.startswith(("{", "[")):
        kind = next((kind for start, kind in KINDS.items() if data.lower().startswith(start)), "")
        raise CourseError(f"{path.name} is not a notebook{kind and ', but '}{kind}.")
    try:
        content, end = json.JSONDecoder(strict=False).raw_decode(text)
    except (ValueError, RecursionError) as error:
        remedy = " It is not Unicode: save it as UTF-8." * (encoding in ("cp1252", "latin-1"))
        raise CourseError(
            f"{path.name} is cut short or damaged: its JSON is invalid ({error}).{remedy}"
        ) from None
    if text[end:].lstrip().startswith("{"):
        raise CourseError(f"{path.name} holds two notebooks, one after the other.")
    if end < len(text):
        repairs.append("Text after the end of the notebook was ignored.")
    if encoding != "utf-8":
        repairs.append(f"The notebook was read as {ENCODINGS.get(encoding, encoding.upper())}.")
    try:
        return as_notebook(content)
    except (
        nbformat.ValidationError,
        ValueError,
        TypeError,
        AttributeError,
        KeyError,
        RecursionError,
    ):
        raise CourseError(f"{path.name} is JSON, but not a Jupyter notebook.") from None


def as_notebook(content: Any) -> NotebookNode:
    """Insist only on the cells. nbformat's own validation is slow, and refuses harmless faults."""
    if "worksheets" in content:
        with warnings.catch_warnings(action="ignore"):
            return cast(NotebookNode, nbformat.reads(json.dumps(content), as_version=4))
    for cell in content["cells"]:
        cell["source"] = "".join(cell.get("source") or "").replace("\r\n", "\n")
        cell["cell_type"] = str(cell["cell_type"])
        if not isinstance(cell.get("metadata"), dict):
            cell["metadata"] = {}
        if not isinstance(cell["metadata"].get("nbgrader", {}), dict):
            del cell["metadata"]["nbgrader"]
    return cast(NotebookNode, nbformat.from_dict({"metadata": {}, **content}))


def require_sound_metadata(notebook: NotebookNode, name: str) -> None:
    """Raise unless nbgrader can tell the notebook's answers and tests apart."""
    try:
        MetadataValidator().validate_nb(notebook)
    except SchemaTooOldError:
        raise CourseError(
            f"{name} is from an old nbgrader. Back it up, and run `nbgrader update` on it."
        ) from None
    except (ValidationError, SchemaMismatchError) as error:
        reason = str(error).splitlines()[0].rstrip(".")
        raise CourseError(f"{name} has a copied or damaged homework cell ({reason}).") from None


def require_graded_cells(notebooks: Iterable[NotebookNode], name: str) -> None:
    cells = [cell for notebook in notebooks for cell in notebook.cells]
    if not any(utils.is_grade(cell) or utils.is_task(cell) for cell in cells):
        raise CourseError(
            f"{name} has no graded cells: it is not homework, or an editor dropped its metadata."
        )


def cell_id(cell: NotebookNode) -> str:
    """Return the name by which nbgrader knows a cell, or "" for a cell that it does not know."""
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


def tags_of(cell: NotebookNode) -> list[str]:
    tags = cell.metadata.get("tags")
    return [tag for tag in tags if isinstance(tag, str)] if isinstance(tags, list) else []
