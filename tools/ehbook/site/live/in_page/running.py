"""Run one cell at a time, and keep the names that it leaves. cell-runner.js says which cell.

A request has the cell's `id` and `code`, a `title` for it, whether its output `isShown`, and its
`kind`. That is "cell" in a chapter, where it also has a `scope`. In homework it is "answer" for
any cell of the student's, "given" or "check", and the request has the assignment's `tools`.
"""

import asyncio
import builtins
import contextlib
import json
import time
from collections.abc import Awaitable, Callable
from typing import Any

from ehbook.cells.interpreter import Interpreter, at_once

from .explaining import explain, instead_of
from .showing import Screen, display

_MARKERS_SECONDS = 30  # for a cell, as the handouts say
_TOO_SLOW = (
    f"This took {{:.0f}} s. Make it quicker: the marker stops a cell after {_MARKERS_SECONDS} s, "
    "and then has none of its names."
)


def _no_input(prompt: object = "") -> str:
    raise EOFError("input() works only in a notebook. Write the value in the code instead.")


class Scopes:
    """Keeps each exercise's names apart. An exercise starts with a copy of the chapter's.

    There is only one ``__main__``, so its contents are exchanged. The chapter's scope is "".
    """

    def __init__(self, names: dict[str, Any]) -> None:
        self._names, self._current = names, ""
        self._saved: dict[str, dict[str, Any]] = {}

    def enter(self, scope: str) -> None:
        """Prepare for a cell. After one of the chapter's, each exercise starts again."""
        if scope != self._current:
            self._saved[self._current] = dict(self._names)
            self._names.clear()
            self._names.update(self._saved.get(scope, self._saved[""]))
            self._current = scope
        if not scope:
            self._saved.clear()


class PageKernel:
    """The page's notebook, from the start of its Python."""

    def __init__(self) -> None:
        vars(builtins).update(display=display, input=_no_input)
        self._python, self._screen = Interpreter(), Screen()
        self._scopes = Scopes(self._python.names)
        self._titles: dict[str, str] = {}  # of the cells that a reader can edit, by id
        self._has_tools = False  # whether they are as we wrote them
        self._has_begun = False

    def run(self, request: str, send: Callable[[str], None]) -> bool | Awaitable[bool]:
        """Run a cell, and say whether it raised nothing. `send` takes each output, as JSON."""
        asked = json.loads(request)
        self._screen.begin(lambda output: send(json.dumps(output)), asked["isShown"])
        return at_once(self._run(asked), asyncio.ensure_future)

    async def _run(self, asked: dict[str, Any]) -> bool:
        errors, began = list[BaseException](), time.monotonic()
        with contextlib.redirect_stdout(self._screen), contextlib.redirect_stderr(self._screen):
            try:
                if (value := await self._value(asked)) is not None:
                    self._screen.display(value)
            except BaseException as error:  # even exit() must leave the worker running
                errors.append(error)
        if asked["kind"] == "answer":
            errors[:0] = self._python.skipper.errors
        self._tell(asked, errors, time.monotonic() - began)
        return not errors

    async def _value(self, asked: dict[str, Any]) -> object:
        """As in the marker, the tools run first, and before a check if the student's code has."""
        kind = asked["kind"]
        self._scopes.enter(asked.get("scope", ""))
        if not self._has_begun or (kind == "check" and not self._has_tools):
            self._has_begun = self._has_tools = True
            for number, code in enumerate(asked.get("tools", [])):
                self._python.run_ours(code, f"tools {number}")
        if kind in ("given", "check"):
            return self._python.run_ours(asked["code"], asked["id"])
        self._titles[asked["id"]], self._has_tools = asked["title"], False
        return await self._python.run(asked["code"], asked["id"], skip_failures=kind == "answer")

    def _tell(self, asked: dict[str, Any], errors: list[BaseException], seconds: float) -> None:
        """Send what the cell passed over, and then its errors."""
        skipper = self._python.skipper
        send = self._screen.send
        for line in dict.fromkeys(self._python.magics.passed_over):
            send({"note": f"Passed over: {line}"})
        if asked["kind"] != "cell":
            lacking = [*skipper.missing, *map(skipper.package_behind, errors)]
            for name in dict.fromkeys(filter(None, lacking)):
                note = f"Passed over: the lines that need {name}. {instead_of(name)}"
                send({"note": note, "lacks": name})
            if seconds > _MARKERS_SECONDS:
                send({"note": _TOO_SLOW.format(seconds)})
        for error in errors:
            send(explain(error, asked["id"], self._titles))
