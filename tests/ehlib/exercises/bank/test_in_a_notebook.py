"""`practice()`, and the answer boxes that it shares with the page."""

import re

import pytest

from ehlib.exercises._bank import showing
from ehlib.exercises._bank.catalogue import QUESTIONS, for_practice
from ehlib.exercises._bank.problem import Problem
from ehlib.exercises._notebook import AnswerBox
from ehlib.exercises._practice import PracticeView


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_box_takes_its_answer_and_refuses_another(name):
    for seed in range(20):
        for part in for_practice(QUESTIONS[name], seed).parts:
            assert len(showing.box_parts(part)) == len(part.answers)  # each is tried as it is made


def test_a_long_formula_is_broken_only_outside_its_braces():
    formula = r"x = 1.234 + 5.678 + \frac{1111 + 2222 + 3333 + 4444}{5} + 9 = 2238"
    html = showing.stem_html(Problem("", {}, [f"If $a < b$, then ${formula}$."]))
    short, *pieces = re.findall(r"\\\((.*?)\\\)", html)
    assert short == "a &lt; b" and len(pieces) > 1
    assert all(piece.count("{") == piece.count("}") for piece in pieces)
    assert "".join(piece.removesuffix("{}") for piece in pieces) == formula


def test_a_solution_sets_apart_what_earns_no_mark():
    problem = Problem("", {}, [])
    problem.part("Why?").reason("It is concave.", aside="so is any sum of logarithms.")
    wanted = "It is concave. (Not needed for the mark: so is any sum of logarithms.)"
    assert wanted in showing.solution_html(problem)


def test_the_widget_marks_an_answer_and_draws_again():
    view = PracticeView("Practice")
    view.menu.value = "tidying"
    box = next(row for row in view.shown.children if isinstance(row, AnswerBox))
    given = view.problem.given
    gamma = given["gamma1"] / given["gamma2"]
    carried = sum(min(gamma * x, y) for x, y in zip(given["source"], given["relay"], strict=True))
    box.parts[0].inputs[0].value = str(given["relay_energy"] - carried)
    box.parts[0].button.click()
    assert "Right" in box.parts[0].message.value
    assert view.shown.children[-1].selected_index is None  # the solution is folded
    before = view.problem
    view.button.click()
    assert view.problem is not before and box not in view.shown.children


def test_chapters_can_be_left_out():
    menu = PracticeView("Practice", leave_out=range(2, 15)).menu
    assert {title.partition(":")[0] for title, _ in menu.options} == {"Chapter 1"}
    with pytest.raises(ValueError, match="every chapter"):
        PracticeView("Practice", leave_out=range(15))
