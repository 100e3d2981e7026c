"""The checks' process. It runs our tools and checks, and describes a check that fails.

The description rests on three habits of the assignments. A check calls an answer through
``own_work``, and where it compares two values it calls them ``got`` and ``wanted``.
"""

import contextlib
import io
import numbers
import traceback
from collections.abc import Callable
from types import FrameType
from typing import Any

from ehbook.cells.interpreter import Interpreter

from .remote_calls import Message, fault
from .stand_ins import TheirNames

_LONGEST = 1000  # characters of any one value


class Checks:
    """Our names. No code of the student's runs among them."""

    def __init__(self, exchange: Callable[[Message], Message]) -> None:
        self._python = Interpreter()
        self._sources: dict[str, str] = {}  # of our cells, by the file name that they ran under
        self._case, self._returned = "", list[object]()  # of the last call through own_work
        # Each call tells the marker which case it is for, in case it never returns.
        self._theirs = TheirNames(
            lambda message: exchange(message | {"case": self._case}), self._python.names
        )
        self._python.names["__builtins__"] = self._theirs

    def answer(self, request: Message) -> Message:
        """Run a cell, and give the fields of its `Outcome`."""
        self._case, self._returned = "", []
        file = f"<our cell {len(self._sources)}>"
        self._sources[file] = request["code"]
        if "own_work" in self._python.names:
            self._python.names["own_work"] = self._own_work
        try:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                value: Any = self._python.run_ours(request["code"], file)
            if _shown(value) == "False":  # Python's or numpy's
                raise AssertionError("The check gave False.")
        except BaseException as error:  # an answer may call sys.exit
            return fault(error) | self._describe(error)
        is_score = isinstance(value, numbers.Real) and not isinstance(value, bool)
        score = {"value": float(value)} if is_score and 0 <= value < 1e9 else {}
        return score | {"text": printed.getvalue()[:_LONGEST]}

    def _own_work(self, function: Any, *arguments: Any, **options: Any) -> Any:
        """Record a call. The real ``own_work`` must run beside the answer, to see what it calls."""
        name = getattr(function, "__name__", "answer")
        self._case, self._returned = f"{name}({', '.join(map(_shown, arguments))})", []
        self._returned = [self._theirs.look_up("own_work")(function, *arguments, **options)]
        return self._returned[0]

    def _describe(self, error: BaseException) -> dict[str, str]:
        """The case that failed, what was expected and what came, as far as the frames show."""
        steps = list(traceback.walk_tb(error.__traceback__))
        ours = [step for step in steps if step[0].f_code.co_filename in self._sources]
        functions = [frame for frame, _ in ours if frame.f_code.co_name != "<module>"]
        found = {"case": self._case or (_variables(functions[0]) if functions else "")}
        if self._returned:
            found["got"] = _shown(self._returned[0])
        if functions and isinstance(error, AssertionError) and steps[-1] == ours[-1]:
            frame, line = ours[-1]
            lines = self._sources[frame.f_code.co_filename].split("\n")
            found["expected"] = lines[line - 1].strip()
            for compared in functions[1:] or functions:  # the tools, or else the check itself
                found |= _compared(compared)
        return found


def _compared(frame: FrameType) -> dict[str, str]:
    """The two values in a frame that compares an answer with what is wanted."""
    names = {"wanted": "expected", "got": "got"}
    return {names[name]: _shown(frame.f_locals[name]) for name in names.keys() & frame.f_locals}


def _variables(frame: FrameType) -> str:
    """A check's own variables, which hold the case where no function is called."""
    found = {name: value for name, value in frame.f_locals.items() if not callable(value)}
    return ", ".join(f"{k} = {_shown(v)}" for k, v in found.items() if k not in ("hint", "wanted"))


def _shown(value: Any) -> str:
    """A value as short text. An array is shown as a list."""
    try:
        return repr(value.tolist() if hasattr(value, "tolist") else value)[:_LONGEST]
    except Exception:  # a student's object may raise anything
        return type(value).__name__
