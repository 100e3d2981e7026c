"""A course's edition of the real book, built with the lecturer's own commands."""

import json
import re
import shutil
import sys
import zipfile
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from pypdfium2 import PdfDocument

from tests.ehbook.site.test_site import unpacked
from tests.support.contents import BOOK, CHAPTERS, ROOT, run, succeed

pytestmark = pytest.mark.slow

NAME = "Radio & *you* at $5 or $6 #1"
KEPT = ["01-model", "05-equal-split", "08-counterexamples"]
LEFT_OUT = [name for name in CHAPTERS if name not in KEPT]
OURS, THEIRS = "Assignment 1: the model", "Assignment 1: our own model"


def command(name, *arguments):
    return sys.executable, "-m", f"ehbook.{name}", *arguments


def write_course(file):
    private = file.parent / "private"
    for old, new in ("hw1", "hw1"), ("hw3", "resit"), ("hw4", "later"):
        source = (BOOK / f"assignments/{old}/{old}.ipynb").read_text(encoding="utf-8")
        (private / new).mkdir(parents=True)
        changed = source.replace(old, new).replace(OURS, THEIRS)
        (private / new / f"{new}.ipynb").write_text(changed, encoding="utf-8")
    lines = [f'name = "{NAME}"', f"leave_out = {[int(name[:2]) for name in LEFT_OUT]}"]
    lines += ['released = ["hw1", "hw2", "resit"]', 'assignments = "private"']
    file.write_text("\n".join(lines), encoding="utf-8")


def parse(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def check_links(site):
    pages = {path: parse(path) for path in site.glob("*/**/*.html") if "_static" not in path.parts}
    for path, page in pages.items():
        for element in page.select("[href], [src]"):
            link = urlsplit(element.get("href") or element.get("src"))
            if not link.scheme and link.path:
                assert (path.parent / unquote(link.path)).exists(), (path.name, element)
        assert not page.select("article p a[href='#']"), path.name
    with zipfile.ZipFile(site / "ehlib-notebooks.zip") as archive:
        names = archive.namelist()
        for name in (name for name in names if name.endswith((".md", ".ipynb"))):
            text = archive.read(name).decode("utf-8")
            assert set(re.findall(r"\]\(([\w-]+\.(?:ipynb|md))[#)]", text)) <= set(names), name


def check_chapters(site):
    for folder in "book", "slides":
        assert sorted(path.stem for path in site.glob(f"{folder}/[01]*.html")) == KEPT
    front = parse(site / "book/index.html")
    assert f"This is the edition for {NAME}. It leaves out Chapters 2, 3," in front.article.text
    assert front.select_one(".navbar-brand").text.strip().startswith(NAME)
    assert "Towards real radios" not in front.text, "an empty part is left in the contents"
    assert NAME in parse(site / "slides/01-model.html").text
    options = parse(site / "book/practice.html").select(".practice option")
    assert {int(option.text.split()[1].rstrip(":")) for option in options} == {1, 5, 8}
    assert b"practice(leave_out=[2, 3, 4," in (site / "_sources/book/practice.ipynb").read_bytes()
    assert "(Chapter 7, not in this edition)" in parse(site / "book/claims.html").text


def check_assignments(site):
    files = dict(
        pair
        for path in site.rglob("*.*")
        if path.is_file() and "live" not in path.parts
        for pair in unpacked(path.relative_to(site).as_posix(), path.read_bytes())
    )
    handouts = {re.search(r"handouts/(\w+)", name)[1] for name in files if "handouts/" in name}
    assert handouts == {"hw1", "hw2", "resit"}
    secrets = [
        b"BEGIN SOLUTION",
        b"BEGIN HIDDEN",
        b"hw3-q1",
        b"later-q1",
        OURS.encode(),
        b"/private",
    ]
    assert [(name, s) for name, content in files.items() for s in secrets if s in content] == []
    assert THEIRS.encode() in files["ehlib-notebooks.zip/handouts/hw1.ipynb"]
    assert THEIRS.encode() in files["book/handouts/hw1.html"]
    rows = parse(site / "book/coursework.html").select("article tbody tr")
    assert [bool(row.select("[href^=handouts]")) for row in rows] == [1, 1, 0, 0, 0, 1]
    assert THEIRS in rows[0].text and "Not released yet" in rows[2].text


@pytest.mark.exhaustive
def test_the_site_slides_zip_and_pdf_follow_one_file(tmp_path):
    file = tmp_path / f"{tmp_path.parent.parent.name} trial.toml"
    write_course(file)
    folder = ROOT / "_build" / "editions" / file.stem
    try:
        succeed(*command("pdf", "--edition", file), cwd=ROOT)
        for check in check_chapters, check_links, check_assignments:
            check(folder / "_build/html")
        with PdfDocument(folder / "_build/html" / "book.pdf") as pdf:
            assert pdf.get_metadata_value("Title").startswith(NAME)
            pages = [page.get_textpage().get_text_bounded() for page in pdf]
        text = " ".join(" ".join(pages).split())
        assert "Exercise 8.1" in text and "Exercise 14.1" not in text and "Not released" in text
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def test_the_marker_uses_the_private_assignments(tmp_path):
    write_course(file := tmp_path / "course.toml")
    succeed(*command("commands.assignments", "--edition", file, "--out", tmp_path), cwd=ROOT)
    names = sorted(path.stem for path in tmp_path.glob("*.ipynb"))
    assert names == ["hw1", "hw2", "hw3", "hw4", "hw5", "later", "resit"]
    assert THEIRS in json.loads((tmp_path / "hw1.ipynb").read_bytes())["cells"][0]["source"][0]


@pytest.mark.parametrize("fault", ["file", "assignment"])
def test_a_mistake_is_named_before_the_build_starts(fault, tmp_path):
    write_course(file := tmp_path / "course.toml")
    spoilt = file if fault == "file" else tmp_path / "private/resit/resit.ipynb"
    spoilt.write_bytes(b"{")
    result = run(*command("commands.build", "--edition", file), cwd=ROOT)
    assert result.returncode and spoilt.name in result.stdout
    assert "Traceback" not in result.stdout and "Jupyter-Book" not in result.stdout
