"""What each release stored opens whole. The files in samples/ are frozen."""

import json
import shutil

import pytest

from ehbook.marking.course import open_course
from ehbook.marking.records.gradebook import read_gradebook
from tests.ehbook.marking.cohort import SAMPLES, read_rows, run

from . import importers

RENAMED = {"workbooks": "last_read", "fresh_for": "came_with", "experiments": "evidence"}


def opened(number, tmp_path):
    return run(shutil.copytree(SAMPLES / f"format-{number}" / "marks", tmp_path / "marks")).out


def lost(old, new, path=""):
    """The places at which a value in `old` is not in `new`."""
    if isinstance(old, dict):
        pairs = [(key, old[key], new.get(key, new.get(RENAMED.get(key)))) for key in old]
    elif isinstance(old, list) and len(old) == len(new):
        pairs = zip(range(len(old)), old, new, strict=True)
    else:
        return [] if old == new else [path]
    return [place for key, one, other in pairs for place in lost(one, other, f"{path}/{key}")]


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_every_value_and_every_cell_is_carried_over(tmp_path, number):
    frozen, out = SAMPLES / f"format-{number}" / "marks", opened(number, tmp_path)
    old, new = (json.loads((at / "gradebook.json").read_bytes()) for at in (frozen, out))
    assert (old.pop("format"), new["format"]) == (number, 4)
    old.pop("schemes", None)  # these follow the source, for as long as its checks are the same
    assert [at for at in lost(old, new) if not at.endswith(("/held", "/work_seen"))] == []
    assert read_rows(out) == read_rows(frozen)  # with the messages that were "held"


def test_the_second_formats_marks_are_uploaded_as_they_were(tmp_path):
    was = importers.canvas_grades(SAMPLES / "format-2" / "hw1-grades.csv")
    now = importers.canvas_grades(opened(2, tmp_path) / "upload" / "hw1-grades.csv")
    assert now == {at: mark for at, mark in was.items() if mark and at[1] == "Homework 1 (11)"}


@pytest.mark.parametrize(
    ("held", "code"),
    [
        (
            "Other work came in a, b.ipynb, and earns 17 automatic points. The marks were kept."
            " To take it, mark again with --replace.",
            "other-work",
        ),
        (
            "Marked afresh, the same work earns 14.5 automatic points, not 17. The marks were"
            " kept. To take it, mark again with --replace.",
            "lower-mark",
        ),
        ("This is O'Neil's, who has another row for it. Only that one is sent.", "second-row"),
        (
            "This work is also under another name. Copy your entries there, and empty them here.",
            "two-names",
        ),
    ],
)
def test_the_second_formats_messages_become_codes(tmp_path, held, code):
    out = shutil.copytree(SAMPLES / "format-2" / "marks", tmp_path / "marks")
    stored = json.loads((out / "gradebook.json").read_bytes())
    stored["results"][1]["held"] = held
    (out / "gradebook.json").write_text(json.dumps(stored), encoding="ascii")
    assert held in run(out).row("Example, Ann (1001)")["notes"]
    with open_course(out) as course:
        assert [matter.code for matter in course.waiting()] == [code]


def test_the_third_format_keeps_its_pictures_cases_decisions_and_history(tmp_path):
    with open_course(opened(3, tmp_path)) as course:
        ann, bo, cy = course.results("hw1")
        answer = course.answer(ann.key, "q7")
        assert (answer.ticks, answer.comment, len(answer.pictures)) == (
            [1, 0.5, 0],
            "Très bien.",
            1,
        )
        assert course.answer(bo.key, "q2").failures[0].case.startswith("source_battery(")
        assert (ann.out_of, cy.shared_by, cy.total) == (18, "Ann Example", 16.5)
        course.undo()  # that q6 is void
        (matter,) = [matter for matter in course.waiting() if matter.code == "other-work"]
        course.settle(matter.id, "take")
        assert [result.total for result in course.results("hw1")] == [18.5, 18, 18.5]


def test_the_third_formats_entries_all_undo(tmp_path):
    with open_course(opened(3, tmp_path)) as course:
        course.undo()
        course.undo()
        assert [result.total for result in course.results("hw1")] == [17, 5, 17]


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_mark_that_was_given_for_earlier_work_stands_with_its_warning(tmp_path, number):
    out = shutil.copytree(SAMPLES / f"format-{number}" / "marks", tmp_path / "marks")
    stored = json.loads((out / "gradebook.json").read_bytes())
    ann = next(result for result in stored["results"] if "q7" in result["by_hand"])
    ann["work_seen"] = "0123456789ab"
    (out / "gradebook.json").write_text(json.dumps(stored), encoding="ascii")
    row = run(out).row(ann["student"])
    assert (float(row["q7"]), row["status"]) == (ann["by_hand"]["q7"], "marked")
    assert "has changed since marks were entered by hand" in row["notes"]


def test_the_fourth_format_keeps_its_earlier_work_matches_source_and_history(tmp_path):
    out = opened(4, tmp_path)
    with open_course(out) as course:
        ann, bo, cy = course.results("hw1")
        answer = course.answer(ann.key, "q7")
        assert (answer.mark, answer.text, ann.mark("q1")) == (None, "All of it.", 2)
        assert [(old.mark, old.text) for old in answer.earlier] == [(0.5, "Half an answer.")]
        assert (bo.mark("q2"), course.answer(bo.key, "q2").automatic) == (None, 0)
        assert course.schemes()["hw1"].source == "book/assignments/hw1/hw1.ipynb"
        course.undo()  # that Ann's new work was taken
        assert course.answer(ann.key, "q7").comment == "Où est le reste ?"
    matches = read_gradebook(out / "gradebook.json").roster.matches
    assert matches[cy.file_ids[0]] == "Cy Example" and "" in matches.values()
