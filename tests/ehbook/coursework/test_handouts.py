"""The sources, the students' versions and the site's downloads."""

import ast
import importlib.util
import json
import os
import re
import shutil
import subprocess
import symtable
import sys
import zipfile
from functools import cache
from pathlib import Path

import nbformat
import pytest

from ehbook.commands.assignments import main as hand_out
from ehbook.coursework import SOURCES
from tests.ehbook.marking.cohort import SAMPLES

from ..marking.cohort import FULL, Work, assignments, model, save
from .answers import MISTAKES, edited

PARTS = [part for assignment in assignments().values() for part in assignment.parts]


@cache
def secrets():
    """The lines of the model answers and hidden tests that are long enough to be telling."""
    public = "\n".join(part.handout for part in PARTS)
    lines = {line.strip() for part in PARTS for line in part.source.splitlines()}
    return {line for line in lines if len(line) >= 60 and line not in public} | {
        "BEGIN SOLUTION",
        "HIDDEN TESTS",
    }


def text_of(name, content):
    text = content.decode("utf-8", errors="replace")
    if name.endswith(".ipynb"):
        return "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    return text


def test_the_command_writes_five_valid_notebooks_with_nothing_secret(tmp_path):
    assert hand_out(["--out", str(tmp_path)]) == 0
    assert sorted(path.stem for path in tmp_path.iterdir()) == list(FULL)
    for path in tmp_path.iterdir():
        notebook = nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
        nbformat.validate(notebook)
        assert not any(cell.get("outputs") for cell in notebook.cells)
        text = text_of(path.name, path.read_bytes())
        assert "raise NotImplementedError()" in text and "widgets" not in text
        assert not [line for line in secrets() if line in text]


def test_the_command_runs_twice_but_never_overwrites_work(tmp_path, capsys):
    assert hand_out(["--out", str(tmp_path)]) == 0
    assert hand_out(["--out", str(tmp_path)]) == 0
    save(tmp_path, {"hw3.ipynb": model("hw3")})
    assert hand_out(["--out", str(tmp_path)]) == 1
    assert "hw3.ipynb has work in it" in capsys.readouterr().err
    assert (tmp_path / "hw3.ipynb").read_bytes() == bytes(model("hw3"))


def test_a_misspelt_marker_cannot_publish_a_hidden_test(tmp_path, capsys):
    source = (SOURCES / "hw1" / "hw1.ipynb").read_bytes().replace(b"HIDDEN TESTS", b"HIDDEN TEST")
    save(tmp_path, {"source/hw1/hw1.ipynb": source})
    options = ["--source", str(tmp_path / "source"), "--out", str(tmp_path / "out")]
    assert hand_out(options) == 1
    assert "a misspelt BEGIN or END line" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_every_check_has_a_visible_half_and_a_hidden_half_with_a_hint():
    for part in PARTS:
        if part.role == "check":
            assert re.search("expect_|assert |cost_of_design", part.handout), part.id
            assert part.hint and part.hint not in part.handout, part.id


def test_each_formula_that_a_question_asks_for_has_points_of_its_own():
    checks = [part.source for part in PARTS if part.role == "check"]
    formulas = [set(re.findall(r"expect_formula\(\s*(\w+)", source)) for source in checks]
    assert {len(names) for names in formulas} == {0, 1}


def test_no_check_can_replace_a_students_variable():
    for part in PARTS:
        if part.role == "check":
            names = symtable.symtable(part.source, part.id, "exec").get_identifiers()
            assert list(names) == ["_check"], part.id


@pytest.mark.parametrize("name", FULL)
def test_headings_and_marking_guides_give_the_points_that_are_awarded(name):
    points = assignments()[name].points
    headings = {p.question: p.heading for p in assignments()[name].parts if p.graded}
    guide = (SOURCES / f"{name}-marking.md").read_text(encoding="utf-8")
    assert sum(points.values()) == 20
    for question, worth in points.items():
        assert re.fullmatch(
            rf"Question {question[1:]}: .+ \({worth:g} points\)", headings[question]
        )
        assert f"\n| {question} | {worth:g} |" in guide


def test_the_copies_of_a_checking_tool_agree():
    """Each notebook must stand alone, so each carries the tools."""
    versions = {}
    for part in PARTS:
        if part.id.endswith("-tools"):
            for node in ast.parse(part.source).body:
                if isinstance(node, ast.FunctionDef):
                    versions.setdefault(node.name, set()).add(ast.dump(node))
    assert {len(copies) for copies in versions.values()} == {1}


@pytest.mark.parametrize("name", FULL)
def test_a_handout_opens_on_its_first_question(name):
    work = Work(name)
    before = work.cells[: work.index("q1-text")]
    shown = [
        cell for cell in before if not cell["metadata"].get("jupyter", {}).get("source_hidden")
    ]
    code = "\n".join(cell["source"] for cell in shown if cell["cell_type"] == "code")
    assert len(code.splitlines()) <= 8


def test_the_packages_that_a_handout_allows_are_installed():
    for name in FULL:
        allowed = re.findall(r"`(\w+)`", Work(name).cell("how")["source"].partition("import")[2])
        assert len(allowed) == 6 and all(map(importlib.util.find_spec, allowed))


def test_ids_that_were_once_released_stay():
    released = SAMPLES / "format-1" / "ids.txt"
    assert set(released.read_text(encoding="utf-8").split()) <= {part.id for part in PARTS}


@pytest.mark.slow
def test_nbgrader_itself_releases_the_same_notebooks_and_gives_the_same_marks(tmp_path):
    from nbgrader.api import Gradebook

    shutil.copytree(SOURCES, tmp_path / "source")
    for name, _, edits in MISTAKES["slips"]:
        save(tmp_path / "submitted" / "slips" / name, {f"{name}.ipynb": edited(name, edits)})
    script = (
        "from nbgrader.apps import NbGraderAPI\n"
        "api = NbGraderAPI()\n"
        f"for name in {list(FULL)}:\n"
        "    assert (done := api.generate_assignment(name))['success'], done\n"
        "    assert (done := api.autograde(name, 'slips'))['success'], done\n"
    )
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "JUPYTER_DATA_DIR": str(tmp_path / "jupyter")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)

    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        for name, due, _ in MISTAKES["slips"]:
            (released,) = (tmp_path / "release" / name).iterdir()
            ours = json.loads(assignments()[name].handout)
            assert json.loads(released.read_bytes())["cells"] == ours["cells"]
            grades = book.find_submission_notebook(name, name, "slips").grades
            marks = [
                sum(grade.score for grade in grades if grade.name.startswith(f"{name}-q{number}-"))
                for number in range(1, len(due) + 1)
            ]
            assert marks == due
            assert [g.name for g in grades if g.needs_manual_grade] == [
                f"{name}-q{len(due) + 1}-written"
            ]


@pytest.mark.slow
def test_the_coursework_page_offers_the_students_versions(site_url, page):
    page.goto(site_url + "book/coursework.html")
    for name, assignment in assignments().items():
        with page.expect_download() as download:
            page.get_by_role("link", name=f"{name}.ipynb").click()
        assert download.value.suggested_filename == f"{name}.ipynb"
        assert download.value.path().read_text(encoding="utf-8") == assignment.handout


@pytest.mark.slow
def test_the_coursework_page_has_no_dead_link_in_the_zip(site):
    with zipfile.ZipFile(site / "ehlib-notebooks.zip") as archive:
        links = re.findall(
            r'(?:href="|\]\()([^"#)]+)', archive.read("coursework.md").decode("utf-8")
        )
        assert "handouts/hw5.ipynb" in links and set(links) <= set(archive.namelist())


@pytest.mark.slow
def test_the_site_holds_no_answer_and_no_hidden_test(site):
    def contents(name, stream):
        if name.endswith((".zip", ".whl")):
            with zipfile.ZipFile(stream) as archive:
                for inner in archive.namelist():
                    with archive.open(inner) as member:
                        yield from contents(f"{name}/{inner}", member)
        elif name.endswith((".ipynb", ".md", ".txt", ".py", ".html", "searchindex.js")):
            yield name, text_of(name, stream.read())

    hidden, searched = secrets(), []
    assert len(hidden) > 100
    for path in site.rglob("*"):
        if path.is_file():
            with path.open("rb") as stream:
                for name, text in contents(path.relative_to(site).as_posix(), stream):
                    searched.append(name)
                    assert not [line for line in hidden if line in text], name
    assert all(any(mark in name for name in searched) for mark in ("_sources/", ".whl/", "hw5"))
    assert not [name for name in searched if re.search(r"marking(/|\.md)|assignments", name)]
