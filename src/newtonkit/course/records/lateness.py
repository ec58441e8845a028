"""Due times, extensions, and the penalties that follow from them."""

import logging
from datetime import datetime
from typing import Any

from nbgrader.api import MissingEntry, SubmittedAssignment, SubmittedNotebook
from nbgrader.preprocessors import AssignLatePenalties
from traitlets import TraitError

from newtonkit.course.errors import CourseError
from newtonkit.course.policy import LatePolicy
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import CONFIG_FILE, Course
from newtonkit.course.records.register import Records
from newtonkit.course.records.standing import Standing, standings
from newtonkit.course.times import clocks_between, handed_in, shown, time_taken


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


def terms(assignment: Assignment) -> str | None:
    """Say when the assignment is due, if ever, and what lateness costs."""
    with assignment.course.gradebook() as gradebook:
        due, rule = due_time(gradebook, assignment.name), policy(assignment.course)
    cost = f" {rule}" if isinstance(rule, LatePolicy) else ""
    return f"Due {shown(due, Records.of(assignment.course).zone)}.{cost}" if due else None


def set_due(assignment: Assignment, due: datetime) -> None:
    """Move the due time. An extension of whole days still ends at the due time of day."""
    zone, work = Records.of(assignment.course).zone, SubmittedAssignment
    with assignment.course.gradebook() as gradebook:
        stored = gradebook.find_assignment(assignment.name)
        if stored.duedate and stored.duedate != due:
            query = gradebook.db.query(work.id, work.extension).filter_by(assignment_id=stored.id)
            for key, extension in query.filter(work.extension.is_not(None)).all():
                span = clocks_between(stored.duedate, stored.duedate + extension, zone)
                change = {"extension": time_taken(due, span, zone)}
                gradebook.db.query(work).filter_by(id=key).update(change)
        gradebook.update_or_create_assignment(assignment.name, duedate=due)
    settled(assignment)


def penalties(row: Standing, rule: Any) -> dict[str, float]:
    """Return what each notebook loses. nbgrader asks its plugin once for each, so we do too."""
    late = (row.lateness if isinstance(rule, LatePolicy) else row.time_late).total_seconds()
    asked = {
        key: rule.late_submission_penalty(row.student, score, late) if late else 0
        for key, score in row.parts.items()
    }
    return {key: min(max(penalty or 0, 0), row.parts[key]) for key, penalty in asked.items()}


def settled(assignment: Assignment) -> dict[str, Standing]:
    """Bring the gradebook's times and penalties up to date, and return the class's standing."""
    rows, rule, zone = (
        standings(assignment),
        policy(assignment.course),
        Records.of(assignment.course).zone,
    )
    with assignment.course.gradebook() as gradebook:
        for row in rows.values():
            if row.raw_score is None:
                continue
            before = row.timestamp, row.penalty
            if row.is_current:  # a newer attempt's time does not belong to this score
                try:
                    row.timestamp = handed_in(assignment.submitted(row.student), zone)
                except CourseError as error:
                    row.notes.append(str(error))
            lost = penalties(row, rule)
            row.penalty = round(sum(lost.values()), 6)
            if (row.timestamp, row.penalty) != before:
                find = gradebook.db.query
                find(SubmittedAssignment).filter_by(id=row.key).update({"timestamp": row.timestamp})
                for key, penalty in lost.items():
                    change = {"late_submission_penalty": penalty or None}
                    find(SubmittedNotebook).filter_by(id=key).update(change)
        gradebook.db.commit()
    return rows
