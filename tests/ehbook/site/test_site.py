"""The files of the built site."""

import functools
import importlib
import io
import pkgutil
import posixpath
import re
import zipfile
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

import ehlib
from tests.support.contents import NOTEBOOKS, PAGES, ROOT, markdown, read


@functools.cache
def parse(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@functools.cache
def ids(path):
    return {element["id"] for element in parse(path).find_all(id=True)}


def unpacked(name, content):
    """A file, or all that it holds if it is a zip or a wheel."""
    if not name.endswith((".zip", ".whl")):
        yield name, content
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            yield from unpacked(f"{name}/{member}", archive.read(member))


@pytest.mark.parametrize("name", PAGES)
def test_page_exists_and_holds_no_traceback(site, name):
    article = parse(site / "book" / f"{name}.html").select_one("article.bd-article")
    assert article.h1
    assert not article.select(".traceback, .stderr, .system-message, .problematic")
    assert "Traceback (most recent call last)" not in article.get_text()
    assert "find_spec" not in article.get_text(), "the set-up cell shows"


@pytest.mark.parametrize("name", PAGES)
def test_every_link_and_anchor_leads_somewhere(site, name):
    path = site / "book" / f"{name}.html"
    for element in parse(path).select("[href], [src]"):
        link = urlsplit(element.get("href") or element.get("src"))
        if link.scheme or link.netloc:
            assert element.name == "a" or link.scheme == "data", f"{element} needs the network"
            continue
        target = (path.parent / unquote(link.path)).resolve() if link.path else path
        assert target.is_file() and target.is_relative_to(site.resolve()), element
        if link.fragment:
            assert unquote(link.fragment) in ids(target), element


def test_next_leads_through_every_page(site):
    links = [parse(site / "book" / f"{name}.html").find("a", "right-next") for name in PAGES]
    assert [link and link["href"] for link in links] == [*(f"{n}.html" for n in PAGES[1:]), None]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_conventions_reach_the_page(site, name):
    article = parse(site / "book" / f"{name}.html").select_one("article.bd-article")

    def written(pattern):
        return len(re.findall(pattern, markdown(name), re.MULTILINE))

    assert len(article.select(".box:not(.box-aside)")) == written(r"(?<!.\n)^> \*\*")
    assert len(article.select(".box-aside")) == written(r"^\*\*Optional aside")
    assert len(article.select(".proof")) == written(r"^\*\*Proof\b")
    assert len(article.select("figure.plot:has(img[alt]) figcaption")) == written(r"^\*\*Figure \d")
    folded = article.select(".exercise > details.solution:not([open])")
    assert len(folded) == written(r"^### Exercise ")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_downloaded_page_is_the_zips_notebook_with_its_figures(site, name):
    link = parse(site / "book" / f"{name}.html").select_one("a.btn-download-source-button")
    notebook = nbformat.reads((site / "book" / link["href"]).read_text(encoding="utf-8"), 4)
    nbformat.validate(notebook)
    with zipfile.ZipFile(site / "ehlib-notebooks.zip") as archive:
        assert archive.read(f"{name}.ipynb") == (site / "book" / link["href"]).read_bytes()
    pictures = nbformat.writes(notebook).count('image/png": "')
    pictures += nbformat.writes(notebook).count("](data:image/png;")
    assert pictures == len(re.findall(r"^\*\*Figure \d", markdown(name), re.MULTILINE))


def test_the_api_page_documents_every_public_name(site):
    page = parse(site / "book" / "api.html")
    download = (site / "_sources" / "book" / "api.md").read_text(encoding="utf-8")
    modules = [m.name for m in pkgutil.iter_modules(ehlib.__path__) if not m.name.startswith("_")]
    modules.remove("palette")  # its one name is documented under ehlib.figures
    for module in ["ehlib", *(f"ehlib.{name}" for name in modules)]:
        for name in importlib.import_module(module).__all__:
            signature = page.find(id=f"{module}.{name}")
            assert signature, f"{module}.{name} is missing"
            assert signature.find_next_sibling("dd").get_text().strip(), f"{name} has no docstring"
            entry = download.partition(f'<a id="{module}.{name}"></a>')[2].partition("\n###")[0]
            assert signature.get_text().strip(" \n#") in entry and len(entry.split("```")[2]) > 10
    assert "Alias for field number" not in page.get_text()
    assert not re.search(r"\(\w+,\s*\)", page.get_text()), "name each attribute on its own line"
    assert not re.search(r"~|numpy\.dtype", page.get_text()), "a type is not as a person writes it"
    assert not page.select("dl.field-list ol"), "a description was read as a numbered list"


def test_the_site_gives_away_no_answer_and_no_path(site):
    secrets = [
        b"BEGIN SOLUTION",
        b"BEGIN HIDDEN TESTS",
        b"BEGIN MARK SCHEME",
        rb"ehbook[./]marking",
    ]
    if len(ROOT.parts) > 2:  # a path as short as /src could be there by chance
        secrets.append(re.escape(bytes(ROOT)) + rb"(?![\w-])")  # and not the start of a longer name
    names = []
    for path in filter(lambda path: path.is_file(), site.rglob("*")):
        for name, content in unpacked(path.relative_to(site).as_posix(), path.read_bytes()):
            names.append(name)
            assert not re.search(r"book/assignments|marking/", name)
            assert not [secret for secret in secrets if re.search(secret, content)], name
            if name.endswith("/METADATA") and "/ehlib-" in name:
                assert not re.search(rb"(?i)answer|coursework", content)
    assert any(name.endswith(".whl/ehlib/py.typed") for name in names)
    assert sorted(path.stem for path in (site / "_sources" / "book").iterdir()) == sorted(PAGES)


def test_figures_are_legible_on_a_phone(site):
    """At 390 pixels, no label is under 8.5 of them."""
    smallest = {}
    for path in site.glob("_images/*-light.svg"):
        svg = path.read_text(encoding="utf-8")
        width = float(re.search(r'width="([\d.]+)pt"', svg)[1])
        sizes = [100 * float(size) for size in re.findall(r"scale\(([\d.]+) -\1\)", svg)]
        smallest[path.stem] = round(min(sizes) * min(358 / width, 1.5), 1)
    assert len(smallest) > 30
    assert not {name: size for name, size in smallest.items() if size < 8.5}


def test_no_link_in_the_zip_is_dead(site):
    with zipfile.ZipFile(site / "ehlib-notebooks.zip") as archive:
        names = archive.namelist()
        for name in filter(lambda name: name.endswith((".md", ".ipynb")), names):
            text = archive.read(name).decode("utf-8")
            if name.endswith(".ipynb"):
                cells = nbformat.reads(text, 4).cells
                text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
            links = re.findall(r'(?:\]\(|href=")([\w./-]+\.\w+)[#)"]', text)
            assert {posixpath.join(posixpath.dirname(name), link) for link in links} <= set(names)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_build_shows_the_stored_outputs(site, name):
    def shown(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return [o.get("text") or o.data.get("text/latex") for o in outputs]

    built = site.parent / "jupyter_execute" / "book" / f"{name}.ipynb"
    assert shown(nbformat.reads(built.read_text(encoding="utf-8"), 4)) == shown(read(name))
