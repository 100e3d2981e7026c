"""The student's process. It runs their cells, and calls their functions when a check asks."""

import asyncio
import base64
import builtins
import contextlib
import importlib
import io
import itertools
import os
import pickle
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from traitlets.config import Config

from ehbook.cells.interpreter import Interpreter, at_once
from ehbook.cells.protect_builtins import despite_shadows

from .copy_values import plain
from .remote_calls import End, Message, fault
from .respell_syntax import readable

MOST_TEXT, MOST_PICTURES, LARGEST_PICTURE = 10_000, 8, 1_000_000


class ShortText(io.StringIO):
    """Keep the start of what is printed, so that printing cannot fill the memory."""

    def write(self, text: str) -> int:
        super().write(text[: max(0, MOST_TEXT - self.tell())])
        return len(text)


class Student:
    """The student's names, and all that runs among them."""

    def __init__(self, exchange: Callable[[Message], Message]) -> None:
        sys.path.insert(0, os.getcwd())  # a module that a cell writes can be imported
        self._shell, self._python = _new_shell(), Interpreter(readable)  # each makes a __main__
        for name in "run_line_magic", "run_cell_magic", "system", "getoutput":
            setattr(self._shell, name, getattr(self._python.magics, name))  # a cell may import it
        self._files = (f"<cell {number}>" for number in itertools.count())
        self._end: End = End(exchange, lambda value: plain(value, self._end.lend), self._unpickled)
        self._end.lent = [self._apply, self._python.names.__getitem__]  # APPLY and LOOK_UP

    def answer(self, request: Message) -> Message:
        """Run a cell, or a check's call."""
        with contextlib.redirect_stdout(ShortText()) as printed:
            if "across" in request:
                reply = self._end.answer(request["across"])
            else:
                run = self._run_theirs if request["kind"] == "answer" else self._run_ours
                reply = run(request["code"], next(self._files))
        text = "" if printed.closed else printed.getvalue()
        reply["text"] = (text + reply.get("text", ""))[:MOST_TEXT]
        return {"across": reply} if "across" in request else reply

    def _run_theirs(self, code: str, file: str) -> Message:
        """Run a student's cell as far as it will go, and keep what it shows."""
        importlib.invalidate_caches()
        python, stopped_by = self._python, []
        with capture_output(stdout=False, stderr=False) as captured:
            try:
                value = at_once(python.run(code, file, skip_failures=True), asyncio.run)
                if value is not None:
                    display(value)
            except BaseException as error:
                stopped_by.append(error)
            self._shell.events.trigger("post_execute")  # at which matplotlib shows its figures
        texts = [f"{o.data.get('text/plain', '')}\n" for o in captured.outputs if not _picture(o)]
        pictures = [p for p in map(_picture, captured.outputs) if 0 < len(p) <= LARGEST_PICTURE]
        reply: Message = {"text": "".join(texts), "pictures": pictures[:MOST_PICTURES]}
        reply["missing"] = sorted(set(python.skipper.missing))[:10]
        for first in [*stopped_by, *python.skipper.errors][:1]:
            reply |= fault(first) | {"carried_on": not stopped_by}
        return reply

    def _run_ours(self, code: str, file: str) -> Message:
        try:
            self._python.run_ours(code, file)
        except BaseException as error:
            return fault(error)
        return {}

    def _apply(self, function: Any, /, *arguments: Any, **options: Any) -> Any:
        return despite_shadows(partial(function, *arguments, **options), self._python.names)

    def _unpickled(self, text: str) -> Any:
        """What a check sent. It is ours, so it can be trusted."""
        end = self._end

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, name: tuple[str, int]) -> Any:
                owner, number = name
                if owner == "student":
                    return end.lent[number]
                return lambda *arguments, **options: end.call(number, *arguments, **options)

        return Unpickler(io.BytesIO(base64.b64decode(text))).load()


def _new_shell() -> Any:
    """IPython, which runs no code here, but turns values and plots into text and pictures."""
    config = Config()
    config.HistoryManager.enabled = False
    shell = InteractiveShell.instance(config=config)
    shell.display_formatter.active_types = ["text/plain", "image/png"]  # type: ignore[union-attr]
    vars(builtins)["display"] = display
    return shell


def _picture(output: Any) -> str:
    picture = output.data.get("image/png", "")
    return picture if isinstance(picture, str) else base64.b64encode(picture).decode("ascii")
