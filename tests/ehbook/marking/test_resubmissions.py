"""An entry belongs to the answer that it was given for, and a team's mark to all of its members."""

import shutil
from unittest import mock

import pytest

from ehbook.marking import grade
from ehbook.marking.course import open_course
from ehbook.marking.files.errors import MarkingError
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import AWAITING, Marked, read_rows, run, save, write_rows

from .test_course import ANN, BO, CY, EXPORT, key, uploaded
from .test_nothing_lost import BLANK, GOOD, POOR
from .test_report import DOT


def answering(text):
    """Right code, which earns 17, and this written answer."""
    return edited("hw1", []).set("q7-written", text)


def rewritten(text):
    """The same with another answer to q1, which is still right."""
    return answering(text).edit("q1-answer", "np.log2(1 + snr)", "np.log2(snr + 1)")


def hand_in(out, files, *options):
    """Mark a new download of Ann's files, or of her one notebook."""
    files = files if isinstance(files, dict) else {"hw1.ipynb": files}
    folder = out.parent / f"in-{len(list(out.parent.iterdir()))}"
    return run(out, save(folder, {f"{ANN}/{n}": file for n, file in files.items()}), *options)


def choose(course, value):
    (matter,) = course.waiting()
    return course.settle(matter.id, value)


@pytest.fixture
def empty(tmp_path):
    """A course with a roster, in which only Bo has handed in."""
    save(tmp_path, {"e.csv": EXPORT.encode(), f"in/{BO}/hw1.ipynb": POOR})
    return run(tmp_path / "out", tmp_path / "in", "--roster", tmp_path / "e.csv").out


@pytest.fixture
def out(empty):
    """Ann has 17 - 2 (an overrule) - 1 (another) + 0.5 - 1 (a penalty)."""
    hand_in(empty, answering("Half an answer."))
    with open_course(empty) as course:
        ann = key(course, ANN)
        course.enter(ann, "q1", mark=1)
        course.enter(ann, "q2", mark=1, comment="Untidy.")
        course.enter(ann, "q7", ticks=[0.5, 0, 0], comment="Where is the rest?")
        course.enter_overall(ann, adjustment=-1, comment="Unfinished.")
    assert uploaded(empty) == {"1001": "13.5"}
    return empty


@pytest.mark.parametrize("how", ["take", "--replace", "2"])
def test_each_changed_answer_waits_and_the_rest_keep_their_entries(out, how):
    files = {"hw1.ipynb": rewritten("All of it.")} | ({"a.ipynb": POOR} if how == "2" else {})
    hand_in(out, files, *[how] * (how == "--replace"))
    with open_course(out) as course:
        if how != "--replace":
            choose(course, how)
        q1, q2, q7 = (course.answer(key(course, ANN), name) for name in ("q1", "q2", "q7"))
    assert (q1.mark, q1.automatic, q1.earlier[0].mark) == (None, 3, 1)
    assert "np.log2(1 + snr)" in q1.earlier[0].cells[0].code
    assert (q2.mark, q2.comment, q2.earlier) == (1, "Untidy.", [])
    assert (q7.mark, q7.ticks, q7.comment, q7.text) == (None, [], "", "All of it.")
    assert [(e.mark, e.ticks, e.comment, e.text) for e in q7.earlier] == [
        (0.5, [0.5, 0, 0], "Where is the rest?", "Half an answer.")
    ]
    marked = Marked(out)
    row = marked.row(ANN)
    assert row["status"] == row["q1"] == AWAITING and not list(out.glob("upload/*"))
    assert "comment 'Unfinished.'; q1 1; q7 0.5 'Where is the rest?'" in row["notes"]
    assert not any(old in marked.page(ANN) for old in ("the rest?", "Unfinished", "Half an"))

    marked.type(ANN, q1="3", q7="3")
    run(out)
    assert uploaded(out) == {"1001": "18"}


def test_an_answer_that_comes_back_brings_its_entry(out):
    hand_in(out, rewritten("All of it."), "--replace")
    Marked(out).type(ANN, q1="2", q7="3")
    row = hand_in(out, answering("All of it."), "--replace").row(ANN)
    assert (row["q1"], row["q7"], row["comment"]) == ("1", "3", "")
    row = hand_in(out, answering("Half an answer."), "--replace").row(ANN)
    assert (row["total"], row["comment"]) == ("13.5", "Unfinished.")


def test_a_comment_alone_is_an_entry(empty):
    hand_in(empty, answering("So."))
    Marked(empty).type(ANN, **{"comment on q1": "Neat."})
    assert "For you to decide" in hand_in(empty, rewritten("So.")).printed
    assert hand_in(empty, rewritten("So."), "--replace").row(ANN)["q1"] == AWAITING


def test_the_same_code_has_changed_if_a_helper_now_gives_it_other_points(empty):
    def with_helper(body):
        work = answering("So.").edit(
            "q1-answer", "def ", f"def nothing():\n    return {body}\ndef "
        )
        return work.edit("q2-answer", "return ", "return nothing() or ")

    hand_in(empty, with_helper("[1]")).type(ANN, q2="1")
    assert hand_in(empty, with_helper("[2]"), "--replace").row(ANN)["q2"] == "1"
    assert hand_in(empty, with_helper("None"), "--replace").row(ANN)["q2"] == AWAITING


def pictured(content):
    work = answering("![scan](attachment:image.png)")
    work.cell("q7-written")["attachments"] = {"image.png": {"image/png": content}}
    return work


@pytest.mark.parametrize(
    ("first", "then", "column"),
    [
        (pictured(DOT), pictured("AAAA" + DOT), "q7"),
        (*({"hw1.ipynb": answering("See my scan."), "a.pdf": pdf} for pdf in (b"1", b"2")), "q7"),
        ({"hw1.pdf": b"1"}, {"hw1.pdf": b"2"}, "total"),
    ],
    ids=["picture", "scan", "pdf"],
)
def test_another_picture_or_file_is_another_answer(empty, first, then, column):
    hand_in(empty, first).type(ANN, **{column: "2"})
    assert "For you to decide" not in hand_in(empty, first).printed
    assert "For you to decide" in hand_in(empty, then).printed
    assert hand_in(empty, then, "--replace").row(ANN)["status"] != "marked"


def test_an_old_copy_of_the_sheet_marks_only_the_answers_that_are_still_there(out):
    left_open = read_rows(out)
    hand_in(out, rewritten("All of it."), "--replace")
    left_open[0] |= {"q7": "1", "q2": "0", "adjustment": "-2"}
    write_rows(out, left_open)
    marked = run(out)
    assert f"is for earlier work of {ANN}, hw1, so '1' under q7 does not count" in marked.printed
    row = marked.row(ANN)
    assert (row["q7"], row["q2"], row["adjustment"]) == (AWAITING, "0", "-2")


def test_a_mark_typed_while_grade_runs_is_for_the_old_answer(out):
    def typing(*arguments, mark_all=grade.mark_all):
        Marked(out).type(ANN, q7="1")
        mark_all(*arguments)

    with mock.patch.object(grade, "mark_all", typing):
        row = hand_in(out, answering("All of it."), "--replace").row(ANN)
    assert row["q7"] == AWAITING and "q7 1 'Where" in row["notes"]


def test_no_undoing_gives_one_answers_mark_to_another(out):
    with open_course(out) as course:
        removal = course.enter(key(course, ANN), "q1", mark=None)
    hand_in(out, rewritten("All of it."))
    with open_course(out) as course:
        taking = choose(course, "take")
        with pytest.raises(MarkingError, match="entry to another"):
            course.undo(removal.number)
        course.undo(taking.number)
        course.undo(removal.number)
        assert course.result(key(course, ANN)).total == 13.5
        course.undo(course.history()[-1].number)
        taking = choose(course, "take")
        course.enter(key(course, ANN), "q1", mark=0)
        with pytest.raises(MarkingError, match="entry to another"):
            course.undo(taking.number)


def test_a_row_for_work_that_was_taken_and_put_back_is_refused(out):
    hand_in(out, answering("All of it."))
    with open_course(out) as course:
        choose(course, "take")
        course.publish()
        left_open = read_rows(out)
        course.undo()
    left_open[0]["q7"] = "3"
    write_rows(out, left_open)
    assert "this row is for other work" in run(out, status=1).errors


def test_a_lost_gradebook_does_not_give_the_new_mark_to_the_old_answer(out):
    hand_in(out, answering("All of it."), "--replace").type(ANN, q7="3")
    (out / "gradebook.json").unlink()
    assert run(out).row(ANN)["total"] == "16"
    assert "to decide" not in hand_in(out, answering("All of it.")).printed
    assert hand_in(out, answering("Half an answer."), "--replace").row(ANN)["q7"] == "0.5"


def test_work_on_offer_can_be_read_but_not_marked(out):
    hand_in(out, answering("All of it."))
    with open_course(out) as course:
        (matter,) = course.waiting()
        keep, take = matter.options
        answer = course.answer(take.offer, "q7")
        assert (keep.offer, answer.text, answer.earlier[0].mark) == ("", "All of it.", 0.5)
        assert course.result(take.offer).student == ANN
        assert any("For earlier work" in note for note in course.notes(take.offer))
        with pytest.raises(MarkingError, match="only on offer"):
            course.enter(take.offer, "q7", mark=3)
        with pytest.raises(MarkingError, match="only on offer"):
            course.enter_overall(take.offer, adjustment=1)
        assert course.result(matter.key).total == 13.5


def test_a_version_is_chosen_once(empty):
    versions = {"a.ipynb": GOOD, "b.ipynb": POOR}
    hand_in(empty, versions)
    with open_course(empty) as course:
        choose(course, "1")
    for options in [], ["--replace"]:
        marked = hand_in(empty, versions, *options)
        assert "cannot be marked" not in marked.printed and "to decide" not in marked.printed
        assert marked.row(ANN)["total"] == "17"
    versions["c.ipynb"] = answering("A third.")
    hand_in(empty, versions)
    with open_course(empty) as course:
        assert [option.value for option in course.waiting()[0].options] == ["keep", "1"]
        choose(course, "keep")
    assert "to decide" not in hand_in(empty, versions).printed


def test_a_typed_total_is_never_deleted_by_a_questions_mark(empty):
    marked = hand_in(empty, {"hw1.pdf": b"%PDF"})
    with open_course(empty) as course:
        course.enter_overall(key(course, ANN), total=12)
        with pytest.raises(MarkingError, match="empty the total first"):
            course.enter(key(course, ANN), "q1", mark=2)
    marked.type(ANN, q1="2")
    assert "empty the total first" in run(empty, status=1).errors
    assert uploaded(empty) == {"1001": "12"}
    marked.type(ANN, total="")
    assert run(empty).row(ANN)["total"] == "2"


@pytest.mark.parametrize("name", ["scan.pdf", "mine.py", "gains.csv", "helpers.ipynb"])
def test_a_file_beside_a_notebook_is_named_and_lost_points_wait(empty, name):
    work = answering("See my scan.").set("q2-answer", "from mine import source_battery")
    row = hand_in(empty, {"hw1.ipynb": work, name: b"1"}).row(ANN)
    assert (row["q1"], row["q2"]) == ("3", AWAITING)
    with open_course(empty) as course:
        result = course.result(key(course, ANN))
        assert course.answer(result.key, "q2").automatic == 0
    assert f"not used by the checks: {ANN}/{name}." in result.notes[-1]
    assert name not in str(result.work_notes)


def test_a_platforms_receipt_is_no_file_beside_a_notebook(tmp_path):
    stem = "hw1_ann_attempt_2026-10-05-12-05-00"
    files = {f"{stem}_hw1.ipynb": POOR, f"{stem}.txt": b"Name: Ann (ann)"}
    row = run(tmp_path / "out", save(tmp_path / "in", files)).row("ann")
    assert row["q2"] == "0" and ".txt" not in row["notes"]


def test_a_team_shares_with_a_blank_handout_and_keeps_an_adjustment(empty):
    hand_in(empty, BLANK).type(CY, adjustment="-2")
    Marked(empty).type(BO, q7="3")
    run(empty, "--team", ANN, BO, CY)
    assert uploaded(empty) == {"1001": "7", "1002": "7", "1003": "5"}
    assert "Nothing" not in Marked(empty).page(CY) + Marked(empty).page(ANN)
    hand_in(empty, BLANK)
    assert uploaded(empty)["1001"] == "7"


def test_a_members_typed_total_gives_way_to_the_teams_mark_only_when_asked(empty):
    Marked(empty).type(CY, total="0")
    assert f"{CY}, hw1: Other work came" in run(empty, "--team", BO, CY).printed
    assert uploaded(empty) == {"1003": "0"}
    assert run(empty, "--replace", CY).row(CY)["total"] == "4"


def test_a_misspelt_member_gets_a_message(empty, tmp_path):
    assert "'Bo Exmaple' is no one" in run(empty, "--team", "Bo Exmaple", CY, status=1).errors
    shutil.rmtree(empty)  # and with no roster
    errors = run(empty, tmp_path / "in", "--team", "Bo Exmaple", CY, status=1).errors
    assert "'Bo Exmaple' is no student's name" in errors
    marked = run(empty, tmp_path / "in", "--team", BO, "Cy Exmaple")
    assert "'Cy Exmaple' is a new name" in marked.printed


def test_replace_with_no_download_takes_the_work_that_waits(out):
    assert hand_in(out, answering("All of it.")).row(ANN)["q7"] == "0.5"
    assert run(out, "--replace", BO).row(ANN)["q7"] == "0.5"
    assert run(out, "--replace", ANN).row(ANN)["q7"] == AWAITING
