"""Marks entered by hand, starting from files as the first release wrote them.

The files in samples/ are frozen: every later release must pass these tests on them.
"""

import shutil

import openpyxl
import pytest

from tests.ehbook.marking.cohort import (
    AWAITING,
    SAMPLES,
    Marked,
    model,
    read_rows,
    refused,
    run,
    save,
)

SAMPLE = SAMPLES / "format-1"
ANN, ZOE = "Ann Example", "Zoë Éxample"


class Course(Marked):
    def regrade(self, *arguments):
        """Mark again. By default the folder holds only a corrupt file, so nothing is run."""
        arguments = arguments or [save(self.out.parent / "late", {"Late/hw2.ipynb": b"{"})]
        return run(self.out, *arguments)

    def save_workbook(self, student, **entries):
        """Open the workbook, or else the CSV, fill in some cells and save it as a workbook."""
        path = self.out / "grades.xlsx"
        book = openpyxl.load_workbook(path) if path.exists() else openpyxl.Workbook()
        if not path.exists():
            rows = read_rows(self.out)
            for row in (rows[0].keys(), *(row.values() for row in rows)):
                book.active.append([float(c) if c[:1].isdigit() else c for c in row])
        header, *rows = book.active.rows
        for row in rows:
            for heading, cell in zip(header, row, strict=True):
                if row[0].value == student and heading.value in entries:
                    cell.value = entries[heading.value]
        book.save(path)


@pytest.fixture
def course(tmp_path):
    return Course(shutil.copytree(SAMPLE / "marks", tmp_path / "marks"))


def test_the_first_releases_notebook_and_marks_still_work(course):
    course.regrade(SAMPLE / "submissions")
    row = course.row(ANN)
    assert course.marks(ANN) == [3, 0, 0, 3, 0, 0]
    assert (row["q7"], row["total"], row["status"]) == ("2.5", "8.5", "marked")
    assert row["comment"] == "Très bien." and row["notes"].endswith("Entered by hand: q7.")
    assert "8.5 of 20" in course.page(ANN) and "Très bien." in course.page(ANN)
    assert course.row(ZOE)["q7"] == AWAITING  # not in this folder, and kept


@pytest.mark.parametrize(
    ("encoding", "separator", "mark"),
    [
        ("utf-8-sig", ",", "1.5"),
        ("utf-8", ",", " 1.50 "),
        ("utf-8", ",", "1.50E+00"),
        ("utf-8", ",", "１．５"),
        ("utf-8", ";", "1,5"),
        ("utf-16", "\t", "1.5"),
    ],
)
def test_marks_survive_however_a_spreadsheet_saves_them(course, encoding, separator, mark):
    course.type(
        ZOE, "hw1", encoding, separator, q7=mark, q1="1", adjustment="-2", comment="=Good; see me"
    )
    for _ in range(2):
        course.regrade()
        row = course.row(ZOE)
        assert (row["q7"], row["q1"], row["total"], row["status"]) == ("1.5", "1", "14.5", "marked")
        assert row["comment"] == "'=Good; see me" and ">=Good; see me<" in course.page(ZOE)
        assert course.row(ANN)["comment"] == "Très bien."


def test_a_new_answer_waits_and_its_row_gives_the_old_mark(course, tmp_path):
    stale = (course.out / "grades.csv").read_bytes()
    course.regrade(save(tmp_path / "again", {f"{ANN}/hw1.ipynb": model("hw1")}), "--replace")
    row = course.row(ANN)
    assert (row["q2"], row["q7"], row["total"]) == ("2", AWAITING, "17")
    assert "For earlier work: comment 'Très bien.'; q7 2.5." in row["notes"]

    # A spreadsheet left open saves the old automatic marks. They were not typed by hand.
    (course.out / "grades.csv").write_bytes(stale)
    course.regrade()
    assert course.row(ANN) == row


def test_emptying_a_cell_brings_back_the_automatic_mark(course):
    course.type(ANN, q1="0", q7="")
    course.regrade()
    course.type(ANN, q1="")
    course.regrade()
    assert (course.row(ANN)["q1"], course.row(ANN)["q7"]) == ("3", AWAITING)


def test_added_columns_and_deleted_files_lose_nothing(course):
    course.type(ZOE, **{"Tutor group": "B"})
    course.regrade()
    (course.out / "grades.csv").unlink()
    course.regrade()
    assert (course.row(ZOE)["Tutor group"], course.row(ANN)["q7"]) == ("B", "2.5")


def test_a_file_that_could_not_be_run_can_be_marked_by_hand(course):
    course.regrade()
    course.type("Late", "hw2", **{f"q{number}": "1" for number in range(1, 7)})
    course.regrade()
    assert (course.row("Late", "hw2")["total"], course.row("Late", "hw2")["status"]) == (
        "6",
        "marked",
    )


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"q7": "4"}, "q7 is '4'. Type a number from 0 to 3"),
        ({"q7": "02-May"}, "q7 is '02-May'"),
        ({"q7": "nan"}, "q7 is 'nan'"),
        ({"total": "20"}, "the total is '20' but the marks add up to 17"),
        ({"key": "k0"}, "its key is not in gradebook.json"),
    ],
)
def test_a_slip_names_its_line_and_changes_nothing(course, entries, message):
    course.type(ZOE, **entries)
    error = refused(course)
    assert f"line 2 ({ZOE}): " in error and message in error


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("gradebook.json", b"{", "is damaged"),
        ("gradebook.json", b'{"format": 99}', "from a later release"),
        ("grades.csv", b"name,mark\n", "has no header"),
        ("grades.csv", b"PK\x03\x04", "is a workbook"),
    ],
)
def test_a_file_that_cannot_be_read_is_not_overwritten(course, name, content, message):
    (course.out / name).write_bytes(content)
    assert message in refused(course)


def test_a_roster_renames_the_first_releases_rows_and_an_old_sheet_still_fits(course, tmp_path):
    course.type(ZOE, q7="3")
    stale = (course.out / "grades.csv").read_bytes().replace(b"2.5", b"1")
    roster = save(
        tmp_path,
        {"r.csv": "name,id\n'Example, Ann',1\n'Éxample, Zoë',2".replace("'", '"').encode()},
    )
    run(course.out, "--roster", roster / "r.csv")
    (course.out / "grades.csv").write_bytes(stale)
    run(course.out)
    totals = [(row["student"], row["total"]) for row in read_rows(course.out)]
    assert totals == [("Example, Ann", "7"), ("Éxample, Zoë", "20")]


def test_a_workbook_beside_the_csv_is_read_once_for_each_change(course):
    course.save_workbook(ZOE, q7=1.5, comment="Génial")
    course.regrade()
    assert (course.row(ZOE)["total"], course.row(ZOE)["comment"]) == ("18.5", "Génial")
    course.type(ZOE, q7="2")
    course.regrade()
    course.save_workbook(ANN, q7=3)
    course.regrade()
    assert (course.row(ZOE)["q7"], course.row(ANN)["q7"]) == ("2", "3")


def test_a_workbook_and_a_csv_that_disagree_stop_the_run(course):
    course.save_workbook(ZOE, q7=1.5)
    course.type(ZOE, q7="2")
    error = refused(course)
    assert "grades.xlsx, line 3" in error and "q7 is '1.5' here, but '2' in" in error
    course.type(ZOE, q7="1,50")
    assert course.regrade().row(ZOE)["q7"] == "1.5"


@pytest.mark.parametrize(
    ("entries", "total"),
    [({"total": "0"}, "0"), ({"q1": "3", "q7": "1"}, "4"), ({"comment": "Ill"}, ""), ({}, "")],
)
def test_a_row_typed_in_is_kept(course, entries, total):
    course.type("Dee Example", "HW 1", **entries)
    for _ in range(2):
        row = course.regrade().row("Dee Example")
        assert row["total"] == total and entries.items() <= row.items()


def test_a_copied_row_under_a_new_name_is_a_new_student(course):
    copy = {k: v for k, v in course.row(ANN).items() if k not in ("student", "assignment")}
    course.type("Dee", **copy | {"q1": "1", "total": ""})
    course.regrade()
    assert (course.row("Dee")["total"], course.row(ANN)["total"]) == ("6.5", "8.5")


def test_a_line_that_is_nobodys_result_is_kept_and_reported(course):
    course.type("Average", "", q1="2.5")
    for _ in range(2):
        assert "The line 'Average, 2.5' is kept" in course.regrade().printed
        assert course.row("Average", "")["q1"] == "2.5"
