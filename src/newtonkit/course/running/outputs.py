"""A cell's outputs, as far as they may be kept. Those of a student's cell are not trusted."""

from collections.abc import Sequence
from typing import Any

Output = dict[str, Any]
LONGEST_TEXT = 20_000
CUT = "\n[The rest of this output is cut.]\n"
SHOWN: tuple[str, ...] = (
    "text/plain",
    "text/latex",
    "text/markdown",
    "text/html",
    "image/png",
    "image/jpeg",
)
SHOWN += ("image/gif", "image/webp", "image/svg+xml")


def failure(name: str, reason: str, traceback: Sequence[str] = ()) -> Output:
    lines = list(traceback) or [f"{name}: {reason}"]
    return {"output_type": "error", "ename": name, "evalue": reason, "traceback": lines}


class Allowance:
    """The room for one notebook's outputs, in characters. An error is kept even beyond it."""

    def __init__(self, room: float) -> None:
        self.room, self.exceeded = room, False

    def text(self, value: object, longest: float = LONGEST_TEXT) -> str:
        text, longest = str(value), int(min(longest, max(self.room, 300)))
        self.room -= min(len(text), longest) + 50
        if len(text) <= longest:
            return text
        self.exceeded = True
        return text[:longest] + CUT

    def admit(self, outputs: Any, *, decides_a_mark: bool = False) -> list[Output]:
        """Where warnings and the last value decide a mark, they too are kept beyond the room."""
        kept: list[Output] = []
        failed = False
        spare = LONGEST_TEXT * decides_a_mark
        for output in outputs if isinstance(outputs, list) else []:
            match output:
                case {"ename": name, "evalue": reason, "traceback": [*lines]} if not failed:
                    trace, failed = self.text("\n".join(map(str, lines))), True
                    kept.append(failure(str(name)[:80], self.text(reason), [trace]))
                case {"name": "stderr", "text": text} if spare > 0:
                    spare -= len(text := str(text)[:spare]) or 1
                    kept.append({"output_type": "stream", "name": "stderr", "text": text})
                case {"output_type": "execute_result", "data": dict(data)} if decides_a_mark:
                    decides_a_mark = False  # only the first counts
                    kept.append(self.display(data, is_value=True))
                case _ if self.room <= 0:
                    self.exceeded = True
                case {"name": "stdout" | "stderr" as name, "text": text}:
                    kept.append({"output_type": "stream", "name": name, "text": self.text(text)})
                case {"output_type": kind, "data": dict(data)}:
                    kept.append(self.display(data, is_value=kind == "execute_result"))
        return kept

    def display(self, data: dict[str, Any], *, is_value: bool) -> Output:
        shown = {"text/plain": self.text(data.get("text/plain", ""))}
        for kind in data.keys() & SHOWN[1:]:
            if len(text := str(data[kind])) <= self.room:
                shown[kind] = self.text(text, len(text))
            else:
                self.exceeded = True
        output = {"output_type": "display_data", "data": shown, "metadata": {}}
        return output | (
            {"output_type": "execute_result", "execution_count": 0} if is_value else {}
        )
