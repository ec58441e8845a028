"""What the judge and the student's process have in common: each can call the other's functions."""

import builtins
from typing import Any

from numpy.linalg import LinAlgError

from newtonkit.checks.supervision import Origin, origin
from newtonkit.checks.verdict import FollowThrough
from newtonkit.course.running.floats import from_bytes
from newtonkit.course.running.plain import decode, encode
from newtonkit.course.running.wire import Broken, Message, Wire

# A `StopIteration` would end a test's loop early, as if every case had passed.
ERRORS: dict[str, type[Exception]] = {
    kind.__name__: kind
    for kind in [*vars(builtins).values(), LinAlgError]
    if isinstance(kind, type)
    and issubclass(kind, Exception)
    and not issubclass(kind, StopIteration | StopAsyncIteration | ExceptionGroup)
}


class Borrowed:
    """An object that stays in the other process. It equals nothing but itself."""

    def __init__(self, peer: "Peer", index: int, text: str) -> None:
        self._peer, self._index, self._text = peer, index, text

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # NumPy would take `__array_interface__` for an address
            raise AttributeError(name)
        return self._peer.result(self._peer.ask({"do": "read", "of": self._index, "name": name}))

    def __bool__(self) -> bool:
        raise TypeError(f"{self._text} is neither true nor false")

    def __repr__(self) -> str:
        return self._text


class BorrowedFunction(Borrowed):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self._peer.call(self._index, args, kwargs)

    def __bool__(self) -> bool:
        return True


class Peer:
    """Asks the other process, and serves that one's requests while it waits for the reply."""

    # What stands for an exception that is not one of Python's own, such as a spent budget.
    STRANGE: type[BaseException] = Exception

    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self.lent: dict[int, Any] = {}
        self.tickets = 0

    def ask(self, request: Message) -> Message:
        self.wire.send(request)
        while "do" in (message := self.wire.receive()):
            self.wire.send(self.serve(message))
        return message

    def serve(self, request: Message) -> Message:
        raise NotImplementedError

    def call(self, index: int, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        return self.result(self.ask(self.call_for(index, args, kwargs)))

    def call_for(self, index: int, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Message:
        named = {name: self.pack(value) for name, value in kwargs.items()}
        return {"do": "call", "of": index, "args": [*map(self.pack, args)], "kwargs": named}

    def arguments(self, request: Message) -> tuple[list[Any], dict[str, Any]]:
        if "floats" in request:
            return [self.unpack_floats(request["floats"])], {}
        named = {name: self.unpack(data) for name, data in request["kwargs"].items()}
        return [*map(self.unpack, request["args"])], named

    def result(self, reply: Message) -> Any:
        if "error" in reply:
            raise self.unpack_error(reply["error"])
        if "floats" in reply:
            return self.unpack_floats(reply["floats"])
        return self.unpack(reply.get("value"))

    def pack(self, value: Any) -> Any:
        return encode(value, self.lend)

    def unpack(self, data: Any) -> Any:
        try:
            return decode(data, self.borrow)
        except Exception as error:
            raise Broken("The value is not plain data.") from error

    def unpack_floats(self, data: Any) -> Any:
        try:
            return from_bytes(data)
        except Exception as error:
            raise Broken("The value is not a float or a vector.") from error

    def keep(self, value: Any) -> int:
        self.tickets += 1
        self.lent[self.tickets] = value
        return self.tickets

    def lend(self, value: Any) -> Any:
        if isinstance(value, Borrowed) and value._peer is self:
            return value._index
        return [self.keep(value), type(value).__name__, callable(value), str(value)[:600]]

    def borrow(self, ticket: Any) -> Any:
        if isinstance(ticket, int):
            return self.lent[ticket]
        index, name, is_function, text = ticket
        kind = type(name[:80], (BorrowedFunction if is_function else Borrowed,), {})
        return kind(self, int(index), str(text))

    def pack_error(self, error: BaseException) -> list[Any]:
        """Describe an error that was caught in the function that called the answer."""
        kinds = type(error).__mro__
        base = next((kind.__name__ for kind in kinds if kind in ERRORS.values()), "")
        echo = vars(error).get("_ticket", 0)
        return [self.keep(error), echo, kinds[0].__name__, base, str(error)[:2000], *origin(error)]

    def unpack_error(self, data: Any) -> BaseException:
        """Return an error like the one raised, or the very one, if it came from this process."""
        match data:
            case [int(ticket), int(echo), str(name), str(base), str(text), str(line), bool(stub)]:
                error = self.lent.get(echo)
                if not isinstance(error, BaseException):
                    parent = ERRORS.get(base, self.STRANGE)
                    if name == FollowThrough.__name__:  # which earns marks
                        name = parent.__name__
                    words = {"__str__": lambda _: text[:2000], "__module__": "builtins"}
                    error = parent.__new__(type(name[:80], (parent,), words))
                    error.__dict__["_ticket"] = ticket
                error.__dict__["_origin"] = Origin(line[:200], stub)
                return error
        raise Broken("The error is not plain data.")
