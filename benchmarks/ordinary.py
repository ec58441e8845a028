"""A short nbgrader assignment with plain assertions, on which stock nbgrader is at its quickest."""

import random
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from newtonkit.course.records.course import Course

NAME = "ordinary"
# Each function's right body, a wrong one, and its test.
QUESTIONS = {
    "squares": ("[k**2 for k in range(n)]", "[2 * k for k in range(n)]", "squares(3) == [0, 1, 4]"),
    "total": ("sum(range(n + 1))", "sum(range(n))", "total(4) == 10"),
    "digits": ("len(str(n))", "n // 10", "digits(1234) == 4"),
}


def cell(name: str, source: str, **role: Any) -> Any:
    flags = {"grade": False, "solution": False, "locked": False} | role
    return new_code_cell(
        source, metadata={"nbgrader": {"grade_id": name, "schema_version": 3, **flags}}
    )


def course(root: Path) -> Course:
    cells = []
    for name, (right, _, test) in QUESTIONS.items():
        solution = f"    ### BEGIN SOLUTION\n    return {right}\n    ### END SOLUTION"
        cells.append(cell(name, f"def {name}(n):\n{solution}", solution=True))
        cells.append(cell(f"{name}_test", f"assert {test}", grade=True, locked=True, points=1))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    (folder := root / "source" / NAME).mkdir(parents=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "one.ipynb")
    return Course(root)


def made_up_answers(seed: int, wrong: float) -> dict[str, str]:
    rng = random.Random(seed)
    return {
        name: f"def {name}(n):  # student {seed}\n    return {bodies[rng.random() < wrong]}"
        for name, bodies in QUESTIONS.items()
    }
