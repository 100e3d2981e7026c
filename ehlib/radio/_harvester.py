"""Powers in dBm, and a harvester described by its efficiency curve."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from ehlib._model.checks import number, numbers, sequence
from ehlib.radio._arguments import elementwise

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_ROUND_OFF_DB = 1e-9  # a power this close below the floor is on it


def to_dbm(watts: ArrayLike) -> Any:
    """Convert watts to dBm: a number, or an array. No power at all is minus infinity."""
    return elementwise(_dbm, watts=watts)


def to_watts(dbm: ArrayLike) -> Any:
    """Convert dBm to watts: a number, or an array. Minus infinity is no power at all."""
    return elementwise(_watts, dbm=dbm)


def _dbm(watts: float) -> float:
    watts = number("watts", watts, 0)
    return 10 * math.log10(watts) + 30 if watts else -math.inf


def _watts(dbm: float) -> float:
    if isinstance(dbm, Real) and dbm == -math.inf:
        return 0.0
    return 10 ** (number("dbm", dbm, -3000, 3000) / 10 - 3)


@dataclass(frozen=True, init=False)
class Harvester:
    """A radio-frequency harvester whose efficiency depends on the power that reaches it.

    Between the points, efficiency is linear in dBm. Below the first point, the sensitivity
    floor, there is no output. Above the last, the output power stays as it was there.

    Parameters
    ----------
    points
        Two or more pairs of input power (dBm) and efficiency (0 to 1), by rising power; or a
        table with those two columns.
    """

    points: tuple[tuple[float, float], ...]

    def __init__(self, points: Iterable[Sequence[float]]) -> None:
        if not isinstance(points, Iterable):
            raise TypeError(f"points must be (dBm, efficiency) pairs, got {type(points).__name__}")
        if hasattr(points, "shape"):
            points = sequence("points", points, axes=2)
        checked: list[tuple[float, float]] = []
        for i, point in enumerate(points):
            pair = numbers(f"points[{i}]", point)
            if len(pair) != 2:
                raise ValueError(f"points[{i}] must be a (dBm, efficiency) pair, got {pair}")
            level = number(f"the power of points[{i}]", pair[0], -300, 300)
            if checked and level <= checked[-1][0]:
                raise ValueError(
                    f"points must rise in power, but {level!r} dBm follows {checked[-1][0]!r} dBm"
                )
            checked.append((level, number(f"the efficiency of points[{i}]", pair[1], 0, 1)))
        if len(checked) < 2:
            raise ValueError(f"points must hold at least 2 pairs, got {len(checked)}")
        object.__setattr__(self, "points", tuple(checked))

    def output(self, watts: ArrayLike) -> Any:
        """The watts stored when ``watts``, a number or an array, arrive. Never more than that."""
        return elementwise(self._output, watts=watts)

    def _output(self, watts: float) -> float:
        watts = number("watts", watts, 0)
        level = _dbm(watts)
        above = bisect_right(self.points, level + _ROUND_OFF_DB, key=itemgetter(0))
        if above == 0:
            return 0.0
        low, first = self.points[above - 1]
        if above == len(self.points):
            return first * min(watts, _watts(low))
        high, second = self.points[above]
        efficiency = first + (second - first) * max(level - low, 0.0) / (high - low)
        return watts * min(efficiency, 1.0)


#: The Powercast P2110B as its data sheet draws it, at 915 MHz and an output of 1.2 V. The points
#: are rounded from the digitisation in AMBIENT-6G/dataset-harvesters. They are the maker's claim:
#: the unit which that project measured could not charge a 1.2 V store below −5 dBm, which is 7 dB
#: above the floor here. See Chapter 12.
P2110B = Harvester(
    [
        (-12, 0.081),
        (-10, 0.348),
        (-6, 0.551),
        (-3, 0.519),
        (0, 0.594),
        (3, 0.627),
        (8, 0.542),
        (10, 0.481),
    ]
)
