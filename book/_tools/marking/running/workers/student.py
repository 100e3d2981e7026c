"""The process that runs one student's cells: a line of JSON in, a line of JSON out.

A request has `code` and a `kind`, and its reply has the fields of `runner.Outcome`. While a check
runs, a line with only `calling` says which case it has reached, in case it never returns.
"""

import asyncio
import base64
import builtins
import contextlib
import importlib
import io
import itertools
import json
import os
import queue
import signal
import sys
import threading
from typing import IO, Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from traitlets.config import Config

from book._tools.cells.interpreter import Interpreter, at_once

from .checking import Checker
from .newer_python import readable

MOST_TEXT, MOST_PICTURES, LARGEST_PICTURE = 10_000, 8, 1_000_000


class ShortText(io.StringIO):
    """Keep the start of what is printed, so that printing cannot fill the memory."""

    def write(self, text: str) -> int:
        super().write(text[: max(0, MOST_TEXT - self.tell())])
        return len(text)


def new_shell() -> Any:
    """IPython, which runs no code here, but turns values and plots into text and pictures."""
    config = Config()
    config.HistoryManager.enabled = False
    shell = InteractiveShell.instance(config=config)
    shell.display_formatter.active_types = ["text/plain", "image/png"]  # type: ignore[union-attr]
    vars(builtins)["display"] = display
    return shell


def run_students(shell: Any, python: Interpreter, code: str, file: str) -> dict[str, Any]:
    """Run a student's cell as far as it will go, and keep what it shows."""
    importlib.invalidate_caches()
    stopped_by = []
    with capture_output(stdout=False, stderr=False) as captured:
        try:
            if (value := at_once(python.run(code, file, forgives=True), asyncio.run)) is not None:
                display(value)
        except BaseException as error:
            stopped_by.append(error)
        shell.events.trigger("post_execute")  # at which matplotlib shows its figures
    texts = [f"{o.data.get('text/plain', '')}\n" for o in captured.outputs if not _picture(o)]
    pictures = [p for p in map(_picture, captured.outputs) if 0 < len(p) <= LARGEST_PICTURE]
    reply: dict[str, Any] = {"text": "".join(texts), "pictures": pictures[:MOST_PICTURES]}
    reply["missing"] = sorted(set(python.forgiving.missing))[:10]
    for first in [*stopped_by, *python.forgiving.errors][:1]:
        reply |= {"error": type(first).__name__[:100], "message": str(first)[:1000]}
        reply["carried_on"] = not stopped_by
    return reply


def _picture(output: Any) -> str:
    picture = output.data.get("image/png", "")
    return picture if isinstance(picture, str) else base64.b64encode(picture).decode("ascii")


def listen(requests: IO[str], cells: "queue.SimpleQueue[dict[str, str]]") -> None:
    """Pass cells on, and stop this process if the marker goes, even in mid-loop."""
    for line in requests:
        cells.put(json.loads(line))
    os._exit(0)


def main() -> None:
    """Answer requests for ever. The student's code gets none of the real streams."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the marker's, and no fault of theirs
    requests = os.fdopen(os.dup(0), "r", encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)

    def send(reply: dict[str, Any]) -> None:
        print(json.dumps(reply), file=replies, flush=True)

    sys.path.insert(0, os.getcwd())  # a module that a cell writes can be imported
    shell, python = new_shell(), Interpreter(readable)  # in this order, as each makes a __main__
    for name in "run_line_magic", "run_cell_magic", "system", "getoutput":
        setattr(shell, name, getattr(python.magics, name))  # a cell may import the real get_ipython
    checker = Checker(python, lambda case: send({"calling": case}))
    cells: queue.SimpleQueue[dict[str, str]] = queue.SimpleQueue()
    threading.Thread(target=listen, args=(requests, cells), daemon=True).start()
    for number in itertools.count():
        request = cells.get()
        with contextlib.redirect_stdout(ShortText()) as printed:
            if request["kind"] == "answer":
                reply = run_students(shell, python, request["code"], f"<cell {number}>")
            else:
                reply = checker.run(request["code"])
        text = "" if printed.closed else printed.getvalue()
        send(reply | {"text": (text + reply.get("text", ""))[:MOST_TEXT]})


if __name__ == "__main__":
    main()
