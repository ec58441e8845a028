"""Stand in for the master, which a student who checks their own notebook does not have."""

import ast
import builtins
import copy
import os
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.files import DEBRIS
from newtonkit.course.marking.code import (
    all_imported,
    bound,
    is_import,
    own_modules,
    parsed,
    uses_checks,
    words,
)
from newtonkit.course.marking.master import Master
from newtonkit.course.running.limits import MB

# A folder with more than this is not an assignment's own, but something like Downloads.
SMALL_FOLDER_FILES, SMALL_FOLDER_MB = 500, 50


def files_in(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    seen = set()
    for parent, folders, names in os.walk(path, followlinks=True):
        if (real := os.path.realpath(parent)) in seen or "pyvenv.cfg" in names:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = [name for name in folders if not name.startswith(DEBRIS)]
        paths = [Path(parent, name) for name in names if not name.startswith(DEBRIS)]
        yield from (path for path in paths if path.is_file() and os.access(path, os.R_OK))


def files_beside(path: Path, notebook: NotebookNode) -> dict[str, bytes]:
    """Return the files beside a notebook. Of a large folder, take only what the code mentions."""
    folder = path.resolve().parent
    found = [*islice(files_in(folder), SMALL_FOLDER_FILES + 1)]
    if found[SMALL_FOLDER_FILES:] or sum(p.stat().st_size for p in found) > SMALL_FOLDER_MB * MB:
        found, unseen = [], {*folder.iterdir()}
        texts = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        for text in texts:
            mentioned = mentions(text)
            named = [p for p in unseen if p.name.removesuffix(".py") in mentioned]
            unseen -= {*named}
            new = [file for entry in named for file in files_in(entry)]
            texts += [file.read_text("utf-8", "replace") for file in new if file.suffix == ".py"]
            found += new
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in found if p.name != path.name}


def mentions(code: str) -> set[str]:
    """Return the modules that this code might import, and the files that it might open."""
    lines = [line for line in code.splitlines() if "import" in line]
    quoted = re.findall(r"""(?=["'](?:\./)?([^"'/\n]+))""", code)
    return words(" ".join(lines)) | {name.removesuffix(".py") for name in quoted}


def is_given(cell: NotebookNode, own: Mapping[str, list[str]]) -> bool:
    is_set_up = not utils.is_solution(cell) and uses_checks([cell.source], own)
    return bool(utils.is_locked(cell) or is_set_up)


def own_files_used(notebook: NotebookNode, files: Mapping[str, bytes]) -> list[str]:
    """Return the files and folders that the student's code names, and the assignment never does."""
    own = own_modules(files)
    theirs = [c for c in notebook.cells if c.cell_type == "code" and not is_given(c, own)]
    rest = [cell.source for cell in notebook.cells if not any(cell is c for c in theirs)]
    code = "\n".join(cell.source for cell in theirs)
    known = "\n".join([*rest, *all_imported(rest, own), *re.findall(r"%%(?:write)?file.*", code)])
    tops, mentioned = {name.partition("/")[0] for name in files}, mentions(code)
    named = {name for name in tops if name.removesuffix(".py") in mentioned}
    return sorted(name for name in named if name.removesuffix(".py") not in known)


def presumed_master(name: str, notebook: NotebookNode, own: Mapping[str, list[str]]) -> Master:
    """Take for the student's what their cells set, unless a given cell imports it. Since code can
    set a name in ways that cannot be read, so is any that they mention and nothing else sets."""
    solved = copy.deepcopy(notebook)
    code = [cell for cell in solved.cells if cell.cell_type == "code"]
    given = [parsed(cell.source) for cell in code if is_given(cell, own)]
    theirs = [cell for cell in code if not is_given(cell, own)]
    imported = {n for tree in given for line in tree.body if is_import(line) for n in bound(line)}
    is_set = {n for cell in code for n in bound(parsed(cell.source))} | {*dir(builtins)}
    read = {node.id for tree in given for node in ast.walk(tree) if isinstance(node, ast.Name)}
    for cell in theirs:
        tree = parsed(cell.source)
        names = ({*bound(tree)} - imported) | (words(cell.source) & read - is_set)
        imports = [ast.unparse(line) for line in tree.body if isinstance(line, ast.Import)]
        cell.source = "\n".join([*imports, *(f"{name} = ..." for name in sorted(names))])
        cell.metadata["nbgrader"] = {"solution": True, "grade_id": "their cell"}
    return Master(name, solved, notebook)
