"""Print a function's arguments and results beneath a message."""

import textwrap
from typing import Any

import numpy as np

from newtonkit.textbook.solution import Array

DIGITS, MOST_DIGITS = 4, 16
MOST_ENTRIES, LONGEST_TEXT = 40, 1000


def brief(value: Any) -> str:
    digits = DIGITS
    if isinstance(value, list | tuple) and all(isinstance(item, float) for item in value):
        value = np.array(value) if value else value
    if isinstance(value, np.ndarray) and value.dtype == float and value.ndim == 1:
        while digits < MOST_DIGITS and len({f"{v:.{digits}g}" for v in value.flat}) < len(
            {*value.flat}
        ):
            digits += 2  # entries that differ must not look alike
    options: dict[str, Any] = {
        "threshold": MOST_ENTRIES,
        "edgeitems": 2,
        "linewidth": 90,
        "legacy": "1.25",
    }
    with np.printoptions(precision=digits, **options):
        text = f"{value:.{digits + 2}g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + " …"
    return "\n" + textwrap.indent(text, "  ") if "\n" in text else text


def side_by_side(want: Array, got: Array) -> list[str]:
    """Show both alike, and the entry that is furthest off to as many digits as it takes."""
    place = np.unravel_index(np.argmax(abs(got - want)), want.shape)
    size, error = max(abs(want[place]), abs(got[place])), abs(got - want)[place]
    digits = int(np.clip(np.log10(size / error) + 3, DIGITS + 2, MOST_DIGITS))
    expected, returned = (f"{value[place]:.{digits}g}" for value in (want, got))
    if want.size == 1:
        return [f"expected {expected}", f"returned {returned}"]
    worst = f"entry {[*map(int, place)]} should be {expected}, and is {returned}"
    return [f"expected {brief(want)}", f"returned {brief(got)}", worst]
