"""nbgrader preprocessors that finish the student's version: pleasant to run, and with no secret."""

import ast
import re
from typing import Any
from urllib.parse import unquote

from nbformat import NotebookNode
from nbgrader import preprocessors, utils

# Editors and extensions store outputs and notes in metadata, so only what is known is handed out.
CELL_METADATA = {"nbgrader", "deletable", "editable", "tags", "slideshow"}
NOTEBOOK_METADATA = {"kernelspec", "language_info", "title", "authors", "rise", "latex_envs"}


def assigned_names(code: str) -> list[str]:
    """Return the variables that these statements assign, in order."""
    try:
        statements = ast.parse(code).body
    except SyntaxError:  # a magic, or the body of a function
        return []
    targets = [t for line in statements if isinstance(line, ast.Assign) for t in line.targets]
    names = [node.id for t in targets for node in ast.walk(t) if isinstance(node, ast.Name)]
    return list(dict.fromkeys(names))


class LeaveBlanks(preprocessors.ClearSolutions):
    """Like `ClearSolutions`, but a variable that the rest of its cell uses becomes `name = ...`.

    nbgrader's stub raises at once, which in a top-level answer is a traceback on every run.
    """

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        begin, end = map(re.escape, (self.begin_solution_delimeter, self.end_solution_delimeter))
        region = re.compile(rf"^#[^\n]*{begin}[^\n]*\n(.*?)^#[^\n]*{end}[^\n]*$", re.M | re.S)

        def blanks(match: re.Match[str]) -> str:
            rest = set(re.findall(r"\w+", match.string[match.end() :]))
            lines = [f"{name} = ..." for name in assigned_names(match[1]) if name in rest]
            return "\n".join(lines) or match[0]

        if cell.cell_type == "code" and utils.is_solution(cell) and not utils.is_grade(cell):
            master, cell.source = cell.source, region.sub(blanks, cell.source)
            if cell.source != master and self.begin_solution_delimeter not in cell.source:
                return cell, resources
        return super().preprocess_cell(cell, resources, index)


class RunPastFailures(preprocessors.NbGraderPreprocessor):
    """Tag the test cells so that Jupyter's Run All goes on after a failed check."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        if cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell):
            cell.metadata.tags = sorted({*cell.metadata.get("tags", []), "raises-exception"})
        return cell, resources


class ClearModelAnswers(preprocessors.NbGraderPreprocessor):
    """Remove what a model answer leaves outside its text: pasted pictures, and metadata."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> Any:
        for key in nb.metadata.keys() - NOTEBOOK_METADATA:
            del nb.metadata[key]
        return super().preprocess(nb, resources)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        if cell.cell_type == "code" or utils.is_solution(cell) or utils.is_task(cell):
            for key in cell.metadata.keys() - CELL_METADATA:
                del cell.metadata[key]
        text = unquote(cell.source)
        for name in [*cell.get("attachments", {})]:
            if not re.search(rf"attachment:{re.escape(unquote(name))}(?![\w.-])", text):
                del cell.attachments[name]
        return cell, resources
