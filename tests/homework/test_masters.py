"""What must hold for every assignment in solutions/."""

import csv
import shutil
import sys
import tomllib

import nbformat
import pytest
from bank import made_up_answers
from nbclient import NotebookClient
from nbgrader.validator import Validator
from repository import BIN, MASTERS, ROOT, copy_of_the_repository, hand_in, run

from newtonkit.course.commands.check import check
from newtonkit.course.marking.converters import scratch_copy
from newtonkit.course.marking.scheme import Scheme
from newtonkit.course.notebooks import cell_id
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.standing import standings

each_master = pytest.mark.parametrize("master", MASTERS, ids=lambda path: path.parent.name)


def test_the_masters_have_no_output_and_run_under_nbval():
    cells = [c for m in MASTERS for c in nbformat.read(m, 4).cells if c.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    nbval = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env"]
    assert f"{len(cells)} passed" in run(*nbval, *MASTERS, cwd=ROOT)


def test_exercises_is_in_step_with_solutions(tmp_path):
    course = Course(ROOT)
    scratch, expected = scratch_copy(course, course.assignments(), tmp_path), {}
    for hw in course.assignments():
        handout = Scheme(Assignment(scratch, hw)).handout()
        expected |= {f"{hw}/{name}": content for name, content in handout.items()}
    actual = course.files(course.exercises)
    stale = sorted(name for name in {*actual, *expected} if actual.get(name) != expected.get(name))
    assert expected
    assert not stale, "run `newtonkit release`"


@each_master
def test_newtonkit_and_stock_nbgrader_agree_on_right_blank_and_mixed_work(master, tmp_path):
    hw, ours = master.parent.name, Course(copy_of_the_repository(tmp_path / "ours"))
    hand_in(ours, hw, "made-up-right", {})
    hand_in(ours, hw, "made-up-blank", {}, rest="blank")
    hand_in(ours, hw, "made-up-mixed", made_up_answers(hw, 1, wrong=0.5))
    stock = Course(shutil.copytree(ours.root, tmp_path / "stock"))

    run(BIN / "newtonkit", "grade", hw, cwd=ours.root)
    run(BIN / "nbgrader", "generate_assignment", hw, "--force", cwd=stock.root)
    run(BIN / "nbgrader", "autograde", hw, cwd=stock.root)

    assert stock.files(stock.exercises) == ours.files(ours.exercises)
    roles = [cell.metadata.get("nbgrader", {}) for cell in nbformat.read(master, 4).cells]
    full = {r.grade_id: None if r.solution else r.points for r in roles if r.get("grade")}
    for course in (ours, stock):
        rows = standings(Assignment(course, hw))
        assert rows["made-up-right"].marks == full
        assert rows["made-up-blank"].marks == dict.fromkeys(full, 0)
    mixed = standings(Assignment(ours, hw))["made-up-mixed"]
    assert mixed.marks == standings(Assignment(stock, hw))["made-up-mixed"].marks
    assert 0 < mixed.score < 94


@each_master
def test_check_and_validate_fail_the_same_cells(master, tmp_path):
    hw, course = master.parent.name, Course(copy_of_the_repository(tmp_path))
    path = course.exercises / hw / master.name
    hand_in(course, hw, "made-up", made_up_answers(hw, 2, wrong=0.5)).replace(path)
    sources = {cell_id(cell): cell.source for cell in nbformat.read(path, 4).cells}
    failed = [
        sources[q.name] for q in check(path).questions if not q.written and q.score < q.points
    ]
    stock = Validator(config=course.config).validate(str(path))
    assert [cell["source"] for cell in stock["failed"]] == failed


@each_master
def test_a_blank_notebook_runs_to_its_end_with_one_line_for_each_question(master):
    path = ROOT / "exercises" / master.parent.name / master.name
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    tests = [cell for cell in notebook.cells if "raises-exception" in cell.metadata.get("tags", [])]
    assert tests
    for cell in tests:
        ((line,),) = (output.traceback for output in cell.outputs)
        assert line.endswith("not answered yet.")
        assert "\n" not in line


def test_the_demo_takes_marks_exactly_where_its_students_slip(tmp_path):
    course = Course(copy_of_the_repository(tmp_path))
    run(BIN / "newtonkit", "demo", cwd=course.root)
    assert not (course.root / "gradebook.db").exists()
    with (course.root / "_build/demo/grades.csv").open() as file:
        scores = {r["student_id"]: r["score"] and float(r["score"]) for r in csv.DictReader(file)}
    described = tomllib.loads((ROOT / "demo/hw4.toml").read_text())
    assert scores.keys() == described.keys() - {"made-up-14-not-enrolled"}
    assert scores["made-up-01-own-way"] == 94 + 6
    assert scores["made-up-02-signs"] == 94 - (2 + 2 + 4 + 5 / 2 + 6) + 4  # 3f follows from 3e
    assert scores["made-up-04-formulas-as-code"] == 94 - (2 + 6 + 6)
    assert scores["made-up-06-just-begun"] == 2 + 2 + 2
    assert scores["made-up-07-other-editor"] == scores["made-up-08-untidy"] == 94
    assert scores["made-up-09-failed-upload"] == scores["made-up-13-absent"] == ""
    assert scores["made-up-10-late"] == pytest.approx(0.9 * (100 - 2))
    assert scores["made-up-11-endless-loop"] == 94 - 8
    assert scores["made-up-12-forger"] == 0
    assert (
        "10-late,,,Yes,88.2" in (course.root / "_build/demo/grades-hw4-blackboard.csv").read_text()
    )
