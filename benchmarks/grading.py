"""Time `newtonkit grade` beside stock nbgrader, on the same made-up class.

    python benchmarks/grading.py [HW ...]        # 50 students, with both graders
    python benchmarks/grading.py hw4 --scale     # 50 and 500 students, with ours alone
    python benchmarks/grading.py hw6 --load      # 16 right copies, while the machine is kept busy

Each student's answers are drawn from tests/bank/, one in five of them wrong. The assignment
`ordinary` is a short notebook of plain assertions. Times are for whole commands. Memory is the
greatest sum of proportional set sizes over the command's processes (Linux).
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack, suppress
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import ordinary
import psutil
from bank import ROOT, made_up_answers

from newtonkit.course.commands.grade import cores
from newtonkit.course.commands.release import release
from newtonkit.course.files import write
from newtonkit.course.marking.converters import scratch_copy
from newtonkit.course.marking.made_up import filled_in
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.standing import standings

BIN = Path(sys.executable).parent
LOAD = 8  # busy programs for each core


def made_up_class(hw: str, size: int, root: Path) -> Course:
    course = (
        ordinary.course(root) if hw == ordinary.NAME else scratch_copy(Course(ROOT), [hw], root)
    )
    draw = ordinary.made_up_answers if hw == ordinary.NAME else partial(made_up_answers, hw)
    release(course, hw)
    assignment, notebooks = Assignment(course, hw), set[bytes]()
    for seed in count():
        notebook = filled_in(assignment, draw(seed, wrong=0.2))
        if len(notebooks) == size:
            break
        if notebook not in notebooks:
            notebooks.add(notebook)
            write(assignment.submitted(f"made-up-{seed:03}") / assignment.masters[0].name, notebook)
    return course


def seconds(course: Course, program: str, *arguments: str) -> float:
    began = time.perf_counter()
    subprocess.run([BIN / program, *arguments], cwd=course.root, check=True, capture_output=True)
    return time.perf_counter() - began


def peak_mb(course: Course, *arguments: str) -> float:
    """Looking costs time, so this is a run of its own."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    command, peak = psutil.Popen([BIN / "newtonkit", *arguments], cwd=course.root, **quiet), 0
    while command.poll() is None:
        with suppress(psutil.Error):
            family = [command, *command.children(recursive=True)]
            peak = max(peak, sum(process.memory_full_info().pss for process in family))
        time.sleep(0.05)
    return peak / 2**20


def compare(hw: str, folder: Path) -> str:
    ours = made_up_class(hw, 50, folder / "ours")
    stock = Course(shutil.copytree(ours.root, folder / "stock"))
    fast, again = (seconds(ours, "newtonkit", "grade", hw) for _ in range(2))
    slow = sum(seconds(stock, "nbgrader", step, hw) for step in ("autograde", "generate_feedback"))
    mine, theirs = standings(Assignment(ours, hw)), standings(Assignment(stock, hw))
    same = sum(bool(row.marks) and row.marks == theirs[id].marks for id, row in mine.items())
    return f"| {hw} | {slow:.0f} s | {fast:.1f} s | {slow / fast:.1f} | {again:.1f} s | {same} |"


def scale(hw: str, folder: Path) -> str:
    lines = []
    for size in (50, 500):
        timed = made_up_class(hw, size, folder / str(size))
        weighed = Course(shutil.copytree(timed.root, folder / f"{size} again"))
        each, peak = seconds(timed, "newtonkit", "grade", hw) / size, peak_mb(weighed, "grade", hw)
        lines.append(f"| {hw} | {size} | {each:.2f} s | {peak:.0f} MB |")
    return "\n".join(lines)


def under_load(hw: str, folder: Path) -> str:
    assignment = Assignment(course := made_up_class(hw, 0, folder), hw)
    for number in range(16):
        path = assignment.submitted(f"made-up-{number}") / assignment.masters[0].name
        write(path, filled_in(assignment, {}))
    with ExitStack() as stack:
        for _ in range(LOAD * cores()):
            # Linux may share the cores out by session, and then one session is hardly any load.
            busy = subprocess.Popen(["sh", "-c", "while :; do :; done"], start_new_session=True)
            stack.callback(busy.wait)
            stack.callback(busy.kill)
        taken, load = seconds(course, "newtonkit", "grade", hw), os.getloadavg()[0]
    scores = Counter(row.score for row in standings(assignment).values())
    told = ", ".join(f"{number} got {score}" for score, number in scores.items())
    return f"| {hw} | {load:.0f} on {cores()} cores | {taken:.0f} s | {told} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("hw", nargs="*", default=[*Course(ROOT).assignments(), ordinary.NAME])
    parser.add_argument("--scale", action="store_true")
    parser.add_argument("--load", action="store_true")
    args = parser.parse_args()
    if args.scale:
        print("| | Students | Time for each | Peak memory |")
    elif args.load:
        print("| | Load | Time | Scores |")
    else:
        print("| | nbgrader | newtonkit | Ratio | Nothing changed | Same marks, of 50 |")
    measure = scale if args.scale else under_load if args.load else compare
    for hw in args.hw:
        with TemporaryDirectory() as folder:
            print(measure(hw, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
