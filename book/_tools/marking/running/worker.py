"""The process that runs one student's cells: a line of JSON in, a line of JSON out.

A request has `code` and a `kind`, and its reply has the fields of `runner.Outcome`. While a check
runs, a line with only `calling` says which case it has reached, in case it never returns.
"""

import base64
import contextlib
import importlib
import io
import json
import os
import queue
import signal
import sys
import threading
from typing import IO, Any

from IPython.core.displayhook import DisplayHook
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from .checking import Checker
from .forgiving import Forgiving

MOST_TEXT, MOST_PICTURES, LARGEST_PICTURE = 10_000, 8, 1_000_000


class BareResults(DisplayHook):
    """Show a cell's value with no "Out[1]:" before it."""

    code = ""  # of the cell, which IPython would look for in the history that is not kept

    def quiet(self) -> bool:
        return self.code.rstrip().endswith(";")

    def write_output_prompt(self) -> None:
        pass


class QuietShell(InteractiveShell):
    """IPython with no windows and no shell, so that ``!pip install`` installs nothing."""

    def enable_gui(self, *args: Any, **kwargs: Any) -> None:
        pass

    def enable_matplotlib(self, *args: Any, **kwargs: Any) -> tuple[None, str]:
        return None, "inline"

    def system(self, *args: Any, **kwargs: Any) -> None:
        pass

    def getoutput(self, *args: Any, **kwargs: Any) -> list[str]:
        return []

    def showtraceback(self, *args: Any, **kwargs: Any) -> None:
        pass


class ShortText(io.StringIO):
    """Keep the start of what is printed, so that printing cannot fill the memory."""

    def write(self, text: str) -> int:
        super().write(text[: max(0, MOST_TEXT - self.tell())])
        return len(text)


def new_shell() -> Any:
    """IPython as a notebook has it, but for what `QuietShell` leaves out."""
    config = Config()
    config.HistoryManager.enabled = False
    shell = QuietShell.instance(config=config, displayhook_class=BareResults)
    for magic in ("bash", "sh", "script"):
        shell.register_magic_function(lambda line, cell: None, "cell", magic)
    shell.display_formatter.active_types = ["text/plain", "image/png"]  # type: ignore[union-attr]
    sys.path.insert(0, os.getcwd())  # a module that a cell writes can be imported
    return shell


def run_students(shell: Any, forgiving: Forgiving, code: str) -> dict[str, Any]:
    """Run a student's cell as far as it will go, and keep what it shows."""
    shell.displayhook.code = code
    forgiving.start_cell()
    importlib.invalidate_caches()
    with capture_output(stdout=False, stderr=False) as captured:
        result = shell.run_cell(code)
    texts = [f"{o.data.get('text/plain', '')}\n" for o in captured.outputs if not _picture(o)]
    pictures = [p for p in map(_picture, captured.outputs) if 0 < len(p) <= LARGEST_PICTURE]
    reply = {"text": "".join(texts), "pictures": pictures[:MOST_PICTURES]}
    reply["missing"] = sorted(set(forgiving.missing))[:10]
    errors = [*forgiving.errors, result.error_before_exec or result.error_in_exec]
    if errors[0] is None:
        return reply
    error = {"error": type(errors[0]).__name__[:100], "message": str(errors[0])[:1000]}
    return reply | error | {"carried_on": bool(forgiving.errors)}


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
    signal.signal(
        signal.SIGINT, signal.SIG_IGN
    )  # Ctrl-C is the marker's, and is no fault of theirs
    requests = os.fdopen(os.dup(0), "r", encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)

    def send(reply: dict[str, Any]) -> None:
        print(json.dumps(reply), file=replies, flush=True)

    shell, forgiving = new_shell(), Forgiving()
    shell.ast_transformers = [forgiving]
    checker = Checker(shell.user_ns, lambda case: send({"calling": case}))
    cells: queue.SimpleQueue[dict[str, str]] = queue.SimpleQueue()
    threading.Thread(target=listen, args=(requests, cells), daemon=True).start()
    while True:
        request = cells.get()
        with contextlib.redirect_stdout(ShortText()) as printed:
            if request["kind"] == "answer":
                reply = run_students(shell, forgiving, request["code"])
            else:
                reply = checker.run(shell.transform_cell(request["code"]))
        text = "" if printed.closed else printed.getvalue()
        send(reply | {"text": (text + reply.get("text", ""))[:MOST_TEXT]})


if __name__ == "__main__":
    main()
