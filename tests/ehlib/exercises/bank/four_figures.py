"""A question worked again by someone who rounds every step to four figures."""

import contextlib
import math
from fractions import Fraction
from itertools import count
from unittest import mock

from ehlib.exercises._bank import link
from ehlib.exercises._bank.dice import Dice, Unsuitable
from ehlib.exercises._bank.questions import model


def to_four(x):
    return f"{float(x):.3e}"


class Rounding(Fraction):
    """A number whose arithmetic keeps four figures."""


def _rounding(operation):
    def rounded(*operands):
        result = operation(*(Fraction(x) if isinstance(x, Rounding) else x for x in operands))
        return Rounding(to_four(result))

    return rounded


for _name in ("add", "radd", "sub", "rsub", "mul", "rmul", "truediv", "rtruediv", "pow", "rpow"):
    setattr(Rounding, f"__{_name}__", _rounding(getattr(Fraction, f"__{_name}__")))


class RoundingDice(Dice):
    def one_of(self, decimals):
        return Rounding(super().one_of(decimals))

    def between(self, *span):
        return Rounding(super().between(*span))


def _bits(snrs):
    return math.log2(float(math.prod(1 + Rounding(snr) for snr in snrs))) / 2, ""


def worked_both_ways(question):
    """Pairs of problems with the same given numbers: one exact, and one worked to four figures."""
    for seed in map(str, count()):
        with contextlib.suppress(Unsuitable):
            exact = question.generate(Dice(seed))
            with mock.patch.object(link, "bits", _bits), mock.patch.object(model, "bits", _bits):
                rounded = question.generate(RoundingDice(seed))
            if rounded.given == exact.given:
                yield exact, rounded
