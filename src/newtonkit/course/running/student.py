"""The student's process: it runs cells, and calls and reads what they define, when it is asked."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pkgutil import resolve_name
from types import FrameType
from typing import Any, NoReturn

from newtonkit.checks.copies import original_of
from newtonkit.checks.functions import ORACLES, READY_MADE
from newtonkit.checks.supervision import OutOfTime, calls_to, silence
from newtonkit.course.running.floats import to_bytes
from newtonkit.course.running.forbidden import Lookout
from newtonkit.course.running.limits import Limits
from newtonkit.course.running.machine import can_allocate
from newtonkit.course.running.peer import Peer
from newtonkit.course.running.remote import INTERRUPT
from newtonkit.course.running.shell import Shell
from newtonkit.course.running.wire import Message, Wire, packed

OUT_OF_MEMORY = packed({"out of memory": True})
# This reads the library now, and not for each student.
original_of(packed.__code__, READY_MADE + ORACLES)


@contextmanager
def interruptible(seconds: float) -> Iterator[None]:
    """Heed the judge's word that the time is up. Tests may use alarms, so it is no alarm."""

    def stop(signum: int, frame: FrameType | None) -> None:
        raise OutOfTime(seconds)

    signal.signal(INTERRUPT, stop)
    try:
        yield
    finally:
        signal.signal(INTERRUPT, signal.SIG_IGN)


class Student(Peer):
    STRANGE = BaseException

    def __init__(self, wire: Wire, shell: Shell, lookout: Lookout, limits: Limits) -> None:
        super().__init__(wire)
        self.shell, self.lookout, self.limits = shell, lookout, limits
        shell.note = lookout.note

    def call(self, index: int, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        # Watching the messages being written would double their cost, and `unwatched` adds to it.
        tracer = sys.gettrace()
        sys.settrace(None)
        try:
            if len(args) == 1 and not kwargs and (floats := to_bytes(args[0])):
                return self.result(self.ask({"do": "call", "of": index, "floats": floats}))
            return super().call(index, args, kwargs)
        finally:
            sys.settrace(tracer)

    def work(self) -> NoReturn:
        while True:
            try:
                reply = self.serve(self.wire.receive())
                tried, self.lookout.seen = self.lookout.seen, []
                self.wire.send(reply | {"forbidden": tried} if tried else reply)
            except MemoryError:  # whatever filled the memory may still hold it
                self.wire.end.sendall(OUT_OF_MEMORY)
                os._exit(1)

    def serve(self, request: Message) -> Message:
        if request["do"] == "run":
            outputs = self.shell.run(request["source"], interruptible(request["seconds"]))
            ran_out = any(output.get("ename") == "MemoryError" for output in outputs)
            if ran_out and not can_allocate(self.limits.memory_mb / 2):  # later cells need some
                raise MemoryError
            return {"outputs": outputs}
        if request["do"] == "call":
            return self.serve_call(request)
        if request["do"] == "flush":
            for file in (thing for thing in gc.get_objects() if issubclass(type(thing), io.IOBase)):
                with suppress(Exception):
                    file.flush()
            return {}
        name = request["name"]
        try:
            if request["do"] == "read":
                return {"value": self.pack(getattr(self.lent[request["of"]], name))}
            if request["do"] == "inquire":
                return {"value": self.pack(resolve_name(name))}
            if name not in self.shell.user_ns:
                return {"missing": True}
            return {"value": self.pack(self.shell.user_ns[name])}
        except Exception as error:
            return {"error": self.pack_error(error)}

    def serve_call(self, request: Message) -> Message:
        """Reply with the result, and with what was printed, changed in place or wrongly called."""
        args, kwargs = self.arguments(request)
        function, forbid = self.lent[request["of"]], request["forbid"]
        before = [self.snapshot(argument) for argument in args]
        self.shell.listen()
        used: list[str] = []
        try:
            with silence(), calls_to(forbid) if forbid else nullcontext(used) as used:
                value = function(*args, **kwargs)
            reply = {"value": self.pack(value)}
        except MemoryError:
            raise
        except BaseException as error:
            reply = {"error": self.pack_error(error)}
        after = [self.snapshot(argument) for argument in args]
        changed = [[i, new] for i, new in enumerate(after) if new != before[i]]
        printed = "".join(output.get("text", "") for output in self.shell.outputs)
        return reply | {"used": used, "changed": changed, "printed": printed}

    def snapshot(self, argument: Any) -> Any:
        return None if callable(argument) else self.pack(argument)
