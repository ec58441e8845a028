"""Grade everything in `submitted/`. One student's trouble never stops another's grading."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.files import exclusive, printable
from newtonkit.course.marking.converters import student_version
from newtonkit.course.marking.mark import Marking, mark
from newtonkit.course.marking.master import Master
from newtonkit.course.marking.store import Scores, keep
from newtonkit.course.marking.submission import open_submission
from newtonkit.course.marking.warm import pool_for
from newtonkit.course.notebooks import read_notebook
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.lateness import policy, settled
from newtonkit.course.records.outcome import Fingerprints, Outcome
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
    handed_in: list[str]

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
    jobs: int | None = None,
    force: bool = False,
    progress: Progress = lambda done, total: None,
) -> Grading:
    """Grade what is new or changed, or everything if `force`. Marks given by hand are kept."""
    assignment = Assignment.find(course, hw)
    master, students = assignment.master, assignment.submitters()
    if jobs is not None and jobs < 1:
        raise CourseError(f"--jobs should be at least 1, and not {jobs}.")
    if not students:
        raise CourseError(
            f"There is nothing to grade. Run `newtonkit collect {hw} PATH`, or put each student's "
            f"work at {assignment.submitted('STUDENT_ID') / master.name}."
        )
    policy(course)  # a wrong setting should not wait until the end
    with exclusive(course.root):
        troubles = grade_changes(assignment, jobs or cores(), force, progress)
        rows = settled(assignment)
        write_pages(assignment, rows, troubles)
    return Grading(rows, troubles, assignment.report, students)


def grade_changes(
    assignment: Assignment, jobs: int, force: bool, progress: Progress
) -> dict[str, str]:
    path, prints, gaps = assignment.master, Fingerprints(assignment), isolation_gaps()
    troubles = {}
    with ExitStack() as stack:
        threads = stack.enter_context(ThreadPoolExecutor(jobs))
        pool = stack.enter_context(pool_for(assignment))  # it warms up meanwhile, and ends first
        with student_version(assignment) as fresh:  # so that the gradebook has the current tests
            master = Master(read_notebook(path), read_notebook(fresh / path.name))
        scores = Scores(stack.enter_context(assignment.course.gradebook()), assignment.name)

        def is_graded(student: str) -> bool:
            outcome = Outcome.of(assignment, student)
            return outcome.fingerprint == prints.of(student) and scores.hold(student, outcome)

        def attempt(student: str) -> tuple[str, Marking]:
            fingerprint, folder = prints.of(student), assignment.submitted(student)
            work, files = open_submission(master, path.name, folder, assignment.course.limits)
            return fingerprint, mark(pool, master, work, files)

        waiting = [
            student for student in assignment.submitters() if force or not is_graded(student)
        ]
        progress(0, len(waiting))
        for done, (student, future) in enumerate(as_they_end(threads, attempt, waiting, jobs), 1):
            try:
                fingerprint, marking = future.result()
                outcome = keep(assignment, student, marking, scores)
                replace(outcome, fingerprint=fingerprint, gaps=gaps).save(assignment, student)
            except (CourseError, OSError) as trouble:
                troubles[student] = str(trouble)
            except Exception as error:  # whatever a file holds, the rest of the class goes on
                troubles[student] = f"It could not be processed ({type(error).__name__}: {error})."
            progress(done, len(waiting))
    return dict(sorted(troubles.items()))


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
