"""Messages between two processes: eight bytes of length, and then a body of JSON.

A callback's message that holds only `floats` skips JSON. Its body is a zero byte, eight bytes for
the function that is called (zero in a reply), and then those bytes.
"""

import json
import socket
import struct
from collections.abc import Callable
from typing import Any, TypeVar

Message = dict[str, Any]
Moved = TypeVar("Moved", int, bytes)
TICK = 0.05
SHORT, CHUNK = 2**11, 2**16  # bytes to ask for at the start of a message, and in its middle


class Broken(Exception):
    """The other process has gone, or has sent something that is no message."""


class Gone(Broken):
    """The other end has been closed."""


def packed(message: Message) -> bytes:
    if "floats" in message:
        body: bytes = b"\0" + message.get("of", 0).to_bytes(8) + message["floats"]
    else:
        body = json.dumps(message).encode()
    return len(body).to_bytes(8) + body


class Wire:
    """One end of a socket pair, which accepts messages of up to `longest` bytes.

    `patience` is called before each transfer, and may raise to end it. It is told whether a whole
    tick has just passed in silence.
    """

    def __init__(
        self, end: socket.socket, longest: float, patience: Callable[[bool], None] | None = None
    ) -> None:
        self.end, self.longest, self.patience = end, longest, patience
        self.unread = bytearray()
        # Python's own time-outs would add a system call to every message.
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO) if patience else ():
            end.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", 0, int(TICK * 1e6)))

    def send(self, message: Message) -> None:
        sent = self.transfer(self.end.send, data := packed(message))
        while sent < len(data):
            sent += self.transfer(self.end.send, memoryview(data)[sent:])

    def receive(self) -> Message:
        first = b"" if self.unread else self.transfer(self.end.recv, SHORT)
        if len(first) == 8 + int.from_bytes(first[:8]) <= self.longest:  # it came in one piece
            body = first[8:]
        else:
            self.unread += first
            if (size := int.from_bytes(self.read(8))) > self.longest:
                raise Broken("The message is too long.")
            body = bytes(self.read(size))
        if body[:1] == b"\0":
            index, floats = int.from_bytes(body[1:9]), body[9:]
            return {"do": "call", "of": index, "floats": floats} if index else {"floats": floats}
        try:
            message = json.loads(body.decode())
        except (ValueError, RecursionError) as error:
            raise Broken("The message is not JSON.") from error
        if not isinstance(message, dict):
            raise Broken("The message has no fields.")
        return message

    def read(self, size: int) -> bytearray:
        while len(self.unread) < size:
            self.unread += self.transfer(self.end.recv, CHUNK)
        whole = self.unread[:size]
        del self.unread[:size]
        return whole

    def transfer(self, move: Callable[[Any], Moved], argument: Any) -> Moved:
        has_waited = False
        while True:
            if self.patience:
                self.patience(has_waited)
            try:
                moved = move(argument)
            except BlockingIOError:
                has_waited = True
                continue
            except OSError as error:
                raise Gone from error
            if not moved:
                raise Gone
            return moved
