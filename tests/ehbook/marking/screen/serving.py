"""Open a course's screen in this process, or by the real command."""

import contextlib
import queue
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from ehbook.marking.course import open_course
from ehbook.marking.screen.server import serve
from tests.ehbook.marking.cohort import ROOT


@contextlib.contextmanager
def screen(folder):
    """The address of a screen that is served from a thread."""
    addresses, stop = queue.SimpleQueue(), threading.Event()
    with open_course(folder) as course, ThreadPoolExecutor(1) as pool:
        serving = pool.submit(serve, course, 0, lambda address, _: addresses.put(address), stop)
        try:
            yield addresses.get(timeout=180)
        finally:
            stop.set()
            serving.result()


@contextlib.contextmanager
def command(folder, through_run_py=False):
    """The process of `mark`, or of the run.py that started it, and the address that it prints."""
    words = [sys.executable, "-m", "ehbook.marking", "mark", str(folder), "--no-browser"]
    if through_run_py:
        script = f"import os, run; run.call({words!r}, None, dict(os.environ))"
        words = [sys.executable, "-c", script]
    with subprocess.Popen(words, cwd=ROOT, stdout=subprocess.PIPE, encoding="latin-1") as process:
        try:
            yield process, next(line.split()[-1] for line in process.stdout if "http://" in line)
        finally:
            process.kill()
