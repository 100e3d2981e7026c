"""The build settles which cells the page passes over, and refuses a cell that relies on one."""

import html
import json
import re

import pytest

from ehbook.site.live.cell_markup import PageCell, PageCode

FIGURE = "s = 1  # figure"


def page(*sources, solution=()):
    """A cell that ends in "figure" draws one. Those of `solution` are Exercise 1.1's."""
    places = [*((s, "") for s in sources), *((s, "1.1") for s in solution)]
    cells = [PageCell(str(i), s, [], at, s.endswith("figure")) for i, (s, at) in enumerate(places)]
    return PageCode("01-model", cells)


@pytest.mark.parametrize(
    ("sources", "lost"),
    [
        ([FIGURE, "print(s)"], "s"),
        (["s = 2", FIGURE, "s += 1"], "s"),
        ([FIGURE, "def f():\n    return [s for _ in 'a']"], "s"),
        (["import scipy.special, math", "math.pi"], "math"),
        (["from ehlib import figures\nx = 1", "x"], "x"),
        ([FIGURE, "s = 2", "print(s)"], None),
        ([FIGURE, "for s in 'ab':\n    print(s)"], None),
        ([FIGURE, "def f(s):\n    return s\n[s for s in 'ab']"], None),
        ([FIGURE, "print(s)  # figure"], None),
    ],
)
def test_a_cell_may_not_use_a_name_from_one_that_is_passed_over(sources, lost):
    code = page(*sources)
    found = re.match(r"this cell uses (\w+) from", code.fault(code.cells[-1]))
    assert (found and found[1]) == lost


def test_an_exercise_offers_only_names_that_the_chapter_leaves():
    caught = "try:\n    link = 1\nexcept ValueError as refusal:\n    print(refusal)"
    code = page(caught, "unused = 2", solution=[f"own = link\n{caught}", "print(own)"])
    facts = json.loads(html.unescape(code.work_html("1.1").split('"')[1]))
    assert facts["names"] == ["link"]
