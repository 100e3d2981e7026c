"""Every key, against answers that were not computed with it. test_answer_keys does the page."""

import pytest

from ehlib.exercises._notebook import SIGNS, AnswerBox
from tests.ehlib.exercises.test_stored import enter
from tests.ehlib.exercises.written_answers import STORED, WRITTEN, tries


@pytest.mark.parametrize("exercise", STORED)
def test_the_notebooks_box_agrees_with_the_written_answers(exercise):
    views = AnswerBox("", STORED[exercise]).parts
    for position, entry, status in tries(exercise):
        enter(views[position], entry)
        assert f">{SIGNS[status]} " in views[position].message.value, (position, entry, status)


def test_no_answer_is_written_for_an_exercise_that_has_gone():
    assert set(WRITTEN) <= set(STORED)


@pytest.mark.parametrize("tables", [[], [{"right": ["1"]}], [{"wrong": ["1"]}] * 3])
def test_a_part_with_no_right_answer_fails(tables, monkeypatch):
    monkeypatch.setitem(WRITTEN, "1.1", tables)
    with pytest.raises(AssertionError, match="has 3 parts"):
        tries("1.1")
