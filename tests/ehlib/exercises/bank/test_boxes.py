"""The verdicts of the bank's answer boxes."""

from itertools import islice

import pytest

from ehlib.exercises._bank.catalogue import QUESTIONS, for_practice
from ehlib.exercises._bank.problem import Number
from ehlib.exercises._bank.showing import box_parts
from ehlib.exercises._checking import check_entry

from .four_figures import to_four, worked_both_ways
from .test_bank import asked, items


def boxes(problem):
    """Each box that takes numbers, by its key."""
    return {
        answer.key: box
        for part in problem.parts
        for answer, box in zip(part.answers, box_parts(part), strict=True)
        if isinstance(answer, Number)
    }


def values(problem):
    return {answer.key: items(answer.value) for part in problem.parts for answer in part.answers}


@pytest.mark.slow
@pytest.mark.parametrize("name", QUESTIONS)
def test_working_to_four_figures_is_right_and_a_tenth_more_is_not(name):
    for exact, rounded in islice(worked_both_ways(QUESTIONS[name]), 100):
        for key, box in boxes(exact).items():
            text = ", ".join(map(to_four, values(rounded)[key]))
            assert check_entry(box, [text]).status == "right", (
                key,
                text,
                box["value"],
                asked(exact),
            )
            if any(right := values(exact)[key]):
                text = ", ".join(to_four(1.1 * x) for x in right)
                assert check_entry(box, [text]).status != "right", (key, text, asked(exact))


@pytest.mark.parametrize(
    ("name", "seed", "key", "text", "status"),
    [
        ("step", 129, "supplement", "0.228", "right"),
        ("step", 129, "supplement", "0.24", "wrong"),
        ("link-budget", 839977111, "input", "-10.3 dBm", "right"),
        ("link-budget", 839977111, "input", "94.2 µW", "right"),
        ("link-budget", 839977111, "input", "-10.0", "wrong"),
    ],
)
def test_answers_worked_by_hand(name, seed, key, text, status):
    assert check_entry(boxes(for_practice(QUESTIONS[name], seed))[key], [text]).status == status
