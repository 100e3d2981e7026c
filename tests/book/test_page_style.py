"""What a reader sees of a chapter: short cells, named results, and where to read on."""

import re

import pytest

from tests.support.contents import CHAPTERS, NOTEBOOKS, code_cells, markdown, read

FOLDED = {"hide-input", "remove-cell", "answer", "answer-box"}


def shown(cell, kind):
    return [output.data[kind] for output in cell.outputs if kind in output.get("data", {})]


def listings(cell):
    """The code that a cell puts on the page: its own, and any source that it prints."""
    printed = re.findall(r"```python\n(.*?)\n```", "".join(shown(cell, "text/markdown")), re.DOTALL)
    return printed if FOLDED & set(cell.metadata.get("tags", [])) else [cell.source, *printed]


def test_at_most_eight_listings_pass_twelve_lines():
    cells = [cell for name in NOTEBOOKS for cell in code_cells(read(name))]
    long = [code for cell in cells for code in listings(cell) if len(code.splitlines()) > 12]
    assert any("def solve(" in code for code in long), "the printed algorithms count too"
    assert len(long) <= 8, "\n\n".join(long)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_displayed_formula_is_named_by_show(name):
    unnamed = [
        cell.source
        for cell in code_cells(read(name))
        if shown(cell, "text/latex") and not re.search(r"\bshow\(", cell.source)
    ]
    assert unnamed == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_ends_with_its_sources(name):
    last = re.split(r"^## ", markdown(name), flags=re.MULTILINE)[-1]
    assert last.startswith("Sources and further reading") and "(references.ipynb#" in last
