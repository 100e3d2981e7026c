"""What a notebook may use, and whose fault it is when it does not finish.

The limits are watched from outside the workers, so that no cell can switch them off.
"""

import shutil
import tempfile
import time
from dataclasses import dataclass

from ..files.download import MEGABYTE
from .worker_process import Worker

WAITING = 4  # a cell may take this many times its processor time by the clock
WHOLE_NOTEBOOK = 20  # and a notebook this many times a cell's
START_UP = 120.0  # seconds, in place of a cell's limit, for our own code
REPEATS = 2  # of a run that was spoilt
SAMPLE = 0.05  # seconds between looks at the workers
_PAUSE = 2.0  # seconds with no look, which show that the marker itself was not running
_KILLED = -9  # the exit status of a process that the system ends for want of memory


@dataclass(frozen=True)
class Limits:
    """What one notebook may use."""

    seconds: float = 30.0  # of processor time, for a cell
    memory: float = 2000.0  # megabytes, for a notebook
    size: float = 20.0  # megabytes, for a file
    confined: bool = True
    disk: float = 100.0  # megabytes, for all that it writes

    @property
    def disk_bytes(self) -> int:
        """`disk`, in bytes."""
        return int(self.disk * MEGABYTE)


class Spoilt(Exception):
    """The computer got in a run's way, so the run says nothing of the work. The text says how."""


class Watch:
    """Measures one notebook's run, a cell at a time."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._left = limits, WHOLE_NOTEBOOK * limits.seconds
        self._deadline = time.time() + WAITING * (self._left + START_UP)
        self._workers: list[Worker] = []
        self._seconds = self._began = self._used_before = self._used = self._looked = 0.0

    @property
    def has_time(self) -> bool:
        """Whether another cell may run."""
        return self._left > 0

    def resume(self) -> None:
        """Go on after our own work, during which nothing was watched."""
        self._looked = time.time()

    def begin(self, workers: list[Worker], seconds: float) -> None:
        """A cell starts, and may use this much processor time."""
        self._workers, self._seconds, self._began = workers, seconds, time.time()
        self._used_before, self._used = self._processor_time(), 0.0

    def charge(self) -> None:
        """Take the cell's time from the notebook's."""
        self._left -= self._used

    def limit_passed(self, at_the_end: bool = False) -> str:
        """Which limit the cell has passed, if any, to complete "The cell ..."."""
        now = time.time()  # this clock also runs while a computer sleeps
        unwatched = abs(now - self._looked)
        if unwatched > _PAUSE:
            raise Spoilt("the marker was paused")
        if unwatched < SAMPLE and not at_the_end:
            return ""
        seconds, memory = zip(*(worker.usage() for worker in self._workers), strict=True)
        written = max(worker.written() for worker in self._workers)
        self._used, self._looked = sum(seconds) - self._used_before, now
        if max(memory) > self._limits.memory * MEGABYTE:
            return f"used more than {self._limits.memory:g} MB of memory"
        if written > self._limits.disk_bytes:
            return f"wrote more than {self._limits.disk:g} MB to the disk"
        if written + shutil.disk_usage(tempfile.gettempdir()).free < self._limits.disk_bytes:
            raise Spoilt(f"the temporary folder had less than {self._limits.disk:g} MB free")
        if now > self._deadline:
            raise Spoilt("the computer was too busy")
        is_late = not at_the_end and now - self._began > WAITING * self._seconds
        if self._used > self._seconds or (is_late and self._only_waits()):
            return f"ran past the time limit ({self._seconds:g} s for a cell)"
        return ""

    def crash(self) -> str:
        """What to say of a worker that has ended, or has stopped making sense."""
        time.sleep(SAMPLE)  # its pipe closes just before it ends
        if any(worker.exit_status == _KILLED for worker in self._workers):
            raise Spoilt("the system ended Python, perhaps for want of memory")
        return self.limit_passed(at_the_end=True) or "crashed Python"

    def _only_waits(self) -> bool:
        """A cell that is late by the clock alone is at fault only if it is not even computing."""
        before = self._processor_time()
        time.sleep(1)
        if self._processor_time() - before > 0.015 or any(w.is_held_up for w in self._workers):
            raise Spoilt("the computer was too busy")
        self.resume()
        self._used = WAITING * self._seconds
        return True

    def _processor_time(self) -> float:
        return sum(worker.usage()[0] for worker in self._workers)
