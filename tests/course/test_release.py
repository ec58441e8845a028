import zipfile

import nbformat
import pytest

from newtonkit.course.commands.release import release
from newtonkit.course.errors import CourseError
from newtonkit.course.records.assignment import Assignment


def test_the_students_version_has_blanks_and_no_hidden_test(course):
    done = release(course, "quiz")
    assert (done.points, done.automatic, done.replaced) == (10, 5, None)
    cells = {cell.id: cell for cell in nbformat.read(done.folder / "quiz.ipynb", 4).cells}
    assert cells["1_answer"].source == "count = ...\nprint(count)"
    assert cells["2_answer"].source.endswith("    raise NotImplementedError()")
    assert cells["2_twice"].source == "assert twice(2) == 4"
    assert cells["2_twice"].metadata.tags == ["raises-exception"]
    assert cells["3_why"].source == "YOUR ANSWER HERE"
    with zipfile.ZipFile(done.handout) as handout:
        zipped = {name.removeprefix("quiz/"): handout.read(name) for name in handout.namelist()}
    assert zipped == course.files(done.folder)


def test_work_done_in_the_released_folder_survives_a_release(released):
    notes = released.exercises / "quiz" / "notes.txt"
    notes.write_text("my evening's work")
    done = release(released, "quiz")
    assert not notes.exists()
    assert (done.replaced / "notes.txt").read_text() == "my evening's work"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"1_count": "assert count == 13, 'Count again.'"}, "earns 0 of 2 on 1_count.*Count again"),
        ({"1_count": "assert count"}, "student's version earns 2 on 1_count"),
        ({"extra": "1 / 0"}, "Cell 7 of the master fails. ZeroDivisionError"),
        ({"2_twice": "twice(1);\n# begin hidden tests\nassert twice(3) == 6"}, "marker"),
        ({"2_answer": "### BEGIN SOLUTION\ntwice = 2"}, "no end solution"),
    ],
)
def test_an_unsound_master_is_refused_and_nothing_changes(released, edit_master, changes, words):
    edit_master(**changes)
    before = released.files(released.root)
    with pytest.raises(CourseError, match=words):
        release(released, "quiz")
    assert released.files(released.root) == before


def test_a_second_notebook_is_refused(course):
    master = Assignment(course, "quiz").masters[0]
    master.with_name("quiz-Copy1.ipynb").write_bytes(master.read_bytes())
    with pytest.raises(CourseError, match="exactly one notebook"):
        release(course, "quiz")
