"""How a check reaches the student's names and functions, from its own process."""

import base64
import builtins
import io
import operator
import pickle
from collections.abc import Callable
from functools import partial, partialmethod
from types import FunctionType
from typing import Any

from .copy_values import rebuilt
from .remote_calls import APPLY, LOOK_UP, End, Message


class Theirs:
    """Stands for a function or an object that stays in the student's process.

    It is equal only to itself, so the student's code never decides a comparison.
    """

    def __init__(self, end: End, number: int) -> None:
        vars(self).update(_end=end, _number=number)

    def _apply(self, operation: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
        return self._end.call(APPLY, operation, self, *arguments, **options)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") and name != "__name__":  # numpy asks for many such
            raise AttributeError(name)
        return self._apply(getattr, name)

    def __setattr__(self, name: str, value: object) -> None:
        self._apply(setattr, name, value)

    def __instancecheck__(self, value: object) -> bool:
        return bool(self._end.call(APPLY, isinstance, value, self))

    __call__ = partialmethod(_apply, operator.call)
    __getitem__ = partialmethod(_apply, operator.getitem)
    __setitem__ = partialmethod(_apply, operator.setitem)
    __len__, __bool__ = partialmethod(_apply, len), partialmethod(_apply, bool)
    __iter__, __next__ = partialmethod(_apply, iter), partialmethod(_apply, next)
    __str__, __repr__ = partialmethod(_apply, str), partialmethod(_apply, repr)
    __float__ = partialmethod(_apply, float)


class TheirNames(dict[str, Any]):
    """The built-in names of our checks. A name that is not Python's or ours is the student's."""

    def __init__(self, exchange: Callable[[Message], Message], ours: dict[str, Any]) -> None:
        super().__init__(vars(builtins))
        self._ours = ours
        self._end: End = End(exchange, self._pickled, self._rebuilt)

    def __missing__(self, name: str) -> Any:
        return getattr(builtins, name) if hasattr(builtins, name) else self.look_up(name)

    def look_up(self, name: str) -> Any:
        """A copy of the student's value, or a stand-in for it. KeyError if they have none."""
        return self._end.call(LOOK_UP, name)

    def _rebuilt(self, data: object) -> Any:
        return rebuilt(data, partial(Theirs, self._end))

    def _pickled(self, value: object) -> str:
        """A function that a check has defined stays here, and the student's code calls it back."""
        end, ours, stream = self._end, self._ours, io.BytesIO()

        class Pickler(pickle.Pickler):
            def persistent_id(self, part: object) -> tuple[str, int] | None:
                if isinstance(part, FunctionType) and part.__globals__ is ours:
                    return "checks", end.lend(part)
                return ("student", part._number) if isinstance(part, Theirs) else None

        Pickler(stream).dump(value)
        return base64.b64encode(stream.getvalue()).decode("ascii")
