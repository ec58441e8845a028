"""Grade everything in `submitted/`. One student's trouble never stops another's grading."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from newtonkit.course.errors import CourseError, CutShort
from newtonkit.course.files import exclusive, printable
from newtonkit.course.marking.mark import Marking, mark
from newtonkit.course.marking.proof import prove
from newtonkit.course.marking.scheme import Scheme
from newtonkit.course.marking.store import Scores, keep
from newtonkit.course.marking.submission import open_submission
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.lateness import policy, settled
from newtonkit.course.records.outcome import Fingerprints, Outcome, save_troubles, troubles_in
from newtonkit.course.records.standing import Standing
from newtonkit.course.reports.pages import write_pages
from newtonkit.course.running.pool import isolation_gaps

# Told how many submissions are done, and how many there are to do.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Grading:
    """The class's standing, and why any submission could not be graded, by student id."""

    standings: dict[str, Standing]
    troubles: dict[str, str]
    report: Path
    tried: list[str]  # whose work was looked at

    def __str__(self) -> str:
        lines, width = [], max(map(len, self.standings))
        for student, row in self.standings.items():
            score = "–" if row.score is None else f"{row.score:g}"
            notes = [f"{row.penalty:g} taken off for lateness"] if row.penalty else []
            notes += filter(None, [*row.notes, self.troubles.get(student)])
            lines.append(f"  {student:{width}} {score:>5} / {row.max_score:g}  {'; '.join(notes)}")
        if self.troubles:
            lines.append(f"Could not be graded: {', '.join(self.troubles)}")
        if waiting := sum(bool(row.unmarked) for row in self.standings.values()):
            lines.append(f"Students with answers to mark by hand: {waiting}.")
        lines.append(f"Class report, with links to the feedback: {self.report}")
        return "\n".join(printable(line.rstrip()) for line in lines)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def grade(
    course: Course,
    hw: str,
    *,
    student: str | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress = lambda done, total: None,
) -> Grading:
    """Grade what is new or changed, or everything if `force`, or else one `student` afresh.

    Marks given by hand are kept.
    """
    assignment = Assignment.find(course, hw)
    if jobs is not None and jobs < 1:
        raise CourseError(f"--jobs should be at least 1, and not {jobs}.")
    students = chosen(assignment, student)
    policy(course)  # a wrong setting should not wait until the end
    with exclusive(course.root):
        scheme = Scheme(assignment)
        troubles = grade_changes(
            scheme, students, jobs or cores(), force or bool(student), progress
        )
        others = {*assignment.submitters()} - {*students}
        earlier = {id: cause for id, cause in troubles_in(assignment).items() if id in others}
        everyones = dict(sorted((earlier | troubles).items()))
        save_troubles(assignment, everyones)
        rows = settled(assignment)
        write_pages(assignment, scheme.rules, rows, everyones)
    shown = {student: rows[student]} if student else rows
    return Grading(shown, troubles, assignment.report, students)


def chosen(assignment: Assignment, student: str | None) -> list[str]:
    students, hw = assignment.submitters(), assignment.name
    if student is not None:
        if student not in students:
            raise CourseError(f"The student {student!r} has not handed in {hw}.")
        return [student]
    excluded = assignment.course.nbgrader.student_id_exclude.split(",")
    if not (students := [id for id in students if id not in excluded]):
        raise CourseError(
            f"There is nothing to grade. Run `newtonkit collect {hw} PATH`, or put each student's "
            f"work at {assignment.submitted('STUDENT_ID') / assignment.masters[0].name}."
        )
    return students


def grade_changes(
    scheme: Scheme, students: list[str], jobs: int, force: bool, progress: Progress
) -> dict[str, str]:
    """Return why any of these students' work could not be graded."""
    assignment = scheme.assignment
    prints, gaps, troubles = Fingerprints(assignment), isolation_gaps(), {}
    with ExitStack() as stack:
        threads = stack.enter_context(ThreadPoolExecutor(jobs))
        pool = stack.enter_context(scheme.pool())  # it warms up meanwhile, and ends first
        waiting = ungraded(scheme, prints, students) if not force else students
        if not waiting:
            progress(0, 0)
            return {}
        solved = prove(scheme, pool, for_release=False)
        scheme.record()
        scores = Scores(stack.enter_context(assignment.course.gradebook()), assignment.name)

        def attempt(student: str) -> tuple[str, Marking]:
            fingerprint, folder = prints.of(student), assignment.submitted(student)
            submission = open_submission(scheme.masters, folder, scheme.rules.limits)
            return fingerprint, mark(pool, scheme.masters, scheme.rules, submission)

        def finish(student: str, future: Future[tuple[str, Marking]]) -> None:
            try:
                fingerprint, marking = future.result()
                outcome = keep(scheme, student, marking, scores)
                notes = outcome.notes + marking.warnings(expected=solved.forbidden)
                outcome = replace(outcome, notes=notes, gaps=gaps, method=scheme.method)
                replace(outcome, fingerprint=fingerprint).save(assignment, student)
            except CutShort as cause:
                troubles[student] = f"{cause} That is no fault of the work: grade it again."
            except (CourseError, OSError) as trouble:
                troubles[student] = str(trouble)
            except Exception as error:  # whatever a file holds, the rest of the class goes on
                troubles[student] = f"It could not be processed ({type(error).__name__}: {error})."

        progress(0, len(waiting))
        cut_short = []
        for done, (student, future) in enumerate(as_they_end(threads, attempt, waiting, jobs), 1):
            if isinstance(future.exception(), CutShort):
                cut_short.append(student)
            else:
                finish(student, future)
            progress(done, len(waiting))
        for student in cut_short:  # one at a time, each has the whole machine
            finish(student, threads.submit(attempt, student))
    return dict(sorted(troubles.items()))


def ungraded(scheme: Scheme, prints: Fingerprints, students: list[str]) -> list[str]:
    assignment, method = scheme.assignment, scheme.method
    with assignment.course.gradebook() as gradebook:
        scores = Scores(gradebook, assignment.name)

        def is_graded(student: str) -> bool:
            outcome = Outcome.of(assignment, student)
            is_same = (outcome.method, outcome.fingerprint) == (method, prints.of(student))
            return is_same and scores.hold(student, outcome)

        return [student for student in students if not is_graded(student)]


def as_they_end(
    threads: ThreadPoolExecutor,
    attempt: Callable[[str], tuple[str, Marking]],
    students: list[str],
    jobs: int,
) -> Iterator[tuple[str, Future[tuple[str, Marking]]]]:
    """Keep the threads busy, but never hold more than a few notebooks in memory."""
    queue, running = iter(students), dict[Future[tuple[str, Marking]], str]()
    while True:
        running |= {threads.submit(attempt, s): s for s in islice(queue, 2 * jobs - len(running))}
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future
