"""Every question, and the two ways to draw numbers for one.

Each stream of numbers starts with a word that says what it is for. So whatever seed is given to
`for_practice`, it never gives the stream of an exam.
"""

from __future__ import annotations

import contextlib

from ehlib.exercises._bank.dice import Dice, Unsuitable
from ehlib.exercises._bank.problem import BankQuestion, Problem
from ehlib.exercises._bank.questions import (
    counterexamples,
    direct_link,
    model,
    optimum,
    real_units,
    reduction,
    shapes,
)

_MODULES = model, reduction, shapes, counterexamples, optimum, direct_link, real_units
QUESTIONS = {
    found.name: found
    for module in _MODULES
    for found in vars(module).values()
    if isinstance(found, BankQuestion)
}
_TRIES = 100_000


def find(name: str) -> BankQuestion:
    if name not in QUESTIONS:
        raise ValueError(f"there is no question {name!r}. Choose from: {', '.join(QUESTIONS)}")
    return QUESTIONS[name]


def _draw(question: BankQuestion, dice: Dice, regime: str) -> Problem:
    """Try numbers until some suit. The regime comes first, so a rare one is set as often as any."""
    for _ in range(_TRIES):
        with contextlib.suppress(Unsuitable):
            problem = question.generate(dice)
            if problem.regime == regime:
                return problem
    raise RuntimeError(f"{question.name} found no numbers for its regime {regime!r}")


def for_practice(question: BankQuestion, seed: int) -> Problem:
    dice = Dice("practice", question.name, str(seed))
    return _draw(question, dice, dice.choose(question.regimes))


def for_exam(question: BankQuestion, seed: str, versions: int) -> list[Problem]:
    """A problem for each version. To be equally hard they share a regime, but no more."""
    dice = Dice("exam", question.name, seed)
    regime = dice.choose(question.regimes)
    problems: list[Problem] = []
    while len(problems) < versions:
        problem = _draw(question, dice, regime)
        if all(problem.given != other.given for other in problems):
            problems.append(problem)
    return problems
