"""Run cells in another process, within limits on time and memory.

The limits are watched from outside with psutil, so they work alike on every system and no
cell can switch them off by accident.
"""

import contextlib
import json
import queue
import tempfile
import threading
import time
from dataclasses import dataclass, field
from typing import IO, Any, Literal, Self

from .process import Worker

WAITING = 4  # a cell may take this many times its processor time by the clock
WHOLE_NOTEBOOK = 20  # and a notebook this many times
_START_UP = 120.0  # seconds, for our own code on a busy machine
_POLL = 0.05
_CRASHED = "crashed Python"
_LONGEST_REPLY = 10_000_000

# Set-up is not charged to the student. An answer is any cell of theirs.
Kind = Literal["set-up", "check", "answer"]


@dataclass(frozen=True)
class Limits:
    """What one notebook may use."""

    seconds: float = 30.0  # of processor time, for a cell
    memory: float = 2000.0  # megabytes, for a notebook
    size: float = 20.0  # megabytes, for a file


@dataclass(frozen=True)
class Outcome:
    """What one cell did."""

    error: str = ""  # the kind of exception, if one was raised
    message: str = ""
    stopped: str = ""  # why the cell did not finish; completes "The cell ..."
    value: float | None = None  # of the last line of our cell, if that is a number
    missing: list[str] = field(default_factory=list)  # packages that it could not import
    text: str = ""  # that it printed
    pictures: list[str] = field(default_factory=list)  # and its plots, as PNG in base 64
    carried_on: bool = False  # whether the rest of it ran, despite the error
    case: str = ""  # on which a check failed
    expected: str = ""  # and what it wanted there
    got: str = ""

    @property
    def ok(self) -> bool:
        """Whether it ran to its end with no error."""
        return not (self.error or self.stopped)


class Runner:
    """One notebook's Python. If a cell must be stopped, the cells before it run again."""

    def __init__(self, limits: Limits, cancelled: threading.Event) -> None:
        self._limits, self._cancelled = limits, cancelled
        self._left = WHOLE_NOTEBOOK * limits.seconds
        self._history: list[tuple[str, Kind]] = []
        self._worker: Worker | None = None
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._folder = tempfile.TemporaryDirectory(prefix="marking-", ignore_cleanup_errors=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._stop()
        self._folder.cleanup()

    def run(self, code: str, kind: Kind = "answer") -> Outcome:
        """Run one cell, first starting Python if there is none."""
        while self._worker is None:
            if self._left <= 0 or self._cancelled.is_set():
                total = WHOLE_NOTEBOOK * self._limits.seconds
                return Outcome(stopped=f"did not run, as the notebook had used its {total:g} s")
            self._start()
            if (started := self._send("", "set-up")).stopped:
                return started
            for index, earlier in enumerate(self._history):
                if self._send(*earlier).stopped:
                    del self._history[index]
                    break
        outcome = self._send(code, kind)
        if not outcome.stopped and kind != "check":  # a check leaves nothing that is needed
            self._history.append((code, kind))
        return outcome

    def _start(self) -> None:
        self._worker = Worker(self._folder.name)
        self._replies = queue.SimpleQueue()
        pipe = (self._worker.replies, self._replies)
        threading.Thread(target=_read_replies, args=pipe, daemon=True).start()

    def _send(self, code: str, kind: Kind) -> Outcome:
        """Run a cell in the present worker, charge its time, and stop the worker if need be."""
        began = time.monotonic()
        try:
            outcome = self._watch(code, kind, began)
        except (OSError, ValueError, TypeError):
            outcome = Outcome(stopped=_CRASHED)
        if kind != "set-up":
            self._left -= time.monotonic() - began
        if outcome.stopped:
            self._stop()
        return outcome

    def _watch(self, code: str, kind: Kind, began: float) -> Outcome:
        """Send a cell, and wait for its reply or for a limit to be passed."""
        assert self._worker is not None
        seconds = _START_UP if kind == "set-up" else self._limits.seconds
        patience = _START_UP if kind == "set-up" else min(WAITING * seconds, self._left)
        used_before, _ = self._worker.usage()
        # A thread does the writing, because a process that is stuck may never read.
        line = json.dumps({"code": code, "kind": kind}).encode("ascii") + b"\n"
        request = (self._worker.requests, line)
        threading.Thread(target=_write_request, args=request, daemon=True).start()
        case = ""
        while True:
            reply = self._next_reply()
            used, memory = self._worker.usage()
            case = reply.pop("calling", case)
            late = used - used_before > seconds or time.monotonic() - began > patience
            if memory > self._limits.memory * 2**20:
                stopped = f"used more than {self._limits.memory:g} MB of memory"
            elif reply:
                return Outcome(**{"case": case} | reply)
            elif not self._worker.alive:
                stopped = _CRASHED
            elif late or self._cancelled.is_set():
                stopped = f"ran past the time limit ({seconds:g} s for a cell)"
            else:
                continue
            return Outcome(stopped=stopped, case=case)

    def _next_reply(self) -> dict[str, Any]:
        """The worker's next line, or nothing if none comes soon."""
        try:
            line = self._replies.get(timeout=_POLL)
        except queue.Empty:
            return {}
        return dict(json.loads(line)) if line else {"stopped": _CRASHED}

    def _stop(self) -> None:
        if self._worker is not None:
            self._worker.stop()
        self._worker = None


def _write_request(pipe: IO[bytes], request: bytes) -> None:
    with contextlib.suppress(OSError, ValueError):
        pipe.write(request)
        pipe.flush()


def _read_replies(pipe: IO[bytes], replies: "queue.SimpleQueue[bytes]") -> None:
    with pipe:
        while line := pipe.readline(_LONGEST_REPLY):
            replies.put(line)
    replies.put(b"")
