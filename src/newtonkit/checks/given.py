"""A function that a check hands to the student's, and that remembers how it was used."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from newtonkit.checks.supervision import unwatched

TURNS = count()


class OverBudget(BaseException):
    """Not an `Exception`, so that an `except Exception` in the student's loop lets it through."""


@dataclass
class Given:
    """`function`, shown in reports as `text`. Evaluations beyond `budget` end the student's call.

    `points` holds the last argument of each evaluation, and `turns` its place among those of all
    given functions. Lists are turned into arrays on the way in.
    """

    text: str
    function: Callable[..., Any]
    budget: int = 10_000
    points: list[Any] = field(default_factory=list, init=False)
    turns: list[int] = field(default_factory=list, init=False)

    def __call__(self, *arguments: Any) -> Any:
        copies = [a if callable(a) else np.array(a)[()] for a in arguments]
        if len(self.points) >= self.budget:
            raise OverBudget(self)
        with unwatched():  # what the check's own function calls is not the student's doing
            result = self.function(*copies)
        self.points.append(copies[-1])
        self.turns.append(next(TURNS))
        return result

    def forget(self) -> None:
        self.points, self.turns = [], []

    @property
    def numbers(self) -> NDArray[Any]:
        """Every entry of every point, in order."""
        return np.concatenate([[], *map(np.ravel, self.points)])

    @property
    def distinct(self) -> int:
        """The number of different points, which forgives a repeated evaluation."""
        return len({tuple(np.ravel(point)) for point in self.points})

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __str__(self) -> str:
        return self.text
