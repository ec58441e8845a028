"""Lay out the student's edition in a folder."""

from pathlib import Path

import nbformat

import newtonkit
from newtonkit.course.book.chapters import as_notebook, chapter_files
from newtonkit.course.errors import CourseError


def installed_edition() -> Path:
    """The wheel carries the edition inside the package; in a checkout it lies beside `src/`."""
    package = Path(newtonkit.__file__).parent
    return package / "edition" if (package / "edition").is_dir() else package.parents[1]


def edition_files(edition: Path) -> dict[Path, bytes]:
    if not (edition / "book").is_dir():
        raise CourseError(f"There is no book in {edition}.")
    files = {Path("_config.yml"): (edition / "_config.yml").read_bytes()}
    for path in sorted([*(edition / "book").rglob("*"), *(edition / "exercises").rglob("*")]):
        name = path.relative_to(edition)
        debris = any(part[0] == "." or part in ("_build", "__pycache__") for part in name.parts)
        if path.is_file() and not debris:
            files[name] = path.read_bytes()
    for chapter in chapter_files(edition / "book"):
        text = nbformat.writes(as_notebook(chapter))
        files[Path("chapters", chapter.stem + ".ipynb")] = f"{text}\n".encode()
    return files


def start(folder: Path, edition: Path | None = None) -> tuple[list[Path], list[Path]]:
    """Write the files that `folder` lacks. Return those, and the ones it has in another form."""
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file, not a folder.")
    written, kept = [], []
    for name, content in edition_files(edition or installed_edition()).items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with path.open("xb") as file:
                file.write(content)
            written.append(path)
        except FileExistsError:
            if not path.is_file() or path.read_bytes() != content:
                kept.append(path)
    return written, kept
