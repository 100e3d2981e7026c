"""What a question is made of. All its text is plain, with $TeX$ between dollar signs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ehlib.exercises._bank.dice import Dice
from ehlib.exercises._bank.figures import Real

MARKS = 10  # for every question, whatever its numbers


class MarkedStep(NamedTuple):
    """A step of a worked solution, which earns one mark."""

    earns: str  # "method", "answer" or "reason"
    text: str
    aside: str = ""  # worth knowing, but not asked for

    @property
    def printed(self) -> str:
        return f"{self.text} (Not needed for the mark: {self.aside})" if self.aside else self.text


class Number(NamedTuple):
    """A number or a list that an answer box asks for. An `int` must be given exactly."""

    key: str  # its name in the tests
    label: str
    value: Real | Sequence[Real]
    unit: str = ""
    tolerance: float | None = None  # if three significant figures are too many to ask for
    bound: str = ""  # this, `names` and `terms` are as for `ask.number`
    names: Sequence[str] = ()
    terms: Sequence[Real] = ()


class Pick(NamedTuple):
    """A verdict that an answer box asks for. On paper the options are not shown."""

    key: str
    label: str
    value: str
    options: Sequence[str]


def yes_or_no(key: str, label: str, is_so: bool) -> Pick:
    return Pick(key, label, "Yes" if is_so else "No", ["Yes", "No"])


@dataclass
class Task:
    """One lettered part: its task, what its boxes ask for, and its worked solution."""

    task: str
    answers: Sequence[Number | Pick]
    hint: str
    steps: list[MarkedStep] = field(default_factory=list)

    def method(self, text: str) -> None:
        self.steps.append(MarkedStep("method", text))

    def answer(self, text: str, aside: str = "") -> None:
        self.steps.append(MarkedStep("answer", text, aside))

    def reason(self, text: str, aside: str = "") -> None:
        self.steps.append(MarkedStep("reason", text, aside))


@dataclass
class Problem:
    """A question with one set of numbers."""

    regime: str  # which way the solution goes. A student is not told
    given: dict[str, Any]  # the numbers in the text, from which the tests work the answers afresh
    stem: list[str]  # the paragraphs before the first part
    parts: list[Task] = field(default_factory=list)

    def part(self, task: str, *answers: Number | Pick, hint: str = "") -> Task:
        self.parts.append(Task(task, answers, hint))
        return self.parts[-1]


Generator = Callable[[Dice], Problem]


class BankQuestion(NamedTuple):
    """A generator of problems, and what is the same for all of them."""

    name: str
    chapter: str  # the notebook that teaches it, such as "05-equal-split"
    title: str
    regimes: Sequence[str]
    generate: Generator

    @property
    def chapter_number(self) -> int:
        return int(self.chapter.partition("-")[0])


def question(
    chapter: str, title: str, regimes: Sequence[str]
) -> Callable[[Generator], BankQuestion]:
    """Make a generator into a question, which is named after it."""
    return lambda make: BankQuestion(make.__name__.replace("_", "-"), chapter, title, regimes, make)
