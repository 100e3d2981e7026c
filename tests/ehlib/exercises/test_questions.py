"""Each kind of question, from its definition to its verdicts."""

import json
import math
import sys

import numpy as np
import pytest
import sympy as sp

from ehlib import Scenario, certify, paper_opt, solve
from ehlib._widgets import NOTE, STATIC
from ehlib.exercises import _store, answer_box, questions
from ehlib.exercises._authoring.questions import UPSIDE_DOWN, Questions
from ehlib.exercises._checking import check_entry
from ehlib.exercises._notebook import AnswerBox
from ehlib.exercises._text import guidance, rich

LINK = Scenario(2, 1, 9, 1, 1, 0.5)  # its optimum is (1, 3) and (6, 3), with 1.5 bits
LEAST_LOSS = np.float64(0.02)
a, E, r, gamma1, gamma2 = sp.symbols("a E r gamma_1 gamma_2", positive=True)
N = sp.Symbol("N", integer=True)


def asked(kind, *arguments, **options):
    """A part as it is after storage."""
    ask = Questions()
    getattr(ask, kind)("Prompt", *arguments, **{"hint": "Hint"} | options)
    return json.loads(json.dumps(ask.parts[0], allow_nan=False))


def statuses(part, *texts):
    return [check_entry(part, [text]).status for text in texts]


def test_a_number_takes_three_figures_but_a_count_is_exact():
    assert statuses(asked("number", 1 / 3), "1/3", "0.333", "0,3333") == ["right"] * 3
    assert statuses(asked("number", 1 / 3), "0.33", "0.3", "-1/3") == ["unclear", "wrong", "wrong"]
    assert statuses(asked("number", np.int64(250)), "250", "251") == ["right", "wrong"]
    assert statuses(asked("number", 3e-12), "3e-12", "0") == ["right", "wrong"]
    assert statuses(asked("number", [1, 1e-17]), "1, 0", "1, 0.001") == ["right", "wrong"]
    assert statuses(asked("number", 10.0, tolerance=0.1), "10.9", "11.1") == ["right", "wrong"]


def test_a_difference_is_allowed_the_rounding_of_its_terms():
    part = asked("number", 1 / 300, terms=[10 / 3, 3.33])
    assert statuses(part, "3.333 - 3.33", "0.005", "0.006") == ["right", "right", "wrong"]
    assert statuses(asked("number", 1 / 300), "3.333 - 3.33") == ["wrong"]


def test_a_tolerance_for_decibels_is_on_the_quantity_itself():
    # 3 % more power is 0.128 dB more, whether that is near 0 dBm or far from it.
    for level in (-0.26, -10.26, -110.26):
        part = asked("number", level, unit="dBm", tolerance=0.03)
        texts = [f"{level + change:.2f}" for change in (0.12, -0.12, 0.14, -0.14)]
        assert statuses(part, *texts) == ["right", "right", "wrong", "wrong"]
    assert "one decimal place" in check_entry(part, ["-110"]).message


@pytest.mark.parametrize(
    ("unit", "text", "words"),
    [
        ("bits", "log2(8)", "half"),
        ("bits", "ln(8)/2", "nats"),
        ("bits", "ln(8)", "base 2. Each hop"),
        ("%", "0.015", "percentage"),
        ("mW", "0.0015", "in W. The question asks for mW"),
        ("km", "1500", "in m. The question asks for km"),
        ("", "4", "Mine"),
        ("", "3", "Hint"),
    ],
)
def test_a_likely_slip_gets_its_own_hint(unit, text, words):
    verdict = check_entry(asked("number", 1.5, unit=unit, slips={"Mine": 4}), [text])
    assert verdict.status == "wrong" and words in verdict.hint


def test_a_formula_is_right_in_any_equivalent_form():
    part = asked("formula", a * (1 - r**N) / (1 - r), over={r: (0, 1)})
    forms = ["a(r^N - 1)/(r - 1)", "γ P_10 (1 - (βγ)^N)/(1 - β γ₁/γ₂)", "(a - a e^(N ln r))/(1-r)"]
    assert statuses(part, *forms) == ["right"] * 3
    assert statuses(part, "a/(1-r)", "a(1 - r^(N-1))/(1-r)", "a(1+r)") == ["wrong"] * 3
    assert check_entry(part, ["sqrt(r - 0.5)"]).message.startswith("That has no value for some")
    assert statuses(asked("formula", a / 3), "0.333a", "0.3a") == ["unclear", "wrong"]


def test_a_formula_need_hold_only_where_the_author_says():
    assert statuses(asked("formula", sp.Min(a, E)), "a", "E", "min(P_20, a)")[:2] == ["wrong"] * 2
    assert statuses(asked("formula", sp.Min(a, E), where=a < E), "a") == ["right"]
    part = asked("formula", [a / (1 + r), E], given={sp.Symbol("S"): 1 + r})
    assert statuses(part, "a/S, E", "E, a/S") == ["right", "wrong"]
    assert "<code>S</code>" in guidance(part)


def test_the_books_conventions_hold_for_an_answer():
    B, kappa = sp.symbols("B kappa")
    forms = ["log2(1 + a)/2", "B log2(1 + a)/2", "κ ln(1 + a)", "ln(1 + a)"]
    for key in (B * sp.log(1 + a, 2) / 2, kappa * sp.log(1 + a), sp.log(1 + a, 4)):
        assert statuses(asked("formula", key), *forms) == ["right"] * 3 + ["wrong"]


def test_a_value_that_the_question_fixes_holds_for_its_answer():
    forms = ["E/N - a", "E/N - P10/beta", "E/N - a/r", "E/N - P10"]
    part = asked("formula", E / N - a, fixed={r: 1})
    assert statuses(part, *forms) == ["right"] * 3 + ["wrong"]
    assert "<code>r</code>" not in guidance(part)
    assert statuses(asked("formula", E / N - a), *forms) == ["right"] + ["wrong"] * 3


def test_a_formula_may_have_slips_of_its_own():
    part = asked("formula", a / (1 - r), over={r: (0, 1)}, slips={"Sign": a / (1 + r), "No": E})
    assert [check_entry(part, [text]).hint for text in ("a/(r+1)", "E", "a")] == [
        "Sign",
        "No",
        "Hint",
    ]
    assert "<code>E</code>" not in guidance(part)


def test_gamma_upside_down_is_noticed():
    part = asked("formula", E * gamma2 / gamma1)
    assert [check_entry(part, [text]).hint for text in ("E/γ", "Eγ", "E")] == [
        "",
        UPSIDE_DOWN,
        "Hint",
    ]


def test_a_choice():
    options = {"x": True, "y": False, "z": np.True_}
    part = asked("choice", options, several=True, slips={"Not y": "y"})
    verdicts = [check_entry(part, entry)[::2] for entry in ([2, 0], [0], [0, 1], [])]
    assert verdicts == [("right", ""), ("wrong", "Hint"), ("wrong", "Not y"), ("unclear", "")]


@pytest.mark.parametrize(
    ("source", "relay", "status", "words"),
    [
        ("1, 3", "6, 3", "right", "1.5 bits"),
        ("1.004, 3.01", "6.01, 3.01", "right", "1.498 bits"),  # rounding up gains nothing
        ("3, 1", "6, 3", "wrong", "Phase 1: the source has spent 2 more"),
        ("1, 3", "6, 4", "wrong", "1 over its budget"),
        ("1, -1", "6, 3", "wrong", "below zero"),
        ("1, 0.5", "1, 0.5", "wrong", "The optimum has 0.708 more"),
        ("1, 3", "6", "unclear", "Relay's powers: This question takes 2"),
        ("1e200, 3", "6, 3", "unclear", "source's powers is too large"),
    ],
)
def test_a_schedule_is_certified(source, relay, status, words):
    verdict = check_entry(asked("schedule", LINK, solve(LINK)), [source, relay])
    assert verdict.status == status and words in verdict.message


def test_a_schedule_that_is_optimal_but_for_rounding_is_not_told_of_a_better_one():
    verdict = check_entry(asked("schedule", LINK, solve(LINK)), ["1, 2.99", "6, 2.99"])
    assert verdict.message == "Right. It is feasible, and delivers 1.498 bits."


def test_a_schedule_may_have_to_be_infeasible():
    def too_soon(source, relay):
        return not certify(LINK, source, relay).feasible, ""

    part = asked("schedule", LINK, ([3, 1], [6, 3]), judge=too_soon, feasible=False)
    assert [check_entry(part, [p, "6, 3"]).status for p in ("2, 2", "1, 3")] == ["right", "wrong"]


def loss(s):
    return 1 - paper_opt(s).throughput / solve(s).throughput


def loses(s):
    return loss(s) > LEAST_LOSS, f"OPT loses {math.floor(100 * loss(s))} %."


@pytest.mark.parametrize(
    ("entry", "status", "words"),
    [
        (["6", "0.41"], "right", "OPT loses 2 %"),
        (["6", "0.9"], "wrong", "Not yet. OPT loses"),
        (["6", "2"], "unclear", "β must be from 0 to 1"),
        (["6", "-1"], "unclear", "β must be from 0 to 1."),
        (["2.5", "0.4"], "unclear", "whole number"),
        (["9^7", "0.4"], "unclear", "from 1 to 200"),
    ],
)
def test_a_scenario_is_judged_by_a_function_stored_with_all_that_it_reads(entry, status, words):
    part = asked("scenario", Scenario(6, 0.1, 1, 2, 1, 0.4), ["phases", "beta"], loses)
    verdict = check_entry(part, entry)
    assert verdict.status == status and words in verdict.message


def test_a_link_that_carries_nothing_is_called_so():
    part = asked("scenario", Scenario(6, 0.1, 1, 2, 1, 0.4), ["phases", "source_energy"], loses)
    assert "No schedule delivers any data" in check_entry(part, ["1", "0"]).message
    assert "the source's energy P₁₀ must be from 0" in check_entry(part, ["6", "-1"]).message


@pytest.mark.parametrize(
    ("text", "words"),
    [("0", "divides by is zero"), ("-1", "outside the range"), ("1e9", "too large")],
)
def test_a_judges_arithmetic_fails_in_plain_words(text, words):
    def near_one(x):
        return abs(1 / x - math.sqrt(x)) * math.exp(x) < 0.1, ""

    verdict = check_entry(asked("example", {"x": 1}, near_one), [text])
    assert verdict.status == "unclear" and words in verdict.message


def test_no_number_keeps_a_judge_busy(monkeypatch):
    def adds_up(count, terms):
        return sum(terms[0] for _ in range(int(count))) == 6, ""

    monkeypatch.setattr("ehlib.exercises._judging.MAX_STEPS", 1000)
    part, tracer = asked("example", {"n": 3, "x": [2]}, adds_up), sys.gettrace()
    assert "too long a calculation" in check_entry(part, ["9^99", "1"]).message
    assert check_entry(part, ["2", "3"]).status == "right" and sys.gettrace() is tracer


def uses_numpy(x):
    return np.isclose(x, 1), ""


def takes_anything(x):
    return True, ""


def test_a_word_that_starts_as_a_prefix_does_is_quoted_as_typed():
    assert (
        "“million”" in check_entry(asked("number", 1.55e6, unit="bits"), ["1.55 million"]).message
    )


def test_an_author_may_give_a_unit_of_their_own():
    verdicts = statuses(asked("number", 3.0, unit="slots"), "3 slots", "3", "4 slots", "3 s")
    assert verdicts == ["right", "right", "wrong", "unclear"]


@pytest.mark.parametrize(
    ("definition", "options", "words"),
    [
        (["number", math.nan], {}, "must be finite"),
        (["number", 1], {"hint": " "}, "empty hint"),
        (["number", 1.0], {"slips": {"x": 1.001}}, "must differ"),
        (["number", 1], {"bound": "range"}, "for two values"),
        (["number", [1, 2]], {"names": ["x", "x"]}, "2 different names"),
        (["formula", sp.sqrt(1 - r)], {}, "no real value"),
        (["formula", sp.sin(r)], {}, "refuses its solution"),
        (["formula", r], {"where": r > 9}, "too rarely"),
        (["formula", sp.Symbol("gamma") * gamma2], {"fixed": {gamma1: 1}}, "without one of"),
        (["choice", {"x": True, "y": True}], {}, "2 of 2 options"),
        (["choice", {"x": True, "y": False}], {"slips": {"h": "x"}}, "not a wrong option"),
        (["schedule", LINK, ([3, 1], [6, 3])], {}, "not feasible"),
        (["scenario", LINK, ["N"], loses], {}, "no field 'N'"),
        (["example", {"x": 1}, uses_numpy], {}, "reads np, but the page has no numpy"),
        (["example", {"x": 1}, lambda x: (x == 1, "")], {}, "def, not lambda"),
        (["example", {"x": 1}, takes_anything], {}, "refuses none"),
    ],
)
def test_a_faulty_definition_says_what_is_wrong(definition, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        asked(*definition, **options)


@pytest.fixture
def shown(monkeypatch, tmp_path):
    """Whatever is displayed, with nothing yet stored."""
    things = []
    monkeypatch.setattr("IPython.display.display", lambda thing, **_: things.append(thing))
    monkeypatch.setattr(_store, "FOLDER", tmp_path)
    monkeypatch.delenv(STATIC, raising=False)
    return things


def test_a_definition_prints_differently_once_what_is_stored_is_stale(shown):
    def define(value):
        with questions("9.9") as ask:
            ask.number("Prompt", value, hint="Hint")
        return ask.parts

    _store.save("chapter", {"9.9": define(1 / 3)})
    define(1 / 3 + 1e-10), define(0.3334)
    assert ["agrees" in output["text/plain"] for output in shown] == [False, True, False]


def test_a_box_needs_only_what_is_stored(shown):
    with pytest.raises(ValueError, match="no answer box for '9.9'"):
        answer_box("9.9")
    _store.save("chapter", {"9.9": [asked("number", 2)]})
    answer_box("9.9")
    assert repr(shown[0]) == "Answer box for Exercise 9.9" and shown[1]["text/plain"] == NOTE


def test_the_notebooks_box_echoes_escapes_and_clears():
    box = AnswerBox("", [asked("formula", r**2), asked("choice", {"x": False, "y": True})])
    formula, choice = box.parts
    formula.inputs[0].value = "r²"
    assert formula.echoes[0].value == r"read as \({r}^{2}\)"
    formula.inputs[0].value = "<b>"
    formula.button.click()
    assert "“&lt;”" in formula.message.value and not formula.echoes[0].value
    for tick in choice.inputs:
        tick.value = True
    assert [tick.value for tick in choice.inputs] == [False, True]
    box.button.click()
    assert not any([formula.inputs[0].value, formula.message.value, choice.inputs[1].value])


def test_an_authors_text_is_escaped():
    marked = r'&lt;i&gt; <span class="math">\(a&lt;E\)</span> <code>&amp;</code>'
    assert rich("<i> $a<E$ `&`") == marked
