"""Every stored answer box: it belongs to its notebook, and tells right from wrong."""

import json
import re
import sys

import pytest

from ehlib.exercises import _store
from ehlib.exercises._checking import check_entry
from ehlib.exercises._notebook import AnswerBox
from tests.support.contents import CHAPTERS, ROOT, markdown, read, succeed

STORED = _store.everything()


def enter(view, entry):
    for position, control in enumerate(view.inputs):
        control.value = position in entry if view.part["kind"] == "choice" else entry[position]
    view.button.click()


@pytest.mark.parametrize("exercise", STORED)
def test_the_notebook_box_takes_the_solution_and_refuses_a_wrong_answer(exercise):
    for view in AnswerBox("", STORED[exercise]).parts:
        enter(view, view.part["samples"]["wrong"])
        assert "✗" in view.message.value and view.hint.value
        enter(view, view.part["samples"]["right"])
        assert "✓ Right." in view.message.value and not view.hint.value


@pytest.mark.parametrize("number", ["-1", "0", "1", "2.5", "1e-60", "1e300"])
def test_no_judge_answers_in_pythons_terms(number):
    judged = [part for parts in STORED.values() for part in parts if "judge" in part]
    assert judged
    for part in judged:
        for position, field in enumerate(part["fields"]):
            entry = list(part["samples"]["right"])
            entry[position] = ", ".join([number] * field["count"])
            assert not re.search(
                r"_|\[|, got |by zero|\bnan\b", check_entry(part, entry).message
            ), entry


@pytest.mark.slow
def test_every_judge_runs_on_the_standard_library_alone():
    script = """
from ehlib.exercises import _store
from ehlib.exercises._checking import check_entry
for exercise, parts in _store.everything().items():
    for part in parts:
        for status, entry in part["samples"].items():
            assert check_entry(part, entry).status == status, exercise
"""
    succeed(sys.executable, "-S", "-c", script, cwd=ROOT)


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_exercise_defines_its_answers_and_they_are_stored(name):
    cells = [cell.source for cell in read(name).cells if "answer" in cell.metadata.get("tags", [])]
    defined = re.findall(r'questions\("([\d.]+)"\)', "\n".join(cells))
    path = _store.FOLDER / f"{name}.json"
    assert defined == (list(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else [])
    assert defined == re.findall(r"^### Exercise ([\d.]+\d)", markdown(name), re.MULTILINE)


def test_nothing_is_stored_for_a_chapter_that_has_gone():
    assert {path.stem for path in _store.FOLDER.iterdir()} <= set(CHAPTERS)
