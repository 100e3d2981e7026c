"""A course remembers the source that it was marked against, or stops."""

import json
import shutil

import pytest

from ehbook.coursework import SOURCES
from ehbook.marking.course import open_course
from tests.ehbook.marking.cohort import Marked, Work, read_rows, refused, run, save

from .test_migrations import SAMPLES
from .test_nothing_lost import GOOD, HW3, POOR
from .test_spreadsheet_errors import changed_source


def edition_in(folder):
    """The options for an edition in which hw1's q7 is out of 10."""
    changed_source(folder, lambda c: c["hw1-q7-written"]["metadata"]["nbgrader"].update(points=10))
    save(folder, {"course.toml": b'name = "Ours"\nassignments = "source"'})
    return ["--edition", folder / "course.toml"]


@pytest.fixture
def marked(tmp_path):
    """Ann has 17 + 8 of 27."""
    save(tmp_path, {"in/Ann/hw1.ipynb": GOOD, "late/Bo/hw1.ipynb": POOR})
    marked = run(tmp_path / "out", tmp_path / "in", *edition_in(tmp_path))
    marked.type("Ann", q7="8")
    return run(marked.out)


def totals(marked):
    return [(row["total"], row["out of"]) for row in read_rows(marked.out)]


def test_a_forgotten_edition_is_remembered(marked, tmp_path):
    assert "source" not in run(marked.out, tmp_path / "late").printed.partition("Submissions")[0]
    with open_course(marked.out) as course:
        assert not course.waiting()
    assert totals(marked) == [("25", "27"), ("4", "27")]


def test_an_assignment_that_the_edition_gains_is_found_there(marked, tmp_path):
    path = shutil.copytree(SOURCES / "hw3", tmp_path / "source" / "hw3") / "hw3.ipynb"
    notebook = json.loads(path.read_bytes())
    (cell,) = [cell for cell in notebook["cells"] if cell["id"] == "hw3-q6-written"]
    cell["metadata"]["nbgrader"]["points"] = 13
    path.write_text(json.dumps(notebook), encoding="ascii")
    run(marked.out, save(tmp_path / "3", {"Ann/hw3.ipynb": HW3}))
    assert marked.row("Ann", "hw3")["out of"] == "30"


def test_new_points_in_the_same_source_count_once_it_is_marked_again(marked, tmp_path):
    path = tmp_path / "source" / "hw1" / "hw1.ipynb"
    path.write_bytes(path.read_bytes().replace(b'"points": 10', b'"points": 5'))
    assert "To mark again" in run(marked.out).printed and totals(marked) == [("25", "27")]
    assert totals(run(marked.out, tmp_path / "in")) == [("21", "22")]


def test_a_source_that_has_moved_stops_only_a_download(marked, tmp_path):
    moved = (tmp_path / "source").rename(tmp_path / "moved")
    with open_course(marked.out) as course:
        course.enter(course.results()[0].key, "q7", mark=9)
    run(marked.out)
    errors = refused(marked, tmp_path / "late")
    assert "hw1.ipynb, is gone" in errors and "--edition or --source" in errors
    run(marked.out, "--source", moved)
    assert totals(run(marked.out, tmp_path / "late")) == [("26", "27"), ("4", "27")]


def test_another_source_is_taken_only_when_it_is_named_and_is_told_of(marked, tmp_path):
    printed = run(marked.out, tmp_path / "in", "--source", SOURCES).printed
    assert "source of hw1 is now book/assignments/hw1/hw1.ipynb, and no longer" in printed
    assert totals(marked) == [("19.4", "20")]


@pytest.mark.parametrize("number", [1, 2, 3])
def test_an_earlier_format_stops_until_its_source_is_named(tmp_path, number):
    marked = Marked(shutil.copytree(SAMPLES / f"format-{number}" / "marks", tmp_path / "out"))
    stored = json.loads((marked.out / "gradebook.json").read_bytes())
    for one in (*stored["results"], *stored.get("schemes", {}).values()):
        one["questions"]["q7"]["out_of"] = 10
    if number == 3:
        stored["schemes"]["hw1"]["checks"] = "of-an-edition"
    (marked.out / "gradebook.json").write_text(json.dumps(stored), encoding="ascii")
    late = save(tmp_path / "late", {"Di/hw1.ipynb": POOR})
    for _ in range(2):
        assert "did not record its source" in refused(marked, late)
        run(marked.out)
    run(marked.out, late, *edition_in(tmp_path))
    assert run(marked.out, late).row("Di")["out of"] == ("25" if number == 3 else "27")


def test_a_first_download_with_a_question_that_the_book_lacks_is_refused(tmp_path):
    work = Work("hw1").duplicate("q6-check")
    work.cell("q6-check")["id"] = "hw1-q8-check"
    download = save(tmp_path / "in", {"Ann/hw1.ipynb": work})
    errors = run(tmp_path / "out", download, status=1).errors
    assert "lacks: q8." in errors and "--source" in errors
    assert run(tmp_path / "out", download, "--source", SOURCES).row("Ann")["out of"] == "20"
