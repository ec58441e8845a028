"""Cases kept as numbers in a file, so that a check holds no code that solves its question."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from newtonkit.checks.cases import Case

KEPT = ("arguments", "want", "slips", "terms", "note")


def store_cases(path: Path, table: Mapping[str, Sequence[Case]]) -> None:
    """Write each list of cases under its name, one case to a line."""

    def line(case: Case) -> str:
        record = {field: getattr(case, field) for field in KEPT}
        return json.dumps(record, default=lambda array: array.tolist(), ensure_ascii=False)

    lists = [
        f'"{name}": [\n' + ",\n".join(map(line, cases)) + "\n]" for name, cases in table.items()
    ]
    path.write_text("{\n" + ",\n".join(lists) + "\n}\n", encoding="utf-8")


def stored_cases(path: Path) -> dict[str, list[Case]]:
    """Read what `store_cases` wrote. Lists of numbers come back as arrays of floats."""

    def arrays(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: arrays(item) for name, item in value.items()}
        return np.array(value, dtype=float) if isinstance(value, list) else value

    table = json.loads(path.read_text(encoding="utf-8"))
    return {name: [Case(**arrays(case)) for case in cases] for name, cases in table.items()}
