"""Give one student more time."""

from datetime import timedelta

from newtonkit.course.errors import CourseError
from newtonkit.course.files import exclusive
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.lateness import due_time, settled
from newtonkit.course.records.register import Records
from newtonkit.course.times import shown, time_taken


def extend(course: Course, hw: str, student: str, days: float) -> str:
    """Give a student this long beyond the due time, in place of any earlier extension."""
    assignment = Assignment.find(course, hw)
    if not 0 <= days <= 3650:
        raise CourseError(f"An extension should be from 0 to 3650 days, and not {days:g}.")
    with exclusive(course.root):
        with course.gradebook() as gradebook:
            if not (due := due_time(gradebook, hw)):
                raise CourseError(f"{hw} has no due time. Set one with `newtonkit release --due`.")
            if student not in [who.id for who in gradebook.students] + assignment.submitters():
                raise CourseError(f"There is no student {student!r} in the class.")
            zone = Records.of(course).zone
            extension = time_taken(due, timedelta(days=days), zone)
            gradebook.update_or_create_student(student)
            gradebook.update_or_create_submission(hw, student, extension=extension)
        settled(assignment)
        return shown(due + extension, zone)
