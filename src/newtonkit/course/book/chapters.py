"""Turn a chapter into a notebook that reads well in plain JupyterLab, which knows no MyST."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

import jupytext
from nbformat import NotebookNode

from newtonkit.course.book.listing import listing
from newtonkit.course.errors import CourseError

DIRECTIVE = re.compile(
    r"^(?P<fence>:{3,}|`{3,})\{(?P<name>[\w:-]+)\} *(?P<title>[^\n]*)\n"
    r"(?::[\w-]+:[^\n]*\n)*(?P<body>.*?)^(?P=fence)$",
    re.MULTILINE | re.DOTALL,
)
PAGE_LINK = re.compile(r"\]\((\w+)\.md(#[\w-]+)?\)")


def chapter_files(book: Path) -> list[Path]:
    """Return the numbered pages."""
    return sorted(book.glob("[0-9]*.md"))


def plain_markdown(text: str, exercise_numbers: Iterator[int]) -> str:
    def rewrite(directive: re.Match[str]) -> str:
        title, body = (
            directive["title"],
            plain_markdown(directive["body"], exercise_numbers).strip(),
        )
        match directive["name"]:
            case "listing":
                return f"```python\n{listing(title)}\n```"
            case "exercise":
                return f"**Exercise {next(exercise_numbers)} ({title}).** {body}"
            case "solution":
                return f"<details><summary>Solution</summary>\n\n{body}\n\n</details><br>"
            case "admonition" | "prf:algorithm" as name:
                heading = title if name == "admonition" else f"Algorithm: {title}"
                # A block quote would put its ">" inside any displayed formula.
                return f'<div class="alert alert-info">\n\n**{heading}**\n\n{body}\n\n</div>'
            case name:
                raise CourseError(f"The directive {{{name}}} has no form in a plain notebook.")

    return DIRECTIVE.sub(rewrite, text)


def link_from_chapters(link: re.Match[str]) -> str:
    page = link[1]
    return f"]({page}.ipynb)" if page[0].isdigit() else f"](../book/{page}.md)"


def as_notebook(chapter: Path) -> NotebookNode:
    notebook: NotebookNode = jupytext.read(chapter, fmt="myst")
    notebook.metadata.pop("jupytext", None)
    notebook.cells = [c for c in notebook.cells if "remove-cell" not in c.metadata.get("tags", [])]
    numbers = itertools.count(1)
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
        if cell.cell_type == "markdown":
            cell.source = PAGE_LINK.sub(link_from_chapters, plain_markdown(cell.source, numbers))
        folded = "hide-input" in cell.metadata.get("tags", [])
        cell.metadata = {"jupyter": {"source_hidden": True}} if folded else {}
    return notebook
