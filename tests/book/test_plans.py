"""The lecturers' plans hang together, and their commands work as they are printed."""

import re
import shlex
import shutil
import sys

import pytest

from tests.ehbook.edition.test_course import check_links, parse
from tests.support.contents import BOOK, ROOT, succeed

_PAGE = (BOOK / "lecturers.md").read_text(encoding="utf-8")
_SECTIONS = dict(re.findall(r"^## (.+)\n((?:(?!## ).*\n)*)", _PAGE, re.MULTILINE))
PLANS = {name: _SECTIONS[name] for name in ("One lecture", "Two weeks", "Four weeks")}
MODULES = {"exam": "ehbook.exam", "book": "ehbook.commands.build"}


def chapters(text):
    return set(re.findall(r"\]\((\d\d-[\w-]+)\.ipynb", text))


def command(plan, name):
    (line,) = re.findall(rf"^python run\.py {name} (.*)", PLANS[plan], re.MULTILINE)
    return [sys.executable, "-m", MODULES[name], *shlex.split(line)]


@pytest.mark.parametrize("plan", PLANS)
def test_an_assignment_is_set_after_the_reading_that_it_needs(plan):
    coursework = (BOOK / "coursework.md").read_text(encoding="utf-8")
    needs = {n: chapters(row) for n, row in re.findall(r"^\| \*\*(\d)\.(.*)", coursework, re.M)}
    read, assigned = set(), []
    for row in re.findall(r"^\|.*", PLANS[plan], re.MULTILINE):
        read |= chapters(row)
        for number in re.findall(r"Assignment (\d)", row):
            assert needs[number] and needs[number] <= read, row
            assigned.append(number)
    assert assigned


@pytest.mark.slow
@pytest.mark.parametrize("plan", PLANS)
def test_the_exam_command_sets_a_paper(plan, tmp_path):
    words = command(plan, "exam")
    words[words.index("--out") + 1] = tmp_path
    succeed(*words, cwd=ROOT)
    assert {path.name for path in tmp_path.iterdir()} == {"paper.pdf", "scheme.pdf"}


@pytest.mark.slow
@pytest.mark.exhaustive
def test_the_two_week_edition_has_all_that_its_plan_names(tmp_path):
    words = command("Two weeks", "book")
    # A copy under another name, so that a lecturer's own build is left alone.
    words[-1] = shutil.copy(ROOT / words[-1], tmp_path / f"{tmp_path.parent.parent.name} plan.toml")
    folder = ROOT / "_build" / "editions" / words[-1].stem
    try:
        succeed(*words, cwd=ROOT)
        site = folder / "_build/html"
        check_links(site)
        plan = parse(site / "book/lecturers.html").select_one("#two-weeks")
        assert len(plan.select("a[href^='../slides/']")) == 6
        assert "not in this edition" not in plan.text
        assert all((site / f"book/{name}.html").exists() for name in chapters(PLANS["Two weeks"]))
        assert parse(site / "book/09-optimum.html").select("#theorem-9-1")
        assert not list(site.glob("book/1*.html"))
        handouts = sorted(path.stem for path in site.glob("book/handouts/*.ipynb"))
        assert handouts == [f"hw{n}" for n in re.findall(r"Assignment (\d)", plan.text)]
    finally:
        shutil.rmtree(folder, ignore_errors=True)
