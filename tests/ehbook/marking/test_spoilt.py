"""The machine's trouble is never the student's."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace
from unittest import mock

import psutil
import pytest

from ehbook.marking.running import limits, prove_confinement
from ehbook.marking.running.limits import Limits, Spoilt
from ehbook.marking.running.run_cells import Runner
from ehbook.marking.running.run_notebook import execute
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import FULL, ROOT, Marked, run, save

pytestmark = pytest.mark.slow


def worker_of(python):
    return psutil.Process(int(python.run("import os; os.getpid()").text))


def test_a_cell_that_computes_but_gets_little_of_the_processor_is_not_late():
    with Runner(Limits(seconds=5), threading.Event()) as python:
        python.run("")
        with mock.patch.object(limits, "WAITING", 0.05), pytest.raises(Spoilt, match="too busy"):
            python.run("while True: pass")  # by the clock it has 0.25 s, as on a crowded computer


def test_a_worker_that_is_suspended_is_not_late():
    with Runner(Limits(seconds=0.2), threading.Event()) as python:
        worker_of(python).suspend()
        with pytest.raises(Spoilt, match="too busy"):
            python.run("1")


def test_a_worker_that_the_system_kills_has_not_crashed():
    with Runner(Limits(), threading.Event()) as python:
        worker_of(python).kill()
        with pytest.raises(Spoilt, match="the system ended Python"):
            python.run("1")


def full_disk():
    return mock.patch.object(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))


def test_a_run_that_is_spoilt_is_repeated_and_until_then_neither_cached_nor_finished(tmp_path):
    download, out = save(tmp_path / "in", {"Ann/hw1.ipynb": edited("hw1", [])}), tmp_path / "out"
    with full_disk():
        assert (
            "less than 100 MB free"
            in run(out, download, prove=prove_confinement.prove, status=1).errors
        )
        row = run(out, download, execute=execute).row("Ann")
    assert (row["status"], row["q1"]) == ("not marked", "")
    assert "less than 100 MB free" in row["notes"] and not list(out.glob("cache/*"))

    tries = []

    def spoilt_once(*arguments):
        tries.append(arguments)
        with full_disk() if len(tries) == 1 else mock.patch.dict({}):
            return execute(*arguments)

    marked = run(out, download, execute=spoilt_once)
    assert marked.marks("Ann") == FULL["hw1"] and len(tries) == 2
    assert "MB free" not in marked.row("Ann")["notes"]


def test_suspending_grade_costs_no_mark(tmp_path):
    """All that it has started stops in a check, as when a laptop sleeps, for longer than it may."""
    waits = "    if s == LINK: import time; open('begun', 'w'); time.sleep(1)\n    relay = []"
    work = edited("hw1", []).edit("q4-answer", "    relay = []", waits)
    download, temporary = save(tmp_path / "in", {"Ann/hw1.ipynb": work}), tmp_path / "t"
    temporary.mkdir()
    options = download, "--out", tmp_path / "out", "--time-limit", "2"
    command = [sys.executable, "-m", "ehbook.marking", "grade", *options]
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | {"TMPDIR": str(temporary)}) as grade:
        while not list(temporary.glob("*/begun")):
            assert grade.poll() is None
            time.sleep(0.02)
        everything = [psutil.Process(grade.pid), *psutil.Process(grade.pid).children()]
        for sign, seconds in (signal.SIGSTOP, 9), (signal.SIGCONT, 0):
            for process in reversed(everything):
                process.send_signal(sign)
            time.sleep(seconds)
    assert Marked(tmp_path / "out").marks("Ann") == FULL["hw1"]
