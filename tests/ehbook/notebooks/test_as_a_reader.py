"""The notebooks that a reader downloads: nothing of the authors', and free to be changed."""

import ast
import json
import re
import zipfile

import nbformat
import pytest

from ehbook import ARCHIVE
from ehbook.commands import lab
from ehbook.notebooks import set_up
from ehbook.notebooks.checks import without_assertions
from ehbook.notebooks.formulas import on_single_lines
from tests.book import rerun
from tests.support.contents import CHAPTERS, NOTEBOOKS, ROOT, code_cells, markdown, read

PROMPT = re.compile(r"^> \*\*Change this and see.*(?:\n>.*)*", re.MULTILINE)


def downloaded(site, name):
    return nbformat.reads((site / f"_sources/book/{name}.ipynb").read_text(encoding="utf-8"), 4)


def prompts():
    """Each box's page, its words, and the cells above it: the models first, nearest first."""
    for name in NOTEBOOKS:
        above = []
        for cell in read(name).cells:
            if cell.cell_type == "code":
                above.insert(0, cell)
            for box in PROMPT.findall(cell.source):
                cells = sorted(above, key=lambda c: "model" not in c.metadata.get("tags", []))
                words = " ".join(box.replace("\n>", " ").split())
                yield pytest.param(name, words, cells, id=f"{name}-{cell.id}")


@pytest.mark.parametrize(("name", "words", "above"), list(prompts()))
@pytest.mark.exhaustive
def test_change_this_and_run_all(site, tmp_path, name, words, above):
    edits = re.findall(r"[Rr]eplace `([^`]+)` with `([^`]+)`", words)
    assert edits, "the box must say: replace `old` with `new`"
    notebook = downloaded(site, name)
    cells = {cell.id: cell for cell in code_cells(notebook)}
    before = {key: [shown(output) for output in cell.outputs] for key, cell in cells.items()}
    for old, new in edits:
        model = cells[next(cell.id for cell in above if old in cell.source)]
        model.source = model.source.replace(old, new)
    assert rerun.execute(notebook, tmp_path) == []
    formulas = {key: list(filter(None, map(shown, cell.outputs))) for key, cell in cells.items()}
    assert formulas != {key: list(filter(None, old)) for key, old in before.items()}


def shown(output):
    return output.get("text") or output.get("data", {}).get("text/latex")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_download_has_none_of_the_authors_checks(site, name):
    notebook = downloaded(site, name)
    assert not re.search(r"\bquestions\(|agrees with this solution", json.dumps(notebook))
    for cell in notebook.cells:
        assert not re.search(r"^\s*assert ", cell.source, re.MULTILINE), cell.source
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            assert re.match(r"# (Set-up|Code for)", cell.source), "a folded cell says what it is"


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_exercise_has_an_empty_cell_a_box_and_one_folded_solution(site, name):
    cells = downloaded(site, name).cells
    boxes = [i for i, cell in enumerate(cells) if "answer_box(" in cell.source]
    assert len(boxes) == markdown(name).count("### Exercise ")
    for i in boxes:
        work, _, solution, following = cells[i - 1 : i + 3]
        assert (work.cell_type, work.source) == ("code", "")
        assert solution.source.startswith("<details>") and solution.source.endswith("</details>")
        assert following.source.startswith("##")


@pytest.mark.parametrize(
    ("source", "kept"),
    [
        ("x = 1\n# It is one.\nassert (\n    x == 1\n)\nprint(x)", "x = 1\nprint(x)"),
        ("for x in y:\n    if x:\n        assert x\nz = 2", "z = 2"),
        ("for x in y:\n    assert x\n    print(x)", "for x in y:\n    print(x)"),
        ("print('assert this')", "print('assert this')"),
    ],
)
def test_assertions_are_taken_out_and_nothing_else(source, kept):
    assert without_assertions(source) == kept and ast.parse(kept)


def test_an_assertion_that_cannot_be_taken_out_is_an_error():
    with pytest.raises(ValueError, match="tagged 'check'"):
        without_assertions("def f(x):\n    assert x")


def test_only_formulas_in_boxes_are_put_on_one_line():
    box = "> So $a\n> > b$, and `$`\n> then\n>\n> $$\n> x\n> \\tag{1.1}\n> $$\n"
    rest = "\n$$\ny\n$$\n\n```\n> $a\n> b$\n```"
    expected = "> So $a > b$, and `$`\n> then\n>\n> $$ x \\tag{1.1} $$\n"
    assert on_single_lines(box + rest) == expected + rest


@pytest.mark.parametrize("path", sorted(ROOT.glob("book/assignments/*/*.ipynb")), ids=str)
def test_a_handout_checks_ehlib_as_the_chapters_do(path):
    cells = nbformat.reads(path.read_text(encoding="utf-8"), 4).cells
    (source,) = [cell.source for cell in cells if set_up.is_set_up(cell)]
    assert source == set_up.check(re.search(r'_problem = "([\d.]+)"', source)[1])
    exec(source, {})


def test_lab_updates_its_copies_but_never_one_that_the_reader_changed(tmp_path):
    def edition(**pages):
        with zipfile.ZipFile(tmp_path / ARCHIVE, "w") as archive:
            for name, text in pages.items():
                archive.writestr(f"{name}.ipynb", text)
        outdated = lab.unpack(tmp_path / ARCHIVE, tmp_path / "mine")
        return outdated, [(tmp_path / f"mine/{name}.ipynb").read_bytes() for name in pages]

    assert edition(a="1", b="1") == ([], [b"1", b"1"])
    (tmp_path / "mine/b.ipynb").write_bytes(b"my work")
    assert edition(a="1", b="1") == ([], [b"1", b"my work"])
    assert edition(a="2", b="2") == (["b.ipynb"], [b"2", b"my work"])
    (tmp_path / "mine/.as-unpacked.json").write_bytes(b"{cut")
    assert edition(a="2", b="2") == (["b.ipynb"], [b"2", b"my work"])
    (tmp_path / "mine/b.ipynb").rename(tmp_path / "mine/old.ipynb")
    assert edition(a="3", b="3") == ([], [b"3", b"3"])
