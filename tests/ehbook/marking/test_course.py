"""The interface through which the marking screen reads and changes a course."""

import shutil

import pytest

from ehbook.marking.course import open_course
from ehbook.marking.files.errors import MarkingError
from ehbook.marking.records.gradebook import read_gradebook
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import Marked, read_rows, run, save

from . import importers
from .test_nothing_lost import GOOD, POOR
from .test_report import DOT

ANN, BO, CY = "Ann Example", "Bo Example", "Cy Example"
EXPORT = (
    "Student,ID,Section,hw1 (11)\nPoints Possible,,,20\n"
    f"{ANN},1001,A,\n{BO},1002,A,\n{CY},1003,A,\n"
)


def illustrated():
    work = edited("hw1", []).set("q7-work", "print(6 * 7)")
    work.set("q7-written", "See $x^2$: ![work](attachment:my%20work.png)")
    work.cell("q7-written")["attachments"] = {"my work.png": {"image/png": DOT}}
    return work


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    top = tmp_path_factory.mktemp("course")
    files = {"ann_1001_501_hw1.ipynb": illustrated(), "bo_1002_502_hw1.ipynb": POOR}
    save(top, {"export.csv": EXPORT.encode()})
    run(top / "out", save(top / "in", files), "--roster", top / "export.csv")
    shutil.rmtree(top / "in")
    shutil.rmtree(top / "out" / "cache")
    return top / "out"


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")


def key(course, student):
    return next(result.key for result in course.results("hw1") if result.student == student)


def on_disk(out, student):
    return read_gradebook(out / "gradebook.json").find(student, "hw1")


def uploaded(out):
    grades = importers.canvas_grades(out / "upload" / "hw1-grades.csv")
    return {user: mark for (user, _), mark in grades.items()}


def test_an_answer_comes_with_its_pictures_code_output_and_guide(out):
    with open_course(out) as course:
        answer = course.answer(key(course, ANN), "q7")
        ((link, picture),) = answer.pictures.items()
        assert answer.text == f"See $x^2$: ![work]({link})"
        assert picture == f"data:image/png;base64,{DOT}"
        assert [(cell.code, cell.text) for cell in answer.cells] == [("print(6 * 7)", "42")]
        assert (answer.mark, answer.automatic, answer.complete) == (None, None, True)
        asked = course.schemes()["hw1"].questions["q7"]
        assert asked.written and asked.guide.startswith("Give 1 point for each part.")
        assert len(asked.points) == 3 and asked.points[1].startswith("EQ wins")
        assert "which policy would you ship" in asked.prompt and "GRE wins" in asked.model


def test_a_lost_point_comes_with_the_case_what_was_expected_and_what_came(out):
    with open_course(out) as course:
        answer = course.answer(key(course, BO), "q2")
    (failure,) = answer.failures
    # Bo holds the battery at zero. By hand: 1 - 0.5 + 0.3 = 0.8, and 0.8 - 2 + 0.12 = -1.08.
    assert (
        failure.case.startswith("source_battery(Scenario(") and "[0.5, 2, 0, 0.1]" in failure.case
    )
    assert eval(failure.expected)[:3] == pytest.approx([1, 0.8, -1.08])
    assert eval(failure.got)[:3] == pytest.approx([1, 0.8, 0.12])
    assert failure.lost == 2 and "def source_battery" in answer.cells[0].code


def test_an_entry_is_saved_at_once_and_published_everywhere(out):
    with open_course(out) as course:
        course.enter(key(course, ANN), "q7", ticks=[1, 0.5, 0], comment="=Say <why>.")
        assert (on_disk(out, ANN).total, on_disk(out, ANN).ticks) == (18.5, {"q7": [1, 0.5, 0]})
        course.publish()
        assert uploaded(out) == {"1001": "18.5"}
        course.enter(key(course, ANN), "q1", mark=1)
        course.enter_overall(key(course, CY), total=0, comment="Absent.")
    marked = Marked(out)
    assert uploaded(out) == {"1001": "16.5", "1003": "0"}
    assert marked.row(ANN)["comment on q7"] == "'=Say <why>."
    assert "=Say &lt;why&gt;." in marked.page(ANN) and "Absent." in marked.page(CY)
    assert "Changed marks" not in run(out).printed


@pytest.mark.parametrize(
    "entry",
    [{"mark": 4}, {"mark": float("nan")}, {"ticks": [1, 1]}, {"ticks": [2, 0, 0], "comment": "x"}],
)
def test_an_entry_that_is_refused_changes_nothing(out, entry):
    with open_course(out) as course:
        with pytest.raises(MarkingError):
            course.enter(key(course, ANN), "q7", **entry)
        assert not course.result(key(course, ANN)).has_entries and not course.history()


def test_entries_are_undone_in_turn_even_in_a_later_sitting(out):
    with open_course(out) as course:
        ann = key(course, ANN)
        first = course.enter(ann, "q7", mark=1)
        course.enter(ann, "q7", mark=2)
        course.enter(ann, "q7", comment="Good.")
    with open_course(out) as course:
        with pytest.raises(MarkingError, match="has changed since"):
            course.undo(first.number)
        course.undo()
        undoing = course.undo()
        assert (course.answer(ann, "q7").mark, course.answer(ann, "q7").comment) == (1, "")
        course.undo(undoing.number)
        assert course.answer(ann, "q7").mark == 2
        course.undo()
        course.undo()
        with pytest.raises(MarkingError, match="nothing to undo"):
            course.undo()
    assert not on_disk(out, ANN).has_entries and not (out / "upload" / "hw1-grades.csv").exists()


def test_undoing_the_first_of_two_marks_leaves_the_second_as_it_was(out):
    with open_course(out) as course:
        first = course.enter(key(course, BO), "q7", mark=1)
        course.enter(key(course, BO), "q2", mark=2)
        course.undo(first.number)
    assert on_disk(out, BO).by_hand == {"q2": 2}
    assert "has changed since" not in Marked(out).row(BO)["notes"]


def test_a_void_question_counts_for_nobody_and_forgets_nothing(out):
    with open_course(out) as course:
        course.enter(key(course, ANN), "q7", mark=3)
        course.enter_overall(key(course, CY), total=10)
        course.void("hw1", "q7")
        course.publish()
        assert [(r.total, r.out_of) for r in course.results()] == [(17, 17), (4, 17), (8.5, 17)]
        assert uploaded(out) == {"1001": "20", "1002": "4.71", "1003": "10"}
        course.undo()
        assert [(r.total, r.out_of) for r in course.results()] == [(20, 20), (4, 20), (10, 20)]


def test_what_is_typed_into_the_sheet_meanwhile_is_not_overwritten(out):
    with open_course(out) as course:
        course.enter(key(course, ANN), "q7", mark=3)
        Marked(out).type(BO, q7="9")
        with pytest.raises(MarkingError, match="q7 is '9'"):
            course.publish()
        assert uploaded(out) == {"1001": "20"} and Marked(out).row(BO)["q7"] == "9"
        Marked(out).type(BO, q7="1")
    assert uploaded(out) == {"1001": "20", "1002": "5"}


def test_new_work_is_taken_or_declined_without_its_download(out, tmp_path):
    Marked(out).type(BO, q7="1")
    again = save(tmp_path / "again", {"bo_1002_602_hw1.ipynb": GOOD})
    run(out, again)
    with open_course(out) as course:
        (matter,) = course.waiting()
        assert (matter.code, matter.key) == ("other-work", key(course, BO))
        course.settle(matter.id, "take")
        assert course.result(matter.key).total == 18 and not course.waiting()
        assert not course.answer(matter.key, "q2").failures
        course.undo()
        course.settle(matter.id, "keep")
        with pytest.raises(MarkingError, match="no longer waiting"):
            course.settle(matter.id, "take")
    assert "to decide" not in run(out, again).printed and Marked(out).row(BO)["total"] == "5"


def test_a_column_a_name_and_a_version_are_each_settled(tmp_path):
    files = {"Ann Example/a.ipynb": GOOD, "Ann Example/b.ipynb": POOR, "Bobby/hw1.ipynb": POOR}
    export = save(tmp_path, {"e.csv": EXPORT.replace("hw1", "Homework 1").encode()}) / "e.csv"
    out = run(tmp_path / "out", save(tmp_path / "in", files), "--roster", export).out
    with open_course(out) as course:
        answers = {"column": "Homework 1 (11)", "unmatched": BO, "versions": "1"}
        assert [matter.code for matter in course.waiting()] == list(answers)
        for matter in course.waiting():
            course.settle(matter.id, answers[matter.code])
        for student in ANN, BO:
            course.enter(key(course, student), "q7", mark=1)
        assert not course.waiting()
    assert uploaded(out) == {"1001": "18", "1002": "5"} and len(read_rows(out)) == 3
    printed = run(out, tmp_path / "in").printed
    assert "to decide" not in printed and uploaded(out) == {"1001": "18", "1002": "5"}


def test_flagged_work_comes_in_groups(out, tmp_path):
    run(out, save(tmp_path / "late", {"cy_1003_503_hw1.ipynb": POOR}))
    with open_course(out) as course:
        (group,) = course.alike("hw1")
        assert (group.kind, [result.student for result in group.results]) == ("work", [BO, CY])
        assert f"Flag: the work is identical to that of {BO}." in course.notes(key(course, CY))
