"""Judge a schedule, a scenario or another example by its properties.

The kernel and the page's worker both run this. It is given numbers, never typed text. The only
code that it runs is a part's `judge`, which the book's author wrote.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Mapping
from typing import Any

from ehlib import Scenario, certify, solve

MAX_PHASES = 200  # so that no judge keeps the reader waiting
MAX_STEPS = 3_000_000  # lines of Python that a judge may run, whatever numbers it is given
ROUNDING = 5e-3  # a schedule typed to three figures may overspend by this share

# What a reader is told in place of ehlib's own message, which starts with the field's name.
LIMITS = {
    "phases": f"N must be a whole number from 1 to {MAX_PHASES}",
    "source_energy": "the source's energy P₁₀ must be from 0 to 10⁵⁰",
    "relay_energy": "the relay's energy P₂₀ must be from 0 to 10⁵⁰",
    "gamma1": "the gain γ₁ must be positive, from 10⁻⁵⁰ to 10⁵⁰, and not in decibels",
    "gamma2": "the gain γ₂ must be positive, from 10⁻⁵⁰ to 10⁵⁰, and not in decibels",
    "beta": "the harvest fraction β must be from 0 to 1",
    "gamma_direct": "the direct link's gain γ₁′ must be at least 0, and below γ₁",
    "bandwidth": "the bandwidth B must be positive, from 10⁻⁵⁰ to 10⁵⁰",
    "source": "one of the source's powers is too large",
    "relay": "one of the relay's powers is too large",
}


def _ask_author(part: Mapping[str, Any], *arguments: object) -> tuple[bool, str]:
    namespace: dict[str, Any] = {}
    exec(part["judge"]["source"], namespace)
    steps, tracer = 0, sys.gettrace()

    def count(*_: object) -> Any:
        nonlocal steps
        steps += 1
        if steps > MAX_STEPS:
            raise ValueError("they need too long a calculation")
        return count

    sys.settrace(count)
    try:
        passed, sentence = namespace[part["judge"]["name"]](*arguments)
    finally:
        sys.settrace(tracer)
    return bool(passed), str(sentence)


def _trimmed(s: Scenario, source: list[float], relay: list[float]) -> list[list[float]]:
    """The powers, each cut to what its battery holds, so that rounding up gains nothing."""
    battery, budget = s.source_energy, s.relay_energy
    powers: list[list[float]] = [[], []]
    for p1, p2 in zip(source, relay, strict=True):
        p1, p2 = max(min(p1, battery), 0.0), max(min(p2, budget), 0.0)
        battery, budget = battery - p1 + s.beta * p2, budget - p2
        powers[0].append(p1)
        powers[1].append(p2)
    return powers


def _schedule(part: Mapping[str, Any], source: list[float], relay: list[float]) -> tuple[bool, str]:
    scenario = Scenario(**part["scenario"])
    if not part["feasible"]:
        return _ask_author(part, source, relay)
    if broken := certify(scenario, source, relay, tolerance=ROUNDING).violations:
        return False, f"It is not feasible. {broken[0]}"
    source, relay = _trimmed(scenario, source, relay)
    found = certify(scenario, source, relay)
    sentence = f"It is feasible, and delivers {found.throughput:.4g} bits."
    if found.gap > ROUNDING * found.upper_bound:  # a smaller gap may be the rounding's alone
        sentence += f" The optimum has {found.gap:.3g} more."
    if found.throughput < part["reach"]:
        return False, f"{sentence} You need {part['reach'] - found.throughput:.3g} more."
    if part["judge"]:
        passed, remark = _ask_author(part, source, relay)
        return passed, f"{sentence} {remark}".strip()
    return True, sentence


def _scenario(part: Mapping[str, Any], values: list[list[float]]) -> tuple[bool, str]:
    changes = {name: value for name, (value,) in zip(part["free"], values, strict=True)}
    if changes.get("phases", 1) > MAX_PHASES:
        raise ValueError(LIMITS["phases"])
    scenario = Scenario(**(part["scenario"] | changes))
    try:
        return _ask_author(part, scenario)
    except ZeroDivisionError:
        if solve(scenario).throughput:
            raise
        return False, "No schedule delivers any data on that link, so there is nothing to compare."


def _reason(error: Exception) -> str:
    """Why a judge failed, in the book's terms. An author's own ValueError is in them already."""
    if field := re.match(r"(\w+)(\[\d+\])? must be", str(error)):
        return LIMITS.get(field[1], str(error))
    if isinstance(error, ZeroDivisionError):
        return "a quantity that the question divides by is zero for them"
    if isinstance(error, OverflowError):
        return "they are too large"
    if type(error) is ValueError and not re.match("math domain|expected a", str(error)):
        return str(error)
    return "they are outside the range that the question has in mind"


def judge(part: Mapping[str, Any], values: list[list[float]]) -> tuple[str, str]:
    """The status and the message for these numbers, which are a list for each field."""
    try:
        if part["kind"] == "schedule":
            passed, sentence = _schedule(part, *values)
        elif part["kind"] == "scenario":
            passed, sentence = _scenario(part, values)
        else:
            pairs = zip(part["fields"], values, strict=True)
            passed, sentence = _ask_author(part, *(v if f["is_list"] else v[0] for f, v in pairs))
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        return "unclear", f"These values cannot be judged: {_reason(error)}."
    return ("right", f"Right. {sentence}".strip()) if passed else ("wrong", f"Not yet. {sentence}")


def judge_json(request: str) -> str:
    """`judge`, for the page."""
    part, values = json.loads(request)
    return json.dumps(judge(part, [[float(x) for x in field] for field in values]))
