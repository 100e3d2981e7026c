"""The stored notebooks: they follow the conventions, and nbval really does check them."""

import ast
import copy
import re
import shutil
import sys
from collections import Counter
from urllib.parse import unquote

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ehbook.authoring.refresh import FIGURE, standardise
from tests.support.contents import (
    BOOK,
    CHAPTERS,
    NO_UTF8,
    NOTEBOOKS,
    PAGES,
    ROOT,
    code_cells,
    markdown,
    read,
    run,
)

each_notebook = pytest.mark.parametrize("name", NOTEBOOKS)


def inline_tokens(name):
    blocks = MarkdownIt().enable("table").use(dollarmath_plugin).parse(markdown(name))
    return [token for block in blocks for token in block.children or []]


def test_the_contents_list_every_page():
    pages = [path.stem for path in BOOK.iterdir() if path.suffix in (".ipynb", ".md")]
    assert sorted(pages) == sorted(PAGES)


@each_notebook
def test_notebook_is_as_refresh_leaves_it(name):
    stored = read(name)
    nbformat.validate(stored)
    standard = copy.deepcopy(stored)
    standardise(standard)
    advice = f"run: python run.py refresh book/{name}.ipynb"
    assert stored.metadata == standard.metadata, advice
    for ours, theirs in zip(stored.cells, standard.cells, strict=True):
        assert (ours.source, ours.metadata) == (theirs.source, theirs.metadata), advice
    for cell in code_cells(stored):
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr"
            assert all(kind.startswith("text/") for kind in output.get("data", {})), advice


@each_notebook
def test_no_printing_cell_lacks_its_stored_output(name):
    cells = code_cells(read(name))
    # nbval passes a cell with no execution count, whatever it prints.
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        statements = ast.parse(TransformerManager().transform_cell(cell.source)).body
        calls = {
            ast.unparse(node.func)
            for statement in statements
            if not isinstance(statement, ast.FunctionDef | ast.ClassDef)
            for node in ast.walk(statement)
            if isinstance(node, ast.Call)
        }
        assert cell.outputs or not calls & {"print", "display", "plt.show"}, cell.source


@each_notebook
def test_only_explorers_and_the_readers_own_sliders_escape_comparison(name):
    for cell in code_cells(read(name)):
        is_explorer = re.fullmatch(r'explore\("[\w-]+"\)', cell.source)
        # Such a cell only makes sliders. The function that they call is compared in another.
        is_slider = re.fullmatch(
            r"from ipywidgets import .*\n\n(\w+ = \w+Slider\(.*\)\n)+interact\(.*\);", cell.source
        )
        escapes = [tag for tag in cell.metadata.get("tags", []) if tag.startswith("nbval")]
        assert escapes == (["nbval-ignore-output"] if is_explorer or is_slider else []), cell.source
        assert "NBVAL_" not in cell.source


@each_notebook
def test_markdown_is_plain_enough_for_jupyterlab(name):
    assert not re.search(r"```\{|^:::|\{[\w:-]+\}`|^\([\w-]+\)=$", markdown(name), re.MULTILINE)
    assert not [token for token in inline_tokens(name) if token.type == "image"]


@each_notebook
def test_links_resolve_in_jupyterlab(name):
    for token in inline_tokens(name):
        link = unquote(token.attrs.get("href", ""))
        if not link or re.match(r"https?://", link):
            continue
        file, _, anchor = link.partition("#")
        target = BOOK / (file or f"{name}.ipynb")
        assert target.is_file() and target.parent == BOOK, link
        if anchor and target.suffix == ".ipynb":
            assert f'<a id="{anchor}"></a>' in markdown(target.stem), link


@each_notebook
def test_every_figure_has_a_caption_and_alt_text(name):
    cells = read(name).cells
    figures = 0
    for cell, following in zip(cells, [*cells[1:], None], strict=True):
        if any(out.get("data", {}).get("text/plain") == FIGURE for out in cell.get("outputs", [])):
            figures += 1
            assert len(cell.metadata.get("alt", "").split()) >= 5, cell.source
            is_short = len(cell.source.splitlines()) <= 5
            assert is_short or "hide-input" in cell.metadata.get("tags", []), cell.source
            assert re.match(r"\*\*Figure \d+\.\d+[a-z]?\.\*\* <a .*?</a>\s+\S", following.source)
    assert figures == len(re.findall(r"^\*\*Figure \d", markdown(name), re.MULTILINE))


@pytest.mark.parametrize("name", CHAPTERS)
@pytest.mark.parametrize("label", [r"^\*\*Figure ", r"^### Exercise ", r"\\tag\{"])
def test_numbers_run_in_order(name, label):
    """After 3.1 comes 3.2, or 3.1a if something was put between them."""
    last, letters = 0, ""
    for found in re.findall(label + r"(\d+\.\d+)([a-z]?)", markdown(name), re.MULTILINE):
        if found[1]:
            letters = chr(ord(letters) + 1) if letters else "a"
        else:
            last, letters = last + 1, ""
        assert found == (f"{int(name[:2])}.{last}", letters)


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_exercise_has_one_folded_solution(name):
    cells = read(name).cells
    starts = [i for i, cell in enumerate(cells) if cell.source.startswith("### Exercise ")]
    assert starts
    for start, end in zip(starts, [*starts[1:], len(cells)], strict=True):
        folded = [c.metadata.get("jp-MarkdownHeadingCollapsed") for c in cells[start:end]]
        assert folded.count(True) == 1 and not folded[-1], cells[start].source


def test_each_claim_of_the_paper_is_boxed_once():
    text = "\n".join(map(markdown, NOTEBOOKS))
    boxes = Counter(re.findall(r"^> \*\*((?:Proposition|Remark) [\d.]*\d)", text, re.MULTILINE))
    claims = [f"Proposition {n}" for n in (1, 2, 3, 4)] + [f"Remark {n}" for n in (1, 2, 3)]
    assert boxes == Counter(claims)


def nbval(notebook, folder, *options, **variables):
    path = folder / "chapter.ipynb"
    path.write_text(nbformat.writes(notebook), encoding="utf-8")
    options += "-c", ROOT / "pyproject.toml", "-p", "no:cacheprovider", "--color=no"
    return run(sys.executable, "-m", "pytest", *options, path, cwd=folder, **variables)


@pytest.mark.slow
def test_nbval_fails_when_the_solver_is_off_by_one_percent(tmp_path):
    shutil.copytree(ROOT / "ehlib", tmp_path / "ehlib")  # the kernel starts here, so finds this
    with (tmp_path / "ehlib" / "__init__.py").open("a", encoding="utf-8") as package:
        package.write(
            "\ndef solve(s, exact=solve):\n"
            "    return exact(s.replace(bandwidth=0.99 * s.bandwidth))\n"
        )
    result = nbval(read("02-quick-start"), tmp_path, "--exitfirst")
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout


@pytest.mark.slow
def test_nbval_fails_a_cell_that_would_fail_for_a_reader(tmp_path):
    """Beside another notebook too: no kernel has a library loaded before its first cell."""
    other = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("import matplotlib.pyplot")])
    (tmp_path / "another.ipynb").write_text(nbformat.writes(other), encoding="utf-8")
    cell = nbformat.v4.new_code_cell("import matplotlib; matplotlib.pyplot.figure")
    result = nbval(nbformat.v4.new_notebook(cells=[cell]), tmp_path, "another.ipynb")
    assert "has no attribute" in result.stdout and " 1 failed, 1 passed" in result.stdout


@pytest.mark.slow
def test_without_utf8_nbval_fails_only_the_cell_whose_output_is_not_stored(tmp_path):
    notebook = read("02-quick-start")
    next(cell for cell in code_cells(notebook) if "print(" in cell.source).outputs = []
    result = nbval(notebook, tmp_path, **NO_UTF8)
    assert "Unexpected output fields" in result.stdout
    assert f" 1 failed, {len(code_cells(notebook)) - 1} passed" in result.stdout
