"""A roster, however it was saved, decides who is who."""

import csv
import io

import openpyxl
import pytest

from ehbook.marking.files.errors import MarkingError
from ehbook.marking.people.enrolment import enrol
from ehbook.marking.people.read_export import read_export
from ehbook.marking.people.roster import Roster
from ehbook.marking.platforms.base import Sender
from tests.ehbook.marking.cohort import read_rows, run, save

from .test_upload import CANVAS, CANVAS_FILES, GERMAN, HW1, MOODLE, first_run

PLAIN = "Name,Student ID\nAnn Example,1001\nZoë Müller,1002\nJosé O’Núñez,1003\n"


def roster_of(tmp_path, content, encoding="utf-8"):
    roster = Roster()
    enrol(roster, read_export(save(tmp_path, {"r.csv": content}) / "r.csv", encoding))
    return roster


def as_text(rows, separator=",", encoding="utf-8"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(rows)
    return stream.getvalue().encode(encoding)


def as_workbook(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["See the next sheet"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append([int(c) if c.isdigit() and c[0] != "0" else c.replace("=", " =") for c in row])
    book.save(stream)
    return stream.getvalue()


SAVED = {
    "byte-order mark": lambda rows: as_text(rows, ",", "utf-8-sig"),
    "Excel in Europe": lambda rows: as_text(rows, ";"),
    "Unicode text": lambda rows: as_text(rows, "\t", "utf-16"),
    "spaces": lambda rows: as_text([[f" {cell} " for cell in row] for row in rows]),
    "ids as floats": lambda rows: as_text(rows).replace(b",1001", b",1001.0"),
    "a title": lambda rows: as_text([["Relay networks, 2026"], [], *rows, [""] * 3]),
    "a workbook": lambda rows: as_workbook([["Students"], *rows]),
}


@pytest.mark.parametrize(
    "sheet", [CANVAS, MOODLE, GERMAN, PLAIN], ids=["canvas", "moodle", "de", "plain"]
)
@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved(tmp_path, sheet, how):
    due = roster_of(tmp_path, sheet.encode())
    got = roster_of(tmp_path, SAVED[how](list(csv.reader(io.StringIO(sheet)))))
    assert got.people == due.people and len(due.people) >= 3
    assert got.exports[0].header == due.exports[0].header


@pytest.mark.parametrize(
    "text",
    [
        "Ann Example,1001\nBo Example,1002",
        "1001;Ann;Example\n1002;Bo;Example",
        "Surname,First name,No.,Group no\nExample,Ann,1001,1\nExample,Bo,1002,1",
        "Nom\tMatricule\nAnn Example\t1001\nBo Example\t1002",
    ],
)
def test_a_plain_list(tmp_path, text):
    people = roster_of(tmp_path, text.encode()).people
    assert [(p.label, p.ids) for p in people] == [
        ("Ann Example", ["id:1001"]),
        ("Bo Example", ["id:1002"]),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is not a roster"),
        (b"<!DOCTYPE html>\n<p>Log in</p>", "is not a roster"),
        (b"Name,ID\n", "is not a roster"),
        (b"PK\x03\x04", "workbook that cannot be read"),
        (b"Student,ID,Section\nAnn,1,A\nBo,1,A", "the id 1 to two students"),
        (b"Name,ID\nAnn,1001\nBo,1001", "the id 1001 to two students"),
    ],
)
def test_what_is_no_roster_is_refused(tmp_path, content, message):
    with pytest.raises(MarkingError, match=message):
        roster_of(tmp_path, content)


@pytest.mark.parametrize(
    ("sender", "due"),
    [
        (Sender("Canvas", "mullerzoe", "55"), "Zoë Müller"),
        (Sender("Canvas", "nickname", "1001"), "Ann Example"),
        (Sender("Canvas", "mullerzoe", "1001"), None),
        (Sender("Moodle", "Zoë Müller", "1001"), "Zoë Müller"),
        (Sender("Moodle", "Somebody Else", "1001"), None),
        (Sender("Brightspace", "Ann", "1"), None),
        (Sender("Gradescope", "Joe", "1003"), "José O’Núñez"),
    ],
)
def test_a_match_is_never_a_guess(tmp_path, sender, due):
    person = roster_of(tmp_path, PLAIN.encode()).sent(sender)
    assert (person and person.label) == due


def test_plain_files_are_matched_by_a_whole_name_or_an_id(tmp_path):
    files = ["Week 1/Relay/example_ann_hw1_final.ipynb", "hw1-1002.ipynb", "Jose/hw1.ipynb"]
    marked = first_run(tmp_path, dict.fromkeys(files, HW1), PLAIN)
    due = {"Ann Example": "17", "Zoë Müller": "17", "José O’Núñez": "", "Jose": "17"}
    assert marked.totals() == due


def test_two_senders_with_one_name_are_neither_taken_for_the_student(tmp_path):
    files = {f"{n}-88 - Ann Example - Oct 5, 2026 1205 PM - a.ipynb": HW1 for n in (501, 502)}
    marked = first_run(tmp_path, files, PLAIN)
    assert marked.row("Ann Example")["total"] == "" and '"Ann Example (502)"' in marked.printed


def test_a_file_that_matches_nobody_is_marked_reported_and_can_be_given_to_its_owner(tmp_path):
    marked = first_run(tmp_path, CANVAS_FILES | {"exampledee_9999_50009_a.ipynb": HW1}, CANVAS)
    assert "Not on the roster" in marked.printed and '"exampledee (9999)", hw1' in marked.printed
    marked.type("exampledee (9999)", q7="1")
    assert "Marked, but with no row in the sheet: exampledee (9999)" in run(marked.out).printed
    assert (
        "is no one student's"
        in run(marked.out, "--match", "exampledee (9999)", "Example, Ann", status=1).errors
    )

    run(marked.out, "--match", "exampledee (9999)", "1004")
    printed = run(marked.out, tmp_path / "in").printed
    assert marked.row("Example, Dee")["total"] == "18" and len(read_rows(marked.out)) == 4
    assert "Not on the roster" not in printed and "18 replaces the platform's 12.00" in printed


def test_a_namesake_who_has_left_does_not_take_the_rows_of_one_who_stays(tmp_path):
    files = {f"Ann Example_{n}_assignsubmission_file/a.ipynb": HW1 for n in (70, 71, 79)}
    marked = first_run(tmp_path, files)
    marked.type("Ann Example (71)", q7="1")
    first_run(tmp_path, {}, MOODLE)
    totals = [marked.row(f"Ann Example{n}")["total"] for n in (" (70)", "", " (79)")]
    assert totals == ["17", "18", "17"]


def test_a_later_roster_may_rename_add_and_drop_students(tmp_path):
    marked = first_run(tmp_path, CANVAS_FILES, CANVAS)
    marked.type("Example, Ann (1001)", q7="1")
    later = CANVAS.replace('"Example, Ann",1001', '"Other, Ann",1001').replace(
        ",1002,008,ann2", ",1005,011,ann3"
    )
    first_run(tmp_path, {}, later)
    due = {"Other, Ann": "18", "Example, Ann (1002)": "17", "Example, Ann": ""}
    assert due.items() <= marked.totals().items()
