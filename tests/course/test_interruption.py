import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from quiz import exported, mark_by_hand
from repository import BIN, hand_in
from sqlalchemy.orm import Session

from newtonkit.course.commands.collect import collect
from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import zipped
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course


@contextmanager
def moments(course, folder, *steps):
    """Copy the course before each of these steps, as a kill there would leave it."""
    copies = {}

    def copying(step):
        def copy_first(*arguments, **options):
            if (state := repr(course.files(course.root))) not in copies:
                copies[state] = Course(shutil.copytree(course.root, folder / str(len(copies))))
            return step(*arguments, **options)

        return copy_first

    with pytest.MonkeyPatch.context() as patch:
        for owner, name in steps:
            patch.setattr(owner, name, copying(getattr(owner, name)))
        yield copies.values()


def test_a_regrade_cut_off_at_any_write_ends_the_same(released, tmp_path):
    hand_in(released, "quiz", "made-up", {"1_answer": "count = 5"})
    grade(released, "quiz")
    mark_by_hand(released, "made-up", 4, "Kept.")
    hand_in(released, "quiz", "made-up", {})
    with moments(released, tmp_path / "cut", (Path, "replace"), (Session, "commit")) as copies:
        grade(released, "quiz")
    assert len(copies) >= 3
    assert exported(released)["made-up"]["score"] == "9"
    for copy in copies:
        grade(copy, "quiz")
        assert exported(copy) == exported(released)
        assert copy.files(copy.root / "feedback") == released.files(released.root / "feedback")


def test_collecting_cut_off_at_any_move_ends_the_same(released, download, saved, tmp_path):
    download({"007.ipynb": "first"})
    path = saved(zipped({"007.ipynb": "second", "008.ipynb": "other", "stray.pdf": ""}), "new.zip")
    with moments(released, tmp_path / "cut", (shutil, "move"), (Path, "replace")) as copies:
        collect(released, "quiz", path)
    assert len(copies) >= 4
    for copy in copies:
        collect(copy, "quiz", path)
        for folder in ("submitted", "collected"):
            assert copy.files(copy.root / folder) == released.files(released.root / folder)


def test_a_kill_leaves_no_process_and_the_next_run_finishes(released):
    hand_in(released, "quiz", "a", {})
    hand_in(released, "quiz", "b", {"1_answer": "import time; time.sleep(4); count = 12"})
    command = psutil.Popen(
        [BIN / "newtonkit", "grade", "quiz"], cwd=released.root, stderr=subprocess.DEVNULL
    )
    while command.poll() is None and not Assignment(released, "quiz").autograded("a").exists():
        time.sleep(0.01)
    family = command.children(recursive=True)
    command.kill()
    command.wait()
    assert family
    _, left = psutil.wait_procs(family, timeout=20)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in left)
    assert [row.score for row in grade(released, "quiz").standings.values()] == [5, 5]
