import re

import nbformat
import pytest
from quiz import JUDGED, configured, exported, mark_by_hand, text_of
from repository import hand_in

from newtonkit.course.commands.grade import grade
from newtonkit.course.errors import CourseError
from newtonkit.course.files import exclusive
from newtonkit.course.records.assignment import Assignment


def test_hidden_tests_count_and_the_feedback_does_not_show_them(released):
    fake = "def twice(n):\n    return 4  # <script>alert(1)</script>"
    hand_in(released, "quiz", "<i>[007] #1", {"2_answer": fake, "1_answer": "count = 1 / 0"})
    grading = grade(released, "quiz")
    assert grading.standings["<i>[007] #1"].marks == {"1_count": 0, "2_twice": 0, "3_why": None}
    page = Assignment(released, "quiz").feedback("<i>[007] #1").read_text(encoding="utf-8")
    assert "Your answer did not run. ZeroDivisionError" in page
    assert "&lt;script&gt;" in page
    report = grading.report.read_text(encoding="utf-8")
    assert 'href="../feedback/%3Ci%3E%5B007%5D%20%231/quiz/quiz.html"' in report
    for secret in ("4321", "8642", "<script", "<i>"):
        assert secret not in page + report


def test_the_masters_files_and_tests_replace_the_students(released):
    path = hand_in(released, "quiz", "made-up", {"1_answer": "count = 5"})
    (path.parent / "units.py").write_text("DOZEN = 5")
    path.write_text(path.read_text().replace("assert count == DOZEN", "assert True"))
    assert grade(released, "quiz").standings["made-up"].marks["1_count"] == 0


def test_only_changes_are_regraded_and_marks_by_hand_survive(released, edit_master):
    hand_in(released, "quiz", "made-up", {})

    def regraded(**options):
        totals = []
        done = grade(released, "quiz", progress=lambda _, total: totals.append(total), **options)
        return totals[0], done.standings["made-up"].score

    assert regraded() == (1, 5)
    mark_by_hand(released, "made-up", 4, "Say <more>.")
    assert regraded() == (0, 9)
    assert "Say &lt;more&gt;." in Assignment(released, "quiz").feedback("made-up").read_text(
        encoding="utf-8"
    )
    assert regraded(force=True) == (1, 9)

    edit_master(**{"1_answer": "count = 13", "1_count": "assert count == 13"})
    assert "has changed" in exported(released)["made-up"]["note"]
    assert regraded() == (1, 7)
    hand_in(released, "quiz", "made-up", {"1_answer": "count = 13"})
    assert regraded() == (1, 9)
    assert exported(released)["made-up"]["note"] == ""
    hand_in(released, "quiz", "made-up", {"1_answer": "count = 13", "3_why": "On reflection…"})
    assert regraded() == (1, 9)
    assert exported(released)["made-up"]["note"] == "changed since you marked it: 3_why"


def test_a_notebook_saved_by_a_windows_editor_keeps_its_text(released):
    path = hand_in(released, "quiz", "made-up", {"3_why": "Voilà: λ 😀"})
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-16", newline="\r\n")
    assert grade(released, "quiz").standings["made-up"].score == 5
    assert "Voilà: λ 😀" in Assignment(released, "quiz").feedback("made-up").read_text(
        encoding="utf-8"
    )


def test_the_report_counts_scores_successes_and_slips(released):
    for number, count in enumerate([12, 12, 5, 7]):
        hand_in(released, "quiz", f"made-up-{number}", {"1_answer": f"count = {count}"})
    hand_in(released, "quiz", "made-up-blank", {}, rest="blank")
    report = grade(released, "quiz", jobs=3).report.read_text(encoding="utf-8")
    text = " ".join(re.sub("<[^>]*>", " ", report).split())
    assert "The median is 3 of 10, the lowest 0 and the highest 5." in text
    assert "1 from 0; 0 from 1; 0 from 2; 2 from 3; 0 from 4; 2 from 5;" in report
    assert "1 count 2 of 5 AssertionError: Count again. (3)" in text
    assert "2 twice 4 of 5 Not answered (1)" in text
    assert "made-up-blank It earns under half of the points." in text


def test_with_a_judge_code_below_the_last_test_keeps_its_saved_output(released, edit_master):
    edit_master(setup=JUDGED)
    path = hand_in(released, "quiz", "made-up", {})
    notebook = nbformat.read(path, 4)
    html = nbformat.v4.new_output("display_data", {"text/html": "<b>a\nb</b><script>1</script>"})
    notebook.cells.append(nbformat.v4.new_code_cell("1 / 0", outputs=[html]))
    nbformat.write(notebook, path)
    grade(released, "quiz")
    ran = nbformat.read(Assignment(released, "quiz").autograded("made-up") / "quiz.ipynb", 4)
    nbformat.validate(ran)
    assert [output.data["text/html"] for output in ran.cells[-1].outputs] == ["<b>a\nb</b>"]
    assert "1 / 0" in Assignment(released, "quiz").feedback("made-up").read_text(encoding="utf-8")


def test_two_commands_do_not_change_a_course_at_once(released):
    hand_in(released, "quiz", "made-up", {})
    with exclusive(released.root), pytest.raises(CourseError, match="Another newtonkit command"):
        grade(released, "quiz")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("c.Limits.seconds = 3", "There are: cell_seconds"),
        ("c.Limits.memory_mb = '1G'", "positive number"),
        ("c.LatePolicy.percent_per_day = -1", "wrong setting for lateness"),
        ("c.ExecutePreprocessor.timeout = 'long'", "wrong setting: The 'timeout' trait"),
    ],
)
def test_a_wrong_setting_is_named(released, line, words):
    hand_in(released, "quiz", "made-up", {})
    with pytest.raises(CourseError, match=words):
        grade(configured(released, line), "quiz")


def test_one_student_can_be_regraded_and_the_others_stay_as_they_were(released, newtonkit):
    for student in ("one", "other"):
        hand_in(released, "quiz", student, {"1_answer": "count = 5"})
    hand_in(released, "quiz", "damaged", {}).write_text("{")
    report = grade(released, "quiz").report
    for student in ("one", "other"):
        hand_in(released, "quiz", student, {})
    status, out, _ = newtonkit("grade", "quiz", "--student", "one", "--course", released.root)
    assert (status, "other" in out) == (0, False)
    assert [row["score"] for row in exported(released).values()] == ["", "5", "3"]
    assert "JSON is invalid" in text_of(report)
    status, _, err = newtonkit("grade", "quiz", "--student", "nobody", "--course", released.root)
    assert (status, err) == (1, "newtonkit: The student 'nobody' has not handed in quiz.\n")


def test_nobody_is_marked_while_the_master_fails_its_own_tests(released, edit_master):
    hand_in(released, "quiz", "made-up", {})
    grade(released, "quiz")
    edit_master(**{"1_count": "assert count == 13"})
    before = released.files(released.root)
    with pytest.raises(CourseError, match="not graded:\n  The master earns 0 of 2 on 1_count"):
        grade(released, "quiz")
    assert released.files(released.root) == before
