"""Limits count the student's own time, and a run that the machine spoils is never a mark."""

import json
import os
import shutil
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from threading import Event, Thread

import psutil
import pytest
from quiz import JUDGED, SOURCES, configured, text_of
from repository import BIN, ROOT, hand_in, run

from newtonkit.course.commands.grade import grade
from newtonkit.course.errors import CutShort
from newtonkit.course.marking.converters import scratch_copy
from newtonkit.course.records.course import Course
from newtonkit.course.running import machine
from newtonkit.course.running.limits import Limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it steers processes as Linux does")
each_way = pytest.mark.parametrize("setup", [SOURCES["setup"], JUDGED], ids=["whole", "judged"])


def computing(seconds):
    return (
        f"import time\nend = time.process_time() + {seconds}\nwhile time.process_time() < end: pass"
    )


def twice(line):
    return {"2_answer": f"import time\ndef twice(n):\n    {line}\n    return 2 * n"}


def scores(grading):
    return {student: row.score for student, row in grading.standings.items()}


@each_way
def test_nbgraders_timeout_holds(released, edit_master, setup):
    edit_master(setup=setup)
    hand_in(released, "quiz", "made-up", {"1_answer": f"{computing(12)}\ncount = 12"})
    course = configured(released, "c.ExecutePreprocessor.timeout = 120")
    assert scores(grade(course, "quiz")) == {"made-up": 5}
    course = configured(released, "c.ExecutePreprocessor.timeout = 1")
    assert scores(grade(course, "quiz")) == {"made-up": 3}


@each_way
def test_what_never_ends_costs_only_the_questions_that_depend_on_it(released, edit_master, setup):
    edit_master(setup=setup, **{"2_twice": "try:\n    ok = twice(2)\nexcept NameError:\n    pass"})
    swallowed = "try: time.sleep(999)\n    except BaseException: pass"
    students = {
        "pauses": ({"1_answer": "import time\ntime.sleep(1)\ncount = 12"}, 5),
        "sleeps": ({"1_answer": "import time\ntime.sleep(999)"}, 3),
        "awaits": ({"1_answer": "import asyncio\nawait asyncio.Event().wait()"}, 3),
        "loops in C": ({"1_answer": "count = sum(range(10**15))"}, 3),
        "loops when called": (twice("while True: pass"), 2),
        "naps when called": (twice("while True: time.sleep(0.001)"), 2),
        "swallows the interrupt": (twice(swallowed), 2),
    }
    for student, (answers, _) in students.items():
        hand_in(released, "quiz", student, answers)
    course = configured(released, "c.Limits.cell_seconds = c.Limits.test_seconds = 0.5")
    done = grade(course, "quiz", jobs=4)
    assert scores(done) == {student: score for student, (_, score) in students.items()}


def test_right_work_gets_its_marks_on_a_core_that_it_shares_with_eight_programs(tmp_path):
    course = scratch_copy(Course(ROOT), ["hw6"], tmp_path)
    shutil.copytree(ROOT / "exercises/hw6", course.exercises / "hw6")
    hand_in(course, "hw6", "right", {})
    core = [min(os.sched_getaffinity(0))]
    with ExitStack() as stack:

        def load_the_core(done, total):
            for process in [] if done else fork_servers():
                process.cpu_affinity(core)
                for _ in range(8):
                    busy = psutil.Popen(["sh", "-c", "while :; do :; done"], start_new_session=True)
                    stack.callback(busy.wait)
                    stack.callback(busy.kill)
                    busy.cpu_affinity(core)

        # By the clock, this one's added cell takes over three times its limit.
        slow = hand_in(course, "hw6", "slow", {})
        slow.write_text(slow.read_text().replace('"cells": [', f'"cells": [{SLOW_CELL},', 1))
        course = configured(course, "c.Limits.cell_seconds = 3")
        done = grade(course, "hw6", jobs=2, progress=load_the_core)
    assert scores(done) == {"right": 94, "slow": 94}
    assert "never end" not in text_of(done.report)


SLOW_CELL = json.dumps({"cell_type": "code", "source": computing(1), "metadata": {}})


def fork_servers():
    children = psutil.Process().children()
    return [
        p for p in children if p.status() != "zombie" and "fork_server" in " ".join(p.cmdline())
    ]


def killing(victim, times):
    """Return a thread that ends a process of this test's grader, whenever a student signals."""

    def watch():
        left = times
        while left and not over.wait(0.02):
            with suppress(psutil.Error, OSError):
                for server in fork_servers():
                    for student in server.children():
                        if (flag := Path(student.cwd(), "now")).exists():
                            flag.unlink()
                            judge = psutil.Process(os.getpgid(student.pid))
                            {"student": student, "judge": judge, "server": server}[victim].kill()
                            left -= 1

    over = Event()
    (thread := Thread(target=watch)).start()
    return over, thread


SIGNALS = "open('now', 'w').close(); time.sleep(1)"


@pytest.mark.parametrize(
    ("setup", "victim"),
    [(JUDGED, "student"), (JUDGED, "server"), (SOURCES["setup"], "judge")],
    ids=["student", "server", "judge"],
)
def test_a_run_that_is_killed_is_tried_again(released, edit_master, setup, victim):
    edit_master(setup=setup)
    hand_in(released, "quiz", "made-up", twice(SIGNALS))
    over, thread = killing(victim, times=1)
    try:
        assert scores(grade(released, "quiz")) == {"made-up": 5}
        assert not thread.is_alive()
    finally:
        over.set()


def test_a_run_that_is_always_killed_is_listed_and_the_next_grading_takes_it_up(released):
    hand_in(released, "quiz", "made-up", twice(SIGNALS))
    over, thread = killing("student", times=99)
    try:
        done = grade(released, "quiz")
    finally:
        over.set()
        thread.join()
    assert "ended from outside" in done.troubles["made-up"]
    assert "no fault of the work" in text_of(done.report)
    assert scores(done) == {"made-up": None}
    assert scores(grade(released, "quiz")) == {"made-up": 5}


def test_a_limit_of_the_account_is_no_zero_and_a_claim_of_one_is_no_escape(released):
    hand_in(
        released, "quiz", "writes", {"1_answer": "open('a', 'wb').write(bytes(9**7)); count = 12"}
    )
    hand_in(released, "quiz", "claims", {"1_answer": "raise OSError('No space left on device')"})
    limited = ["prlimit", f"--fsize={2**20}", BIN / "newtonkit", "grade", "quiz"]
    assert "limit on the size of a file" in run(*limited, cwd=released.root, expect=1)
    assert scores(grade(released, "quiz")) == {"claims": 3, "writes": 5}


def test_a_full_disk_and_a_lack_of_memory_are_the_machines(tmp_path, monkeypatch):
    machine.require_disk(tmp_path)
    machine.require_allowance(tmp_path, Limits())
    with pytest.raises(CutShort, match="cannot spare"):
        machine.require_allowance(tmp_path, Limits(memory_mb=2**30))
    full = shutil.disk_usage(tmp_path)._replace(free=2**20)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: full)
    with pytest.raises(CutShort, match="is full"):
        machine.require_disk(tmp_path)
