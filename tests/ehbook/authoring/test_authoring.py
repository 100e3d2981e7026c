"""`refresh`, `preview` and the build's guards, on a small book in a copy of the tooling."""

import json
import os
import re
import shutil
import sys
import threading

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as text

from ehbook.commands.serve import server
from ehbook.site.textbook.anchors import with_anchors, without_anchors
from run import COMMANDS
from tests.support import contents
from tests.support.contents import NO_UTF8, ROOT

pytestmark = pytest.mark.slow

JUPYTER_BOOK = sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "."
PLOT = "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"
ALT = 'A "rising" line, <b>not bold</b> & plain'
FAILING_CALLBACK = "import ipywidgets\nipywidgets.interactive_output(lambda: 1 / 0, {})"


@pytest.fixture
def checkout(tmp_path):
    for folder in ("ehlib", "tools/ehbook"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for file in ("pyproject.toml", "README.md", "LICENSE", "tools/pins.txt"):
        shutil.copy(ROOT / file, tmp_path / file)
    (tmp_path / "book").mkdir()
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    for name in "live", "handouts", "slides":
        config["sphinx"]["extra_extensions"].remove(f"ehbook.site.{name}")
    toc = {"format": "jb-book", "root": "book/one", "chapters": [{"file": "book/two"}]}
    (tmp_path / "_config.yml").write_text(json.dumps(config), encoding="utf-8")
    (tmp_path / "_toc.yml").write_text(json.dumps(toc), encoding="utf-8")
    write(tmp_path, "two", text("# Two\n\n> **Theorem 2.1.** So.\n\n$$\nx \\tag{2.1}\n$$"))
    return tmp_path


def write(checkout, name, *cells):
    kernel = {"name": "conda-env-course-py", "display_name": "Course", "language": "python"}
    notebook = nbformat.v4.new_notebook(cells=list(cells), metadata={"kernelspec": kernel})
    path = checkout / "book" / f"{name}.ipynb"
    path.write_text(nbformat.writes(notebook), encoding="utf-8")
    return path


def tool(name):
    return sys.executable, "-m", COMMANDS[name][0]


def run(*command, cwd, **variables):
    """Run a command on the copy, whose packages take the place of those that are installed."""
    copies = os.pathsep.join([str(cwd), str(cwd / "tools")])
    return contents.run(*command, cwd=cwd, PYTHONPATH=copies, **variables)


def succeed(*command, cwd, **variables):
    result = run(*command, cwd=cwd, **variables)
    assert result.returncode == 0, result.stdout
    return result.stdout


def test_a_chapter_is_refreshed_and_built_without_utf8(checkout):
    path = write(
        checkout,
        "one",
        text("# 1. βγ ≥ 1\n\nBy [the theorem](two.ipynb#theorem-2-1) and (2.1), not (7.7)."),
        text("> **Proposition 4 (false as stated).** No.\n\n**Proof.** First"),
        code("print( 'βγ' )"),
        text("then done. ∎"),
        code(PLOT, metadata={"tags": ["hide-input"], "alt": ALT}),
        text("**Figure 1.1.** A line."),
        text("**Optional aside: a detour.** It starts.\n\n$$\ny \\tag{1.1a}\n$$"),
        code("5 * 5"),
        text("It ends.\n\n*End of the aside.*\n\nBack to (1.1a)."),
        text("## Exercises\n\n### Exercise 1.1: try"),
        text("#### Solution"),
        code("6 * 7"),
        code("from IPython.display import Markdown\nMarkdown(r'$\\beta^2$')"),
    )
    succeed(*tool("refresh"), cwd=checkout, **NO_UTF8)
    once = path.read_bytes()
    cells = nbformat.reads(once.decode("utf-8"), 4).cells
    assert "not on PyPI" in cells[0].source
    assert (cells[3].source, cells[3].outputs[0].text) == ('print("βγ")', "βγ\n")
    assert b"image/png" not in once and b"iopub" not in once
    succeed(*tool("refresh"), path, cwd=checkout)
    assert path.read_bytes() == once

    (checkout / "matplotlibrc").write_text("axes.facecolor: 123456", encoding="utf-8")
    personal = {"MPLBACKEND": "Agg", "MATPLOTLIBRC": str(checkout)}
    succeed(*JUPYTER_BOOK, "-W", cwd=checkout, **NO_UTF8, **personal)
    html = (checkout / "_build/html/book/one.html").read_text(encoding="utf-8")
    page = BeautifulSoup(html, "html.parser").select_one("article.bd-article")
    assert [link["href"] for link in page.p.select("a")] == [
        "two.html#theorem-2-1",
        "two.html#equation-2-1",
    ]
    title = page.select_one("#proposition-4.box-false .box-title")
    assert title.get_text() == "Proposition 4 (false as stated)"
    assert page.select_one(".proof .output").get_text().strip() == "βγ"
    aside = page.select_one(".box-aside")
    paragraphs = [p.get_text().strip() for p in aside.select("p")]
    assert paragraphs == ["Optional aside: a detour", "It starts.", "It ends."]
    assert aside.select_one(".output").get_text().strip() == "25"
    assert aside.find_next_sibling("p").a["href"] == "#equation-1-1a"
    assert page.select_one("#figure-1-1 img")["alt"] == ALT
    light, dark = (
        (checkout / "_build/html/book" / image["src"].partition("?")[0]).read_text(encoding="utf-8")
        for image in page.select("#figure-1-1 img")
    )
    assert "#123456" not in light and "#ffffff" in light and "#ffffff" not in dark
    assert page.select_one(".cell_output span.math").get_text() == r"\(\beta^2\)"
    assert "plt.plot" in page.select_one("details.code").get_text()
    assert page.select_one("#exercise-1-1 details .output").get_text().strip() == "42"


def test_each_fault_in_a_page_fails_the_build_by_name(checkout):
    write(
        checkout,
        "one",
        text("# One\n\n[a](three.ipynb), [b](two.ipynb#theorem-2-9), [c](#lemma-1-9)"),
        text("> **Lemma 1.1.** Once.\n\nAnd:\n\n> **Lemma 1.1.** Twice."),
        code(PLOT),
        text("Nothing draws the next one.\n\n**Figure 1.2.** A caption alone."),
        code("import warnings\nwarnings.warn('a stray warning')"),
        text("**Optional aside: endless.** It goes on."),
        text("## Exercises\n\n### Exercise 1.1: unsolved"),
    )
    result = run(*tool("book"), cwd=checkout)
    assert result.returncode == 1
    for complaint in (
        "three.ipynb",
        "theorem-2-9",
        "lemma-1-9",
        "Lemma 1.1 is on this page twice",
        "has no 'alt'",
        "is not followed by",
        "Figure 1.2 has a caption but no picture",
        "stderr was found",
        "an aside has no",
        "Exercise 1.1 has no",
    ):
        assert complaint in result.stdout
    assert re.search(r"one.ipynb, cell 1, line 3: .*three.ipynb", result.stdout)
    assert re.search(r"one.ipynb, cell 2, line 5: .*twice", result.stdout)
    assert re.search(r"one.ipynb, cell 5, line \d: .*stderr was found", result.stdout)
    warnings = [line for line in result.stdout.splitlines() if "WARNING:" in line]
    assert [line for line in warnings if "one.ipynb, cell" not in line] == []


def test_a_cell_that_fails_is_named(checkout):
    write(checkout, "one", text("# One"), code("x = 0"), text("Now:"), code("1 / x"), code("x"))
    result = run(*tool("book"), cwd=checkout)
    assert result.returncode == 1 and "one.ipynb, cell 4 did not run" in result.stdout


def test_a_broken_anchor_alone_fails_the_build_but_not_a_preview(checkout):
    path = write(checkout, "one", text("# One\n\n[b](two.ipynb#theorem-2-9)"))
    assert run(*tool("book"), cwd=checkout).returncode == 1
    assert "WARNING" not in succeed(*tool("preview"), path, "--out", "_build/p", cwd=checkout)
    pages = (checkout / "_build/p/_build/html/book").iterdir()
    assert [page.name for page in pages] == ["one.html"]


def test_a_patch_of_the_theme_that_no_longer_applies_fails_the_build(checkout):
    write(checkout, "one", text("# One"))
    config = json.loads((checkout / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["html_theme_options"]["footer_content_items"] = ["author.html"]
    (checkout / "_config.yml").write_text(json.dumps(config), encoding="utf-8")
    result = run(*tool("book"), cwd=checkout)
    assert result.returncode == 1 and "no longer finds the theme's footer" in result.stdout


@pytest.mark.parametrize("command", [tool("book"), JUPYTER_BOOK])
def test_a_package_that_cannot_be_fetched_stops_the_build_with_one_message(command, checkout):
    write(checkout, "one", text("# One"))
    for file in "_config.yml", "tools/package.json", "tools/deno.lock":
        shutil.copy(ROOT / file, checkout / file)
    with server(checkout / "book") as mirror:  # which has no packages
        threading.Thread(target=mirror.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{mirror.server_port}/"
        settings = {"NPM_CONFIG_REGISTRY": address, "DENO_DIR": str(checkout / ".deno")}
        result = run(*command, cwd=checkout, **settings)
        mirror.shutdown()
    assert result.returncode == 1 and "Traceback" not in result.stdout
    assert result.stdout.count("ERROR: The packages of tools/package.json could not") == 1
    assert "set NPM_CONFIG_REGISTRY" in result.stdout and address in result.stdout


def test_a_build_that_cannot_write_mathml_fails(checkout):
    write(checkout, "one", text("# One"))
    script = checkout / "tools/ehbook/site/textbook/mathml.mjs"
    script.write_text("throw new Error('out of memory')", encoding="utf-8")
    result = run(*JUPYTER_BOOK, cwd=checkout)
    assert result.returncode == 1
    assert re.search("(?s)ERROR: mathml.mjs failed.*out of memory", result.stdout)


def test_a_traceback_from_a_widget_fails_the_build(checkout):
    write(checkout, "one", text("# One"), code(FAILING_CALLBACK))
    result = run(*tool("book"), cwd=checkout)
    assert result.returncode == 1
    assert re.search(r"one.ipynb, cell 2: .* callback raised ZeroDivisionError", result.stdout)
    assert not (checkout / "_build/html/book/one.html").exists()


def test_refresh_leaves_a_faulty_notebook_alone(checkout):
    causes = {
        "assert 1 == 2": "AssertionError",
        FAILING_CALLBACK: "ZeroDivisionError",
        "import warnings\nwarnings.warn('stray')": "wrote a warning",
        "import os\nprint(os.getcwd())": "a path of this machine",
        "def (": "parse",
    }
    paths = [write(checkout, f"n{i}", text("# N"), code(cell)) for i, cell in enumerate(causes)]
    before = [path.read_bytes() for path in paths]
    result = run(*tool("refresh"), *paths, cwd=checkout)
    assert result.returncode == 1
    _, *reports = re.split(r"n\d\.ipynb is unchanged", result.stdout)
    for cause, report in zip(causes.values(), reports, strict=True):
        assert cause in report
    assert [path.read_bytes() for path in paths] == before


def test_anchors_follow_their_labels_and_spare_code():
    plain = "## When βγ ≥ 1\n\n> **Lemma 3.2 (two\n> lines).** So.\n\n```\n## comment\n```"
    marked = with_anchors(plain)
    assert marked.count("<a ") == 2
    assert '1 <a id="when-βγ--1"></a>' in marked and '.** <a id="lemma-3-2"></a> So' in marked
    assert without_anchors(marked) == plain
    assert 'id="lemma-3-2"' not in with_anchors(marked.replace("3.2", "3.3"))
