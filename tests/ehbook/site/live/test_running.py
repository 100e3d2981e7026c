"""A chapter's cells run as a notebook's do."""

import re

import pytest
from playwright.sync_api import expect

from ehbook.site.live.in_page import showing

from .cells import book_cells, cell, edit, editor, run, shown, write

WORK = "work-2-1"


@pytest.fixture
def chapter(page, site_url):
    page.goto(f"{site_url}book/02-quick-start.html")
    return page


@pytest.fixture(scope="module")
def in_turn(browser, site_url):
    """Type code into the first few cells of a chapter, run the last, and give what it shows."""
    page = browser.new_page()
    page.goto(f"{site_url}book/02-quick-start.html")

    def use(*sources):
        names = book_cells(page)[: len(sources)]
        for name, source in zip(names, sources, strict=True):
            edit(page, name, source)
        return shown(page, names[-1])

    yield use
    page.close()


WRONG_EXAMPLE = 'def double(x):\n    """\n    >>> double(2)\n    5\n    """\n    return 2 * x'
SYMBOL = "import sympy as sp\nt = sp.Symbol('t')"
DISPLAY = "from IPython.display import HTML, Markdown, Math, display"


@pytest.mark.parametrize(
    ("sources", "wanted"),
    [
        (
            [
                "import numpy as np\nrng = np.random.default_rng(1)",
                "a = rng.exponential(size=2)",
                "print(rng.exponential(size=2).round(3))",
            ],
            "[5.375 0.366]\n",
        ),
        (["queue = [1, 2]", "first = queue.pop(0)", "print(queue)"], "[2]\n"),
        (["x = 2\nprint('unseen')", "print(x)\nx + 1"], "2\n3"),
        (["1;  # no value"], ""),
        (["3 * 4", "_ + 1"], "13"),
        ([SYMBOL, "display(t**2); print('so')"], r"\displaystyle t^{2}" + "so\n"),
        ([SYMBOL, "sp.solve(t**2 - 2, t)"], "[-sqrt(2), sqrt(2)]"),
        ([SYMBOL, "sp.Symbol"], "<class 'sympy.core.symbol.Symbol'>"),
        ([DISPLAY, "display(HTML('<b>so</b>'), Math('x^2'))\nMarkdown('*a*')"], "<b>so</b>x^2*a*"),
        (["import asyncio\nawait asyncio.sleep(0.01)\nprint('awake')\n6 * 7"], "awake\n42"),
        (
            ["import pickle\nclass Mine: ...", "type(pickle.loads(pickle.dumps(Mine()))) is Mine"],
            "True",
        ),
        (["%time x = 5\ny = %time x + 1", "%%time\nx * y"], "(timed) 30"),
        (["def f(x):\n    y = %time x + 1\n    return y\nf(1)"], "(timed) 2"),
        (["%%writefile mine.py\nx = 8", "import mine\nmine.x"], "8"),
        (["%matplotlib inline\n!ls\n7"], "7Passed over: %matplotlib inlinePassed over: !ls"),
    ],
)
def test_a_cell_shows_what_a_notebook_would(in_turn, sources, wanted):
    assert re.sub(r"Wall time: \S+ s\n", "(timed) ", in_turn(*sources)) == wanted


def test_doctest_finds_a_cells_functions(in_turn):
    said = in_turn(WRONG_EXAMPLE, "import doctest\ndoctest.testmod()")
    assert said.endswith("TestResults(failed=1, attempted=1)")


def test_lists_of_formulas_are_typeset_once_sympy_is_asked_to(in_turn):
    said = in_turn(f"{SYMBOL}\nsp.init_printing()", "sp.solve(t**2 - 2, t)")
    in_turn("import sys; sys.displayhook = sys.__displayhook__")
    assert said.count(r"\sqrt{2}") == 2


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("1\nf(0)", "Line 2: f(0)\nLine 1 of another cell: f = lambda x: 1 / x\nZeroDivision"),
        ("\n\n%time 1\n1 / 0", ": 1 / 0\nZeroDivision"),
        ("1 +", "Line 1: 1 +\nSyntaxError"),
        ("assert f(1) == 2", "this check does not hold"),
        ("import nosuch", "The page has numpy, SymPy"),
        ("raise SystemExit", "SystemExit"),
        ("input('n?')", "works only in a notebook"),
        ("g = lambda: g()\ng()", "Line 2: g()\nLine 1: g = lambda: g()\nRecursionError"),
        ("from functools import cache\n@cache\ndef g(n): return g(n + 1)\ng(0)", "RecursionError"),
    ],
)
def test_an_error_names_its_cause_and_the_readers_own_lines(in_turn, source, error):
    assert error in in_turn("f = lambda x: 1 / x", source)


@pytest.mark.parametrize("source", ["print(i)", "display(i)"])
def test_long_output_is_cut(in_turn, source):
    said = in_turn(f"for i in range(50_000): {source}\n'x' * 10**6")
    assert said.endswith(showing.CUT) and len(said) < 2 * showing.MAX_CHARACTERS


def test_a_name_that_a_figure_also_uses_is_the_readers_own(chapter):
    search = "N = 1\nwhile solve(s := link.replace(phases=N)).throughput < 0.6:\n    N += 1"
    assert shown(chapter, "work-2-4", f"{search}\ns.phases == N > 1") == "True"


def test_an_exercise_keeps_its_names_and_gives_them_to_no_other(chapter):
    solution = chapter.evaluate("[...Cell.all].find((c) => c.scope === '2.1').id")
    assert shown(chapter, WORK, "mine = 1\nlink = None") == ""
    assert shown(chapter, solution, "theirs = 2\n'mine' in dir(), link.phases") == "(False, 6)"
    seen = "[name in globals() for name in ('mine', 'theirs')], link is None"
    assert shown(chapter, "work-2-2", seen) == "([False, False], False)"
    assert shown(chapter, WORK, seen) == "([True, False], True)"
    assert shown(chapter, book_cells(chapter)[-1], seen) == "([False, False], False)"


def test_a_reader_can_restart(chapter):
    shown(chapter, WORK, "import math\nmine = math.pi = 3")
    cell(chapter, WORK).get_by_role("button", name="Restart Python").click()
    after = "import math\n'mine' in dir(), math.pi > 3, link.phases"
    assert shown(chapter, WORK, after) == "(False, True, 6)"


def test_the_page_says_which_earlier_cell_is_running_and_either_can_stop_it(chapter):
    earlier, work = cell(chapter, book_cells(chapter)[2]), cell(chapter, WORK)
    write(earlier, "while True: pass")
    for stopped_from in work, earlier:
        write(work, "6 * 7")
        chapter.keyboard.press("Shift+Enter")
        expect(work.get_by_role("status")).to_contain_text(re.compile(r"cell 3 of \d+, while True"))
        work.get_by_role("button", name="Show it").click()
        expect(earlier.get_by_role("button", name="Stop")).to_be_focused()
        stopped_from.get_by_role("button", name="Stop").click()
        expect(work.get_by_role("status")).to_contain_text("Stopped in another cell.")

    write(earlier, "def answer(:")
    assert "An earlier cell stopped with an error. SyntaxError" in run(work)
    work.get_by_role("button", name="Show it").click()
    expect(editor(earlier)).to_be_focused()
    earlier.get_by_role("button", name="Reset").click()
    assert run(work) == "Done."


def test_a_result_that_may_rest_on_changed_code_says_so(chapter):
    last, work = book_cells(chapter)[-1], cell(chapter, WORK)
    original = cell(chapter, last).locator("pre").first.text_content()
    edit(chapter, last, f"{original}\nlink = link.replace(phases=9)")
    chapter.reload()
    assert shown(chapter, WORK, "link.phases") == "9"
    expect(work).to_contain_text("Your result, from changed code.")
    work.get_by_role("button", name="Show the change").click()
    expect(editor(cell(chapter, last))).to_be_focused()

    edit(chapter, last, original)  # as in a notebook, what the deleted line did is still there
    assert shown(chapter, WORK) == "9"
    expect(work).to_contain_text("from changed code. To be rid of that, restart Python.")
    cell(chapter, last).get_by_role("button", name="Reset", exact=True).click()
    assert shown(chapter, WORK) == "6"
    expect(work.locator(".run-note")).to_be_empty()
