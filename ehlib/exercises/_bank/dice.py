"""Seeded choices that are the same on every machine, and the refusal of awkward numbers."""

from __future__ import annotations

import json
from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import TypeVar

from ehlib.exercises._bank.figures import Real

T = TypeVar("T")
CLEAR = 0.03  # numbers that a verdict compares differ by this share of the greater


class Dice:
    """A stream of choices, fixed by some words. Other words give an unrelated stream.

    Python promises to keep the results of `random()` for a seed, but not those of `choice` or
    `shuffle`. So every choice here is made from `random()`, and every number is exact.
    """

    def __init__(self, *words: str) -> None:
        self._random = Random()
        self._random.seed(json.dumps(words), version=2)

    def choose(self, options: Sequence[T]) -> T:
        return options[int(self._random.random() * len(options))]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return sorted(items, key=lambda _: self._random.random())

    def one_of(self, decimals: str) -> Fraction:
        """One of the numbers in a text such as "0.5 1 2"."""
        return Fraction(self.choose(decimals.split()))

    def between(self, low: float, high: float, step: float = 1) -> Fraction:
        """One of low, low + step, ... up to high."""
        first, last, gap = (Fraction(str(x)) for x in (low, high, step))
        return first + gap * self.choose(range((last - first) // gap + 1))


class Unsuitable(Exception):
    """These numbers make a poor question, so others are drawn."""


def require(*conditions: bool) -> None:
    if not all(conditions):
        raise Unsuitable


def below(x: Real, y: Real) -> bool:
    """Whether x < y. Numbers so close that rounding might decide it are unsuitable."""
    require(abs(float(x - y)) > CLEAR * max(abs(float(x)), abs(float(y))))
    return x < y
