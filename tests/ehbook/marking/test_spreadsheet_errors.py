"""Ordinary slips with the spreadsheet, the folder and the sources. None moves or drops a mark."""

import json
import re
import shutil
import subprocess
import sys
import time
from unittest import mock

import psutil
import pytest
from filelock import FileLock

from ehbook.commands.assignments import main as hand_out
from ehbook.coursework import SOURCES
from ehbook.coursework.assignments import load_assignments
from ehbook.marking import grade as grade_module
from ehbook.marking.course import open_course
from tests.ehbook.marking.cohort import (
    AWAITING,
    ROOT,
    Marked,
    Work,
    read_rows,
    refused,
    run,
    save,
    write_rows,
)

from . import importers
from .test_nothing_lost import GOOD, POOR

ANN, BO, CY = "Ann Example", "Bo Example", "Cy Example"
EXPORT = (
    "Student,ID,Section,hw1 (11)\nPoints Possible,,,100\n"
    f"{ANN},0017,A,\n{BO},0018,A,\n{CY},0019,A,\n"
)
TOTALS = {ANN: "19.5", BO: "5", CY: ""}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    top = tmp_path_factory.mktemp("slips")
    save(top, {f"in/{ANN}/hw1.ipynb": GOOD, f"in/{BO}/hw1.ipynb": POOR, "e.csv": EXPORT.encode()})
    marked = run(top / "out", top / "in", "--roster", top / "e.csv")
    marked.type(ANN, q7="2.5", comment="Good.")
    marked.type(BO, q7="1", comment="See me.")
    run(marked.out)
    return top


@pytest.fixture
def marked(original, tmp_path):
    """Ann has 17 + 2.5, Bo has 4 + 1, and Cy handed in nothing."""
    return Marked(shutil.copytree(original, tmp_path, dirs_exist_ok=True) / "out")


def changed_source(tmp_path, change):
    """A copy of hw1's source, with a change to its cells by id."""
    path = shutil.copytree(SOURCES / "hw1", tmp_path / "source" / "hw1") / "hw1.ipynb"
    notebook = json.loads(path.read_bytes())
    change({cell["id"]: cell for cell in notebook["cells"]})
    path.write_text(json.dumps(notebook), encoding="ascii")
    return path.parents[1]


@pytest.mark.parametrize(
    ("column", "first", "then"),
    [("q7", "2.5", "3"), ("q1", "3", "0"), ("comment", "Good.", "Fair."), ("adjustment", "", "-2")],
)
def test_a_value_typed_back_into_a_sheet_left_open_is_asked_about(marked, column, first, then):
    left_open = read_rows(marked.out)
    for cell in then, first:
        left_open[0][column] = cell
        write_rows(marked.out, left_open)
        printed = run(marked.out).printed
    assert f"{ANN}, hw1: An old copy of grades.csv was saved with '{first}'" in printed
    with open_course(marked.out) as course:
        (matter,) = course.waiting()
        course.settle(matter.id, "take")
    assert marked.row(ANN)[column] == first and marked.totals() == TOTALS


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["key"], "the name and the key disagree"),
        (["student"], "the name and the key disagree"),
        (["q1", "q2", "q3", "q4", "q5", "q6", "q7", "comment"], "changed places"),
        (["q7"], "changed places"),
        (["comment"], "changed places"),
    ],
)
def test_a_sort_of_only_some_columns_is_refused(marked, columns, message):
    ann, bo, cy = read_rows(marked.out)
    for column in columns:
        ann[column], bo[column] = bo[column], ann[column]
    write_rows(marked.out, [ann, bo, cy])
    assert message in refused(marked)


def class_with(folder, marks):
    """A class of five with these marks for q7. A dash is an answer that awaits marking."""
    files = {f"{name} Example/hw1.ipynb": GOOD for name in ("Ann", "Bo", "Cy", "Di", "Ed")}
    marked = run(folder / "out", save(folder / "in", files))
    retype(marked, marks)
    return run(marked.out)


def retype(marked, marks):
    """Replace the column q7. An underscore is an empty cell."""
    cells = [{"-": AWAITING, "_": ""}.get(mark, mark) for mark in marks]
    rows = zip(read_rows(marked.out), cells, strict=True)
    write_rows(marked.out, [row | {"q7": cell} for row, cell in rows])


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("--31-", "123--"),  # a 2 is typed, and then the column is sorted alone
        ("30213", "3213_"),  # Bo's cell is deleted, and the rest move up
        ("30213", "3_021"),  # a cell is inserted there
        ("302--", "32--_"),
    ],
)
def test_cells_that_have_moved_to_other_rows_are_refused(tmp_path, before, after):
    marked = class_with(tmp_path, before)
    retype(marked, after)
    assert "changed places" in refused(marked)


@pytest.mark.parametrize(
    ("before", "after"),
    [("21---", "32120"), ("01233", "12333"), ("30213", "302__"), ("32---", "3-1--")],
)
def test_marks_that_only_look_as_if_they_had_moved_are_taken(tmp_path, before, after):
    marked = class_with(tmp_path, before)
    retype(marked, after)
    run(marked.out)
    due = [str(17 + int(mark)) if mark.isdigit() else "17" for mark in after]
    assert list(marked.totals().values()) == due


def test_marks_that_are_meant_to_change_places_can_do_so_in_two_steps(marked):
    left_open = ann, bo, _ = read_rows(marked.out)
    for row, mark in (ann, "1"), (bo, "2.5"):
        row["q7"] = mark
        write_rows(marked.out, left_open)
        run(marked.out)
    assert marked.totals() == {ANN: "18", BO: "6.5", CY: ""}


def test_a_row_copied_to_another_assignment_is_a_new_row(marked):
    rows = read_rows(marked.out)
    ones = {f"q{number}": "1" for number in range(1, 7)}
    write_rows(marked.out, [*rows, rows[0] | ones | {"assignment": "hw2", "q7": "", "total": ""}])
    run(marked.out)
    assert marked.totals() == TOTALS and marked.totals("hw2") == {ANN: "6"}


@pytest.mark.parametrize("change", [{"student": BO}, {"student": ANN.upper(), "q7": "0"}])
def test_a_copied_row_alters_no_row_that_is_there(marked, change):
    rows = read_rows(marked.out)
    write_rows(marked.out, [*rows, rows[0] | change])
    assert "this is a copy of another row" in refused(marked)


def test_a_row_whose_assignment_is_typed_over_is_refused(marked):
    marked.type(ANN, assignment="hw2", q1="1")
    assert "the name and the key disagree" in refused(marked)


@pytest.mark.parametrize("has_states", [True, False])
@pytest.mark.parametrize("content", [b"", b'{"format": 3, "resu', None])
def test_a_lost_gradebook_is_recovered_from_the_sheet(marked, content, has_states):
    book = marked.out / "gradebook.json"
    marked.type(BO, q1="3")
    if not has_states:
        shutil.rmtree(marked.out / "previous")
    if content is not None:
        book.write_bytes(content)
        assert "Move it out of its folder" in refused(marked)
    book.unlink()
    printed = run(marked.out).printed
    assert f"{ANN}, hw1: recovered q7 '2.5', comment 'Good.'." in printed
    assert marked.totals() == TOTALS | {BO: "6"} and marked.row(BO)["comment"] == "See me."

    top = marked.out.parent
    printed = run(marked.out, top / "in", "--roster", top / "e.csv").printed
    if has_states:
        assert "to decide" not in printed
    # With no state, nothing shows that Bo's 3 was typed, so it is not lowered unasked.
    assert marked.totals() == TOTALS | {BO: "6"}


@pytest.mark.parametrize("saved", [r"\1", r"\1.0", r" 00\1 "])
def test_ids_that_a_spreadsheet_has_respelt_are_the_same_students(marked, tmp_path, saved):
    save(tmp_path, {"e.csv": re.sub(r"00(\d\d)", saved, EXPORT).encode()})
    run(marked.out, "--roster", tmp_path / "e.csv")
    assert marked.totals() == TOTALS
    grades = importers.canvas_grades(marked.out / "upload" / "hw1-grades.csv")
    assert grades == {("0017", "hw1 (11)"): "97.5", ("0018", "hw1 (11)"): "25"}


@pytest.mark.parametrize(
    ("ids", "message"), [(",99", "with other ids"), (",2.02612E+", "has rounded it")]
)
def test_ids_that_cannot_be_known_again_do_not_double_the_class(marked, tmp_path, ids, message):
    save(tmp_path, {"e.csv": EXPORT.replace(",00", ids).encode()})
    assert message in refused(marked, "--roster", tmp_path / "e.csv")


@pytest.mark.parametrize(
    ("points", "due"),
    [(0, {ANN: ("16.5", "17"), BO: ("5", "17")}), (6, {ANN: ("22.5", "23"), BO: ("5", "23")})],
)
def test_new_points_for_a_question_give_everyone_one_denominator(marked, tmp_path, points, due):
    def change(cells):
        cells["hw1-q4-check"]["metadata"]["nbgrader"]["points"] = points

    shutil.rmtree(tmp_path / "in" / ANN)  # only Bo is marked again
    run(marked.out, tmp_path / "in", "--source", changed_source(tmp_path, change))
    assert {who: (marked.row(who)["total"], marked.row(who)["out of"]) for who in due} == due
    total, out_of = map(float, due[ANN])
    grades = importers.canvas_grades(marked.out / "upload" / "hw1-grades.csv")
    assert float(grades["0017", "hw1 (11)"]) == round(100 * total / out_of, 2)


def test_a_question_is_voided_and_put_back_from_the_command_line(marked):
    assert f"{ANN}, hw1: 19.5 -> 16.5 (q4 3 -> void)" in run(marked.out, "--void", "q4").printed
    assert marked.row(ANN)["out of"] == marked.row(CY)["out of"] == "17"
    assert "no question 'q9'" in refused(marked, "--void", "hw1=q9")
    run(marked.out, "--unvoid", "hw1=q4")
    assert marked.totals() == TOTALS


def test_a_mended_test_names_those_to_mark_again(marked, tmp_path):
    def change(cells):
        cells["hw1-q2-check"]["source"] = "".join(cells["hw1-q2-check"]["source"]).replace(
            "[0.5, 2, 0, 0.1]", "[0.5, 0, 0, 0.1]"
        )

    source = ["--source", changed_source(tmp_path, change)]
    assert f"have changed since these were marked: {ANN}, {BO}." in run(marked.out, *source).printed
    assert "To mark again" not in run(marked.out, tmp_path / "in", *source).printed
    assert marked.totals() == TOTALS | {BO: "7"}


@pytest.mark.parametrize("stage", ["write_feedback", "write_uploads", "summarise"])
def test_a_change_that_a_stopped_run_saved_is_reported_by_the_next(marked, stage):
    marked.type(ANN, q7="3")
    with mock.patch.object(grade_module, stage, side_effect=KeyboardInterrupt):
        run(marked.out, status=130)
    assert f"{ANN}, hw1: 19.5 -> 20" in run(marked.out).printed
    assert "Changed marks" not in run(marked.out).printed


@pytest.mark.parametrize(("old", "new"), [("q7", "Q7 (3)"), ("comment", "Feedback"), ("q1", "1")])
def test_a_renamed_heading_is_refused(marked, old, new):
    rows = read_rows(marked.out)
    write_rows(marked.out, [{new if k == old else k: v for k, v in row.items()} for row in rows])
    assert f"has lost the column '{old}', and has a new one, '{new}'" in refused(marked)


def test_a_deleted_column_or_row_takes_no_mark_with_it(marked):
    ann, _, _ = read_rows(marked.out)
    del ann["q7"], ann["comment"]
    write_rows(marked.out, [ann])
    run(marked.out)
    assert marked.totals() == TOTALS and marked.row(ANN)["comment"] == "Good."


def test_a_penalty_stops_at_zero(marked):
    marked.type(BO, adjustment="-8")
    assert run(marked.out).row(BO)["total"] == "0"


def test_a_copy_of_an_assignment_needs_ids_of_its_own(tmp_path, capsys):
    content = (SOURCES / "hw1" / "hw1.ipynb").read_bytes()
    source = save(tmp_path / "source", {"hw1/hw1.ipynb": content, "resit/resit.ipynb": content})
    assert hand_out(["--source", str(source), "--out", str(tmp_path / "h")]) == 1
    assert "hw1 and resit have cells with the same ids" in capsys.readouterr().err

    save(source, {"resit/resit.ipynb": content.replace(b"hw1", b"resit")})  # as it advises
    files = {f"{name}/a.ipynb": a.handout.encode() for name, a in load_assignments(source).items()}
    out = run(tmp_path / "out", save(tmp_path / "in", files), "--source", source).out
    assert [row["assignment"] for row in read_rows(out) if row["file"]] == ["hw1", "resit"]


def test_a_copied_folder_whose_notebook_keeps_its_name_is_mentioned(tmp_path, capsys):
    content = (SOURCES / "hw1" / "hw1.ipynb").read_bytes()
    names = "hw1/hw1.ipynb", "hw1/draft.ipynb", "resit/hw1.ipynb"
    source = save(tmp_path / "source", dict.fromkeys(names, content))
    assert hand_out(["--source", str(source), "--out", str(tmp_path / "h")]) == 0
    printed = capsys.readouterr().out
    assert f"Left out {source / 'resit' / 'hw1.ipynb'}" in printed and "draft" not in printed


def eventually(condition):
    """Wait until something is so. The limit only ends a wait that never would."""
    end = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_second_command_is_refused_and_killing_run_py_stops_the_first(marked, tmp_path):
    waits = "open('begun', 'w').close()\nimport time; time.sleep(600)"
    slow = save(tmp_path / "slow", {f"{CY}/hw1.ipynb": Work("hw1").set("q1-answer", waits)})
    command = [sys.executable, "-m", "ehbook.marking", "grade", str(slow)]
    command += ["--out", str(marked.out), "--time-limit", "600"]
    script = (
        f"import os, run; run.call({command!r}, None, dict(os.environ, TMPDIR={str(tmp_path)!r}))"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT) as launcher:
        try:
            eventually(lambda: list(tmp_path.glob("*/begun")))
            started = psutil.Process(launcher.pid).children(recursive=True)
            assert "Another command is using" in refused(marked)
        finally:
            launcher.kill()
    assert len(started) >= 2  # the marker and its worker
    eventually(lambda: all(map(has_ended, started)))
    FileLock(marked.out / ".lock", timeout=180).acquire().lock.release()  # as its threads end
    assert run(marked.out).totals() == TOTALS
