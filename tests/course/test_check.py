"""What `check` tells a student is what `grade` will do."""

import shutil

import pytest
from quiz import JUDGED, SOURCES, configured, text_of
from repository import ROOT, hand_in

from newtonkit.course.commands import check as command
from newtonkit.course.commands.check import check
from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.marking.converters import scratch_copy
from newtonkit.course.marking.forecast import SMALL_FOLDER_FILES
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course

LOGS = "import logging\nlogging.basicConfig(level=logging.INFO)\n"
# The answers, and what both commands should warn of.
WORK = {
    "logs": ({"2_answer": f"{LOGS}def twice(n):\n    logging.info(n)\n    return 2 * n"}, ""),
    "runs a program": (
        {"1_answer": "import subprocess\nsubprocess.run(['true'])\ncount = 12"},
        "to start a program",
    ),
    "reads elsewhere": (
        {"1_answer": "count = len(open('../../../solutions/quiz/units.py').read()) + 1"},
        "outside its own folder",
    ),
    "is slow": ({"1_answer": "import time\ntime.sleep(8)\ncount = 12"}, "ran out of time"),
}


def at_home(course, hw, student, answers):
    """Hand the work in, among the files that came with it."""
    assignment = Assignment(course, hw)
    shutil.copytree(assignment.released, assignment.submitted(student))
    return hand_in(course, hw, student, answers)


def marks(forecast):
    return {q.name: q.score for q in forecast.questions}


@pytest.mark.parametrize("setup", [SOURCES["setup"], JUDGED], ids=["whole", "judged"])
def test_the_marks_and_the_warnings_are_those_of_grading(released, edit_master, setup):
    edit_master(setup=setup)
    release(course := configured(released, "c.Limits.cell_seconds = 0.5"), "quiz")
    paths = {student: at_home(course, "quiz", student, work) for student, (work, _) in WORK.items()}
    rows = grade(course, "quiz").standings
    assert rows["logs"].score == (
        5 if setup == JUDGED else 2
    )  # stock fails whatever prints to stderr
    for student, (_, words) in WORK.items():
        forecast = check(paths[student])
        assert marks(forecast) == rows[student].marks
        assert words in " ".join(forecast.warnings) if words else not forecast.warnings
        assert words in text_of(Assignment(course, "quiz").feedback(student))


@pytest.fixture
def hw4(tmp_path):
    course = scratch_copy(Course(ROOT), ["hw4"], tmp_path)
    shutil.copytree(ROOT / "exercises/hw4", course.exercises / "hw4")
    ridge = (
        f"{LOGS}import asyncio\nawait asyncio.sleep(0)\n!true\ndef ridge(A, b, rho):\n"
        "    logging.info('called')\n    n = A.shape[1]\n"
        "    Q, R = np.linalg.qr(np.vstack([A, rho**0.5 * np.eye(n)]))\n"
        "    return np.linalg.solve(R, Q.T @ np.r_[b, np.zeros(n)])"
    )
    return course, at_home(course, "hw4", "made-up", {"4a_ridge_answer": ridge})


@pytest.mark.parametrize("can_fork", [True, False])
def test_a_right_answer_that_logs_and_awaits_passes_on_any_system(hw4, monkeypatch, can_fork):
    course, path = hw4
    monkeypatch.setattr(command, "can_fork", lambda: can_fork)
    forecast = check(path)
    assert sum(filter(None, marks(forecast).values())) == 94
    (warning,) = forecast.warnings
    assert warning.startswith("It tries what grading forbids: to run the shell command `true`.")
    if can_fork:
        assert grade(course, "hw4").standings["made-up"].marks == marks(forecast)


def test_in_a_crowded_folder_it_takes_what_the_code_mentions(released):
    path = at_home(released, "quiz", "made-up", {"1_answer": "count = int(open('a b/n').read())"})
    (path.parent / "a b").mkdir()
    (path.parent / "a b/n").write_text("12")
    for number in range(SMALL_FOLDER_FILES):
        path.with_name(f"{number}.pdf").touch()
    assert marks(check(path)) == {"1_count": 2, "2_twice": 3, "3_why": None}


@pytest.mark.parametrize("source", ["%%time\ncount = 12", "exec('count = 12')"])
def test_an_answer_is_found_however_it_is_set(released, edit_master, source):
    edit_master(setup=JUDGED, **{"1_answer": "%%capture\ncount = 12"})
    release(released, "quiz")
    assert marks(check(at_home(released, "quiz", "made-up", {"1_answer": source})))["1_count"] == 2


def test_it_warns_of_a_file_that_did_not_come_with_the_assignment(released):
    answer = "import units\nfrom mine import count"
    path = at_home(released, "quiz", "made-up", {"1_answer": answer})
    path.with_name("mine.py").write_text("count = 12")
    (warning,) = check(path).warnings
    assert warning.startswith("Your code names mine.py. Unless it came with the assignment")
