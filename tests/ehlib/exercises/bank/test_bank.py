"""Every question of the bank, on 200 seeds."""

import hashlib
import math
import re
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from pytest import approx

from ehlib.exercises._bank.catalogue import QUESTIONS, for_exam, for_practice
from ehlib.exercises._bank.figures import n
from ehlib.exercises._bank.formula_sheet import FORMULA_SHEET
from ehlib.exercises._bank.problem import MARKS, Number
from tests.support.contents import ROOT

from . import by_ehlib

SEEDS = range(200)
each_question = pytest.mark.parametrize("name", QUESTIONS)


@cache
def problems(name):
    return [for_practice(QUESTIONS[name], seed) for seed in SEEDS]


def answers(problem):
    return {answer.key: answer.value for part in problem.parts for answer in part.answers}


def items(value):
    return value if isinstance(value, list) else [value]


def solved_by_ehlib(name, given):
    def as_float(x):
        return list(map(float, x)) if isinstance(x, list) else x if isinstance(x, int) else float(x)

    return getattr(by_ehlib, name.replace("-", "_"))({k: as_float(x) for k, x in given.items()})


def asked(problem):
    return " ".join([*problem.stem, *(part.task for part in problem.parts)])


def worked(problem):
    return " ".join(step.text for part in problem.parts for step in part.steps)


@pytest.mark.slow
@each_question
def test_the_answers_and_the_regime_are_those_that_ehlib_finds(name):
    # The questions in real units give the speed of light and the noise to four figures.
    tolerance = 2e-4 if QUESTIONS[name].chapter == "12-real-units" else 1e-5
    for problem in problems(name):
        ours = answers(problem) | {"regime": problem.regime}
        theirs = solved_by_ehlib(name, problem.given)
        assert ours.keys() == theirs.keys()
        for key, value in ours.items():
            if isinstance(value, str):
                assert value == theirs[key], (key, asked(problem))
            else:
                wanted = approx(
                    np.array(value, dtype=float),
                    rel=tolerance,
                    abs=0 if all(items(value)) else 1e-7,
                )
                assert theirs[key] == wanted, (key, asked(problem))


# The given number that is moved, to see whether a verdict was nearly a tie.
NUDGED = {"water-filling": "energy", "link-budget": "d1"}


@pytest.mark.slow
@each_question
def test_no_verdict_turns_on_rounding(name):
    key = NUDGED.get(name, "source_energy")
    for seed, problem in enumerate(problems(name)):
        factor = Fraction(1003 if seed % 2 else 997, 1000)
        theirs = solved_by_ehlib(name, problem.given | {key: factor * problem.given[key]})
        verdicts = {k: x for k, x in answers(problem).items() if isinstance(x, str | int)}
        assert verdicts | {"regime": problem.regime} == {
            k: theirs[k] for k in [*verdicts, "regime"]
        }


@each_question
def test_every_regime_is_reached_and_the_numbers_seldom_repeat(name):
    regimes, reached = QUESTIONS[name].regimes, Counter(p.regime for p in problems(name))
    assert len(regimes) >= 2 and set(reached) == set(regimes)
    assert min(reached.values()) >= len(SEEDS) / len(regimes) / 2
    assert len({asked(problem) for problem in problems(name)}) >= 180


@each_question
def test_the_numbers_suit_a_calculator(name):
    for problem in problems(name):
        for value in (x for given in problem.given.values() for x in items(given)):
            assert Fraction(f"{float(value):.4g}") == value, asked(problem)
            if QUESTIONS[name].chapter != "12-real-units" and value:  # those change their units
                assert n(value) in asked(problem)
        for value in answers(problem).values():
            if not isinstance(value, str):  # no answer is lost beside its neighbours
                sizes = [abs(x) for x in items(value) if x]
                assert not sizes or name == "real-bits" or min(sizes) > max(sizes) / 1000


@each_question
def test_the_marks_add_up_and_the_solution_states_each_answer(name):
    outlines = set()
    for problem in problems(name):
        earned = Counter(step.earns for part in problem.parts for step in part.steps)
        assert earned.total() == MARKS and earned["method"] >= 3
        outlines.add(
            tuple((len(part.steps), *(a.label for a in part.answers)) for part in problem.parts)
        )
        for part in problem.parts:
            working = " ".join(step.text for step in part.steps)
            for answer in part.answers:
                if isinstance(answer, Number):
                    assert all(n(x) in working for x in items(answer.value) if x), working
                else:
                    assert answer.value in answer.options
    assert len(outlines) == 1  # so neither the marks nor the boxes give the regime away


def calculated(tex):
    """What a calculator makes of some TeX, or None if it is not one sum of plain numbers."""
    text = re.sub(r"([\d.]+) \\times 10\^\{(-?\d+)\}", r"\1e\2", tex.replace(r"\tfrac12", "0.5"))
    text = re.sub(r" \\log_\{?(\d+)\}?", r" * log\1", text).replace(r"\times", "*")
    text = text.replace("^", "**").replace("{", "(").replace("}", ")")
    if re.fullmatch(r"([-+*/(). \d]|\de|log)+", text):
        return eval(text, {"log2": math.log2, "log10": math.log10})


def test_the_calculator_reads_tex():
    assert calculated(r"\tfrac12 \log_2(2 \times 2^3)") == 2
    assert calculated(r"1 + (4 \times 10^{-3})/10^{-3}") == approx(5)
    assert calculated(r"2v + 1") is None


@each_question
def test_each_printed_sum_comes_to_its_printed_result(name):
    checked = 0
    for problem in problems(name):
        for formula in re.findall(r"\$([^$]+)\$", worked(problem)):
            terms = re.split(r" ([=<>]) ", formula)
            for left, sign, right in zip(terms[::2], terms[1::2], terms[2::2], strict=False):
                x, y = calculated(left), calculated(right)
                if x is not None and y is not None:
                    assert {"=": x == approx(y, rel=4e-3, abs=0), "<": x < y, ">": x > y}[sign], (
                        formula
                    )
                    checked += 1
    assert checked >= len(SEEDS)


def by_the_sheet(row, symbol, values):
    """What the formula for a symbol in a row of the sheet comes to, with these values put in."""
    (tex,) = re.findall(rf"\${re.escape(symbol)} = ([^$]+)\$", FORMULA_SHEET[row])
    for written, value in values.items():
        tex = tex.replace(written, value)
    return calculated(tex)


def test_the_sheets_throughput_gives_the_answer_with_and_without_a_bandwidth():
    for problem in problems("battery"):
        rates = (
            by_the_sheet("Throughput", "C", {r"\sum_j ": "", r"\mathrm{SNR}_j": str(snr)})
            for snr in answers(problem)["snr"]
        )
        assert sum(rates) == approx(answers(problem)["bits"])
    for problem in problems("real-bits"):
        given, found = problem.given, answers(problem)
        values = {"B": f"{given['bandwidth']} * ", "T": f"{given['slot']} * "}
        values |= {r"\sum_j": str(given["phases"]), r"\mathrm{SNR}_j": f"{found['snr']:f}"}
        assert by_the_sheet("Real units", "C", values) == approx(found["bits"], rel=1e-5)


def test_the_sheets_beta_gives_the_answers_in_real_units():
    def beta(problem, decibels):
        values = {r"\eta": f"{problem.given['eta']} *", "|h_1|^2": f"10^({decibels}/10)"}
        return by_the_sheet("Real units", r"\beta", values)

    for problem in problems("link-budget"):
        assert beta(problem, answers(problem)["gains"][0]) == approx(answers(problem)["beta"])
    for problem in problems("real-bits"):
        given = problem.given
        harvest = beta(problem, -given["loss1"]) * given["relay_energy"]
        assert 1 + harvest / given["source_energy"] == approx(answers(problem)["bound"])


# The book's own words, which a candidate can learn only from the paper.
ON_THE_SHEET = (
    "dBi, dBm, equal split, forwarding power, loop gain, marginal value, matched, noise figure, "
    "OPT, plateau, power gain, price, ramp, relay’s scale, slack, supplement, tail, tidy, tight"
)
IN_THE_QUESTION = (
    r"ceiling|clipped|dividend|seed|threshold|GRE|EQ|(?:Proposition|Remark|Theorem) \d|"
    r"[ar]\^\*|\\(?:delta|lambda|Lambda|mu)"
)


def test_the_sheet_has_the_words_that_questions_share():
    sheet = " ".join(FORMULA_SHEET.values())
    assert not [word for word in ON_THE_SHEET.split(", ") if word not in sheet]


@each_question
def test_no_mark_rests_on_a_name_that_the_question_does_not_print(name):
    for problem in problems(name):
        used = set(re.findall(IN_THE_QUESTION, worked(problem)))
        assert used <= set(re.findall(IN_THE_QUESTION, asked(problem)))


def test_the_bank_covers_the_papers_claims_and_names_real_chapters():
    titles = " ".join(question.title for question in QUESTIONS.values())
    assert all(f"(Proposition {k})" in titles for k in (1, 2, 3, 4))
    assert all(f"(Remark {k})" in titles for k in (1, 2, 3))
    assert all((ROOT / "book" / f"{q.chapter}.ipynb").is_file() for q in QUESTIONS.values())


@each_question
def test_versions_share_a_regime_but_no_numbers(name):
    versions = for_exam(QUESTIONS[name], "versions", 26)
    assert len({problem.regime for problem in versions}) == 1
    assert len({asked(problem) for problem in versions}) == 26
    assert for_exam(QUESTIONS[name], "versions", 2) == versions[:2]


def test_practice_with_an_exams_seed_does_not_show_the_exam():
    for question in QUESTIONS.values():
        assert for_practice(question, 2026).given != for_exam(question, "2026", 1)[0].given


# A lecturer's seed must go on giving the same numbers. These record them; they check no answer.
SET_BY_A_SEED = {
    "battery": "3294f516",
    "simple-rules": "9cc70e9c",
    "water-filling": "795162f3",
    "leftover": "9fa69bff",
    "tidying": "475aa504",
    "prices": "e0ac8110",
    "equal-split": "c09a9298",
    "thresholds": "72f963c2",
    "ramp": "1e8c80f4",
    "step": "f9b3509b",
    "middle-phases": "254c5390",
    "first-phase": "a48debbb",
    "ceilings": "6400e997",
    "level": "f85988ad",
    "substitution": "5a7222fe",
    "two-routes": "e4734959",
    "link-budget": "055022fb",
    "real-bits": "a604f00c",
}


@each_question
def test_a_seed_gives_the_numbers_that_it_always_has(name):
    drawn = (for_exam(QUESTIONS[name], f"seed-{i}", 2) for i in range(10))
    numbers = [sorted(map(str, problem.given.items())) for pair in drawn for problem in pair]
    assert hashlib.sha256(str(numbers).encode()).hexdigest()[:8] == SET_BY_A_SEED[name]
