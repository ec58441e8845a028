"""The made-up answers in tests/bank/, as the text of answer cells. The tests use this too.

A `*_lines.toml` has, for each line of a derivation, `right` forms unlike the master's, and `wrong`
ones, each with words that its message must have. A `*_code.toml` has, for each function, `right`
bodies, and `wrong` answers. One of those is a `body`, or a `change` of the master's text from one
string to another. It earns only the questions in `passes`. If it has `says`, the message of the
first question that it fails must name its slip in those words.
"""

import random
import re
import textwrap
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from masters import Master

ROOT = Path(__file__).parents[1]
# What the bank's answers use, beyond the notebook's own names.
PREAMBLE = """\
import sympy as sp
from numpy.linalg import matrix_power
m, n = sp.symbols("m n", integer=True, positive=True)
"""


def bank(hw: str, kind: str) -> dict[str, Any]:
    return tomllib.loads((ROOT / f"tests/bank/{hw}_{kind}.toml").read_text(encoding="utf-8"))


@cache
def master(hw: str) -> Master:
    solved = Master(next(ROOT.glob(f"solutions/{hw}/*.ipynb")))
    exec(PREAMBLE, solved.names)
    return solved


def line(hw: str, question: str, formula: str) -> str:
    targets = re.findall(r"\((.*)\)", master(hw).tests[question])[0]
    return f"{targets} = {formula}"


def function(hw: str, name: str) -> tuple[str, list[str]]:
    """Return the master's text of this function, and the questions that test it."""
    ((cell, text),) = (item for item in master(hw).answers.items() if f"def {name}(" in item[1])
    return text, master(hw).questions[cell]


def with_body(text: str, body: str) -> str:
    return text[: text.index(":\n") + 2] + textwrap.indent(body, "    ")


def slipped(text: str, slip: dict[str, Any]) -> str:
    if "body" in slip:
        return with_body(text, slip["body"])
    given, marker, solution = text.partition("### BEGIN SOLUTION")
    if slip["change"][0] not in solution:
        raise ValueError(f"The master has no {slip['change'][0]!r} to change.")
    return given + marker + solution.replace(*slip["change"])


def answers(hw: str) -> Iterator[tuple[str, str]]:
    """Yield every answer, right or wrong, as its cell and its text."""
    cells = {question: cell for cell, its in master(hw).questions.items() for question in its}
    for question, entry in bank(hw, "lines").items():
        for formula in [*entry["right"], *entry["wrong"]]:
            yield cells[question], line(hw, question, formula)
    for name, entry in bank(hw, "code").items():
        text, (question, *_) = function(hw, name)
        yield from ((cells[question], with_body(text, body)) for body in entry["right"])
        yield from ((cells[question], slipped(text, slip)) for slip in entry["wrong"])


def made_up_answers(hw: str, seed: int, *, wrong: float) -> dict[str, str]:
    """Draw one student's answers, by cell. Each is a slip with the probability `wrong`."""
    rng, answers = random.Random(seed), {}
    cells = {question: cell for cell, its in master(hw).questions.items() for question in its}
    for question, entry in bank(hw, "lines").items():
        formula = rng.choice([*entry["wrong" if rng.random() < wrong else "right"]])
        answers[cells[question]] = PREAMBLE + line(hw, question, formula)
    for name, entry in bank(hw, "code").items():
        text, (question, *_) = function(hw, name)
        if rng.random() < wrong:
            text = slipped(text, rng.choice(entry["wrong"]))
        else:
            text = with_body(text, rng.choice(entry["right"]))
        answers[cells[question]] = re.sub(r"(?m)^.*### \w+ SOLUTION\n?", "", text)
    return answers
