"""Start, measure and stop a worker, with whatever processes it starts.

A worker is always a new Python, in a new folder, with none of the lecturer's environment.
"""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import psutil

# What the handouts allow. It is run once with no confinement, as only that can compile them.
USE_THE_LIBRARIES = """
import io, cvxpy, ehlib, scipy.optimize, sympy, matplotlib.pyplot as plt
ehlib.solve(ehlib.Scenario(2, 1, 1, 1, 1, 1)).source, sympy.Symbol("x").diff().simplify()
plt.plot([0, 1]), plt.title("$x$"), plt.savefig(io.BytesIO())
"""
_COMMAND = [sys.executable, "-P", "-m", "ehbook.marking.running.workers"]
_NEEDED_TO_START = "LD_LIBRARY_PATH", "SYSTEMROOT"  # by Python itself, on some systems
_FOLDERS = "HOME", "USERPROFILE", "TMPDIR", "IPYTHONDIR", "MPLCONFIGDIR"
_SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "MPL_IGNORE_SYSTEM_FONTS": "1",
    "PYTHONUTF8": "1",
    "PYTHONHASHSEED": "0",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "NBGRADER_EXECUTION": "autograde",
}
_LONGEST_REPLY = 50_000_000
_SEARCH = 0.25  # seconds between searches for the processes that a worker has started
_SMALLEST_FILE = 4096  # bytes that even an empty one takes
_ONE_AT_A_TIME = threading.Lock()


class Worker:
    """A process of one `side`: "student" or "checks". It may write `disk` bytes."""

    def __init__(self, side: str, is_confined: bool, disk: int) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="marking-", ignore_cleanup_errors=True)
        self._disk, folder = disk, self._folder.name
        with _ONE_AT_A_TIME:
            for name, content in _lists_of_fonts().items():
                Path(folder, name).write_bytes(content)
        self._started = subprocess.Popen(
            [*_COMMAND, side, "confined" if is_confined else "unconfined", str(disk + 1)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env=_environment(folder),
            start_new_session=True,  # so that all which it starts can be stopped together
        )
        self._process = psutil.Process(self._started.pid)
        self._members, self._next_search = {self._process}, time.monotonic() + _SEARCH

    def exchange(self, request: bytes) -> bytes:
        """Send a line, and wait for one. There is none if the process has ended."""
        assert self._started.stdin and self._started.stdout
        try:
            self._started.stdin.write(request)
            self._started.stdin.flush()
            return self._started.stdout.readline(_LONGEST_REPLY)
        except (OSError, ValueError):
            return b""

    @property
    def exit_status(self) -> int | None:
        """None for as long as it runs."""
        return self._started.poll()

    @property
    def is_held_up(self) -> bool:
        """Whether it is suspended, or waits for the disk."""
        with contextlib.suppress(psutil.Error):
            return self._process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_DISK_SLEEP)
        return False

    def usage(self) -> tuple[float, int]:
        """Processor seconds and resident bytes, with those of the processes that it started."""
        if time.monotonic() > self._next_search:  # which reads the list of all processes
            with contextlib.suppress(psutil.Error):
                self._members.update(self._process.children(recursive=True))
            self._members = {member for member in self._members if member.is_running()}
            self._next_search = time.monotonic() + _SEARCH
        seconds, memory = 0.0, 0
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                seconds += sum(member.cpu_times()[:4])
                memory += member.memory_info().rss
        return seconds, memory

    def written(self) -> int:
        """The bytes in its folder, and in the files that it holds open with no name.

        A folder that it has made unreadable could hold anything, and so counts as too much.
        """
        total, folders = 0, [Path(self._folder.name)]
        for member in self._members:  # only Linux lists them
            with contextlib.suppress(OSError):
                files = map(Path.stat, Path(f"/proc/{member.pid}/fd").iterdir())
                total += sum(file.st_size for file in files if not file.st_nlink)
        while folders and total <= self._disk:
            try:
                for entry in list(os.scandir(folders.pop())):
                    total += max(entry.stat(follow_symlinks=False).st_size, _SMALLEST_FILE)
                    folders += [Path(entry)] if entry.is_dir(follow_symlinks=False) else []
            except FileNotFoundError:
                continue
            except OSError:
                total += self._disk
        return total

    def stop(self) -> None:
        """Kill it and all that it started, and delete its folder."""
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._started.pid, signal.SIGKILL)
        _kill(list(self._members))
        with contextlib.suppress(OSError), self._started:  # leaving it closes the pipes, and waits
            pass
        with contextlib.suppress(RecursionError):
            self._folder.cleanup()


def _environment(folder: str) -> dict[str, str]:
    needed = {name: os.environ[name] for name in _NEEDED_TO_START if name in os.environ}
    return needed | _SETTINGS | dict.fromkeys(_FOLDERS, folder)


@cache
def _lists_of_fonts() -> dict[str, bytes]:
    """matplotlib's, which it would otherwise make again in each worker's folder."""
    with tempfile.TemporaryDirectory(prefix="marking-") as folder:
        command = [sys.executable, "-c", f"import {_COMMAND[-1]}.student\n{USE_THE_LIBRARIES}"]
        subprocess.run(command, cwd=folder, env=_environment(folder), capture_output=True)
        return {path.name: path.read_bytes() for path in Path(folder).glob("fontlist*.json")}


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
    _kill(psutil.Process().children(recursive=True))
    os._exit(1)


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()
