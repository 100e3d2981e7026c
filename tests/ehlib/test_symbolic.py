"""show writes a result readably, and never changes its value."""

import random
import re

import pytest
import sympy as sp

from ehlib.symbolic import show

a, b, r = sp.symbols("a b r", positive=True)
N, j = sp.symbols("N j", integer=True, positive=True)


def typeset(value):
    return re.search(r"&= (.*)\\end\{aligned", show("x", value)._repr_latex_())[1]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (sp.factor(a - a * r), "a*(1 - r)"),
        (-b * (a * r + b) / (r - 1), "b*(b + a*r)/(1 - r)"),
        (a - b * (r - 1), "a + b*(1 - r)"),
        (a - b * (N - 1), "a - b*(N - 1)"),
        ((r - 1) / (a - 1), "(1 - r)/(1 - a)"),
        (-1 / (r - 1), "1/(1 - r)"),
        (-a * (r - 1) ** 2, "-a*(1 - r)**2"),
        (-a * (1 + r), "-a*(1 + r)"),
        (r**2 + r + 1, "1 + r + r**2"),
        (N + 1, "N + 1"),
        (sp.factor((N - j - 1) * (r - 1)), "(r - 1)*(N - j - 1)"),
        (a**j * r, "r*a**j"),
        (r / a ** (2 * j), "r/a**(2*j)"),
        (sp.log(b - a), "log(b - a)"),
        ([sp.Rational(1, 2), 0.1 + 0.2, 2.0], "(1/2, 0.3, 2)"),
    ],
)
def test_it_reads_as_a_person_would_write_it(value, text):
    assert repr(show("x", value)) == f"x = {text}"


def test_a_sum_that_is_subtracted_keeps_its_brackets():
    negated = sp.Mul(-1, a + b, evaluate=False)
    assert typeset(negated) == r"-\left(a + b\right)"
    assert typeset(sp.Add(r, negated, evaluate=False)) == r"r - \left(a + b\right)"


def test_powers_are_typeset_with_node_and_phase():
    assert typeset(sp.IndexedBase("P_1")[j + 1]) == "P_{1,j + 1}"
    assert typeset(sp.IndexedBase("P")[1, j]) == typeset(sp.Symbol("P_1j")) == "P_{1,j}"
    assert typeset(sp.Symbol("P20")) == "P_{2,0}"
    assert typeset(sp.IndexedBase("p")[j] ** 2) == "p_{j}^{2}"


def test_several_results_take_a_line_each():
    shown = show({a: b, "slack of $EC_j$": 0, "holds if": a >= b, "sign": "positive", "so": True})
    assert repr(shown) == "a = b\nslack of EC_j = 0\nholds if: a >= b\nsign: positive\nso: True"
    assert shown._repr_latex_().count("&") == 5
    assert r"\text{slack of } EC_j &= 0" in shown._repr_latex_()


def test_a_sign_that_sympy_cannot_settle_says_so():
    assert repr(show("positive", (a - b).is_positive)) == "positive: undecided"


def test_words_stay_words():
    assert r"\text{5 } \% \text{ } \& \text{ a} \_ \text{b} \}" in show("5 % & a_b}", 1).latex


def test_a_result_needs_a_name():
    for arguments in ((a,), ({"x": a}, b)):
        with pytest.raises(TypeError, match="a name and its value"):
            show(*arguments)
    with pytest.raises(ValueError, match="no results"):
        show({})


def expression(rng, depth):
    if depth == 0:
        return rng.choice([a, b, r, N, r - 1, 1 - N, sp.Rational(rng.choice([-3, -1, 1, 4]), 2)])
    x, y = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    power = rng.choice([-3, -2, -1, 2, 3, N, -N, sp.S.Half, -sp.S.Half])
    return rng.choice([x + y, x - y, x * y, -x * y, x / y, -x / y, x**power, sp.factor(x - y)])


def from_latex(text):
    """Python for the little LaTeX that `expression` can give."""
    for old, new in [
        (r"\left", ""),
        (r"\right", ""),
        (r"\,", "*"),
        (r"\cdot", "*"),
        (r"\frac", ""),
        ("}{", ")/("),
        ("\\", ""),
        ("^", "**"),
        ("{", "("),
        ("}", ")"),
    ]:
        text = text.replace(old, new)
    return re.sub(r"\bi\b", "I", re.sub(r"sqrt\[(\d+)\]\(", r"(lambda x: root(x, \1))(", text))


def test_no_value_changes():
    rng, compared = random.Random(1), 0
    point = {a: sp.Rational(3, 7), b: sp.Rational(11, 5), r: sp.Rational(4, 13), N: sp.Integer(5)}
    names = {str(symbol): value for symbol, value in point.items()}
    for _ in range(80):
        value = expression(rng, 3)
        expected = value.subs(point)
        if expected.is_finite:
            for text in (repr(show("x", value))[4:], from_latex(typeset(value))):
                read = complex(sp.sympify(text, names))
                assert read == pytest.approx(complex(expected), rel=1e-9), (value, text)
            compared += 1
    assert compared > 60
