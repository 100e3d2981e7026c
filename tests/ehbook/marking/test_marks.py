"""The marks that answers earn. One run of the real grader marks them all."""

import json
import re

import numpy as np
import pytest

from ehlib import Scenario

from ..coursework.answers import (
    BORROWED,
    GENERAL_SOLVERS,
    MISTAKES,
    OTHER_FORMS,
    edited,
    fitted,
    visible_calls,
    without_experiment,
)
from .cohort import AWAITING, FULL, SAMPLES, Work, assignments, model, run, save

pytestmark = pytest.mark.slow

SLIPS = [(who, name, due) for who, cases in MISTAKES.items() for name, due, _ in cases]
RELEASED = ["hw2", "hw4", "hw5"]  # those whose checks have changed since


def on_the_released_handout(name):
    """The model answers, typed into a frozen handout."""
    path = SAMPLES / "handouts-8105cf4" / f"{name}.ipynb.json"
    notebook = json.loads(path.read_bytes())
    answers = {cell["id"]: cell["source"] for cell in without_experiment(name).cells}
    for cell in notebook["cells"]:
        if cell["metadata"].get("nbgrader", {}).get("solution"):
            cell["source"] = answers[cell["id"]]
    return json.dumps(notebook).encode()


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    files = {}
    for name in FULL:
        files[f"model/{name}.ipynb"] = model(name)
        files[f"blank/{name}.ipynb"] = Work(name)
        files[f"fitted/{name}.ipynb"] = fitted(name)
    for who, cases in ("borrowed", BORROWED), ("general", GENERAL_SOLVERS):
        for name, answers in cases.items():
            work = files[f"{who}/{name}.ipynb"] = without_experiment(name)
            for part, code in answers.items():
                work.set(part, code)
    for name in RELEASED:
        files[f"released/{name}.ipynb"] = on_the_released_handout(name)
    for name, edits in OTHER_FORMS.items():
        files[f"other forms/{name}.ipynb"] = edited(name, edits)
    for who, cases in MISTAKES.items():
        for name, _, edits in cases:
            files[f"{who}/{name}.ipynb"] = edited(name, edits)
    files["curious/hw1.ipynb"] = model("hw1").edit(
        "q4-answer", "    relay = []", "    relay = []\n    if s != LINK: raise ValueError(s)"
    )
    return run(tmp_path_factory.mktemp("out"), save(tmp_path_factory.mktemp("class"), files))


@pytest.mark.parametrize("name", FULL)
def test_model_answers_get_every_automatic_mark(marked, name):
    row = marked.row("model", name)
    assert marked.marks("model", name) == FULL[name]
    assert row[f"q{len(FULL[name]) + 1}"] == row["status"] == AWAITING
    assert (row["total"], row["out of"]) == (str(sum(FULL[name])), "20")
    # The working cell asserts the numbers in the written model answer, and would leave a note.
    flags = r"Flag: the model answer is copied in [^.]+\.( Flag: the (written|code) [^.]+\.)*"
    assert re.fullmatch(flags, row["notes"])


@pytest.mark.parametrize("name", FULL)
def test_the_handout_gets_zero_and_says_why(marked, name):
    row = marked.row("blank", name)
    assert (row["total"], row["status"]) == ("0", "marked")
    assert "Nothing is answered" in row["notes"]
    assert all(q["remarks"] == ["No answer."] for q in marked.questions("blank", name).values())


@pytest.mark.parametrize("name", FULL)
def test_answers_fitted_to_the_visible_checks_pass_those_and_earn_nothing(marked, name):
    assert marked.marks("fitted", name) == [0] * len(FULL[name])
    remarks = [text for q in marked.questions("fitted", name).values() for text in q["remarks"]]
    assert len(remarks) == sum(part.role == "check" for part in assignments()[name].parts)
    assert all(re.match("A hidden test|The hidden tests gave 0", text) for text in remarks)


@pytest.mark.parametrize("name", BORROWED)
def test_calling_the_ehlib_function_asked_for_earns_nothing(marked, name):
    borrowed = {part.split("-")[0] for part in BORROWED[name]}
    due = [0 if f"q{i}" in borrowed else full for i, full in enumerate(FULL[name], start=1)]
    assert marked.marks("borrowed", name) == due
    questions = marked.questions("borrowed", name)
    assert all("Write this yourself" in text for q in borrowed for text in questions[q]["remarks"])


@pytest.mark.parametrize(("name", "question"), [("hw2", "q5"), ("hw4", "q4")])
def test_a_general_solver_earns_nothing_where_the_method_is_the_question(marked, name, question):
    assert marked.marks("general", name) == [*FULL[name][:-1], 0]
    remarks = marked.questions("general", name)[question]["remarks"]
    assert all(re.search(r"rules out (cvxpy\.solve|scipy\.minimize)\.", text) for text in remarks)


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_handout_earns_the_same_and_is_not_called_edited(marked, name):
    assert marked.marks("released", name) == FULL[name]
    assert marked.row("released", name)["notes"].startswith("Flag: the model answer")


@pytest.mark.parametrize("name", OTHER_FORMS)
def test_right_answers_in_other_forms_get_full_marks(marked, name):
    assert marked.marks("other forms", name) == FULL[name]


@pytest.mark.parametrize(("who", "name", "due"), SLIPS)
def test_typical_mistakes_get_the_partial_marks_due(marked, who, name, due):
    assert marked.marks(who, name) == due


def test_the_printed_solver_is_refused_like_solve(marked):
    for name, question in ("hw3", "q2"), ("hw3", "q5"), ("hw4", "q4"):
        remarks = marked.questions("shortcuts", name)[question]["remarks"]
        assert remarks and all("rules out ehlib's plain." in remark for remark in remarks)


def test_no_answer_here_is_taken_for_ehlibs_source(marked):
    assert "follows" not in marked.printed


def test_feedback_explains_a_visible_failure(marked):
    assert "Take the weaker hop, base 2 and the half." in marked.page("other slips")


def test_feedback_gives_a_hint_but_keeps_the_hidden_links_secret(marked):
    page = marked.page("curious")
    assert "A hidden test failed. Either node may be the weaker one" in page
    assert "phases=6" not in page + (marked.out / "grades.csv").read_text(encoding="utf-8")
    assert "phases=6" in (marked.out / "report.html").read_text(encoding="utf-8")


def test_marking_shows_progress(marked):
    assert "Marking: 100%" in marked.errors


@pytest.mark.parametrize("phases", range(4, 13))
def test_a_counterexample_exists_wherever_the_question_asks_for_one(phases):
    names = {}
    for part in assignments()["hw4"].parts:
        if part.id in ("hw4-tools", "hw4-q1-answer", "hw4-q1-tools"):
            exec(part.source, names)
    assert "at least 0.45 whenever $N > 6$" in Work("hw4").cell("q1-text")["source"]
    for gain in (0.3, 0.45, 0.65, 0.85):
        names["expect_counterexample"](phases, gain, 0.015 if phases <= 6 or gain >= 0.45 else 0)


def test_the_least_cost_quoted_in_the_design_project_is_the_true_one():
    import cvxpy as cp

    link, target = Scenario(6, 0, 0, 8, 1, 0.5, gamma_direct=1.25), 6.0
    calls, output = visible_calls("hw5")
    assert list(calls["design"]) == [repr((link, target))]
    source, relay = cp.Variable(6, nonneg=True), cp.Variable(6, nonneg=True)
    start = cp.Variable()
    snr = cp.minimum(link.gamma1 * source, link.gamma_direct * source + link.gamma2 * relay)
    rules = [
        cp.cumsum(source) <= start + link.beta * (cp.cumsum(relay) - relay),
        cp.sum(cp.log1p(snr)) >= np.log(4) * target,
    ]
    least = cp.Problem(cp.Minimize(start + cp.sum(relay)), rules).solve(cp.CLARABEL)
    assert f"cost of {least:.4f}. The least possible is {least:.4f}." in output
