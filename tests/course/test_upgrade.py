"""A course that an earlier release stored.

`version1.zip` was made by commit 40b8887, with made-up students: two assignments, marks and
comments given by hand, extra credit, an extension, late work, and its exported `grades.csv`.
"""

import shutil
from pathlib import Path

from quiz import text_of

from newtonkit.course.commands.export import export
from newtonkit.course.commands.grade import grade
from newtonkit.course.commands.release import release
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course


def test_a_course_of_version_1_grades_and_exports_as_it_did(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("version1.zip"), tmp_path)
    course, before = Course(tmp_path), (tmp_path / "grades.csv").read_text()
    handed_in = course.files(tmp_path / "submitted")
    assert export(course).path.read_text() == before
    for hw in ("quiz", "judged"):
        rows = grade(course, hw).standings
        assert (rows["late"].penalty, rows["extended"].penalty) == (1.7, 0.9)
        assert "Said to late." in text_of(Assignment(course, hw).feedback("late"))
        assert export(course).path.read_text() == before
        assert release(course, hw).replaced is None
    assert export(course).path.read_text() == before
    assert course.files(tmp_path / "submitted") == handed_in
