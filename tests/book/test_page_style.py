"""What a reader sees of a chapter: named results and where to read on."""

import re

import pytest

from tests.support.contents import CHAPTERS, NOTEBOOKS, code_cells, markdown, read


def shown(cell, kind):
    return [output.data[kind] for output in cell.outputs if kind in output.get("data", {})]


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
