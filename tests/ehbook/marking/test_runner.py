"""The limits that a class of made-up students would take too long to reach."""

import contextlib
import threading

import psutil
import pytest

from ehbook.marking.running.limits import Limits
from ehbook.marking.running.run_cells import Runner

pytestmark = pytest.mark.slow


def runner(seconds=30):
    return Runner(Limits(seconds=seconds), threading.Event())


def test_a_cell_that_only_waits_is_stopped_and_earlier_cells_are_restored():
    with runner(seconds=0.1) as python:
        assert python.run("import time; kept = 7", "set-up").ok
        assert "time limit" in python.run("time.sleep(300)").stopped
        assert python.run("kept", "check").value == 7


def test_a_notebook_of_slow_cells_runs_out_of_time():
    with runner(seconds=0.05) as python:
        reasons = [python.run("import time; time.sleep(300)").stopped for _ in range(7)]
    assert "time limit" in reasons[0] and "the notebook had used its 1 s" in reasons[-1]


def test_shell_commands_are_skipped():
    with runner() as python:
        assert python.run("!echo > made\nlisted = !echo > made\n%pip install ./no-such.whl").ok
        assert python.run("%%bash\necho > made").ok
        exported = "from IPython import get_ipython\nget_ipython().system('echo > made')"
        assert python.run(f"{exported}\nget_ipython().run_line_magic('sx', 'echo > made')").ok
        assert python.run("import os; os.path.exists('made')").text == "False\n"


def test_one_notebook_leaves_nothing_for_the_next():
    with runner() as python:
        assert python.run("import ehlib; ehlib.solve = left = 1; open('made', 'w').close()").ok
    with runner() as python:
        assert python.run("left").error == "NameError"
        assert python.run("import ehlib; assert callable(ehlib.solve)").ok
        assert python.run("open('made')").error == "FileNotFoundError"


def test_a_students_own_fallback_for_a_missing_package_still_runs():
    with runner() as python:
        outcome = python.run(
            "try:\n    import nowhere\nexcept ImportError:\n    nowhere = 5\nnowhere"
        )
        assert (outcome.text, outcome.missing) == ("5\n", [])
        assert python.run("misspelt\n1").error == "NameError"


@pytest.mark.parametrize("ending", ["", ";", "\nplt.show()"])
def test_a_plot_is_kept_however_its_cell_ends(ending):
    with runner() as python:
        assert python.run("%matplotlib inline\nimport matplotlib.pyplot as plt").ok
        outcome = python.run(f"plt.plot([1, 2]){ending}")
    assert len(outcome.pictures) == 1 and ("Line2D" in outcome.text) == (not ending)


def test_a_process_that_a_cell_started_ends_with_the_notebook():
    start = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(300)']).pid"
    with runner() as python:
        child = psutil.Process(int(python.run(f"import subprocess, sys; {start}").text))
        assert python.run("import os; os._exit(1)").stopped == "crashed Python"
    with contextlib.suppress(psutil.NoSuchProcess):
        for _ in range(100):
            if child.status() != psutil.STATUS_ZOMBIE:
                psutil.wait_procs([child], timeout=0.1)
        assert child.status() == psutil.STATUS_ZOMBIE
