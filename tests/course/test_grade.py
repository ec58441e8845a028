import csv
import json

import pytest

from newtonkit.course.demo import hand_in
from newtonkit.course.errors import CourseError
from newtonkit.course.export import export
from newtonkit.course.grade import grade


def exported(course):
    with export(course, "quiz").open(encoding="utf-8-sig", newline="") as file:
        return {row["student_id"]: row for row in csv.DictReader(file)}


def test_hidden_tests_count_and_the_feedback_does_not_show_them(released):
    fake = "def twice(n):\n    return 4  # <script>alert(1)</script>"
    hand_in(released, "quiz", "<i>[007] #1", {"2_answer": fake, "1_answer": "count = 1 / 0"})
    grading = grade(released, "quiz")
    assert grading.standings["<i>[007] #1"].marks == {"1_count": 0, "2_twice": 0, "3_why": None}
    page = released.feedback("quiz", "<i>[007] #1").read_text(encoding="utf-8")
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
        lines = []
        row = grade(released, "quiz", progress=lines.append, **options).standings["made-up"]
        return len(lines), row.score

    assert regraded() == (1, 5)
    with released.gradebook() as book:
        book.find_grade("3_why", "quiz", "quiz", "made-up").manual_score = 4
        book.find_comment("3_why", "quiz", "quiz", "made-up").manual_comment = "Say <more>."
        book.db.commit()
    assert regraded() == (0, 9)
    assert "Say &lt;more&gt;." in released.feedback("quiz", "made-up").read_text(encoding="utf-8")
    assert regraded(force=True) == (1, 9)

    edit_master(**{"1_count": "assert count == 13"})
    assert "has changed" in exported(released)["made-up"]["note"]
    assert regraded() == (1, 7)
    hand_in(released, "quiz", "made-up", {"1_answer": "count = 13"})
    assert regraded() == (1, 9)
    assert exported(released)["made-up"]["note"] == ""

    edit_master(extra="pass")
    with pytest.raises(CourseError, match="Cannot add or remove cells"):
        regraded()
    assert exported(released)["made-up"]["score"] == "9"


def edited(change):
    def damage(path):
        notebook = json.loads(path.read_text())
        change(notebook["cells"])
        path.write_text(json.dumps(notebook))

    return damage


DAMAGE = {
    "JSON is invalid": lambda path: path.write_text(path.read_text()[:200]),
    "is empty": lambda path: path.write_text(""),
    "is not a notebook": lambda path: path.write_bytes(b"%PDF-1.7\n\xe2\xe3\xcf\xd3"),
    "not a Jupyter notebook": lambda path: path.write_text("[1, 2]"),
    "holds quiz (1).ipynb": lambda path: path.rename(path.with_name("quiz (1).ipynb")),
    "lacks the graded cells 1_count": edited(lambda cells: cells.pop(2)),
    "copied or damaged": edited(lambda cells: cells.append({**cells[1], "id": "copy"})),
    "no graded cells": edited(lambda cells: [cell["metadata"].clear() for cell in cells]),
    "Kernel died": edited(lambda cells: cells[1].update(source="import os; os._exit(1)")),
}


def test_damaged_work_is_listed_with_its_cause_and_never_scored_zero(released):
    for number, damage in enumerate(DAMAGE.values()):
        damage(hand_in(released, "quiz", f"made-up-{number}", {}))
    hand_in(released, "quiz", "made-up-sound", {})
    before = released.files(released.root / "submitted")

    grading, rows = grade(released, "quiz"), exported(released)
    for number, cause in enumerate(DAMAGE):
        student = f"made-up-{number}"
        assert cause in grading.troubles[student]
        assert cause in grading.report.read_text(encoding="utf-8")
        assert (rows[student]["score"], rows[student]["note"]) == ("", "not graded")
    assert rows["made-up-sound"]["score"] == "5"
    assert released.files(released.root / "submitted") == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_by_a_windows_editor_is_graded(released, encoding):
    path = hand_in(released, "quiz", "made-up", {"3_why": "Voilà: λ 😀"})
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert grade(released, "quiz").standings["made-up"].score == 5
    assert "Voilà: λ 😀" in released.feedback("quiz", "made-up").read_text(encoding="utf-8")


def test_the_export_keeps_names_as_text_and_tells_absence_from_zero(released):
    hand_in(released, "quiz", "007", {}, rest="blank")
    grade(released, "quiz")
    with released.gradebook() as book:
        book.add_student("absent", first_name='=HYPERLINK("x")', last_name="Made-up, Zoë")
    rows = exported(released)
    assert rows["007"]["score"] == "0"
    assert rows["absent"]["first_name"] == '\'=HYPERLINK("x")'
    assert rows["absent"]["last_name"] == "Made-up, Zoë"
    assert (rows["absent"]["score"], rows["absent"]["note"]) == ("", "not submitted")
