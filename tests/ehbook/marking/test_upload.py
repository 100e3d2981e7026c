"""The four steps on each platform: mark, enter the written marks, run again, upload."""

import json
import os
import re
from unittest import mock

import nbformat
import pytest

from ehbook.marking.course import open_course
from ehbook.marking.files.errors import MarkingError
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import Work, read_rows, run, save

from . import importers
from .importers import table

HW1 = bytes(edited("hw1", []))
HW3 = bytes(Work("hw3").set("q6-written", "It depends."))
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (10),HW 1 (11),hw3 (13),Current Score
,,,,,,Manual Posting,,
    Points Possible,,,,,5.00,20.00,20.00,(read only)
"Example, Ann",1001,007,ann,A,4.50,,,90.00
"Example, Ann",1002,008,ann2,B,-1.00,0.00,,
"=Éxample, Zoë",1003,009,zoe,A,,,,
"Example, Dee",1004,010,dee,A,EX,12.00,,
"""
CANVAS_FILES = {
    "exampleann_1001_50001_hw1.ipynb": HW1,
    "exampleann_LATE_1002_50002_hw1.ipynb": HW1,
    "éxamplezoë_1003_50003_scan.pdf": b"",
}
MOODLE = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 71,Ann Example,a@example.org,Submitted,,100.00,Yes,"Monday, 5 October 2026",-,- See me
Participant 72,Bo_2 Example,b@example.org,Submitted,,100.00,Yes,-,-,
Participant 73,Dee Example,d@example.org,No submission,,100.00,Yes,-,-,
"""
GERMAN = """\
ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Zuletzt geändert (Bewertung)
Teilnehmer/in71,Ann Example,a@example.org,Abgegeben,,"100,00",-
Teilnehmer/in72,Bo_2 Example,b@example.org,Abgegeben,,"100,00",-
Teilnehmer/in73,Dee Example,d@example.org,Keine Abgabe,,"100,00",-
"""


def first_run(tmp_path, files, roster=None, *options, encoding="utf-8"):
    if roster:
        path = save(tmp_path, {"export.csv": roster.encode(encoding)}) / "export.csv"
        options = ["--roster", path, *options]
    return run(tmp_path / "out", save(tmp_path / "in", files), *options)


def sent(marked, name="hw1"):
    return table(marked.out / "upload" / f"{name}-grades.csv")


def test_canvas(tmp_path):
    marked = first_run(tmp_path, CANVAS_FILES, CANVAS)
    upload = marked.out / "upload"
    assert marked.row("Example, Dee")["notes"] == "Nothing was handed in."
    assert not upload.exists()  # no mark is finished

    marked.type("Example, Ann (1001)", q7="2.5", comment="<b>$x$</b>\n\n# Good")
    marked.type("'=Éxample, Zoë", total="8")
    run(marked.out, tmp_path / "in")
    assert sent(marked) == [
        ["Student", "ID", "Section", "HW 1 (11)"],
        ["'=Éxample, Zoë", "1003", "", "8"],
        ["Example, Ann (1001)", "1001", "", "19.5"],
    ]
    feedback = importers.canvas_feedback(upload / "hw1-feedback.zip")
    assert set(feedback) == {("1001", "50001"), ("1003", "50003")}
    nbformat.validate(json.loads(feedback["1001", "50001"]))
    (cell,) = json.loads(feedback["1001", "50001"])["cells"]
    assert "19.5 of 20" in cell["source"] and "8 of 20" in feedback["1003", "50003"]
    assert not [sign for sign in ("<b>", "\n", "Flag") if sign in cell["source"]]
    assert "&lt;b&gt;$x$&lt;/b&gt;" in cell["source"]


def test_a_remembered_canvas_export_sends_no_blank_and_no_other_column(tmp_path):
    export = CANVAS.replace("Quiz (10)", "Notes").replace("4.50,,,", "Ill,,B+,")
    marked = first_run(tmp_path, CANVAS_FILES, export)
    marked.type("Example, Ann (1001)", q7="2.5")
    run(marked.out, save(tmp_path / "3", {"exampleann_1002_60002_hw3.ipynb": HW3}))
    marked.type("Example, Ann (1002)", "hw3", q6="3")
    run(marked.out)
    grades = importers.canvas_grades(marked.out / "upload" / "hw3-grades.csv")
    assert grades == {("1002", "hw3 (13)"): "3"}

    marked.type("Example, Ann (1001)", "hw3", total="11")
    assert "11 replaces the platform's B+" in run(marked.out).printed


def test_an_excused_student_is_left_out(tmp_path):
    marked = first_run(tmp_path, CANVAS_FILES, CANVAS.replace("EX,12.00", "1,EX"))
    marked.type("Example, Dee", total="0")
    marked.type("Example, Ann (1001)", q7="3")
    assert "Example, Dee is excused there" in run(marked.out).printed
    assert [row[1] for row in sent(marked)] == ["ID", "1001"]


def test_the_sheet_and_the_zip_agree_or_a_note_says_why_not(tmp_path):
    files = CANVAS_FILES | {"Untitled.ipynb": HW1, "newcomer_1009_50009_hw1.ipynb": HW1}
    marked = first_run(tmp_path, files, CANVAS.replace("-1.00,0.00", "-1.00,EX"))
    run(marked.out, "--match", "unknown student (Untitled.ipynb)", "Example, Dee")
    for student in "Example, Ann (1001)", "Example, Ann (1002)", "Example, Dee", "newcomer (1009)":
        marked.type(student, q7="3")
    printed = run(marked.out).printed
    assert [row[1] for row in sent(marked)] == ["ID", "1001", "1004"]
    assert list(importers.canvas_feedback(marked.out / "upload" / "hw1-feedback.zip")) == [
        ("1001", "50001")
    ]
    assert re.search(r"No page in the zip.*: Example, Dee\.", printed)


@pytest.mark.parametrize("on_the_screen", [False, True])
def test_an_upload_that_is_open_in_excel_is_named_and_the_rest_is_written(tmp_path, on_the_screen):
    marked = first_run(tmp_path, CANVAS_FILES, CANVAS)
    marked.type("Example, Ann (1001)", q7="1")
    run(marked.out)
    marked.type("Example, Ann (1001)", q7="3")
    sheet = marked.out / "upload" / "hw1-grades.csv"

    def replace(draft, path, really=os.replace):
        if path == sheet:
            raise PermissionError(13, "Access is denied", str(draft))
        really(draft, path)

    with mock.patch("os.replace", replace):
        if on_the_screen:
            with pytest.raises(MarkingError) as raised, open_course(marked.out):
                pass
        message = str(raised.value) if on_the_screen else run(marked.out, status=1).errors
    assert f"{sheet} is out of date" in message and ".part" not in message
    pages = importers.canvas_feedback(marked.out / "upload" / "hw1-feedback.zip")
    assert "20 of 20" in pages["1001", "50001"] and sent(marked)[1][3] == "18"
    assert "(1001): 3 of 3" in (marked.out / "report.html").read_text(encoding="utf-8")
    assert sent(run(marked.out))[1][3] == "20"


def test_an_unclear_column_is_asked_for_and_remembered(tmp_path):
    export = CANVAS.replace("Quiz", "Assignment 1").replace("HW 1", "Homework 1")
    marked = first_run(tmp_path, CANVAS_FILES, export)
    marked.type("Example, Ann (1001)", q7="3")
    sheet = marked.out / "upload" / "hw1-grades.csv"
    assert '--column "hw1=HEADING"' in run(marked.out).printed and not sheet.exists()
    assert "Choose from" in run(marked.out, "--column", "hw1=1", status=1).errors
    run(marked.out, "--column", "hw1=Homework 1")
    run(marked.out, "--roster", tmp_path / "export.csv")
    assert importers.canvas_grades(sheet) == {("1001", "Homework 1 (11)"): "20"}


@pytest.mark.parametrize(
    ("roster", "language"),
    [(MOODLE, importers.ENGLISH), (GERMAN, importers.GERMAN)],
    ids=["en", "de"],
)
def test_moodle(tmp_path, roster, language):
    files = {
        "Ann Example_71_assignsubmission_file/hw1.ipynb": HW1,
        "Bo 2 Example_72_assignsubmission_file_hw1.ipynb": HW1,
    }
    marked = first_run(tmp_path, files, roster)
    upload = marked.out / "upload"
    marked.type("Bo_2 Example", q7="2.5")
    marked.type("Dee Example", total="0")
    assert "scaled from 20 to 100" in run(marked.out).printed
    assert sent(marked)[0] == list(language[:3])  # and so no comment
    assert importers.moodle_grades(upload / "hw1-grades.csv", 100, language) == {72: 97.5, 73: 0}
    feedback = importers.moodle_feedback(upload / "hw1-feedback.zip")
    assert set(feedback) == {72, 73} and "19.5 of 20" in feedback[72]

    # Moodle numbers the participants anew for each assignment.
    run(marked.out, save(tmp_path / "3", {"Ann Example_95_assignsubmission_file/hw3.ipynb": HW3}))
    marked.type("Ann Example", "hw3", q6="2")
    assert "without this assignment's grading worksheet" in run(marked.out).printed
    assert not list(upload.glob("hw3-*"))

    renumbered = roster.replace("71,", "95,").replace("72,", "96,").replace("73,", "97,")
    save(tmp_path, {"third.csv": renumbered.encode()})
    run(marked.out, "--roster", tmp_path / "third.csv")
    assert importers.moodle_grades(upload / "hw3-grades.csv", 100, language) == {95: 10}
    assert set(importers.moodle_feedback(upload / "hw3-feedback.zip")) == {95}
    assert importers.moodle_grades(upload / "hw1-grades.csv", 100, language) == {72: 97.5, 73: 0}
    assert len({row["student"] for row in read_rows(marked.out)}) == 3


def test_the_note_says_how_to_keep_moodle_from_skipping_first_marks(tmp_path):
    marked = first_run(tmp_path, {"Ann Example_71_assignsubmission_file/hw1.ipynb": HW1}, MOODLE)
    marked.type("Ann Example", q7="3")
    assert "allow it to update records" in run(marked.out).printed
    sheet = marked.out / "upload" / "hw1-grades.csv"
    assert importers.moodle_grades(sheet, 100, records=[71]) == {}
    assert importers.moodle_grades(sheet, 100, records=[71], may_update=True) == {71: 100}


def test_blackboard(tmp_path):
    roster = (
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"hw1 [Total Pts: 10 Score] |123"\n'
        '"Lee"\t"Ann"\t"ann_lee"\t"1"\t"Needs Grading"\n"Lee"\t"Bo"\t"lee"\t"2"\t"Needs Grading"\n'
    )
    files = {f"hw_1_{user}_attempt_2026-10-05-12-05-00_a.ipynb": HW1 for user in ("ann_lee", "lee")}
    marked = first_run(tmp_path, files, roster, encoding="utf-16")
    marked.type("Ann Lee", q7="2")
    run(marked.out)
    sheet = (marked.out / "upload" / "hw1-grades.csv").read_text(encoding="utf-8-sig")
    assert sheet == '"Username","hw1 [Total Pts: 10 Score] |123"\n"ann_lee","9.5"\n'


@pytest.mark.parametrize("column", ["", "HW 1 Points Grade <Numeric MaxPoints:20 Weight:5>,"])
def test_brightspace(tmp_path, column):
    roster = f"OrgDefinedId,Last Name,First Name,{column}End-of-Line Indicator\n"
    roster += f"#007,Example,Ann,{',' * bool(column)}#\n"
    marked = first_run(
        tmp_path, {"501-88 - Ann Example - Oct 5, 2026 1205 PM - a.ipynb": HW1}, roster
    )
    marked.type("Ann Example", q7="2")
    run(marked.out)
    assert sent(marked) == [
        ["OrgDefinedId", column[:-1] or "hw1 Points Grade", "End-of-Line Indicator"],
        ["#007", "19", "#"],
    ]


@pytest.mark.parametrize(
    ("file", "student", "read", "due"),
    [
        ("ann_1_501_hw1.ipynb", "ann (1)", importers.canvas_grades, {("1", "hw1"): "19"}),
        ("@Ann/hw1.ipynb", "'@Ann", table, [["Student", "hw1"], ["'@Ann", "19"]]),
    ],
)
def test_with_no_roster_the_download_gives_the_ids(tmp_path, file, student, read, due):
    marked = first_run(tmp_path, {file: HW1})
    marked.type(student, q7="2")
    run(marked.out)
    assert read(marked.out / "upload" / "hw1-grades.csv") == due


def test_an_id_that_has_two_rows_is_sent_once(tmp_path):
    for upload, mark in ("501", "1"), ("502", "2"):
        file = f"ann_100_{upload}_a.ipynb"
        marked = run(tmp_path / "out", save(tmp_path, {file: HW1}) / file, "--student", upload)
        marked.type(upload, q7=mark)
    assert "no row in the sheet: 501" in run(marked.out).printed
    assert sent(marked)[1:] == [["502", "100", "", "19"]]
