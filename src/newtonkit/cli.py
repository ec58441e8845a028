"""The `newtonkit` command: argument parsing and printing.

Each command imports what it needs when it runs, so that `--help` is instant.
"""

import argparse
import io
import sys
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from newtonkit.course.errors import CourseError

if TYPE_CHECKING:
    from newtonkit.course.grade import Grading

Command = Callable[[argparse.Namespace], int]


def book(args: argparse.Namespace) -> int:
    """Build the book as a web site."""
    from newtonkit.course.book import site

    print("Building the book")
    index = site.build(args.course)
    print(f"Open {index}")
    if args.serve:
        with site.server(index.parent) as server:
            print(f"Serving it at http://127.0.0.1:{server.server_port}/ until you press Ctrl-C")
            try:
                server.serve_forever()
            except KeyboardInterrupt:
                print()
    return 0


def start(args: argparse.Namespace) -> int:
    """Lay out the book, its chapters as notebooks, and the exercises. Overwrites nothing."""
    from newtonkit.course.start import start

    written, kept = start(args.dir, args.course)
    print(f"Wrote {len(written)} files in {args.dir}.")
    for path in kept:
        print(f"Kept your {path}, which differs from this edition's.")
    print(
        "In that folder, `newtonkit book` builds the book, and `jupyter lab` opens the notebooks."
    )
    return 0


def check(args: argparse.Namespace) -> int:
    """Run a homework notebook afresh, and list its points by question."""
    from newtonkit.course.check import check
    from newtonkit.course.questions import NOT_ANSWERED

    questions = check(args.course / args.notebook if args.course else args.notebook)
    width = max(len(q.label) for q in questions)
    for q in questions:
        sign = "…" if q.score is None else "✓" if q.score == q.points else "✗"
        score = "–" if q.score is None else f"{q.score:g}"
        line = f"{sign} {q.label:{width}} {score:>3} / {q.points:<3g}"
        if q.score is None:
            print(line, "to be marked by hand")
        elif q.diagnosis in ("", NOT_ANSWERED):
            print(f"{line} {q.diagnosis}".rstrip())
        else:
            print(line.rstrip(), textwrap.indent(q.diagnosis, "    "), sep="\n")
    automatic = [q for q in questions if not q.written]
    earned, points = sum(q.score or 0 for q in automatic), sum(q.points for q in automatic)
    print(f"\n{earned:g} of {points:g} automatic points on the visible checks.")
    return 0 if earned == points else 1


def release(args: argparse.Namespace) -> int:
    """Prove a master, then write its student's version and a zip to hand out."""
    from newtonkit.course.layout import Course
    from newtonkit.course.release import release

    course = Course(args.course)
    for hw in [args.hw] if args.hw else course.assignments():
        done = release(course, hw)
        print(f"Released {hw}: {done.points:g} points, {done.automatic:g} of them automatic.")
        print(f"  Student's version: {done.folder}\n  To hand out: {done.handout}")
        if done.replaced:
            print(f"  The version that was there is kept in {done.replaced}")
    return 0


def print_grading(grading: "Grading") -> None:
    width = max(map(len, grading.standings))
    for student, row in grading.standings.items():
        score = "–" if row.score is None else f"{row.score:g}"
        notes = "; ".join(filter(None, [*row.notes, grading.troubles.get(student)]))
        print(f"  {student:{width}} {score:>4} / {row.max_score:g}  {notes}".rstrip())
    if grading.troubles:
        print(f"Could not be graded: {', '.join(grading.troubles)}")
    print(f"Class report, with links to the feedback: {grading.report}")


def grade(args: argparse.Namespace) -> int:
    """Grade submitted/ into gradebook.db, and write feedback and a class report."""
    from newtonkit.course.grade import grade
    from newtonkit.course.layout import Course

    course = Course(args.course)
    grading = grade(course, args.hw, force=args.force)
    print_grading(grading)
    if grading.troubles.keys() >= set(course.submitters(args.hw)):
        raise CourseError("No submission could be graded.")
    return 0


def export(args: argparse.Namespace) -> int:
    """Write the grades to a file."""
    from newtonkit.course.export import export
    from newtonkit.course.layout import Course

    print(f"Wrote {export(Course(args.course), args.hw)}")
    return 0


def demo(args: argparse.Namespace) -> int:
    """Release, grade and export for a made-up class, in _build/demo."""
    from newtonkit.course.demo import demo
    from newtonkit.course.layout import Course

    done = demo(Course(args.course))
    for hw, grading in done.gradings.items():
        print(f"{hw}, a made-up class:")
        print_grading(grading)
    print(f"Grades: {done.grades}")
    return 0


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="newtonkit", description="Newton's Method, Step by Step: read it, learn it, teach it."
    )
    course: dict[str, Any] = {
        "type": Path,
        "metavar": "DIR",
        "help": "the course folder (default: this one)",
    }
    top.add_argument("--course", **course)
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(run: Command, example: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            run.__name__,
            help=run.__doc__,
            description=run.__doc__,
            epilog=f"example: newtonkit {run.__name__} {example}",
        )
        sub.add_argument("--course", default=argparse.SUPPRESS, **course)
        sub.set_defaults(run=run)
        return sub

    one_or_all: dict[str, Any] = {
        "nargs": "?",
        "metavar": "HW",
        "help": "one assignment (default: all)",
    }
    add(book, "--serve").add_argument("--serve", action="store_true", help="then serve it locally")
    add(start, "my-course").add_argument("dir", type=Path, metavar="DIR")
    add(check, "my_homework.ipynb").add_argument("notebook", type=Path, metavar="NOTEBOOK")
    add(release, "hw4").add_argument("hw", **one_or_all)
    sub = add(grade, "hw4")
    sub.add_argument("hw", metavar="HW")
    sub.add_argument("--force", action="store_true", help="regrade unchanged submissions too")
    sub = add(export, "hw4 --format csv")
    sub.add_argument("hw", **one_or_all)
    sub.add_argument("--format", choices=["csv"], default="csv")
    add(demo, "")
    return top


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    if args.course is None and args.run not in (start, check):
        args.course = Path()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    try:
        return int(args.run(args))
    except (CourseError, OSError) as error:
        print(f"newtonkit: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("newtonkit: Interrupted.", file=sys.stderr)
        return 130
