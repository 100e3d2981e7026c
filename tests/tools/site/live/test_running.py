"""How the page's worker chooses the code that a cell needs, and runs it."""

import json
import sys

import pytest

from book._tools.site.live.in_page import running, showing


@pytest.fixture(autouse=True)
def display_hook(monkeypatch):
    monkeypatch.setattr(sys, "displayhook", sys.displayhook)  # a run resets it


def run(*sources, targets=None, libraries=(), keep_going=False):
    """The reply, and the messages sent. The cells are named 0, 1 and so on."""
    cells = [[str(i), source] for i, source in enumerate(sources)]
    request = {"cells": cells, "targets": targets or [cells[-1][0]]}
    request |= {"libraries": libraries, "keepGoing": keep_going}
    sent = []
    reply = running.run(json.dumps(request), lambda news: sent.append(json.loads(news)))
    return json.loads(reply), sent


def shown(*sources):
    kinds = "error", "tex", "printed", "text"
    return "".join(next((n[k] for k in kinds if k in n), "") for n in run(*sources)[1])


FAILS = "; 1 / 0"  # marks a cell that must not be run


@pytest.mark.parametrize(
    ("sources", "value"),
    [
        (["x = 1" + FAILS, "x = 2", "y = 3" + FAILS, "x"], 2),
        (["x = 1", "x = x + 1", "x += 1", "x"], 3),
        (["x = []", "x.append(1)", "x[0] = 2", "x"], [2]),
        (["x = 1", "if False:\n    x = 2", "x"], 1),
        (["x = 1" + FAILS, "for x in [2]:\n    y = x", "y"], 2),
        (["x = 1" + FAILS, "[x for x in [2]]"], [2]),
        (["x = [1]", "[x for x in x]"], [1]),
        (["def f():\n    return g()", "def g():\n    return 4", "f()"], 4),
        (["x = 1", "def f():\n    return x", "x = 2", "f()"], 2),
        (["x = 1", "def f():\n    return x\ny = f()\nx = 2", "y"], 1),
        (["x = 1", "f = lambda x=x: x", "f()"], 1),
        (["x = 1" + FAILS, "def f(x):\n    return x", "f(2)"], 2),
        (["x = 1", "def f():\n    g = lambda x: x\n    return x", "f()"], 1),
        (["import nosuch\nimport math\nnosuch.style()", "math.floor(2.5)"], 2),
        (["from math import *", "floor(2.5)"], 2),
        (["import os.path", "import os", "os.path.basename('a/b')"], "b"),
        (["x = (", "y = 2", "y"], 2),
        (["x = 1", "f = lambda: x", "x = 2", "y = f()", "x = 3", "y"], 2),
    ],
)
def test_a_cell_gets_what_it_would_in_a_notebook_and_no_more(sources, value):
    assert shown(*sources) == repr(value)


def test_every_run_starts_afresh():
    shown("x = 1")
    assert "NameError" in shown("x")
    shown("import numpy as np; np.set_printoptions(precision=2)")
    assert shown("import numpy as np; print(np.array([1 / 3]))") == "[0.33333333]\n"


def test_a_cell_shows_what_a_notebook_would():
    start = "import sympy as sp\nt = sp.Symbol('t')"
    assert shown("x = 2\nprint('unseen')", "print(x)\nx + 1") == "2\n3"
    assert shown(start, "display(t**2); print('so')") == r"\displaystyle t^{2}" + "so\n"
    assert shown(start, "sp.Symbol").startswith("<class")
    assert shown(start, "sp.init_printing()", "sp.solve(t**2 - 2, t)").count(r"\sqrt{2}") == 2
    assert shown(start, "sp.solve(t**2 - 2, t)") == "[-sqrt(2), sqrt(2)]"
    assert shown("1;") == shown("x = 1") == shown("") == ""


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("1\nf(0)", "Line 2: f(0)\nLine 1 of an earlier cell: f = lambda x: 1 / x\nZeroDivision"),
        ("1 +", "Line 1: 1 +\nSyntaxError"),
        ("%pip install x", "works only in a notebook"),
        ("assert f(1) == 2", "this check does not hold"),
        ("import nosuch", "The page has numpy, SymPy"),
        ("raise SystemExit", "SystemExit"),
        ("g = lambda: g()\ng()", "Line 2: g()\nLine 1: g = lambda: g()\nRecursionError"),
    ],
)
def test_an_error_names_the_readers_own_lines(source, error):
    assert error in shown("f = lambda x: 1 / x", source)


def test_a_syntax_error_is_blamed_on_the_cell_that_has_it():
    reply, sent = run("def answer(:\n    pass", "answer()")
    assert reply == {"failed": "0"} and "SyntaxError" in sent[0]["error"]


def test_run_all_goes_on_after_an_error():
    reply, sent = run("1 / 0", "2", targets=["0", "1"], keep_going=True)
    assert reply == {"failed": "0"} and sent[-1] == {"cell": "1", "text": "2"}


def test_a_library_is_asked_for_when_it_is_imported():
    hidden = "try:\n    import not_here_yet\nexcept Exception:\n    pass"
    assert run(hidden, libraries=["not_here_yet"])[0] == {"library": "not_here_yet"}
    assert run("1", libraries=["not_here_yet"])[0] == {"failed": None}


@pytest.mark.parametrize("source", ["print(i)", "display(i)"])
def test_long_output_is_cut(source):
    said = shown(f"for i in range(50_000): {source}\n'x' * 10**6")
    assert said.endswith(showing.CUT) and len(said) < 2 * showing.MAX_CHARACTERS


def test_common_slips_are_explained():
    assert "works only in a notebook" in shown("input('n?')")
    assert "unexpected indent" in shown("    def f():\n        return 1", "f()")
