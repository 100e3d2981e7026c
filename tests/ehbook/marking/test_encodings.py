"""Text is Unicode unless --encoding says otherwise. Any other file is refused, and left alone."""

import os
import shutil
import sys

import pytest

from ehbook.coursework import SOURCES, AssignmentError
from ehbook.coursework.assignments import load_assignments
from ehbook.marking.course import open_course
from ehbook.marking.files.errors import MarkingError
from ehbook.marking.people.read_export import read_export
from tests.ehbook.marking.cohort import (
    SAMPLES,
    Marked,
    read_rows,
    refused,
    run,
    save,
    write_rows,
    zipped,
)

from .test_layouts import HW1, found

ANN, ZOE = "Ann Example", "Zoë Éxample"
ROSTER = f"name,id\n{ANN},1\n{ZOE},2\nJiří Dvořák,3\n"


@pytest.fixture
def marked(tmp_path):
    """Ann has the comment "Très bien.", and Zoë's q7 waits."""
    return Marked(shutil.copytree(SAMPLES / "format-1" / "marks", tmp_path / "marks"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Żółć", "cp1250"),
        ("Zoë", "mac_roman"),
        ("Zoë", "cp850"),
        ("山田", "cp932"),
        ("Bo", "utf-16le"),
    ],
    ids=ascii,
)
def test_a_roster_that_is_not_unicode_needs_its_encoding(tmp_path, name, encoding):
    path = save(tmp_path, {"r.csv": f"name,id\n{name},1".encode(encoding)}) / "r.csv"
    with pytest.raises(MarkingError, match="r.csv is not Unicode.*'CSV UTF-8'.*--encoding"):
        read_export(path)
    assert read_export(path, encoding).rows == [[name, "1"]]


def test_a_roster_that_has_lost_a_letter_is_refused(marked, tmp_path):
    path = save(tmp_path, {"r.csv": "name,id\nŁukasz Żak,1".encode("cp1252", "replace")}) / "r.csv"
    assert "the name ?ukasz ?ak" in refused(marked, "--roster", path)


def test_what_an_encoding_made_of_the_accents_is_shown(marked, tmp_path):
    path = save(tmp_path, {"r.csv": f"name,id\n{ANN},1\nŁukasz,2".encode("cp1250")}) / "r.csv"
    marked.type(ZOE, encoding="cp1252", comment="Génial")
    printed = run(marked.out, "--roster", path, "--encoding", "cp1252").printed
    assert "Read as cp1252, r.csv has: £ukasz." in printed and "Génial" in printed
    assert "Read as" not in run(marked.out, "--encoding", "cp1252").printed  # it is UTF-8 again


def test_a_course_can_be_named_by_text(marked):
    with open_course(str(marked.out)) as course:
        assert ZOE in [result.student for result in course.results()]


@pytest.mark.parametrize("name", ["klingon", "hex", ""])
def test_an_unknown_encoding_is_refused(marked, name):
    with pytest.raises(SystemExit, match="2"):
        run(marked.out, "--encoding", name)


@pytest.mark.parametrize("is_lost", [False, True])
def test_a_sheet_in_a_code_page_waits_for_its_encoding(marked, is_lost):
    marked.type(ZOE, encoding="cp1252", q7="1", comment="Génial")
    assert "grades.csv is not Unicode" in refused(marked)
    with pytest.raises(MarkingError, match="'grade'.*--encoding"), open_course(marked.out):
        pass
    if is_lost:
        (marked.out / "gradebook.json").unlink()
    run(marked.out, "--encoding", "cp1252")
    assert (run(marked.out).row(ZOE)["q7"], marked.row(ZOE)["comment"]) == ("1", "Génial")


def test_an_open_course_does_not_overwrite_a_sheet_that_it_cannot_read(marked):
    with pytest.raises(MarkingError, match="not Unicode"), open_course(marked.out) as course:
        marked.type(ZOE, encoding="cp1252", q7="1")
        course.enter(course.results()[0].key, "q7", mark=3)
    run(marked.out, "--encoding", "cp1252")
    assert (marked.row(ANN)["q7"], marked.row(ZOE)["q7"]) == ("3", "1")


def test_the_rosters_encoding_does_not_garble_a_sheet_in_utf8(marked, tmp_path):
    save(tmp_path, {"r.csv": ROSTER.encode("cp1250")})
    options = "--roster", tmp_path / "r.csv", "--encoding", "cp1250"
    marked.type(ZOE, encoding="utf-8", comment="Génial")
    assert "grades.csv is UTF-8, which --encoding cp1250 would misread" in refused(marked, *options)
    marked.type(ZOE, encoding="utf-8-sig")
    assert run(marked.out, *options).row(ZOE)["comment"] == "Génial"


@pytest.mark.parametrize(
    ("saved", "options"), [("cp1252", ["--encoding", "cp1252"]), ("ascii", [])]
)
def test_a_question_mark_for_a_letter_is_no_entry(marked, saved, options):
    marked.type("Łukasz", comment="Dobrze, 李 👍?")
    marked.type("Średnia", "", q1="2")
    before = read_rows(run(marked.out).out)
    write_rows(marked.out, before, saved)
    assert read_rows(run(marked.out, *options).out) == before


def test_a_comment_is_not_changed_in_a_code_page_that_cannot_hold_it(marked):
    marked.type(ZOE, comment="Use β.")
    run(marked.out).type(ZOE, encoding="cp1252", comment="Use β. Good.")
    assert "cp1252 has put '?'" in refused(marked, "--encoding", "cp1252")


def test_a_guide_is_unicode_with_any_line_ending(tmp_path):
    shutil.copytree(SOURCES / "hw1", tmp_path / "hw1")
    save(tmp_path, {"hw1-marking.md": "Très\r\nbien".encode("utf-16")})
    assert load_assignments(tmp_path)["hw1"].guide == "Très\nbien"
    save(tmp_path, {"hw1-marking.md": "Très".encode("cp1252")})
    with pytest.raises(AssignmentError, match="hw1-marking.md is not Unicode text. Save it as"):
        load_assignments(tmp_path)


def test_a_name_in_a_zip_is_utf8_even_if_the_zip_does_not_say_so(tmp_path):
    content = zipped({"Zo??/hw1.ipynb": HW1})
    mac, windows = (content.replace(b"Zo??/", name) for name in (b"Zo\xc3\xab/", b"Zo\x89e/"))
    save(tmp_path, {"mac.zip": mac, "class/Bo/hw1.zip": windows})
    assert list(found(tmp_path / "mac.zip")) == [("Zoë", "hw1")]
    assert found(tmp_path / "class")["Bo", "hw1"].notes == [
        "Bo/hw1.zip has a file's name in it that is not UTF-8: unzip it first."
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere every name is Unicode")
def test_a_name_on_the_disk_is_utf8(tmp_path):
    (tmp_path / os.fsdecode(b"Zo\xeb")).mkdir()
    with pytest.raises(MarkingError, match="is not UTF-8. Rename it"):
        found(tmp_path)


def test_gradescopes_list_is_unicode(tmp_path):
    with pytest.raises(MarkingError, match="metadata.yml is not Unicode text"):
        found(save(tmp_path, {"submission_metadata.yml": b":name: Zo\xeb"}))
