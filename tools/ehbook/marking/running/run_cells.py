"""Run a student's cells in one process and our checks in another, within limits."""

import json
import queue
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from ..files.errors import MarkingError, describe
from .limits import SAMPLE, START_UP, WHOLE_NOTEBOOK, Limits, Spoilt, Watch
from .worker_process import Worker

_TEXTS = "error", "message", "text", "case", "expected", "got"
WAYS_FORWARD = (
    "Mark on a Mac, or on Linux 5.13 or later with libseccomp; on Windows, try WSL 2. Or give"
    " --unconfined, inside a virtual machine that holds nothing else: a student's code can then"
    " read and change all that you can, the model answers and the marks included."
)

# Set-up is one of our given cells, and is not charged to the student. An answer is any of theirs.
Kind = Literal["set-up", "check", "answer"]


@dataclass(frozen=True)
class Outcome:
    """What one cell did."""

    error: str = ""  # the kind of exception, if one was raised
    message: str = ""
    stopped: str = ""  # why the cell did not finish; completes "The cell ..."
    value: float | None = None  # of the last line of a check, if that is a number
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
    """One notebook's two processes. If a cell must be stopped, the cells before it run again.

    The checks' process starts with `tools`. Trouble with the computer raises `Spoilt`.
    """

    def __init__(
        self, limits: Limits, cancelled: threading.Event, tools: Sequence[str] = ()
    ) -> None:
        self._limits, self._cancelled = limits, cancelled
        self._watch = Watch(limits)
        self._workers: dict[str, Worker] = {}
        self._history: dict[str, list[tuple[str, Kind]]] = {
            "student": [],
            "checks": [(code, "set-up") for code in tools],
        }

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._stop()

    def run(self, code: str, kind: Kind = "answer") -> Outcome:
        """Run one cell, first starting what it needs."""
        sides = ["student", "checks"] if kind == "check" else ["student"]
        while self._watch.has_time and not self._cancelled.is_set():
            if all(side in self._workers or self._start(side) for side in sides):
                outcome = self._send(sides[-1], code, kind)
                if not outcome.stopped and kind != "check":  # a check leaves nothing that is needed
                    self._history["student"].append((code, kind))
                return outcome
        total = WHOLE_NOTEBOOK * self._limits.seconds
        return Outcome(stopped=f"did not run, as the notebook had used its {total:g} s")

    def _start(self, side: str) -> bool:
        """Start a process and run its cells again. One that is now stopped is forgotten."""
        try:
            self._workers[side] = Worker(side, self._limits.confined, self._limits.disk_bytes)
        except OSError as error:
            raise Spoilt(f"Python could not be started ({describe(error)})") from error
        self._watch.resume()
        if (started := self._send(side, None, "set-up")).stopped:
            raise Spoilt(f"Python {started.stopped}, before any of the notebook ran")
        if started.error:
            raise MarkingError(
                "Nothing was marked, as students' code cannot be confined on this computer"
                f" ({started.error}: {started.message}). {WAYS_FORWARD}"
            )
        for index, earlier in enumerate(self._history[side]):
            if self._send(side, *earlier).stopped:
                del self._history[side][index]
                return False
        return True

    def _send(self, side: str, code: str | None, kind: Kind) -> Outcome:
        """Run a cell, and pass a check's calls to and fro. With no code, wait for the start."""
        is_free = kind == "set-up"
        self._watch.begin([*self._workers.values()], START_UP if is_free else self._limits.seconds)
        request = {} if code is None else {"code": code, "kind": kind}
        turn, case, stopped = side, "", ""
        try:
            while "across" in (reply := self._exchange(turn, request)) and kind == "check":
                case = str(reply["case"]) if turn == "checks" else case
                turn = "student" if turn == "checks" else "checks"
                request = {"across": reply["across"]}
            if turn != side or "across" in reply:
                raise ValueError("a reply out of turn")
            outcome, stopped = _outcome(reply), self._watch.limit_passed(at_the_end=True)
        except _Stopped as limit:
            stopped = str(limit)
        except (ValueError, TypeError, RecursionError):  # the student's code can send any line
            stopped = self._watch.crash()
        if stopped or not is_free:
            self._watch.charge()
        if stopped:
            self._stop()
        return Outcome(stopped=stopped, case=case) if stopped else outcome

    def _exchange(self, side: str, request: dict[str, Any]) -> dict[str, Any]:
        """Send a line and wait for the reply, in a thread, as a worker may never read or write."""
        worker, replies = self._workers[side], queue.SimpleQueue[bytes]()
        line = json.dumps(request).encode("ascii") + b"\n" if request else b""
        threading.Thread(target=lambda: replies.put(worker.exchange(line)), daemon=True).start()
        while not (stopped := self._watch.limit_passed()) and not self._cancelled.is_set():
            try:
                return dict(json.loads(replies.get(timeout=SAMPLE)))
            except queue.Empty:
                if worker.exit_status is not None and replies.empty():
                    raise ValueError("no reply") from None
        raise _Stopped(stopped or "was cancelled")

    def _stop(self) -> None:
        while self._workers:
            self._workers.popitem()[1].stop()


class _Stopped(Exception):
    """A cell has passed a limit."""


def _outcome(reply: dict[str, Any]) -> Outcome:
    """Only we say that a cell was stopped, so that those words are never the student's."""
    fields: dict[str, Any] = {name: str(reply.get(name, "")) for name in _TEXTS}
    fields |= {name: list(map(str, reply.get(name, []))) for name in ("missing", "pictures")}
    value = reply["value"] if isinstance(reply.get("value"), float) else None
    return Outcome(value=value, carried_on=bool(reply.get("carried_on")), **fields)
