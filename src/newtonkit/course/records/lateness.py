"""Due times, extensions, and the penalties that follow from them."""

import logging
from datetime import datetime, timedelta
from typing import Any

from nbgrader.api import MissingEntry, SubmittedAssignment, SubmittedNotebook
from nbgrader.preprocessors import AssignLatePenalties
from traitlets import TraitError

from newtonkit.course.errors import CourseError
from newtonkit.course.files import exclusive
from newtonkit.course.records.course import CONFIG_FILE, Course
from newtonkit.course.policy import LatePolicy
from newtonkit.course.records.register import Records
from newtonkit.course.records.standing import Standing, standings
from newtonkit.course.times import handed_in, shown


def policy(course: Course) -> Any:
    """Return the plugin that stock nbgrader would use."""
    try:
        step = AssignLatePenalties(config=course.config, log=logging.Logger("", logging.CRITICAL))
        step.init_plugin()
    except TraitError as error:
        raise CourseError(f"{CONFIG_FILE} has a wrong setting for lateness: {error}") from None
    return step.plugin_inst


def due_time(gradebook: Any, hw: str) -> datetime | None:
    try:
        due: datetime | None = gradebook.find_assignment(hw).duedate
    except MissingEntry:
        return None
    return due


def terms(course: Course, hw: str) -> str | None:
    """Say when the assignment is due, if ever, and what lateness costs."""
    with course.gradebook() as gradebook:
        due, rule = due_time(gradebook, hw), policy(course)
    cost = f" {rule}" if isinstance(rule, LatePolicy) else ""
    return f"Due {shown(due, Records.of(course).zone)}.{cost}" if due else None


def set_due(course: Course, hw: str, due: datetime) -> None:
    with course.gradebook() as gradebook:
        gradebook.update_or_create_assignment(hw, duedate=due)
    settled(course, hw)


def extend(course: Course, hw: str, student: str, days: float) -> str:
    """Give a student this long beyond the due time, in place of any earlier extension."""
    course.master(hw)
    if not 0 <= days <= 3650:
        raise CourseError(f"An extension should be from 0 to 3650 days, and not {days:g}.")
    with exclusive(course.root):
        with course.gradebook() as gradebook:
            if not (due := due_time(gradebook, hw)):
                raise CourseError(f"{hw} has no due time. Set one with `newtonkit release --due`.")
            if student not in [who.id for who in gradebook.students] + course.submitters(hw):
                raise CourseError(f"There is no student {student!r} in the class.")
            gradebook.update_or_create_student(student)
            gradebook.update_or_create_submission(hw, student, extension=timedelta(days=days))
        settled(course, hw)
        return shown(due + timedelta(days=days), Records.of(course).zone)


def settled(course: Course, hw: str) -> dict[str, Standing]:
    """Bring the gradebook's times and penalties up to date, and return the class's standing."""
    rows, rule, zone = standings(course, hw), policy(course), Records.of(course).zone
    with course.gradebook() as gradebook:
        for row in rows.values():
            if row.raw_score is None:
                continue
            before = row.timestamp, row.penalty
            if row.is_current:  # a newer attempt's time does not belong to this score
                try:
                    row.timestamp = handed_in(course.submitted(hw, row.student), zone)
                except CourseError as error:
                    row.notes.append(str(error))
            row.penalty = 0
            if late := row.lateness.total_seconds():
                penalty = rule.late_submission_penalty(row.student, row.raw_score, late) or 0
                row.penalty = min(max(penalty, 0), row.raw_score)
            if (row.timestamp, row.penalty) != before:
                find = gradebook.db.query
                find(SubmittedAssignment).filter_by(id=row.key).update({"timestamp": row.timestamp})
                find(SubmittedNotebook).filter_by(assignment_id=row.key).update(
                    {"late_submission_penalty": row.penalty or None}
                )
        gradebook.db.commit()
    return rows
