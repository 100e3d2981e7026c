"""Whose file is whose, in the layouts that lecturers are given."""

import unicodedata
import zipfile

import pytest

from ehbook.marking.__main__ import main
from ehbook.marking.intake.collect_results import collect
from tests.ehbook.marking.cohort import (
    FULL,
    Work,
    assignments,
    model,
    read_rows,
    run,
    save,
    zipped,
)

HW1 = bytes(model("hw1"))
CANVAS = {
    "exampleann_1001_50001_hw1.ipynb": "exampleann (1001)",
    "exampleann_LATE_1002_50002_hw1 (2)-1.ipynb": "exampleann (1002)",
    "éxamplezoë_1003_50003_work.zip": "éxamplezoë (1003)",
}
MOODLE = {
    "Ann Example_71_assignsubmission_file_/hw1.ipynb": "Ann Example (71)",
    "Ann Example_72_assignsubmission_file/hw1.ipynb": "Ann Example (72)",
    "Zoë Éxample_73_assignsubmission_file_hw1 (2).ipynb": "Zoë Éxample (73)",
}
BLACKBOARD = {
    "HW_1 (2026)_aexample_attempt_2026-10-05-12-05-00_hw1.ipynb": "aexample",
    "HW_1 (2026)_20261234_attempt_2026-10-05-12-06-00_my_1_2_hw1.ipynb": "20261234",
    "HW_1 (2026)_z_example_attempt_2026-10-05-12-07-00_work.zip": "z_example",
}
BRIGHTSPACE = {
    "501-88 - Ann Example - Oct 5, 2026 1205 PM - hw1.ipynb": "Ann Example (501)",
    "502-88 - Ann Example - Oct 5, 2026 105 AM/a - b.ipynb": "Ann Example (502)",
    "503-88 - Zoë Éxample-Two - 5 octobre 2026 13 h 05 - hw1.ipynb": "Zoë Éxample-Two (503)",
}
IN_ONE_FOLDER = {
    f"Relay model/{n} Example - hw1.ipynb": f"{n} Example" for n in ("Ann", "Bo", "Cy")
}
IN_GROUPS = {f"{g}/{n} Example hw1.ipynb": f"{n} Example" for g, n in ("xA", "xB", "yC", "yD")}
FOLDERS = {
    "Ann Example/hw1_2026_10_05.ipynb": "Ann Example",
    "Bo Example/hw1/hw1.ipynb": "Bo Example",
    unicodedata.normalize("NFD", "Zoë/drafts/final_10_05_v2.ipynb"): "Zoë",
    "Cy Example.zip": "Cy Example",
    "Di Example - HW 1 (2).ipynb": "Di Example",
}


def contents(names, under=""):
    return {under + n: zipped({"hw1.ipynb": HW1}) if n.endswith(".zip") else HW1 for n in names}


def found(path):
    return {(r.student, r.assignment): r for r in collect(path, assignments(), 20).results}


@pytest.mark.parametrize(
    "layout",
    [CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE, IN_ONE_FOLDER, IN_GROUPS, FOLDERS],
    ids=["canvas", "moodle", "blackboard", "brightspace", "one folder", "groups", "folders"],
)
@pytest.mark.parametrize("packing", ["plain", "zip", "zip in a folder", "zip of a folder"])
def test_students_are_told_apart(tmp_path, layout, packing):
    files = contents(layout, "Term 1/" if packing == "zip of a folder" else "")
    files["__MACOSX/._hw1.ipynb"] = b"\0"
    path = save(tmp_path, files if packing == "plain" else {"download.zip": zipped(files)})
    if packing in ("zip", "zip of a folder"):
        path /= "download.zip"
    collected = collect(path, assignments(), 20)
    assert sorted(result.student for result, _ in collected.to_mark) == sorted(layout.values())
    assert [result.notes for result in collected.results] == [[]] * len(layout)


@pytest.mark.parametrize(
    "names",
    [
        ["Ann/hw1/hw1.ipynb"],
        ["submitted/Ann/hw1/hw1.ipynb"],
        ["hw1/Ann/hw1.ipynb"],
        ["Ann/my work/hw1.ipynb", "Ann/hw1.ipynb"],
        ["Ann/week 1/hw1.ipynb", "Ann/Final version (2)/hw1.ipynb", "Ann/drafts/v2/hw1.ipynb"],
        ["week 1/Ann/hw1.ipynb", "week 2/Ann/hw1.ipynb"],
    ],
)
def test_a_class_of_one(tmp_path, names):
    assert list(found(save(tmp_path, contents(names)))) == [("Ann", "hw1")]


def test_short_names_and_numbers_are_students(tmp_path):
    names = ["My", "V123456", "17", "Ann Weeks"]
    collected = collect(
        save(tmp_path, contents(f"{n}/hw1.ipynb" for n in names)), assignments(), 20
    )
    assert {result.student for result in collected.results} == set(names)
    assert not collected.doubt


@pytest.mark.parametrize("outer", ["Ann/", ""])
def test_subfolders_taken_for_students_are_reported_and_can_be_put_right(tmp_path, outer):
    files = {f"{outer}model/hw1.ipynb": HW1, f"{outer}spare/hw1.ipynb": Work("hw1")}
    marked = run(tmp_path / "out", save(tmp_path / "in", files))
    for text in marked.printed, (marked.out / "report.html").read_text(encoding="utf-8"):
        assert "each taken for a student: model, spare" in text and "--student NAME" in text
    assert (marked.row("spare")["status"], marked.row("spare")["total"]) == ("not marked", "")

    assert "Check the names" not in run(marked.out, tmp_path / "in", "--student", "Ann").printed
    assert marked.marks("Ann") == FULL["hw1"]
    assert len(read_rows(marked.out)) == len(list((marked.out / "feedback").iterdir())) == 1


def test_a_wrongly_named_row_takes_its_entries_to_the_right_name(tmp_path):
    marked = run(tmp_path / "out", save(tmp_path / "in", {"hw1.ipynb": HW1}))
    marked.type("unknown student (hw1.ipynb)", q7="1")
    for options in ["--student", "Ann"], []:
        run(marked.out, tmp_path / "in", *options)
        assert [(row["student"], row["q7"]) for row in read_rows(marked.out)] == [("Ann", "1")]


@pytest.mark.parametrize(
    ("name", "times", "student"),
    [
        (
            "hw1_ann_attempt_2026-{}-00_hw1.ipynb",
            ["09-30-23-00", "10-05-13-05", "10-06-08-00"],
            "ann",
        ),
        (
            "501-88 - Ann - {} - hw1.ipynb",
            ["Oct 5, 2026 1205 PM", "Oct 5, 2026 105 PM", "Nov 1, 2026 900 AM"],
            "Ann (501)",
        ),
    ],
)
def test_of_several_attempts_the_last_with_work_counts(tmp_path, name, times, student):
    works = [model("hw1").set("q7-written", "First."), HW1, Work("hw1")]
    files = {name.format(time): work for time, work in zip(times, works, strict=True)}
    collected = collect(save(tmp_path, files | {"index.html": b""}), assignments(), 20)
    (result,) = collected.results
    assert (result.student, result.files) == (student, [name.format(times[1])])
    assert result.notes == ["Of 3 attempts, the last with work in it was marked: 2026-10-05 13:05."]
    assert not collected.skipped


def test_blackboards_receipt_settles_a_user_name(tmp_path):
    stem = "Relay_model_ann_lee_attempt_2026-10-05-12-05-00"
    save(tmp_path, {f"{stem}_hw1.ipynb": HW1, f"{stem}.txt": b"Name: Ann Lee (ann_lee)\n"})
    assert list(found(tmp_path)) == [("ann_lee", "hw1")]


def test_gradescope_names_its_folders_in_a_list(tmp_path):
    people = (
        "submission_7:\n  :submitters:\n  - :name: Ann Example\n    :sid: 007\n"
        "  - :name: Zoë\n    :sid:\n    :email: z@example.org\n"
        "  :created_at: !ruby/object:Time 2026-10-05\n"
    )
    files = {"export/submission_7/hw1.ipynb": HW1, "export/submission_8/hw1.ipynb": HW1}
    save(tmp_path, files | {"export/submission_metadata.yml": people.encode("utf-8")})
    names = {student for student, _ in found(tmp_path)}
    assert {"Ann Example (007)", "Zoë (z@example.org)"} < names and len(names) == 3


def test_canvas_lateness_and_anonymity(tmp_path):
    late = model("hw1").set("q7-written", "Late.")
    files = {"anon_a1B2c_50001_hw1.ipynb": HW1, "LATE_anon_Zz9x8_50002_hw1.ipynb": late}
    marked = run(tmp_path / "out", save(tmp_path / "1", files))
    assert [marked.row(f"anon ({who})")["late"] for who in ("a1B2c", "Zz9x8")] == ["", "late"]
    marked.type("anon (Zz9x8)", q7="2")

    again = {"LATE_anon_a1B2c_50003_hw1-1.ipynb": HW1, "bo_LATE_1002_50002_hw1.ipynb": late}
    run(marked.out, save(tmp_path / "2", again))
    rows = [(row["student"], row["late"], row["total"]) for row in read_rows(marked.out)]
    assert rows == [("anon (a1B2c)", "late", "17"), ("bo (1002)", "late", "19")]


def test_paths_in_a_zip_lead_nowhere(tmp_path):
    names = ["../Ann/hw1.ipynb", "/Bo/hw1.ipynb", "C:\\Cy\\hw1.ipynb"]
    save(tmp_path / "in", {"a.zip": zipped(contents(names))})
    assert [student for student, _ in found(tmp_path / "in" / "a.zip")] == ["Ann", "Bo", "Cy"]
    assert {path.name for path in tmp_path.rglob("*")} == {"in", "a.zip"}


def test_students_with_no_usable_notebook_are_reported(tmp_path):
    mixed = model("hw1")
    mixed.cells += model("hw2").cells
    deep = zipped({"b.zip": zipped({"c.zip": zipped({"hw1.ipynb": HW1})})})
    files = {"hw1.ipynb": HW1, "Ann/essay.docx": b"", "Cy/a.zip": deep, "Di/a.ipynb": mixed}
    save(tmp_path, files | {"list.txt": b""})
    (tmp_path / "Bo").mkdir()
    (tmp_path / "Ed").mkdir()
    with zipfile.ZipFile(tmp_path / "Ed" / "a.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.ipynb", HW1)
    collected = collect(tmp_path, assignments(), 20)
    assert collected.skipped == ["list.txt: it is not a notebook, and is nobody's."]
    assert {result.student: result.notes for result in collected.results} == {
        "Ann": ["Ann/essay.docx is not a notebook (.ipynb)."],
        "Bo": ["Bo/ is empty."],
        "Cy": ["Cy/a.zip/b.zip/c.zip is a zip inside two other zips."],
        "Di": ["Di/a.ipynb mixes the questions of hw1 and hw2."],
        "Ed": ["Ed/a.zip/a.ipynb is compressed by an unusual method: unzip it first."],
        "unknown student (hw1.ipynb)": ["Nothing in the file's name or folder says whose it is."],
    }


@pytest.mark.parametrize(
    ("folder", "out", "message"),
    [
        ("missing", "out", "does not exist"),
        ("empty", "out", "holds no submission"),
        ("bad.zip", "out", "is not a readable zip"),
        ("class", "class/marks", "among the submissions"),
    ],
)
def test_a_wrong_command_says_what_is_wrong(tmp_path, capsys, folder, out, message):
    save(tmp_path, {"class/Ann/hw1.ipynb": HW1, "bad.zip": b"no"})
    (tmp_path / "empty").mkdir()
    assert main(["grade", str(tmp_path / folder), "--out", str(tmp_path / out)]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / out).exists()
