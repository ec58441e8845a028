"""Run cells as a notebook's kernel would, magics and pictures included, but in this process."""

import asyncio
import builtins
import getpass
import io
import re
import sys
from base64 import b64encode
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import wraps
from typing import Any, NoReturn

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.error import StdinNotImplementedError
from IPython.core.interactiveshell import InteractiveShell
from IPython.extensions.storemagic import StoreMagics
from traitlets.config import Config

from newtonkit.checks.supervision import OutOfTime
from newtonkit.course.running.forbidden import KEYBOARD, SHELL
from newtonkit.course.running.outputs import LONGEST_TEXT, Output, failure

AWAITS = re.compile(r"\b(await|async)\b")
LOOPS_GIVEN = re.compile(r"\s*(-\S+\s+(\d+\s+)?)*?-[a-z]*n")  # among %timeit's options


class Stream(io.TextIOBase):
    """Keeps one character more than will be shown of a cell, so that the cut is noticed.

    It lasts from cell to cell, since a logger holds on to it.
    """

    encoding = "UTF-8"

    def __init__(self, shell: "Shell", name: str) -> None:
        self.shell, self.name, self.room = shell, name, 0
        self.current: Output | None = None

    def fileno(self) -> int:
        return 1 if self.name == "stdout" else 2

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text)}")
        if text:
            self.shell.clear_if_asked()
        if kept := text[: self.room]:
            self.room -= len(kept)
            if not self.shell.outputs or self.shell.outputs[-1] is not self.current:
                self.current = {"output_type": "stream", "name": self.name, "text": ""}
                self.shell.outputs.append(self.current)
            self.shell.outputs[-1]["text"] += kept
        return len(text)

    def flush(self) -> None:
        if self.name == "stderr":  # nbgrader's IgnorePattern judges each piece of it alone
            self.current = None


class Publisher(DisplayPublisher):
    def publish(self, data: Any, *args: Any, **options: Any) -> None:
        assert isinstance(self.shell, Shell)
        self.shell.show("display_data", data)

    def clear_output(self, wait: bool = False) -> None:
        assert isinstance(self.shell, Shell)
        self.shell.will_clear = True
        if not wait:
            self.shell.clear_if_asked()


class LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        """A notebook draws its own."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        assert isinstance(self.shell, Shell)
        self.shell.show("execute_result", format_dict)


class NoKeyboard(StdinNotImplementedError, EOFError):
    """It is what a kernel raises, and what Python does at the end of its input."""


class Shell(InteractiveShell):
    """`note` is told what a cell asks for that grading does not do."""

    outputs: list[Output]
    streams: list[Stream]
    will_clear = False
    loop: asyncio.AbstractEventLoop | None = None
    note: Callable[[str], None] = staticmethod(lambda what: None)

    @classmethod
    def start(cls, profile: str) -> "Shell":
        # Libraries take the second section for the sign of a notebook, and keep off stderr.
        config = Config({"HistoryManager": {"enabled": False}, "IPKernelApp": {"name": "grading"}})
        config.InteractiveShell.update(colors="nocolor", xmode="Plain", separate_in="")
        shell = cls.instance(
            config=config,
            ipython_dir=profile,
            displayhook_class=LastValue,
            display_pub_class=Publisher,
        )
        sys.stdout, sys.stderr = shell.streams = [Stream(shell, "stdout"), Stream(shell, "stderr")]
        shell.listen()
        shell.shorten_timeit()
        shell.register_magics(StoreMagics)
        return shell

    def adopt(self, names: dict[str, Any]) -> None:
        """Keep the notebook's variables in this mapping from now on."""
        hidden = self.user_ns_hidden
        InteractiveShell.init_create_namespaces(self, user_ns=names)
        InteractiveShell.init_sys_modules(self)
        self.user_ns_hidden = hidden

    def listen(self) -> None:
        """Start a new list of outputs."""
        self.outputs, self.will_clear = [], False
        for stream in self.streams:
            stream.room = LONGEST_TEXT + 1

    def clear_if_asked(self) -> None:
        if self.will_clear:
            self.listen()

    def run(self, source: str, timer: AbstractContextManager[None]) -> list[Output]:
        """Run a cell inside an event loop, as a kernel does. `timer` may raise `OutOfTime`."""
        self.listen()
        builtins.input = getpass.getpass = self.no_keyboard
        self.loop = self.loop or asyncio.new_event_loop()
        task = self.loop.create_task(self.execute(source))
        error: BaseException | None
        try:
            with timer:
                result = self.loop.run_until_complete(task)
            error = result.error_before_exec or result.error_in_exec
        except (OutOfTime, SystemExit) as stop:  # it came between IPython's own steps
            error = stop
            if task.cancel():
                self.loop.run_until_complete(asyncio.wait([task]))
        if error is not None and not any("ename" in output for output in self.outputs):
            self.outputs.append(failure(type(error).__name__, str(error)))
        return self.outputs

    async def execute(self, source: str) -> Any:
        code = ""
        with suppress(Exception):  # `run_cell` will report it
            code = InteractiveShell.transform_cell(self, source) if AWAITS.search(source) else ""
        if not code or not self.should_run_async(source, transformed_cell=code):
            return InteractiveShell.run_cell(self, source, store_history=True)
        result = await self.run_cell_async(source, store_history=True, transformed_cell=code)
        self.events.trigger("post_execute")
        self.events.trigger("post_run_cell", result)
        return result

    def capture_in_widgets(self, widget: Any) -> None:
        """In a kernel, an error or a warning inside an `Output` widget is not the cell's."""
        enter, leave, starts = widget.__enter__, widget.__exit__, []

        def entering(output: Any) -> Any:
            starts.append((self.outputs, len(self.outputs)))
            sys.stderr.flush()
            return enter(output)

        def leaving(output: Any, *error: Any) -> Any:
            swallowed, (outputs, start) = leave(output, *error), starts.pop()
            inside = outputs[start:]
            outputs[start:] = [o for o in inside if "ename" not in o and o.get("name") != "stderr"]
            return swallowed

        widget.__enter__, widget.__exit__ = entering, leaving

    def shorten_timeit(self) -> None:
        """Left to itself, `%timeit` repeats a statement for up to 16 s, however quick that is."""
        timeit: Any = InteractiveShell.find_line_magic(self, "timeit")

        @wraps(timeit)
        def once_a_run(line: str = "", *rest: Any, **options: Any) -> Any:
            return timeit(line if LOOPS_GIVEN.match(line) else f"-n 1 {line}", *rest, **options)

        self.magics_manager.register_function(once_a_run, "line_cell", "timeit")

    def show(self, kind: str, data: dict[str, Any]) -> None:
        self.clear_if_asked()
        texts = {t: b64encode(v).decode() if isinstance(v, bytes) else v for t, v in data.items()}
        self.outputs.append(
            {"output_type": kind, "data": {t: v for t, v in texts.items() if isinstance(v, str)}}
        )

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        self.clear_if_asked()
        name = "MemoryError" if isinstance(evalue, MemoryError) else etype.__name__
        self.outputs.append(failure(name, str(evalue), stb))

    def no_keyboard(self, *args: Any, **options: Any) -> NoReturn:
        self.note(KEYBOARD)
        raise NoKeyboard(
            "Nobody is at the keyboard during grading, so `input()` cannot be answered."
        )

    def system(self, command: str) -> None:
        self.note(f"{SHELL} `{command}`")
        print(f"Grading does not run shell commands, such as: {command}")

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> list[str]:
        self.system(cmd)
        return []

    def enable_gui(self, gui: Any = None) -> None:
        """There is no screen, and `%matplotlib inline` needs none."""

    def ask_exit(self) -> None:
        raise SystemExit
