"""Time `newtonkit grade` beside stock nbgrader, on the same made-up class.

    python benchmarks/grading.py [HW ...]        # 50 students, with both graders
    python benchmarks/grading.py hw4 --scale     # 50 and 500 students, with ours alone

Each student's answers are drawn from tests/bank/, one in five of them wrong. Times are for whole
commands. Memory is the greatest sum of proportional set sizes over the command's processes (Linux).
"""

import argparse
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from bank import ROOT, made_up_answers

from newtonkit.course.commands.release import release
from newtonkit.course.files import write
from newtonkit.course.marking.converters import scratch_copy
from newtonkit.course.marking.made_up import filled_in
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.standing import standings

BIN = Path(sys.executable).parent


def made_up_class(hw: str, size: int, root: Path) -> Course:
    course, notebooks = scratch_copy(Course(ROOT), [hw], root), set[bytes]()
    release(course, hw)
    for seed in count():
        notebook = filled_in(Assignment(course, hw), made_up_answers(hw, seed, wrong=0.2))
        if len(notebooks) == size:
            break
        if notebook not in notebooks:
            notebooks.add(notebook)
            write(
                Assignment(course, hw).submitted(f"made-up-{seed:03}")
                / Assignment(course, hw).masters[0].name,
                notebook,
            )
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("hw", nargs="*", default=Course(ROOT).assignments())
    parser.add_argument("--scale", action="store_true")
    args = parser.parse_args()
    if args.scale:
        print("| | Students | Time for each | Peak memory |")
    else:
        print("| | nbgrader | newtonkit | Ratio | Nothing changed | Same marks, of 50 |")
    for hw in args.hw:
        with TemporaryDirectory() as folder:
            print((scale if args.scale else compare)(hw, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
