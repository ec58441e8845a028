"""The guides' samples, built from the guides' own text."""

import re
from dataclasses import asdict

import nbformat
from quiz import cell, exported, write_notebook
from repository import ROOT, hand_in

from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.running.limits import Limits


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def write_sample(folder):
    guide = page("assignments.md").partition("## What a test can see")[0]
    checks, *blocks = re.findall(r"(?s)([^\n]*)\n\n```(\w+)\n(.*?)\n```", guide)
    cells = [nbformat.v4.new_markdown_cell(blocks[0][2])]
    for heading, language, source in blocks[1:]:
        name, points = re.search(r"`(\w+)`(?:, (\d+) points)?", heading).groups()
        is_answer, is_code = "answer**" in heading, language == "python"
        cells.append(cell(name, source, points and int(points), answer=is_answer, code=is_code))
    write_notebook(folder / "projection.ipynb", cells)
    (folder / "hw7_checks.py").write_text(checks[2])


def test_the_sample_assignment_is_released_graded_corrected_and_regraded(tmp_path):
    write_sample(folder := tmp_path / "solutions/hw7")
    course = Course(tmp_path)
    assert "10 points, 8 of them automatic" in str(release(course, "hw7"))
    squared = "def distance(A, b):\n    return np.linalg.lstsq(A, b)[1]"
    hand_in(course, "hw7", "made-up-right", {})
    hand_in(course, "hw7", "made-up-slips", {"1_answer": "shadow = b", "2_answer": squared})
    assert [row.score for row in grade(course, "hw7").standings.values()] == [8, 0]
    assert "A square root is missing." in Assignment(course, "hw7").report.read_text(
        encoding="utf-8"
    )

    checks = folder / "hw7_checks.py"
    lenient = "Case({'A': A, 'b': b}, require=lambda call: call.array(()))  #"
    checks.write_text(checks.read_text().replace("return Case(", f"return {lenient}"))
    release(course, "hw7")
    grade(course, "hw7")
    assert [row["score"] for row in exported(course, "hw7").values()] == ["8", "4"]


def test_the_sample_figure_draws(monkeypatch, capsys):
    monkeypatch.setenv("NEWTONKIT_STATIC", "1")
    exec(re.search(r"(?s)```python\n(.*?)```", page("chapters.md"))[1], {})
    assert "period = 2.09" in capsys.readouterr().out


def test_the_limits_are_those_that_the_manual_states():
    stated = re.findall(r"(?m)^\| `(\w+)` \| (\d+) \|", page("teaching.md"))
    assert {name: int(value) for name, value in stated} == asdict(Limits())
