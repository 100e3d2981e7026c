"""What students do to a notebook costs marks only if an answer needs it."""

import base64
import json
import re
import threading

import pytest

from ehbook.coursework import SOURCES
from ehbook.coursework.assignments import load_assignments
from ehbook.marking.course import open_course
from ehbook.marking.files.notebook import read_notebook
from ehbook.marking.intake.match_cells import match
from ehbook.marking.running.limits import Limits
from ehbook.marking.running.run_notebook import execute
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import AWAITING, FULL, Work, model, run, save

from .test_report import DOT

pytestmark = pytest.mark.slow

PICTURE = f"data:image/png;base64,{DOT}"


def own():
    return edited("hw1", []).set("q7-written", "Mine.")


def above_the_answer(lines):
    return own().edit("q4-answer", "def ", f"{lines}\ndef ")


def with_a_wrong_copy_at_the_end():
    work = own()
    work.cells.append(work.cell("q4-answer") | {"id": "copy", "source": "greedy_schedule = None"})
    return work


HARMLESS = {
    "own computer": above_the_answer(
        'who = input("Your name: ")\n'
        'import os; os.chdir("/content/drive/MyDrive/hw1")\n'
        'import matplotlib.pyplot as plt; plt.savefig("figures/q4.png")\n'
        'data = open("my-notes.txt").read()\n'
        "%cd /content/drive\n"
        "%load_ext no_such_extension"
    ),
    "helper module": own()
    .add("link-tools", "%%writefile helpers.py\nfrom numpy import log2 as lg")
    .edit("q1-answer", "def ", "from helpers import lg\ndef ")
    .edit("q1-answer", "np.log2", "lg"),
    "timed": own()
    .edit("q4-answer", "def ", "%%time\n%time empty = list\nmade = %time list\ndef ")
    .edit("q4-answer", "relay = []", "relay = empty() + made()"),
    "magics that forget": own().edit("q4-answer", "return ", "%reset -f\n    return "),
    "a later try": own().add("q5-check", "def greedy_schedule(s):\n    return 0"),
    "a later copy": with_a_wrong_copy_at_the_end(),
    "builtins as variables": own().add("link-tools", "len = 8\nsum = 0\nmax = 3\nlist = [1]"),
    "print as a variable": own().add("q3-text", "print = 'yes'\nfloat = 1.5\nset = {2}"),
}
UNPLACED = {
    "comments": own()
    .set("q7-written", "YOUR ANSWER HERE")
    .set("q7-work", "# GRE wins for the poor source.\n# EQ wins for the rich one."),
    "printed": own().set("q7-written", "").set("q7-work", "print('GRE wins.')"),
    "enclosed": own().set("q7-written", "YOUR ANSWER HERE"),
}


def pasted(text, attachments=None):
    work = own().set("q7-written", text)
    work.cell("q7-written")["attachments"] = attachments or {}
    return work


PICTURES = {
    "jupyter": pasted("![work](attachment:w.png)", {"w.png": {"image/png": DOT}}),
    "colab": pasted(f"![work]({PICTURE})"),
    "html": pasted('<img src="attachment:w.png" width="300">', {"w.png": {"image/png": [DOT]}}),
}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    students = HARMLESS | UNPLACED | PICTURES
    students["needs input"] = above_the_answer("scale = float(input())").edit(
        "q4-answer", "relay = []", "relay = [] * int(scale)"
    )
    students["model"] = model("hw1")
    files = {f"{who}/hw1.ipynb": work for who, work in students.items()}
    files["enclosed/answer.pdf"] = b"%PDF"
    return run(tmp_path_factory.mktemp("out"), save(tmp_path_factory.mktemp("in"), files))


@pytest.mark.parametrize("who", HARMLESS)
def test_what_no_answer_needs_costs_nothing(marked, who):
    assert marked.marks(who) == FULL["hw1"]


def test_what_an_answer_needs_costs_that_answer_and_is_named(marked):
    assert marked.marks("needs input") == [3, 2, 4, 0, 3, 2]
    assert "raised EOFError" in marked.row("needs input")["notes"]


@pytest.mark.parametrize("who", UNPLACED)
def test_a_written_answer_that_may_be_elsewhere_waits_for_a_person(marked, who):
    assert marked.row(who)["q7"] == marked.row(who)["status"] == AWAITING


def test_an_answer_in_comments_is_shown_as_the_answer(marked):
    answer = marked.questions("comments", "hw1")["q7"]["answer"]
    assert answer == "GRE wins for the poor source.\nEQ wins for the rich one."


@pytest.mark.parametrize("who", PICTURES)
def test_a_pasted_picture_is_kept(marked, who):
    with open_course(marked.out) as course:
        (result,) = [result for result in course.results() if result.student == who]
        assert list(course.answer(result.key, "q7").pictures.values()) == [PICTURE]
    report = (marked.out / "report.html").read_text(encoding="utf-8")
    (link,) = re.findall(f'the answer of {who}"[^>]* src="([^"]+)"', report)
    assert (marked.out / link).read_bytes() == base64.b64decode(DOT)


def test_the_model_answers_are_flagged(marked):
    # The answers to q1 and q2 are so short that anyone might write them.
    assert "the model answer is copied in q3, q4, q5, q6, q7." in marked.row("model")["notes"]
    assert "q7" not in marked.row("colab")["notes"]


def test_a_check_that_returns_too_much_earns_only_its_points(tmp_path):
    notebook = json.loads((SOURCES / "hw1" / "hw1.ipynb").read_bytes())
    for cell in notebook["cells"]:
        cell["source"] = "99" if cell["id"] == "hw1-q2-check" else cell["source"]
    source = load_assignments(save(tmp_path, {"hw1/hw1.ipynb": json.dumps(notebook).encode()}))
    submission = match(read_notebook(bytes(Work("hw1"))), source.values())
    assert execute(submission, Limits(), threading.Event()).earned["hw1-q2-check"] == 2
