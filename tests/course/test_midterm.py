"""The master changes after the class has been graded, and marked by hand."""

import pytest
from quiz import (
    JUDGED,
    answer,
    edit_cells,
    exported,
    graded,
    mark_by_hand,
    text_of,
    write_notebook,
)
from repository import hand_in

from newtonkit.course.commands.export import export
from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.records.assignment import Assignment


@pytest.fixture
def quiz(released):
    hand_in(released, "quiz", "made-up", {})
    grade(released, "quiz")
    mark_by_hand(released, "made-up", 4, "Kept.")
    return Assignment(released, "quiz")


def row(quiz):
    found = exported(quiz.course)["made-up"]
    return found["score"], found["max_score"], found["note"]


def worth(points):
    return lambda cells: cells["3_why"].metadata.nbgrader.update(points=points)


def test_a_mark_above_the_new_maximum_is_listed_and_never_exported(quiz, saved):
    edit_cells(quiz.masters[0], worth(2))
    capped = "your mark of 4 on 3_why counts as its maximum, 2"
    assert f"made-up: {capped}" in str(release(quiz.course, "quiz"))
    assert row(quiz)[:2] == ("7", "7")
    assert capped in str(grade(quiz.course, "quiz"))
    assert "3_why was out of 5 when you marked it, and is now out of 2" in text_of(quiz.report)
    sheet = saved("Last Name,First Name,Username,Quiz [Total Pts: 7] |1\n,,made-up,\n")
    assert export(quiz.course, "quiz", template=sheet).path.read_text().endswith("made-up,7\n")

    edit_cells(quiz.masters[0], worth(8))
    grade(quiz.course, "quiz")
    assert row(quiz)[:2] == ("9", "13")
    assert "was out of 5 when you marked it, and is now out of 8" in row(quiz)[2]
    mark_by_hand(quiz.course, "made-up", 6, "Kept.")
    assert row(quiz) == ("11", "13", "")


@pytest.mark.parametrize("setup", ["from units import DOZEN", JUDGED], ids=["whole", "judged"])
def test_tests_come_and_go_and_marks_by_hand_stay(quiz, edit_master, setup):
    edit_master(setup=setup)
    added = graded("passes", "assert twice(0) == 0", 2)
    edit_cells(quiz.masters[0], lambda cells: cells.update(passes=added))
    release(quiz.course, "quiz")
    assert row(quiz) == ("9", "12", "the submission or the master has changed since this score")
    grade(quiz.course, "quiz")
    assert row(quiz) == ("11", "12", "")
    assert "restored" not in text_of(quiz.report)

    edit_cells(quiz.masters[0], lambda cells: cells.pop("2_twice"))
    grade(quiz.course, "quiz")
    assert row(quiz) == ("8", "9", "")
    page = text_of(quiz.feedback("made-up"))
    assert "Kept." in page
    assert "Cells that you added" not in page
    with quiz.course.gradebook() as book:
        assert book.find_submission("quiz", "made-up").score == 8


def test_a_mark_on_a_question_that_is_removed_is_listed_and_comes_back_with_it(quiz, edit_master):
    edit_cells(quiz.masters[0], lambda cells: cells.pop("3_why"))
    grade(quiz.course, "quiz")
    assert row(quiz)[:2] == ("5", "5")
    assert "your mark of 4 on 3_why no longer counts" in row(quiz)[2]
    assert "Kept." in text_of(quiz.feedback("made-up"))
    edit_master()
    grade(quiz.course, "quiz")
    assert row(quiz) == (
        "9",
        "10",
        "the question 3_why was removed after you marked it, and is back",
    )
    with quiz.course.gradebook() as book:
        assert book.find_comment("3_why", "quiz", "quiz", "made-up").manual_comment == "Kept."


def test_a_score_that_was_overridden_is_listed_when_its_test_changes(quiz, edit_master):
    with quiz.course.gradebook() as book:
        mark = book.find_grade("1_count", "quiz", "quiz", "made-up")
        mark.manual_score, mark.needs_manual_grade = 1, False
        book.db.commit()
    edit_master(**{"1_count": "assert count == 12"})
    grade(quiz.course, "quiz")
    assert row(quiz)[0] == "8"
    assert "1_count has been changed in the master since you marked it" in row(quiz)[2]


def test_a_notebook_is_renamed_and_another_comes_and_goes(quiz):
    quiz.masters[0].rename(quiz.source / "a.ipynb")
    grade(quiz.course, "quiz")
    assert row(quiz) == ("9", "10", "")
    write_notebook(quiz.source / "b.ipynb", [answer("x", "x = 1"), graded("t", "assert x == 1")])
    grade(quiz.course, "quiz")
    assert row(quiz) == ("9", "11", "")
    assert "b.ipynb was not handed in" in text_of(quiz.report)
    (quiz.source / "b.ipynb").unlink()
    grade(quiz.course, "quiz")
    assert row(quiz) == ("9", "10", "")
    assert "Kept." in text_of(quiz.feedback("made-up"))


def test_a_mark_follows_its_cell_from_one_kind_to_another_and_back(quiz):
    for is_task in (True, False):
        role = {"task": is_task, "locked": is_task, "grade": not is_task, "solution": not is_task}
        edit_cells(
            quiz.masters[0], lambda cells, r=role: cells["3_why"].metadata.nbgrader.update(r)
        )
        grade(quiz.course, "quiz")
        assert row(quiz)[0] == "9"
        assert "3_why has been changed in the master" in row(quiz)[2]
        assert "Kept." in text_of(quiz.feedback("made-up"))
