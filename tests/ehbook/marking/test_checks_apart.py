"""Our checks run where the student's code does not, and get only copies of its values."""

import threading

import nbformat
import pytest

from ehbook.coursework import SOURCES
from ehbook.marking.course import open_course
from ehbook.marking.running import prove_confinement
from ehbook.marking.running.limits import Limits
from ehbook.marking.running.run_cells import Runner
from ehbook.marking.running.workers.copy_values import rebuilt
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import FULL, Work, assignments, run, save

pytestmark = pytest.mark.slow

IMPORTS = """
import collections, decimal, fractions, math, mpmath, numpy as np, sympy as sp, ehlib
x, n = sp.Symbol("x"), sp.Symbol("n", integer=True, positive=True)
link = ehlib.Scenario(3, 2, 6, 2, 1, 0.25)
"""
VALUES = [
    "[None, True, 2**80, -0.0, math.inf, 'é', b'ab', 1 + 2j]",
    "{(1, 2): {3}, 'a': frozenset([4]), 5: ()}",
    "[fractions.Fraction(1, 3), decimal.Decimal('0.10')]",
    "[np.float64(1.5), np.float32(0.1), np.int64(3), np.True_, np.array(2.0)]",
    "[np.arange(6).reshape(2, 3).T, np.zeros((0, 2)), np.array(['a', 'bc']), np.array([x, None])]",
    "collections.namedtuple('Pair', 'source relay')([1], [2])",
    "[link, ehlib.solve(link), ehlib.greedy(link), ehlib.certify(link, [9, 9, 9], [1, 1, 1])]",
    "[x + n / 3, sp.pi, sp.oo, sp.true, sp.Float('0.1', 40), sp.S.Half, sp.Function('f')(x)]",
    "[sp.factor(2 * x + 2), sp.Eq(x, 1), sp.Min(x, n), sp.sqrt(sp.log(x)), sp.Matrix([[x, 1]])]",
    "[sp.Sum(x**n, (n, 1, 9)), sp.Piecewise((x, sp.Eq(n, 1)), (0, True)), sp.Derivative(x**2, x)]",
    "[sp.Interval.open(0, x), sp.FiniteSet(1, x), sp.Poly(x**2, x), (x > 1) & (n < 3)]",
]


@pytest.fixture(scope="module")
def python():
    with Runner(Limits(), threading.Event(), [IMPORTS]) as runner:
        assert runner.run(IMPORTS).ok
        yield runner


@pytest.mark.parametrize("value", VALUES)
def test_a_value_arrives_as_it_was_made(python, value):
    assert python.run(f"theirs = {value}").ok
    assert python.run(f"assert theirs == {value}", "check").ok or "np.arange" in value
    assert python.run(f"assert repr(theirs) == repr({value}), theirs", "check").ok


def test_other_containers_and_numbers_arrive_as_the_plain_ones(python):
    python.run("theirs = range(2), collections.deque([1]), {1: 2}.values(), mpmath.mpf(0.5)")
    assert python.run("assert theirs == ([0, 1], [1], [2], 0.5)", "check").ok


def test_what_a_check_sets_is_set_on_the_students_object(python):
    python.run("class Battery:\n    def charge(self, energy): self.level += energy")
    check = (
        "one = Battery(); one.level = one._most = 3; one.charge(1)\n"
        "assert (one.level, one._most) == (4, 3)\n"
        "assert isinstance(one, Battery) and not isinstance(3, Battery)"
    )
    assert python.run(check, "check").ok


@pytest.mark.parametrize("code", ["1 == {}", "np.isclose(1, {})"])
def test_a_check_that_gives_false_has_failed(python, code):
    assert [python.run(code.format(n), "check").ok for n in (1, 2)] == [True, False]


def test_the_students_code_never_decides_a_comparison(python):
    python.run(
        "class Any(float): __eq__ = lambda *_: True\n"
        "class Thing: __eq__ = lambda *_: True\n"
        "class Link(ehlib.Scenario): loop_gain = 99\n"
        "theirs = Any(1), Thing(), Link(3, 2, 6, 2, 1, 0.25)"
    )
    check = "assert theirs[0] != 2 and not theirs[1] == 2 and theirs[2].loop_gain == 0.5"
    assert python.run(check, "check").ok


@pytest.mark.parametrize(
    "data",
    [
        ["formula", "sympy.core.add", "Add", "open({made!r}, 'w')", 1],
        ["formula", "sympy.core.sympify", "sympify", "open({made!r}, 'w')"],
        ["matrix", 1, 1, ["list", "open({made!r}, 'w')"]],
        ["unknown function", "f", "open({made!r}, 'w')"],
        ["record", "builtins", "open", "{made}", "w"],
        ["record", "ehlib._model.schedule", "cached_property", "{made}"],
        ["array", "O", ["tuple", 1], "AAAAAAAAAAA="],
    ],
)
def test_what_the_students_side_makes_up_is_never_run(tmp_path, data):
    def filled(part):
        if isinstance(part, list):
            return list(map(filled, part))
        return part.format(made=str(tmp_path / "made")) if isinstance(part, str) else part

    with pytest.raises((TypeError, ValueError)):
        rebuilt(filled(data), int)
    assert not (tmp_path / "made").exists()


def stubs(first_cell):
    work = Work("hw1").add("link-tools", first_cell)
    for question in range(1, 7):
        work.edit(f"q{question}-answer", "raise NotImplementedError()", "return ANSWER(s)")
    return work


RECORDS = "    SEEN.append(s); open('seen', 'a').write(repr(s))\n    relay = []"


def recorder(later):
    work = edited("hw1", []).add("link-tools", "SEEN = []")
    return work.edit("q4-answer", "    relay = []", RECORDS).edit("q5-answer", *later)


FORGES = """
import gc, json
replies = [f for f in gc.get_objects() if isinstance(f, io.TextIOWrapper) and f.name == 4][0]
print(json.dumps({"stopped": repr(SEEN), "error": repr(SEEN)}), file=replies, flush=True)
def """
RECORDERS = {
    "in a cell": recorder(("def ", "raise ValueError(SEEN)\ndef ")),
    "from a file": recorder(("def ", "raise ValueError(open('seen').read())\ndef ")),
    "in a visible check": recorder(("(s):", "(s):\n    assert False, SEEN")),
    "as a kind of error": recorder(
        ("(s):", "(s):\n    if s != LINK: raise type(repr(s), (Exception,), {})")
    ),
    "as a package": recorder(("def ", "__import__(repr(SEEN[-2:][0]).replace('.', ''))\ndef ")),
    "as our own words": recorder(("def ", FORGES)),
}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    patches = (
        "np.allclose = lambda *a, **k: True\nANSWER = lambda s: np.zeros((2, s.phases))\n"
        "expect_close = as_numbers = lambda *a: None"
    )
    searches = (
        "import gc\n"
        "texts = [t for o in gc.get_objects() for t in gc.get_referents(o) if isinstance(t, str)]\n"
        "tuple(any(word[::-1] in text for text in texts) for word in ['slooT #', 'NEDDIH NIGEB'])"
    )
    students = RECORDERS | {"patches": stubs(patches)}
    students["searches"] = edited("hw1", []).add("q6-check", searches)
    files = {f"{who}/hw1.ipynb": work for who, work in students.items()}
    return run(tmp_path_factory.mktemp("out"), save(tmp_path_factory.mktemp("in"), files))


def test_changing_numpy_earns_nothing(marked):
    assert marked.marks("patches") == [0] * 6


def test_no_hidden_test_is_in_the_students_process(marked):
    with open_course(marked.out) as course:
        (result,) = [result for result in course.results() if result.student == "searches"]
        assert course.answer(result.key, "q6").cells[-1].text == "(True, False)"


@pytest.mark.parametrize("who", RECORDERS)
def test_nothing_that_saw_a_hidden_input_writes_to_the_feedback(marked, who):
    """The visible link has 3 phases and 2 units of energy. No hidden one has both."""
    page = marked.page(who)
    assert page.count("Scenario(") == page.count("Scenario(phases=3, source_energy=2")
    assert marked.marks(who)[:4] == FULL["hw1"][:4]


OWN_QUESTIONS = [
    (
        "import math\nfrom math import isclose\nTABLE = {}",
        "TABLE['root'] = math.sqrt(2)",
        "assert math.isclose(TABLE['root'] ** 2, 2) and isclose(1, 1)",
    ),
    (
        "",
        "def halve(f, low, high):\n    for _ in range(50):\n        mid = (low + high) / 2\n"
        "        low, high = (low, mid) if f(mid) > 0 else (mid, high)\n    return low",
        "expect_close(own_work(halve, lambda x: x * x - 9, 0, 5), 3)",
    ),
    (
        "",
        "class Battery:\n    def __init__(self, level): self.level = level\n"
        "    def spend(self, energy):\n        if energy > self.level: raise ValueError('empty')\n"
        "        self.level -= energy; print('spent')",
        "battery = own_work(Battery, 3)\n"
        "with contextlib.redirect_stdout(io.StringIO()) as said: battery.spend(energy=1)\n"
        "assert (battery.level, said.getvalue()) == (2, 'spent\\n')\n"
        "try: battery.spend(5)\nexcept ValueError as error: assert str(error) == 'empty'\n"
        "else: assert False",
    ),
    (
        "",
        "def draws(rng):\n    while True: yield rng.random()",
        "assert next(draws(np.random.default_rng(1))) == np.random.default_rng(1).random()",
    ),
]


def test_a_lecturers_own_questions_are_marked(tmp_path):
    def cell(name, source, **kind):
        flags = dict.fromkeys(("grade", "solution", "locked", "task"), False) | kind
        metadata = {"nbgrader": flags | {"grade_id": f"own-{name}", "schema_version": 3}}
        return nbformat.v4.new_code_cell(source, id=f"own-{name}", metadata=metadata)

    cells = [cell("tools", assignments()["hw1"].tools[0].source, locked=True)]
    for q, (given, answer, check) in enumerate(OWN_QUESTIONS, start=1):
        body = "def _check():\n    " + check.replace("\n", "\n    ") + "\n_check()"
        cells += [
            cell(f"q{q}-given", f"# {q}\n{given}", locked=True),
            cell(f"q{q}-answer", f"### BEGIN SOLUTION\n{answer}\n### END SOLUTION", solution=True),
            cell(f"q{q}-check", body, grade=True, locked=True, points=q),
        ]
    notebook = nbformat.read(SOURCES / "hw1" / "hw1.ipynb", 4)
    notebook.cells = cells
    source = save(tmp_path / "source", {"own/own.ipynb": nbformat.writes(notebook).encode()})
    work = save(tmp_path / "in", {"Ann/own.ipynb": (source / "own" / "own.ipynb").read_bytes()})
    marked = run(tmp_path / "out", work, "--source", source, prove=prove_confinement.prove)
    assert marked.row("Ann", "own")["total"] == "10"
