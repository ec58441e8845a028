import shutil
import zipfile

import nbformat
import pytest
from quiz import JUDGED, configured, edit_cells, given, graded

from newtonkit.course.commands.release import release
from newtonkit.course.errors import CourseError
from newtonkit.course.records.assignment import Assignment


def master_of(course):
    return Assignment(course, "quiz").masters[0]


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
        ({"2_twice": "#\tbegin hidden tests\nassert twice(3) == 6"}, "marker"),
        ({"2_answer": "### BEGIN SOLUTION\ntwice = 2"}, "no end solution"),
        ({"extra": "# BEGIN MARK SCHEME\n# ![](attachment:a)"}, "an attachment in a marking"),
        ({"1_count": "assert count == 12\n!true"}, "1_count would pass without the shell command"),
        ({"1_count": "import os\nos.system('true')"}, "(?s)on 1_count.*tries to start a program"),
        ({"1_count": "count"}, "last value of the test 1_count is empty or above its points"),
    ],
)
def test_an_unsound_master_is_refused_and_nothing_changes(released, edit_master, changes, words):
    edit_master(**changes)
    before = released.files(released.root)
    with pytest.raises(CourseError, match=words):
        release(released, "quiz")
    assert released.files(released.root) == before


def test_a_failing_test_that_is_worth_nothing_is_refused(released):
    edit_cells(master_of(released), lambda cells: cells.update(x=graded("x", "assert 0", 0)))
    with pytest.raises(CourseError, match="earns 0 of 0 on x. AssertionError"):
        release(released, "quiz")


def test_tags_allow_a_cell_to_fail_and_a_test_to_be_free(released):
    added = {"x": given("x", "1 / 0", "raises-exception"), "y": graded("y", "", 1, "free-points")}
    edit_cells(master_of(released), lambda cells: cells.update(added, z=given("z", "!ls")))
    said = str(release(released, "quiz"))
    assert "11 points" in said
    assert "It is graded whole" in said
    assert "The master tries to run the shell command `ls`" in said


@pytest.mark.parametrize(
    "line",
    [
        "c.Execute.timeout_func = len",
        "c.ExecutePreprocessor.kernel_name = 'other'",
        "c.Execute.extra_arguments = ['--InteractiveShellApp.exec_lines=1']",
        "c.Autograde.autograde_preprocessors = []",
        "c.BaseConverter.pre_convert_hook = print",
    ],
)
def test_a_setting_that_would_be_graded_wrongly_is_named(released, line):
    with pytest.raises(CourseError, match=f"sets {line[2:].split()[0]}, which is not supported"):
        release(configured(released, line), "quiz")


def test_another_language_is_named(released):
    path = master_of(released)
    path.write_text(path.read_text().replace('"language": "python"', '"language": "R"'))
    with pytest.raises(CourseError, match="quiz.ipynb is in R, and only Python is supported"):
        release(released, "quiz")


@pytest.mark.parametrize(
    ("test", "words"),
    [
        ("import numpy as np\nnp.linalg.solve = None", "changes `np.linalg.solve`"),
        ("from unittest import mock\nmock.patch('math.sqrt').start()", "calls `mock.patch`"),
        ("del count", "deletes `count`"),
        ("count = 0", "replaces `count`"),
    ],
)
def test_a_patch_that_a_judge_could_not_pass_on_is_named(released, edit_master, test, words):
    edit_master(setup=JUDGED, **{"2_twice": f"{test}\nassert twice(2) == 4"})
    with pytest.raises(CourseError, match=f"The test 2_twice {words}"):
        release(released, "quiz")


def test_nothing_of_a_model_answer_reaches_the_handout(course):
    def add_secrets(cells):
        why, code = cells["3_why"], cells["2_answer"]
        why.source = (
            "Given ![](attachment:a.png) and ![](given.png):\n=== BEGIN SOLUTION ===\n"
            "![](attachment:a.png.png) ![](drawn.png)\n=== END SOLUTION ==="
        )
        why.attachments = {"a.png": {"image/png": "SEEN"}, "a.png.png": {"image/png": "SECRET00"}}
        why.metadata.notes = code.metadata.colab = "SECRET"
        code.outputs = [nbformat.v4.new_output("stream", text="SECRET")]

    edit_cells(path := master_of(course), add_secrets)
    notebook = nbformat.read(path, 4)
    notebook.metadata.widgets = {"state": "SECRET"}
    nbformat.write(notebook, path)
    path.with_name("given.png").write_text("SEEN")
    path.with_name("drawn.png").write_text("SECRET")
    (path.parent / "drafts").mkdir()
    shutil.copy(path, path.parent / "drafts")
    done = release(course, "quiz")
    files = course.files(done.folder)
    assert [*files] == ["given.png", "quiz.ipynb", "units.py"]
    assert b"SEEN" in files["quiz.ipynb"]
    assert b"SECRET" not in files["quiz.ipynb"]
    assert "only a model answer shows it: drawn.png" in str(done)


@pytest.mark.parametrize(("target", "words"), [("..", "folder that holds it"), ("x", "not there")])
def test_a_link_that_leads_nowhere_is_named(course, target, words):
    master_of(course).with_name("data").symlink_to(target)
    with pytest.raises(CourseError, match=words):
        release(course, "quiz")
