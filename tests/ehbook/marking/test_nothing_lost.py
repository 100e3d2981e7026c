"""No run loses a mark, or changes one without saying so."""

import os
import re
import shutil
from unittest import mock

import pytest

from tests.ehbook.coursework.answers import MISTAKES, edited
from tests.ehbook.marking.cohort import Work, read_rows, run, save, zipped

GOOD, BLANK = bytes(edited("hw1", [])), bytes(Work("hw1"))
POOR = bytes(edited("hw1", MISTAKES["slips"][0][2]))
HW3 = bytes(Work("hw3").set("q6-written", "It depends."))


def finished(tmp_path, work):
    marked = run(tmp_path / "out", save(tmp_path / "1", {"ann_1_501_hw1.ipynb": work}))
    marked.type("ann (1)", q7="2.5")
    return run(marked.out)


def next_week(tmp_path, extra):
    own = zipped({"hw3.ipynb": HW3} | extra)
    return save(tmp_path / "3", {"ann_1_601_all.zip": own, "bo_2_602_hw3.ipynb": HW3})


@pytest.mark.parametrize("extra", [{"hw1.ipynb": BLANK}, {"hw1.ipynb": b"\xe9"}, {"hw1.pdf": b""}])
@pytest.mark.parametrize("options", [[], ["--replace"]])
def test_marked_work_never_gives_way_to_a_blank_or_a_broken_file(tmp_path, extra, options):
    row = finished(tmp_path, GOOD).row("ann (1)")
    marked = run(tmp_path / "out", next_week(tmp_path, extra), *options)
    assert marked.row("ann (1)") == row and row["total"] == "19.5"
    assert re.search("hw1: the marks were kept|hw1.ipynb: it is a blank hw1", marked.printed)
    again = save(tmp_path / "again", {f"ann_1_502_{name}": work for name, work in extra.items()})
    assert "hw1: the marks were kept" in run(marked.out, again, *options).printed
    assert marked.row("ann (1)") == row


def test_a_blank_handout_for_a_later_week_is_no_zero(tmp_path):
    marked = run(tmp_path / "out", next_week(tmp_path, {"hw4.ipynb": Work("hw4")}))
    assert {row["assignment"] for row in read_rows(marked.out)} == {"hw3"}


def test_the_lecturer_decides_on_mended_work(tmp_path):
    assert "ann (1), hw1: 4 -> 6.5 (q7 none -> 2.5)" in finished(tmp_path, POOR).printed
    download, out = next_week(tmp_path, {"hw1.ipynb": GOOD}), tmp_path / "out"

    marked = run(out, download, "--assignment", "hw3")
    assert "all.zip/hw1.ipynb: it is hw1, not hw3" in marked.printed
    for arguments in [download], [], [tmp_path / "1"], [download, "--replace", "bo (2)"]:
        assert "earns 17 automatic points, against 4" in run(out, *arguments).printed
        assert marked.row("ann (1)")["total"] == "6.5"
    assert "Other work" not in marked.page("ann (1)")

    printed = run(out, download, "--replace", "ann (1)").printed
    assert "ann (1), hw1: 6.5 -> 19.5 (q1 2 -> 3, " in printed and "you to decide" not in printed


def test_stricter_marking_does_not_lower_a_finished_mark_unasked(tmp_path):
    marked = finished(tmp_path, GOOD)
    book = marked.out / "gradebook.json"
    book.write_bytes(book.read_bytes().replace(b'"points": 2.0', b'"points": 2.5', 1))
    assert (
        "the same work earns 17 automatic points, not 17.5"
        in run(marked.out, tmp_path / "1").printed
    )
    assert marked.row("ann (1)")["total"] == "20"
    assert "20 -> 19.5" in run(marked.out, tmp_path / "1", "--replace").printed


@pytest.mark.parametrize("name", ["dee_4_text.html", "dee_LATE_4_504_scan.pdf"])
def test_what_is_no_notebook_takes_a_typed_mark_until_a_notebook_is_accepted(tmp_path, name):
    download = save(tmp_path / "1", {"ann_1_501_hw1.ipynb": GOOD, name: b""})
    marked = run(tmp_path / "out", download)
    assert marked.row("dee (4)")["status"] == "not marked"
    marked.type("dee (4)", total="12")
    row = run(marked.out, download).row("dee (4)")
    assert (row["status"], row["total"]) == ("marked", "12") and "12 of 20" in marked.page(
        "dee (4)"
    )

    late = save(tmp_path / "2", {"dee_4_505_hw1.ipynb": GOOD})
    assert run(marked.out, late).row("dee (4)")["total"] == "12"
    assert "dee (4), hw1: 12 -> 17" in run(marked.out, late, "--replace").printed


def test_of_two_versions_one_can_be_chosen_without_touching_a_file(tmp_path):
    download = save(tmp_path / "in", {"Ann/hw1.ipynb": POOR, "Ann/hw1 (2).ipynb": GOOD})
    marked = run(tmp_path / "out", download)
    assert "give that file alone, with --student NAME" in marked.printed
    run(marked.out, download / "Ann" / "hw1 (2).ipynb", "--student", "Ann")
    assert run(marked.out, download).row("Ann")["total"] == "17"


def test_every_earlier_state_can_be_had_back(tmp_path):
    marked = finished(tmp_path, GOOD)
    for mark in "0123":
        marked.type("ann (1)", q7=mark)
        run(marked.out)
        run(marked.out)  # changes nothing, so keeps nothing
    assert len(list(marked.out.glob("previous/0*"))) == 5
    assert "20 -> 19.5" in run(marked.out, "--restore", "1").printed
    assert marked.row("ann (1)")["q7"] == "2.5"
    assert run(marked.out, "--restore", "6").row("ann (1)")["q7"] == "3"
    assert "006_" in run(marked.out, "--restore", "99", status=1).errors


def test_the_one_state_that_the_first_release_kept_is_not_overwritten(tmp_path):
    marked = finished(tmp_path, GOOD)
    for state in marked.out.glob("previous/0*"):
        shutil.rmtree(state)
    old = (marked.out / "previous" / "gradebook.json").read_bytes()
    marked.type("ann (1)", q7="1")
    run(marked.out)
    assert next(marked.out.glob("previous/001*/gradebook.json")).read_bytes() == old


@pytest.mark.parametrize("name", ["gradebook.json", "grades.csv"])
def test_a_run_that_is_stopped_leaves_no_part_of_a_state(tmp_path, name):
    marked = finished(tmp_path, GOOD)
    marked.type("ann (1)", q7="1")

    def replace(draft, path, really=os.replace):
        if path.name == name:
            raise KeyboardInterrupt
        really(draft, path)

    with mock.patch.object(os, "replace", replace):
        run(marked.out, status=130)
    assert len(list(marked.out.glob("previous/0*"))) == 1
    run(marked.out)
    assert run(marked.out, "--restore", "2").row("ann (1)")["total"] == "18"


@pytest.mark.parametrize(
    "left",
    [[], ["gradebook.json.7.part"], ["gradebook.json"], ["grades.csv", "grades.xlsx.7.part"]],
)
def test_part_of_a_state_that_an_earlier_release_left_is_not_restored(tmp_path, left):
    marked = finished(tmp_path, GOOD)
    part = marked.out / "previous" / "002_2026-10-05_1205"
    part.mkdir()
    save(part, dict.fromkeys(left, b""))
    assert "no whole state 2" in run(marked.out, "--restore", "2", status=1).errors
    (marked.out / "grades.csv").unlink()
    run(marked.out)
    assert run(marked.out, "--restore", "3").row("ann (1)")["total"] == "19.5"
