"""Start, measure and stop a worker, with whatever processes it starts.

A worker is always a new Python, which is the one way that is safe on every system.
"""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable

import psutil

from book._tools import ROOT

_COMMAND = [sys.executable, "-P", "-m", "book._tools.marking.running.worker"]
_SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYTHONUTF8": "1",
    "PYTHONHASHSEED": "0",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "NBGRADER_EXECUTION": "autograde",
}


class Worker:
    """A process that works in `folder`. It reads `requests`, and writes to `replies`."""

    def __init__(self, folder: str) -> None:
        path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
        settings = {**os.environ, **_SETTINGS, "IPYTHONDIR": folder, "PYTHONPATH": path}
        self._started = subprocess.Popen(
            _COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder, env=settings
        )
        assert self._started.stdin and self._started.stdout
        self.requests, self.replies = self._started.stdin, self._started.stdout
        self._process = psutil.Process(self._started.pid)
        self._children: set[psutil.Process] = set()

    @property
    def alive(self) -> bool:
        """Whether it has neither crashed nor been stopped."""
        return self._started.poll() is None

    def usage(self) -> tuple[float, int]:
        """Processor seconds and resident bytes, with those of the processes that it started.

        They are remembered, as after a crash nothing would show whose they were.
        """
        with contextlib.suppress(psutil.Error):
            self._children.update(self._process.children(recursive=True))
        self._children = {child for child in self._children if child.is_running()}
        seconds, memory = 0.0, 0
        for member in (self._process, *self._children):
            with contextlib.suppress(psutil.Error):
                seconds += sum(member.cpu_times()[:4])
                memory += member.memory_info().rss
        return seconds, memory

    def stop(self) -> None:
        """Kill it and all that it started."""
        self.usage()
        _kill([*self._children, self._process])
        self._started.wait()
        with contextlib.suppress(OSError):
            self.requests.close()


def when_gone(launcher: int, action: Callable[[], object]) -> None:
    """Do something, in another thread, as soon as a process has ended."""

    def watch() -> None:
        with contextlib.suppress(psutil.Error):
            watched = psutil.Process(launcher)
            while watched.is_running() and watched.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        action()

    threading.Thread(target=watch, daemon=True).start()


def stop_at_once() -> None:
    """End this process and its workers. Files are replaced whole, so nothing saved is lost."""
    _kill([p for p in psutil.Process().children(recursive=True) if _is_a_workers(p)])
    os._exit(1)


def _is_a_workers(process: psutil.Process) -> bool:
    """Whether a process is a worker or was started by one, and so is no browser of the user's."""
    with contextlib.suppress(psutil.Error):
        return any(_COMMAND[-1] in p.cmdline() for p in (process, *process.parents()))
    return False


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()
