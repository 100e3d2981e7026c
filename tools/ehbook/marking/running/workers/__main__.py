"""One of a notebook's two processes. It answers each line of JSON with another.

Its first line says whether it could be confined. Then a request has `code` and a `kind`, and the
reply has the fields of `run_cells.Outcome`. While a check runs, the marker passes the lines of
`remote_calls.py` between the two.
"""

import importlib
import json
import os
import queue
import signal
import sys
import threading
from typing import IO

from .remote_calls import Message, fault


def main(side: str, is_confined: bool, largest_file: int) -> None:
    """Answer for ever, as `student.Student` or `checks.Checks`. No cell gets the real streams."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the marker's, and no fault of theirs
    requests = os.fdopen(os.dup(0), "r", encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    waiting: queue.SimpleQueue[Message] = queue.SimpleQueue()

    def exchange(message: Message) -> Message:
        print(json.dumps(message), file=replies, flush=True)
        return waiting.get()

    module = importlib.import_module(f".{side}", __package__)  # while it can still be read
    try:
        if is_confined:
            from .confinement import confine

            confine(os.getcwd(), largest_file)
    except Exception as error:  # a library is missing, or the system refuses
        print(json.dumps(fault(error)), file=replies)
        return
    # Only now, as a thread that is already running would not be confined.
    threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    answer, reply = getattr(module, side.title())(exchange).answer, Message()
    while True:
        reply = answer(exchange(reply))


def _listen(requests: IO[str], waiting: "queue.SimpleQueue[Message]") -> None:
    """Pass requests on. If the marker goes, end this process and its children, even in mid-loop."""
    for line in requests:
        waiting.put(json.loads(line))
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2] == "confined", int(sys.argv[3]))
