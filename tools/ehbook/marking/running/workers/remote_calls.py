"""Calls between our checks and the student's code, which are in different processes.

Each side can call only what the other has *lent* it, by number. A message has `call`, or else
answers the last one with a `value` or with the error that was `raised`, and any `text` printed.
"""

import sys
from collections.abc import Callable
from typing import Any

Message = dict[str, Any]
APPLY, LOOK_UP = 0, 1  # the student's side starts by lending these two


def fault(error: BaseException) -> Message:
    """An error, as the fields of a cell's reply."""
    return {"error": type(error).__name__[:100], "message": str(error)[:1000]}


class End:
    """One side. `write` and `read` turn values into parts of a message, and back."""

    def __init__(
        self,
        exchange: Callable[[Message], Message],
        write: Callable[[Any], Any],
        read: Callable[[Any], Any],
    ) -> None:
        self._exchange, self._write, self._read = exchange, write, read
        self.lent: list[Any] = []

    def lend(self, value: object) -> int:
        """Keep something for the other side, and give its number."""
        self.lent.append(value)
        return len(self.lent) - 1

    def call(self, number: int, /, *arguments: Any, **options: Any) -> Any:
        """Call what the other side has lent. Meanwhile it may call back."""
        message = {"call": self._write((number, arguments, options))}
        while "call" in (message := self._exchange({"across": message})["across"]):
            message = self.answer(message)
        print(message.get("text", ""), end="")
        if "raised" in message:
            raise _error(message["raised"], str(message["message"]))
        return self._read(message["value"])

    def answer(self, message: Message) -> Message:
        """Carry out the other side's call."""
        try:
            number, arguments, options = self._read(message["call"])
            return {"value": self._write(self.lent[number](*arguments, **options))}
        except BaseException as error:  # an answer may call sys.exit
            kinds = [(kind.__module__, kind.__name__) for kind in type(error).__mro__]
            return {"raised": kinds, "message": str(error)[:1000]}


def _error(kinds: list[list[str]], message: str) -> BaseException:
    """An error with the name and text of the other side's, and of the nearest kind known here."""
    found = (vars(sys.modules.get(module, sys)).get(name) for module, name in kinds)
    base = next(k for k in found if isinstance(k, type) and issubclass(k, BaseException))
    kind: type[BaseException] = type(kinds[0][1], (base,), {"__str__": lambda _: message})
    return kind.__new__(kind, message)
