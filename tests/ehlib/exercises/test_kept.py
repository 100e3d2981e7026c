"""A reader's answers come back, and nothing that happens to their files loses one in silence."""

import errno
import os
import shutil
from pathlib import Path
from unittest import mock

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from ehbook.notebooks import kernels
from ehlib._widgets import KEEP_NOTHING, STATIC
from ehlib.exercises._bank.catalogue import QUESTIONS
from ehlib.exercises._kept import file
from ehlib.exercises._kept.answers import answers_file
from ehlib.exercises._notebook import CHANGED, AnswerBox
from ehlib.exercises._practice import PracticeView
from tests.ehlib.exercises.test_stored import STORED, enter

SAMPLE = Path(__file__).with_name("samples") / "format-1"
ASKS = {"hint": "", "slips": []}


def number(prompt, value, unit=""):
    fields = [{"name": "", "count": 1, "is_list": False, "unit": unit}]
    marking = {"value": [[value]], "tolerance": 0.005, "floor": 0.0}
    return ASKS | marking | {"kind": "number", "prompt": prompt, "fields": fields}


def choice(*options):
    marking = {"value": [options.index("the relay")], "several": False}
    return ASKS | marking | {"kind": "choice", "prompt": "Who pays", "options": list(options)}


RATE, LOSS = number("The rate", 1.5, "bits"), number("The loss", 3)


def box(folder, *parts):
    return AnswerBox("", list(parts or (RATE, LOSS)), answers_file(folder, "9.9"))


def typed(box):
    return [control.value for view in box.parts for control in view.inputs]


def text(widget):
    return str(getattr(widget, "value", "")) + "".join(map(text, getattr(widget, "children", ())))


def boxes(view):
    return [row for row in view.shown.children if isinstance(row, AnswerBox)]


@pytest.mark.parametrize("exercise", STORED)
def test_every_exercises_answers_come_back_with_their_verdicts(exercise, tmp_path):
    first = box(tmp_path, *STORED[exercise])
    for view in first.parts:
        enter(view, view.part["samples"]["right"])
    again = box(tmp_path, *STORED[exercise])
    assert typed(again) == typed(first) and not again.earlier.children
    assert [view.message.value for view in again.parts] == [v.message.value for v in first.parts]


def test_what_was_not_checked_comes_back_unchecked_and_clear_removes_it(tmp_path):
    first = box(tmp_path)
    assert "my-answers/9.9.json" in first.footer.value and not any(tmp_path.iterdir())
    enter(first.parts[0], ["1"])
    first.parts[0].inputs[0].value = "3/2 − γ"
    again = box(tmp_path)
    assert typed(again) == ["3/2 − γ", ""] and not again.parts[0].message.value
    again.button.click()
    assert typed(box(tmp_path)) == ["", ""] and not any(tmp_path.iterdir())


def test_two_notebooks_with_one_box_keep_each_others_answers(tmp_path):
    one, other = box(tmp_path), box(tmp_path)
    enter(one.parts[0], ["1.5"])
    enter(other.parts[1], ["3"])
    other.parts[0].button.click()
    assert typed(box(tmp_path)) == ["1.5", "3"]


def test_a_stored_verdict_is_not_trusted(tmp_path):
    enter(box(tmp_path).parts[1], ["3"])
    message = box(tmp_path, number("The loss", 4)).parts[0].message.value
    assert "✗" in message and CHANGED in message


def test_an_answer_follows_its_question_and_its_option(tmp_path):
    first = box(tmp_path, LOSS, LOSS, choice("the source", "the relay"))
    for view, entry in zip(first.parts, (["1"], ["2"], [1]), strict=True):
        enter(view, entry)
    again = box(tmp_path, choice("the relay", "the source"), RATE, LOSS, LOSS)
    assert typed(again) == [True, False, "", "1", "2"]


@pytest.mark.parametrize(
    "changed", [number("The mean rate", 2, "bits"), number("The rate", 2, "%")]
)
def test_an_answer_to_a_changed_question_is_listed_as_text_until_it_is_cleared(changed, tmp_path):
    enter(box(tmp_path).parts[0], ["<b>1.5"])
    assert typed(box(tmp_path, changed)) == [""]
    enter(box(tmp_path, changed).parts[0], ["2"])
    again = box(tmp_path, changed)
    assert "The rate [bits]<code>&lt;b&gt;1.5</code>" in text(again.earlier)
    again.button.click()
    assert not again.earlier.children and not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b'{"format": 1, "entries": {"The loss": {"entr',
        b"\xff\x00\xfe",
        b"[1]",
        b'{"entries": {}}',
        b'{"format": 1, "entries": {"The loss": {"entry": [3], "verdict": null}}}',
    ],
)
def test_a_damaged_file_is_set_aside_and_the_box_goes_on(content, tmp_path):
    (tmp_path / "9.9.json").write_bytes(content)
    opened = box(tmp_path)
    enter(opened.parts[0], ["1.5"])
    (aside,) = tmp_path.glob("9.9.damaged-*.txt")
    assert aside.read_bytes() == content and aside.name in opened.footer.value
    assert typed(box(tmp_path)) == ["1.5", ""]


def test_a_later_format_is_left_alone_even_if_it_comes_while_the_box_is_open(tmp_path):
    opened, later = box(tmp_path), b'{"format": 2, "entries": []}'
    (tmp_path / "9.9.json").write_bytes(later)
    enter(opened.parts[0], ["1.5"])
    assert "✓" in opened.parts[0].message.value and "later ehlib" in opened.footer.value
    opened.button.click()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [later]


@pytest.mark.parametrize("step", ["pathlib.Path.mkdir", "os.fsync", "pathlib.Path.replace"])
def test_answers_that_cannot_be_written_are_held_until_they_can(step, tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    opened = box(tmp_path)
    enter(opened.parts[0], ["1.5"])
    before = (tmp_path / "9.9.json").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(step, refuse)
        enter(opened.parts[1], ["3"])
        assert "Read-only" in opened.footer.value and "Kept" not in opened.footer.value
        assert typed(box(tmp_path)) == ["1.5", "3"]
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
    opened.parts[0].button.click()
    assert "Kept" in opened.footer.value and tmp_path / "9.9.json" not in file._unwritten
    assert typed(box(tmp_path)) == ["1.5", "3"]


def test_practice_opens_where_it_was_left_and_leads_back_to_earlier_numbers(tmp_path):
    def opened():
        return PracticeView("", folder=tmp_path)

    first = opened()
    assert opened().problem.given == first.problem.given and not any(tmp_path.iterdir())
    first.menu.value = "tidying"
    first.button.click()
    seed, given = first.seeds.value, first.problem.given
    enter(boxes(first)[0].parts[0], ["123"])

    second = opened()
    assert second.problem.given == given and typed(boxes(second)[0])[0] == "123"
    second.button.click()
    assert typed(boxes(second)[0])[0] == ""
    second.menu.value = "ramp"

    third = opened()
    assert third.menu.value == "ramp"
    third.menu.value = "tidying"
    assert third.seeds.value == second.record.last_seed("tidying") != seed
    third.seeds.value = seed
    assert third.problem.given == given and typed(boxes(third)[0])[0] == "123"


def test_practice_starts_elsewhere_if_its_last_question_is_left_out(tmp_path):
    PracticeView("", folder=tmp_path).menu.value = "ramp"
    assert PracticeView("", [QUESTIONS["ramp"].chapter_number], tmp_path).menu.value != "ramp"


def test_format_1_still_opens(tmp_path):
    folder = shutil.copytree(SAMPLE, tmp_path / "kept")
    pair = number("A point", 0)
    pair["fields"] = [pair["fields"][0] | {"name": name, "unit": "W"} for name in "pq"]
    opened = box(folder, RATE, LOSS, LOSS, choice("the source", "the relay"), pair)
    assert typed(opened) == ["3/2", "4", "√9", False, True, "1", "2"]
    assert ["✓" in view.message.value for view in opened.parts] == [True, False, False, True, False]
    view = PracticeView("", folder=folder)
    assert (view.menu.value, view.seeds.value) == ("ramp", 4821)
    assert "0.123" in text(boxes(view)[0])


@pytest.mark.slow
@pytest.mark.parametrize("for_authors", [False, True])
def test_a_readers_kernel_keeps_answers_where_it_started_and_an_authors_keeps_none(
    for_authors, tmp_path
):
    exercise, parts = next((e, p) for e, p in STORED.items() if p[0]["kind"] == "number")
    kept = answers_file(tmp_path / file.FOLDER, exercise)
    enter(AnswerBox("", parts, kept).parts[0], ["123"])
    (tmp_path / "elsewhere").mkdir()
    code = f"""
import os, IPython.display
os.chdir("elsewhere")
from ehlib.exercises import answer_box
shown = []
IPython.display.display = lambda thing, **_: shown.append(thing)
answer_box("{exercise}")
field = shown[0].parts[0].inputs[0]
print(repr(field.value))
field.value = "456"
"""
    notebook = new_notebook(cells=[new_code_cell(code)])
    with mock.patch.dict(os.environ):
        for name in KEEP_NOTHING, STATIC:
            os.environ.pop(name, None)
        if for_authors:
            kernels.prepare_kernels()
        kernels.execute(notebook, tmp_path)
    assert notebook.cells[0].outputs[0].text.strip() == ("''" if for_authors else "'123'")
    assert [answer["entry"] for answer in kept.read().values()] == [
        ["123" if for_authors else "456"]
    ]
    assert not any((tmp_path / "elsewhere").iterdir())
