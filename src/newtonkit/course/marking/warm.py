"""Start the processes for one assignment."""

import ast
from collections.abc import Iterator

from nbgrader import utils

from newtonkit.course.marking.master import is_test, parsed
from newtonkit.course.notebooks import read_notebook
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.running.pool import Pool


def imported(source: str) -> Iterator[str]:
    for node in ast.walk(parsed(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module


def pool_for(assignment: Assignment) -> Pool:
    """Start a pool that has imported what the assignment's given code does."""
    master, course = assignment.master, assignment.course
    support = {n: data for n, data in course.files(master.parent).items() if n != master.name}
    code = [c for c in read_notebook(master).cells if c.cell_type == "code"]
    sources = [cell.source for cell in code if not (utils.is_solution(cell) or is_test(cell))]
    sources += [data.decode(errors="replace") for n, data in support.items() if n.endswith(".py")]
    modules = [*dict.fromkeys(name for source in sources for name in imported(source))]
    private = [course.root, course.solutions, assignment.submitted("anyone").parents[1]]
    return Pool(support, modules, private, course.limits)
