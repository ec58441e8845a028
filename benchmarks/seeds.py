"""Mark every answer in tests/bank/ on many seeds, and list those whose mark depends on the seed.

    python benchmarks/seeds.py [HW ...] [--seeds 100]

It also gives the longest time that a check took to answer, on the visible seed.
"""

import argparse
import sys
import time
from collections.abc import Iterable
from unittest.mock import patch

from bank import ROOT, answers, master

from newtonkit.checks import CheckFailed
from newtonkit.checks.derivation import Line
from newtonkit.checks.examination import Inquiry


def marks(hw: str, cell: str, text: str, seeds: Iterable[int]) -> set[tuple[str, ...]]:
    """Return each set of questions that the answer loses on some seed.

    Finding out why it fails takes most of the time and changes no mark, so that is left out.
    """
    with (
        patch.object(Inquiry, "report", side_effect=CheckFailed),
        patch.object(Line, "diagnosis", return_value="It is wrong."),
    ):
        each = (master(hw).verdicts({cell: text}, seed=seed) for seed in seeds)
        return {tuple(q for q, failure in verdicts.items() if failure) for verdicts in each}


def slowest_check(hw: str, cell: str, text: str) -> float:
    seconds = []
    for question in master(hw).questions[cell]:
        began = time.perf_counter()
        master(hw).complaint(question, text, seed=0)
        seconds.append(time.perf_counter() - began)
    return max(seconds)


def main() -> int:
    everything = sorted(path.parent.name for path in ROOT.glob("solutions/*/*.ipynb"))
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("hw", nargs="*", default=everything)
    parser.add_argument("--seeds", type=int, default=100)
    args, unsteady = parser.parse_args(), 0
    print("| | Answers | Same mark on every seed | Slowest check |")
    for hw in args.hw:
        each, steady = [*answers(hw)], 0
        slowest = max(slowest_check(hw, *answer) for answer in each)
        for cell, text in each:
            if len(found := marks(hw, cell, text, range(args.seeds))) == 1:
                steady += 1
            else:
                print(f"{cell} loses {' or '.join(map(str, found))}:\n{text}")
        print(f"| {hw} | {len(each)} | {steady} | {slowest:.1f} s |", flush=True)
        unsteady += len(each) - steady
    return bool(unsteady)


if __name__ == "__main__":
    sys.exit(main())
