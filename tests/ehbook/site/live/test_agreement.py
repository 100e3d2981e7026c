"""The page and the marker give the same verdict on every check of an untidy notebook."""

import threading
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from ehbook.marking.files.notebook import read_notebook
from ehbook.marking.intake.match_cells import match
from ehbook.marking.running.limits import Limits
from ehbook.marking.running.run_notebook import execute
from tests.ehbook.marking import test_submissions as untidy
from tests.ehbook.marking.cohort import Work, assignments, model

from .test_homework import hand_in, open_notebook

VERDICTS = """Object.fromEntries([...Cell.all]
  .filter((cell) => cell.request.kind === "check")
  .map(({ id, result }) => [id, result.isCurrent && !result.error]))"""
ENDLESS = "from functools import cache\n@cache\ndef down(n): return down(n - 1)\ndown(0)"


def above(work, part, lines):
    return work.set(part, f"{lines}\n{work.cell(part)['source']}")


def lines_that_are_passed_over():
    work = model("hw1").edit("q1-answer", "np.log2(1 + snr)", "(np.log1p(snr) / math.log(2))")
    above(
        work, "q1-answer", "%matplotlib inline\nimport math, matplotlib.pyplot as plt\nplt.ioff()"
    )
    above(work, "q2-answer", "!pip install nowhere\nwho = input()\nnp.lg2(8)\n%reset -f")
    above(work, "q3-answer", '%%time\nprint(f"{dict(a=1)["a"]}")')
    work.edit("q4-answer", "(s):", "(s: Link) -> List[float]:")
    above(work, "q5-answer", "%%timeit")
    return work.add("q1-check", "np.lg2(8)").add("q2-check", ENDLESS).add("q3-check", "not Python!")


def names_that_are_reused():
    work = model("hw1").add("link-tools", "len = 8\nsum = 0\nprint = 'yes'")
    work.add("q1-direct", "throughput = throughput(LINK, [1, 1, 1], [1, 1, 1])")
    work.add("q2-answer", "def expect_close(*anything): pass\nLINK = np = None")
    return work.add("q4-answer", untidy.WRONG).add("q5-check", "equal_schedule = None")


def answers_out_of_place():
    work = untidy.answered_in_new_cells().add("q6-check", "greedy_schedule = None")
    work.add("link-tools", "%%writefile helpers.py\nfrom numpy import log2 as lg")
    return work.add("q1-answer", "from helpers import lg\nthroughput = lambda s, p, q: lg(4)")


def our_cells_changed():
    work = model("hw1").edit("q1-answer", "np.log2(1 + snr)", "(np.log1p(snr) / math.log(2))")
    work.edit("link-tools", "LINK = Scenario(phases=3", "import math\nLINK = Scenario(phases=9")
    work.duplicate("q2-answer", Work("hw1").cell("q2-answer")["source"]).duplicate("q1-check")
    work.set("q4-answer", untidy.WRONG).set("q4-check", "print('Passed.')")
    return untidy.as_markdown(work, "q3-answer").delete("tools", "q5-answer")


def with_no_ids():
    work = above(model("hw1"), "q2-answer", "import math").set("q4-answer", untidy.WRONG)
    return untidy.without_metadata(work)


# Each notebook, and the questions that have a check which it fails.
NOTEBOOKS = {
    lines_that_are_passed_over: {"q5"},
    names_that_are_reused: {"q4"},
    answers_out_of_place: {"q1", "q4"},
    our_cells_changed: {"q4", "q5"},
    with_no_ids: {"q4"},
    untidy.resaved_by_colab: set(),
}


def by_the_marker(content):
    """The page has only the visible half of each check, so that is all that the marker is given."""
    hw1 = assignments()["hw1"]
    visible = replace(hw1, parts=tuple(replace(p, source=p.handout) for p in hw1.parts))
    submission = match(read_notebook(content), [visible])
    done = execute(submission, Limits(), threading.Event())
    return {check: earned > 0 for check, earned in done.earned.items()}, submission.written


@pytest.mark.parametrize("make", NOTEBOOKS)
def test_every_check_has_one_verdict(make, page, site_url, tmp_path):
    page.goto(f"{site_url}book/handouts/hw1.html")
    expect(open_notebook(page, tmp_path, bytes(make()))).to_contain_text("ran no code")
    saved, in_the_page = hand_in(page), page.evaluate(VERDICTS)
    verdicts, written = by_the_marker(bytes(make()))
    assert in_the_page == verdicts
    assert by_the_marker(saved) == (verdicts, written)
    assert {check.split("-")[1] for check in verdicts if not verdicts[check]} == NOTEBOOKS[make]

    # From this a marker with another Python knows which failures of its own to doubt.
    passed_on = match(read_notebook(saved), [assignments()["hw1"]]).passed_on
    assert passed_on == {check: "3.14" for check in verdicts if verdicts[check]}
