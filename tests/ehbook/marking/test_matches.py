"""A match belongs to one file, unless a platform's own id names the student."""

import json

import pytest

from ehbook.marking.course import open_course
from tests.ehbook.marking.cohort import read_rows, run, save

from .test_course import ANN, BO, CY, EXPORT
from .test_nothing_lost import GOOD, HW3, POOR
from .test_resubmissions import answering, choose

LOOSE = "unknown student (Untitled.ipynb)"


@pytest.fixture
def week(tmp_path):
    """Mark a download of one file."""
    roster = save(tmp_path, {"e.csv": EXPORT.encode()}) / "e.csv"

    def mark(work, *options, name="Untitled.ipynb"):
        folder = save(tmp_path / f"in-{len(list(tmp_path.iterdir()))}", {name: work})
        return run(tmp_path / "out", folder, "--roster", roster, *options)

    return mark


def with_files(marked):
    return {(r["student"], r["assignment"]): r["total"] for r in read_rows(marked.out) if r["file"]}


def unmatched(marked):
    with open_course(marked.out) as course:
        found = (m for m in course.waiting() if m.code == "unmatched")
        return [course.result(matter.key).student for matter in found]


@pytest.mark.parametrize(("name", "found"), [("Untitled.ipynb", LOOSE), ("relay.ipynb", "relay")])
@pytest.mark.parametrize("other", [HW3, POOR], ids=["next week", "the same week"])
def test_another_file_of_that_name_is_asked_about(week, other, name, found):
    week(GOOD, name=name)
    for _ in range(2):
        week(GOOD, "--match", found, ANN, name=name)
    marked = week(other, "--replace", name=name)
    assert unmatched(marked) == [found]
    run(marked.out, "--match", found, BO)
    for work in GOOD, other:
        marked = week(work, name=name)
    second = {(BO, "hw3"): "0"} if other is HW3 else {(BO, "hw1"): "4"}
    assert with_files(marked) == {(ANN, "hw1"): "17"} | second


def test_a_match_can_come_with_its_download(week):
    assert with_files(week(GOOD, "--match", LOOSE, ANN)) == {(ANN, "hw1"): "17"}
    assert "no row" in run(week(GOOD).out, "--match", "Annie", ANN, status=1).errors


def test_files_that_wait_for_an_owner_do_not_replace_each_other(week):
    week(GOOD).type(LOOSE, q7="1")
    for work in POOR, b"{", b"[", POOR:
        marked = week(work, "--assignment", "hw1")
    assert unmatched(marked) == [LOOSE, f"{LOOSE} 2", f"{LOOSE} 3", f"{LOOSE} 4"]
    assert "to decide" not in marked.printed
    run(marked.out, "--match", f"{LOOSE} 2", BO)
    assert (marked.row(BO)["total"], marked.row(LOOSE)["total"]) == ("4", "18")


def test_nobodys_is_remembered_for_that_file_alone(week):
    marked = week(GOOD)
    with open_course(marked.out) as course:
        choose(course, "(nobody)")
    assert "Untitled.ipynb: you said that it is nobody's" in week(GOOD).printed
    assert with_files(marked) == {}
    assert unmatched(week(POOR)) == [LOOSE]


def test_a_match_for_a_platforms_id_lasts(week):
    marked = week(GOOD, name="nick_9999_501_a.ipynb")
    with open_course(marked.out) as course:
        choose(course, CY)
    assert set(with_files(week(HW3, name="nick_9999_601_b.ipynb"))) == {(CY, "hw1"), (CY, "hw3")}


def test_a_match_that_an_earlier_release_stored_stands_for_its_row_alone(week):
    marked = week(GOOD, "--match", LOOSE, ANN)
    stored = json.loads((marked.out / "gradebook.json").read_bytes())
    stored["format"], stored["roster"]["matches"] = 3, {LOOSE: ANN}
    for result in stored["results"]:
        del result["whole"], result["file_ids"]
    (marked.out / "gradebook.json").write_text(json.dumps(stored), encoding="ascii")
    for _ in range(2):
        assert with_files(week(GOOD)) == {(ANN, "hw1"): "17"}
    assert unmatched(week(answering("Bo's."))) == [LOOSE] and "Bo's" not in marked.page(ANN)


@pytest.mark.parametrize(("typed", "total"), [({}, "16"), ({"q7": "3"}, "19")])
def test_a_loose_file_of_a_student_who_has_a_row_is_a_resubmission(week, typed, total):
    week(POOR, name=f"{ANN}/hw1.ipynb").type(ANN, q7="1", adjustment="-1")
    marked = week(answering("All of it."))
    marked.type(LOOSE, **typed)
    assert run(marked.out, "--match", LOOSE, ANN).row(ANN)["total"] == "4"
    with open_course(marked.out) as course:
        choose(course, "take")
    assert with_files(marked) == {(ANN, "hw1"): total}
    assert "For earlier work: q7 1." in marked.row(ANN)["notes"]


def test_a_matched_file_is_no_longer_called_nameless(week):
    assert "says whose it is" in week(GOOD).printed
    assert "says whose it is" not in week(GOOD, "--match", LOOSE, ANN).page(ANN)
