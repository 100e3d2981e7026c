"""The water-filling rules run step by step, for studying what the supplement and the level do."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import accumulate
from math import inf
from operator import sub

from ehlib import plain
from ehlib._model.checks import number, sequence
from ehlib._model.scenario import Scenario, check_scenario
from ehlib._model.schedule import Schedule


def water_fill(floors: Iterable[float], total: float) -> list[float]:
    """Classic water-filling: the powers p that maximise Σ log(floor + p) and add up to ``total``.

    An infinite floor is a dead channel, and gets no power.

    Examples
    --------
    >>> [round(power, 3) for power in water_fill([0.8, 1.0, 1.2], 1)]
    [0.533, 0.333, 0.133]
    """
    total = number("total", total, 0)
    floors = [
        inf if isinstance(floor, float) and floor == inf else number(f"floors[{i}]", floor, 0)
        for i, floor in enumerate(sequence("floors", floors))
    ]
    if min(floors, default=inf) == inf:
        raise ValueError("floors must hold at least one number below infinity, got none")
    lowest = min(floors)  # heights above it keep a small total from being rounded away
    heights = [floor - lowest for floor in floors]
    level = min((total + below) / n for n, below in enumerate(accumulate(sorted(heights)), 1))
    return [max(level - height, 0.0) for height in heights]


def clipped_schedule(scenario: Scenario, supplement: float, level: float) -> Schedule:
    """Follow the clipped water-filling rule for a supplement α and a level w of your choice.

    The relay adds ``supplement`` to its first power. Each phase then has the SNR
    ``gamma2 * level``, or the most that the two batteries allow. With a direct link the relay's
    energy is spent first. The schedule is always feasible, and is optimal for the supplement and
    level that :func:`solve` reports.
    """
    check_scenario(s := scenario)
    alpha = number("supplement", supplement, 0, s.relay_energy)
    w = number("level", level, 0) * (s.gamma_star / s.gamma)
    return plain.schedule(s, alpha, w, "clipped water-filling")


def best_with_supplement(scenario: Scenario, supplement: float) -> Schedule:
    """The best schedule in which the relay's only gift is ``supplement``, in phase 1.

    With too small a supplement, the relay may end with energy unspent. The search runs the rule
    some dozens of times, so this is for study at modest N; :func:`solve` is the fast way.

    Raises
    ------
    ValueError
        If the scenario has a direct link.
    """
    check_scenario(s := scenario)
    if s.gamma_direct:
        raise ValueError(f"gamma_direct must be 0 for best_with_supplement, got {s.gamma_direct!r}")
    alpha, r = number("supplement", supplement, 0, s.relay_energy), s.loop_gain
    e = s.relay_energy - alpha
    if r == 0:
        return clipped_schedule(s, alpha, min(e, s.gamma * s.source_energy) / s.phases)

    def pays(w: float) -> bool:
        """Whether the relay has energy left, and a higher plateau gains what the tail loses."""
        powers = [p for p, _ in plain.rule(s, alpha, w)]
        D = sum([p * (w - p) / (1 / s.gamma2 + p) for p in powers[1:]]) if r < 1 else 0.0
        return reduce(sub, powers, e) > 0 and (1 - r) * D <= r * powers[-1]

    return clipped_schedule(s, alpha, plain.bisect(pays, 0, e))
