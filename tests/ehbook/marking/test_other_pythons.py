"""Work earns the same marks whichever Python marks it. Where it cannot, the row waits."""

import sys

import pytest

from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import AWAITING, FULL, run, save

pytestmark = pytest.mark.slow

OURS = "{}.{}".format(*sys.version_info)
ANOTHER = "3.12" if OURS == "3.14" else "3.14"
# What each needs of Python. Ruff can respell none of them.
NEWER = {
    "backslash": ('text = f"{"\\n".join("ab")}"', (3, 12)),
    "alias": ("type Powers = list[float]", (3, 12)),
    "template": ('text = t"{1}"', (3, 14)),
}


def own():
    return edited("hw1", []).set("q7-written", "YOUR ANSWER HERE").set("q7-work", "")


def above_the_answer(lines):
    return own().edit("q4-answer", "def ", f"{lines}\ndef ")


def saved_on(python, work, failed=False):
    """The work as Jupyter saves it after a run in which the check of question 4 passed, or not."""
    work.notebook["metadata"]["language_info"]["version"] = f"{python}.2"
    error = {"output_type": "error", "ename": "AssertionError", "evalue": "", "traceback": []}
    passed = {"output_type": "stream", "name": "stdout", "text": "Passed.\n"}
    work.cell("q4-check").update(execution_count=9, outputs=[error if failed else passed])
    return work


def needing_more_of_the_library():
    return own().edit("q4-answer", "    relay = []", "    relay = [] * int.not_here_yet(1)")


SAME_MARKS = {
    "nested quotes": above_the_answer('result = {"relay": 1}\nprint(f"{result["relay"]}")'),
    "nested quotes, timed": above_the_answer('%%time\nprint(f"{dict(a=1)["a"]}")\n%matplotlib qt'),
    "annotations": own().edit("q4-answer", "(s):", "(s: Link) -> Tuple[List[float], np.array[1]]:"),
    "late future": above_the_answer('"""Mine."""\nx = 1\nfrom __future__ import annotations'),
    "await": above_the_answer("import asyncio\nawait asyncio.sleep(0.01)"),
    "newer scratch": own().add("q1-check", NEWER["template"][0]),
}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    students = SAME_MARKS | {who: above_the_answer(line) for who, (line, _) in NEWER.items()}
    students |= {
        "no python": above_the_answer('print "x"'),
        "passed there": saved_on(ANOTHER, needing_more_of_the_library()),
        "failed there": saved_on(ANOTHER, needing_more_of_the_library(), failed=True),
        "passed once": saved_on(OURS, needing_more_of_the_library()),
    }
    files = {f"{who}/hw1.ipynb": work for who, work in students.items()}
    return run(tmp_path_factory.mktemp("out"), save(tmp_path_factory.mktemp("in"), files))


@pytest.mark.parametrize("who", SAME_MARKS)
def test_what_one_python_accepts_earns_its_marks_on_all(marked, who):
    assert marked.marks(who) == FULL["hw1"]


@pytest.mark.parametrize("who", NEWER)
def test_a_cell_that_only_a_newer_python_can_read_waits_and_says_why(marked, who):
    row = marked.row(who)
    if sys.version_info >= NEWER[who][1]:
        assert marked.marks(who) == FULL["hw1"]
    else:
        assert (row["q3"], row["q4"], row["q5"], row["status"]) == ("4", AWAITING, "3", AWAITING)
        assert f"is for a newer Python than the marker's {OURS}" in row["notes"]


def test_a_check_that_passed_on_another_python_waits(marked):
    row = marked.row("passed there")
    assert row["q4"] == row["status"] == AWAITING
    assert f"passed on Python {ANOTHER}, but fails on {OURS}" in row["notes"]


@pytest.mark.parametrize("who", ["no python", "failed there", "passed once"])
def test_a_fault_that_is_not_the_markers_is_a_finished_zero(marked, who):
    assert marked.marks(who) == [3, 2, 4, 0, 3, 2] and marked.row(who)["status"] == "marked"
