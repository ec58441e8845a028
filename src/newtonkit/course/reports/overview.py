"""How the class did, gathered one student at a time."""

import re
import statistics
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from newtonkit.checks.functions import RULED_OUT
from newtonkit.course.records.questions import Question
from newtonkit.course.records.standing import NOT_GRADED, NOT_SUBMITTED, Standing

BINS = 10


@dataclass
class Tally:
    """One question. Slips that differ only in their numbers count as one."""

    label: str
    points: float
    marked: int = 0
    full_marks: int = 0
    blank: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)

    def add(self, question: Question) -> None:
        if question.score is None:
            return
        self.marked += 1
        if question.score >= question.points:
            self.full_marks += 1
        elif question.is_blank:
            self.blank += 1
        elif question.headline:
            kind = re.sub(r"\d[\d.,e+-]*", "0", question.headline)
            self.counts[kind] += 1
            self.examples.setdefault(kind, question.headline)

    @property
    def slips(self) -> list[tuple[str, int]]:
        return [(self.examples[kind], count) for kind, count in self.counts.most_common(3)]


@dataclass
class Overview:
    """By student, `looks` has the reasons to look at their work, and `earlier` how many attempts
    came before it. `gaps` is what any student's code was not kept from."""

    scores: list[float] = field(default_factory=list)
    max_score: float = 0
    tallies: dict[str, Tally] = field(default_factory=dict)
    looks: dict[str, list[str]] = field(default_factory=dict)
    earlier: dict[str, int] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    to_mark: int = 0
    gaps: set[str] = field(default_factory=set)

    def add(
        self,
        row: Standing,
        questions: list[Question],
        notes: list[str],
        gaps: list[str],
        earlier: list[Path],
    ) -> None:
        self.max_score, self.earlier[row.student] = row.max_score, len(earlier)
        self.gaps.update(gaps)
        self.to_mark += bool(row.unmarked)
        self.missing += [row.student] * (NOT_SUBMITTED in row.notes)
        self.scores += [] if row.score is None else [row.score]
        for q in questions:
            self.tallies.setdefault(q.name, Tally(q.label, q.points)).add(q)

        states = [note for note in row.notes if note not in (NOT_GRADED, NOT_SUBMITTED)]
        looks = [f"{note[0].upper()}{note[1:].removesuffix('.')}." for note in states] + notes
        looks += [f"{q.label}: {q.headline}" for q in questions if RULED_OUT in q.headline]
        marked = sum(q.points for q in questions if q.score is not None)
        if row.raw_score is not None and row.raw_score < marked / 2:
            looks.append("It earns under half of the points.")
        if looks:
            self.looks[row.student] = looks

    @property
    def median(self) -> float:
        return statistics.median(self.scores)

    @property
    def histogram(self) -> list[tuple[float, int]]:
        """Each bin's lowest score, and its count. The last takes in full marks."""
        width = (self.max_score or 1) / BINS
        counts = Counter(min(int(round(score / width, 6)), BINS - 1) for score in self.scores)
        return [(number * width, counts[number]) for number in range(BINS)]

    @property
    def commonest(self) -> list[tuple[str, str, int]]:
        """The slips that most students share, each with its question and its count."""
        slips = [(t.label, *slip) for t in self.tallies.values() for slip in t.slips if slip[1] > 1]
        return sorted(slips, key=lambda slip: -slip[2])[:5]
