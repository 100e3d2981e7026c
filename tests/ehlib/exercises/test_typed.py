"""The notebook's reader of typed answers. The page's is compared with it in test_answer_pages."""

import random
import re
from collections import Counter

import pytest
import sympy as sp

from ehlib.exercises._checking import check_entry, understand
from ehlib.exercises._typed.language import MESSAGES, Unclear
from tests.ehlib.exercises import typed_answers as typed
from tests.ehlib.exercises.typed_answers import part


def values(part, text):
    return [row[0] for row in understand(part, 0, text)[0]]


@pytest.mark.parametrize(("text", "meant"), typed.NUMBERS.items())
def test_numbers(text, meant):
    assert values(part(symbols=False), text) == [pytest.approx(meant)]


@pytest.mark.parametrize(("text", "meant"), typed.LISTS.items())
def test_lists(text, meant):
    assert values(part(len(meant), symbols=False), text) == pytest.approx(meant)


@pytest.mark.parametrize(("text", "meant"), typed.FORMULAS.items())
def test_formulas(text, meant):
    assert values(part(), text) == [pytest.approx(meant)]


@pytest.mark.parametrize(("text", "count", "key"), typed.UNCLEAR, ids=lambda x: str(x)[:20])
def test_what_is_unclear_is_explained_and_not_called_wrong(text, count, key):
    with pytest.raises(Unclear) as raised:
        understand(part(count), 0, text)
    assert raised.value.key == key
    assert check_entry(part(count), [text]) == ("unclear", str(raised.value), "")


def test_the_deepest_texts_allowed_are_read():
    assert [values(part(), text) for text in typed.DEEP] == [[-1], [0.5**300], [1], [150]]


@pytest.mark.parametrize(
    ("text", "unit", "meant"),
    typed.WITH_UNITS,
)
def test_the_unit_may_be_typed(text, unit, meant):
    assert values(part(len(meant), symbols=False, unit=unit), text) == pytest.approx(meant)


@pytest.mark.parametrize(("text", "field", "meant"), typed.FRAMED)
def test_names_bounds_and_units_are_read_or_questioned(text, field, meant):
    question = part(symbols=False, **field)
    if isinstance(meant, list):
        assert values(question, text) == pytest.approx(meant)
    else:
        with pytest.raises(Unclear) as raised:
            understand(question, 0, text)
        assert raised.value.key == meant


def test_a_unit_may_be_stated_in_a_name_or_a_prompt():
    burst = part(symbols=False, name="Energy, in mJ")
    assert understand(burst, 0, "3 mJ") == ([[3]], "3")
    assert understand(burst, 0, "3000 µJ") == ([[pytest.approx(3)]], r"3000\ \mathrm{\mu J}")
    price = part(symbols=False) | {"prompt": "The price, in nats"}
    assert [check_entry(price, [f"2.04 {unit}"]).status for unit in ("nats", "bits")] == [
        "right",
        "wrong",
    ]
    assert values(price | {"prompt": "The phase, in each case"}, "2") == [2]


def test_a_comma_that_may_mark_thousands_is_right_or_questioned_but_never_wrong():
    many, few = (part(symbols=False) | {"value": [[x]]} for x in (107287.0, 107.287))
    assert check_entry(many, ["107,287"]) == ("right", MESSAGES["grouped"], "")
    assert (
        check_entry(many, ["207,287"]).status == check_entry(few, ["107,287"]).status == "unclear"
    )


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("(E-a)/(1+r)", r"\frac{E - a}{1 + r}"),
        ("2βγ₂^(N-1)", r"2 \, \beta \, {\gamma_2}^{N - 1}"),
        ("-r^2", "-{r}^{2}"),
        ("(-r)^2", r"{\left(-r\right)}^{2}"),
        ("0,5*3e-2", r"0.5 \cdot 3{\times}10^{-2}"),
        ("a 2", r"a \cdot 2"),
    ],
)
def test_what_was_understood_is_typeset(text, tex):
    assert understand(part(), 0, text)[1] == tex


def test_whatever_sympy_prints_is_read_as_sympy_means_it():
    chance, point = random.Random(2), {sp.Symbol(n): typed.POINT[n] for n in ("r", "a", "N")}
    steps = [sp.Add, sp.Mul, lambda x, y: x - y, lambda x, y: x / y, lambda x, y: y * x**-2]
    for _ in range(150):
        formula = chance.choice(list(point))
        for _ in range(4):
            other = chance.choice([*point, sp.Rational(7, 3), sp.Symbol("r") ** sp.Symbol("N") + 5])
            formula = chance.choice(steps)(formula, other)
        if (meant := formula.xreplace(point)).__class__ in (float, int) or meant.is_finite:
            assert values(part(), str(formula)) == [pytest.approx(float(meant))], formula


def test_any_text_gets_a_verdict_and_no_typed_markup_is_passed_on():
    commands = "frac|left|right|sqrt|ln|log|exp|min|max|[lr]floor|[lr]ceil|cdot|times|[,% ]"
    commands += "|pi|kappa|beta|gamma|mathrm|mu"
    statuses = Counter()
    for question, text in typed.fuzzed(2000):
        status, message, _, tex, _ = typed.outcome(question, text)
        statuses[status] += 1
        assert message and re.fullmatch(rf"(\\({commands})|[\w .,+\-^{{}}()|])*", tex, re.ASCII)
        assert tex.count("{") == tex.count("}"), text
    assert min(statuses[status] for status in ("right", "wrong", "unclear")) > 10


@pytest.mark.parametrize(
    ("text", "status", "key", "hint"),
    [
        ("2.04, 4.08, 6.12", "right", "right", ""),
        ("2.045, 4.07, 6.1", "right", "right", ""),
        ("2.0, 4.1, 6.1", "unclear", "rounded", ""),
        ("2.1, 4.08, 6.12", "wrong", "some", "hint"),
        ("2.01, 5, 7", "wrong", "wrong", "hint"),
        ("x2 = 4.08, x1 = 2.04, x3 = 6.12", "right", "right", ""),
        ("x2 = 2.04, x1 = 4.08, x3 = 6.12", "wrong", "wrong", "hint"),
        ("4.08, 2.04, 6.12", "wrong", "wrong", "hint"),
        ("1, 2, 3", "wrong", "wrong", "slip"),
    ],
)
def test_three_figures_are_enough_and_two_are_close(text, status, key, hint):
    message = MESSAGES[key].replace("#", "2")
    assert check_entry(part(3, symbols=False), [text]) == (status, message, hint)
