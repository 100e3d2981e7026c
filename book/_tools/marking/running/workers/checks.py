"""In the worker: run our own cells among the student's names, and describe a check that fails.

The description rests on three habits of the assignments. A check calls an answer through
``own_work``, and where it compares two values it calls them ``got`` and ``wanted``.
"""

import contextlib
import numbers
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

from book._tools.cells.interpreter import Interpreter

_LONGEST = 1000  # characters of any one value


class Checker:
    """Runs given cells and checks, and tells `announce` of each case as it starts."""

    def __init__(self, python: Interpreter, announce: Callable[[str], None]) -> None:
        self._python, self._names, self._announce = python, python.names, announce
        self._sources: dict[str, str] = {}  # of our cells, by the file name that they ran under
        self._case, self._returned = "", list[object]()  # of the last call through own_work

    def run(self, code: str) -> dict[str, Any]:
        """Run a cell, and give the fields of its `Outcome`."""
        self._case, self._returned = "", []
        file = f"<our cell {len(self._sources)}>"
        self._sources[file] = code
        try:
            with self._watching():
                value: Any = self._python.run_ours(code, file)
        except BaseException as error:  # an answer may call sys.exit
            fault = {"error": type(error).__name__[:100], "message": _shown(error, str)}
            return fault | self._describe(error)
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        return {"value": float(value)} if is_number and 0 <= value < 1e9 else {}

    @contextlib.contextmanager
    def _watching(self) -> Iterator[None]:
        """Record each call through ``own_work`` while a cell runs."""
        own_work: Any = self._names.get("own_work")

        def watched(function: Any, *arguments: Any, **options: Any) -> Any:
            name = getattr(function, "__name__", "answer")
            self._case, self._returned = f"{name}({', '.join(map(_shown, arguments))})", []
            self._announce(self._case)
            self._returned = [own_work(function, *arguments, **options)]
            return self._returned[0]

        if own_work:
            self._names["own_work"] = watched
        try:
            yield
        finally:
            if self._names.get("own_work") is watched:
                self._names["own_work"] = own_work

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
            found["expected"] = (
                self._sources[frame.f_code.co_filename].split("\n")[line - 1].strip()
            )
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


def _shown(value: Any, convert: Callable[[Any], str] = repr) -> str:
    """A value as short text. An array is shown as a list."""
    try:
        return convert(value.tolist() if hasattr(value, "tolist") else value)[:_LONGEST]
    except Exception:  # a student's object may raise anything
        return type(value).__name__
