"""Problem (9.1): the optimum with no direct link. ``ehlib._fast`` defines the symbols and units.

By Theorem 9.1 the optimum is p_j = min(w, c_j), for a seed v and a level w that meet two
conditions::

    α + Σ_j min(w, c_j) = E        (9.6), the budget condition
    D ≤ v, and D = v if α > 0      (9.7), the supplement condition

The one unknown is c = v g, the lowest ceiling after phase 1. It fixes α and every other ceiling, so
(9.6) gives w. ``ramp`` and ``tail`` each say how, and ``break_even`` searches for the c that meets
(9.7). Start reading at ``clipped_water_filling``, at the end.
"""

from __future__ import annotations

from collections.abc import Callable
from math import asinh, exp, log, log1p, sqrt
from typing import NamedTuple

from ehlib._model.schedule import Run
from ehlib._numerics.geometric import fill, samples, series
from ehlib._numerics.roots import descend

_EVEN = asinh(1.0)  # asinh(√(D/v)) where the supplement breaks even


class Plan(NamedTuple):
    """An optimum of all N phases, in the solver's units.

    Attributes
    ----------
    runs
        The powers of the phases, in order. The relay's leave out the supplement.
    mu
        μ, the price of the relay's energy.
    alpha
        α, the supplement.
    regime
        The schedule's shape, by one of the names that ``Optimum.regime`` lists.
    """

    runs: list[Run]
    mu: float
    alpha: float
    regime: str


def D(c: float, ln_g: float, k: int, w: float) -> float:
    """Return the dividend of the seed, (9.4): Σ x (w − x)/(1 + x) over x = c, c g, …, c g^(k−1).

    A unit more of supplement lifts the clipped phases, which earns m(w) D/v, and it costs m(w). So
    it pays while D > v.

    Parameters
    ----------
    c
        The lowest ceiling after phase 1.
    ln_g
        The logarithm of g, the ratio of neighbouring ceilings.
    k
        How many phases after the first are clipped.
    w
        The level.

    Examples
    --------
    The four phases that Chapter 9 does by hand have the ceilings 0.2 and 0.4 below a level of 0.5:

    >>> round(D(c=0.2, ln_g=log(2), k=2, w=0.5), 3)
    0.079
    """
    total = 0.0
    for x, weight in samples(c, ln_g, k):
        total += weight * x * (w - x) / (1 + x)
    return total


def least_ceilings(N: int, E: float, r: float) -> tuple[float, float]:
    """Return two lower limits on c, for N phases, the budget E and the loop gain r > 0.

    The first is the c at which every phase is clipped and the budget is only just spent. Lower
    ceilings could not hold it. By (9.3) and (9.6)::

        c = E max(r, 1) / (1 + g + … + g^(N−1)).

    With many phases that is too small for a float. So the second is a floor, at most 1e-20 E, at
    which a search may stop instead.
    """
    return E * max(r, 1) / series(abs(log(r)), N), E * min(r * 1e-60, 1e-20)


def break_even(
    N: int, E: float, r: float, pour: Callable[[float], tuple[int, float]], low: float, high: float
) -> tuple[float, int, float]:
    """Return the lowest ceiling c, the count k and the level w that meet both (9.6) and (9.7).

    The search moves c down from ``high`` until D = v. It may first reach ``low``, where there is no
    supplement left to take away, or a limit from ``least_ceilings``. If it stops where every phase
    is clipped, any higher level gives the same schedule. It then returns the w at which D = v,
    which is W(v) of (9.8), because the prices need that one.

    Parameters
    ----------
    N, E, r
        The number of phases, the relay's budget and the loop gain.
    pour
        Solves (9.6): given a trial c, it returns k and w.
    low
        The c at which α = 0. It is negative if the source cannot do without a supplement.
    high
        The c that is equal to its own level. No phase after the first is clipped there, so D = 0.
    """
    ln_g, g = abs(log(r)), r if r > 1 else 1 / r

    def excess(c: float) -> float:  # the sign of D − v, on a scale that is near linear
        k, w = pour(c)
        ratio = D(c, ln_g, k, w) / c * g  # D/v
        return asinh(sqrt(ratio)) - _EVEN if ratio > 0 else -_EVEN

    corner, floor = least_ceilings(N, E, r)
    c = max(low, corner, floor)
    if c < high and r != 1:
        # The first step down, in ln c, aims a little past the root. It sets only the speed.
        stride = ln_g + 2 * log1p(sqrt(2 * ln_g * (1 + 1 / high)))
        c = descend(excess, high, -_EVEN, c, stride)[0]
    k, w = pour(c)
    if c == corner:  # every phase is clipped, so w rises to W(v)
        k = N - 1
        slope = sum([weight * x / (1 + x) for x, weight in samples(c, ln_g, k)])  # ∂D/∂w
        w += max(c / g - D(c, ln_g, k, w), 0.0) / slope
    return c, k, w


def ramp(N: int, a: float, E: float, r: float) -> Plan:
    """Return the optimum for r ≥ 1: a clipped phase 1, a ramp of k phases, and a plateau.

    The powers are p = (a;  c, c r, …, c r^(k−1);  w, …, w), with c = r (a + α). The relay sends
    a + α = c/r in phase 1, so the other phases share E − c/r. By (9.11), μ = m(w).

    Parameters
    ----------
    N, a, E, r
        The number of phases, the source's energy, the relay's budget and the loop gain.
        N must be at least 2, and the source too poor for the equal split.
    """
    ln_g, low = log(r), r * a

    def pour(c: float) -> tuple[int, float]:
        return fill(c, ln_g, N - 1, E - c / r)

    c, k, w = break_even(N, E, r, pour, low, E / (N - 1 + 1 / r))
    runs = [Run(1, a, a), Run(k, c, c, r), Run(N - 1 - k, w, w)]
    return Plan(runs, 1 / (1 + w), (c - low) / r, "ramp")


def tail(N: int, a: float, E: float, r: float) -> Plan:
    """Return the optimum for 0 < r < 1: phase 1, a plateau, and a tail of k phases.

    The powers are p = (min(w, a);  w, …, w;  c g^(k−1), …, c g, c), with c = v/r. If phase 1 is
    clipped, the other phases share r (E − c). If it is on the plateau, all N share a + r (E − c).
    By (9.10) and (9.12), μ = m(w) (1 − (1 − r) D/v). With a supplement D = v, so that is r m(w).

    Parameters
    ----------
    N, a, E, r
        The number of phases, the source's energy, the relay's budget and the loop gain.
        N must be at least 2, and the source too poor for the equal split.
    """
    ln_g, low = -log(r), (a - (1 - r) * E) / r
    high = max(r * E / (N - 1 + r), (a + r * E) / (N + r))

    def pour(c: float) -> tuple[int, float]:
        if high < a:  # phase 1 may be on the plateau too
            k, w = fill(c, ln_g, N - 1, r * (E - c) + a, free=1)
            # It is, if the source can afford the level, or the highest power of a whole tail.
            if w <= a or (k == N - 1 and c * exp(ln_g * (k - 1)) <= a):
                return k, min(w, a)
        return fill(c, ln_g, N - 1, r * (E - c))

    c, k, w = break_even(N, E, r, pour, low, high)
    first, top = min(w, a), c * exp(ln_g * (k - 1))
    runs = [Run(1, first, first), Run(N - 1 - k, w, w), Run(k, top, top, r)]
    share = max(1 - (1 - r) * D(c, ln_g, k, w) / c / r, r) if c == low else r  # μ/m(w), by (9.12)
    return Plan(runs, share / (1 + w), r * (c - low), "tail")


def clipped_water_filling(N: int, a: float, E: float, r: float) -> Plan:
    """Return the optimum of problem (9.1).

    It is the equal split p_j = E/N if the source can afford that. By Remark 1 it can when::

        a − max(1 − r, 0) E ≥ min(r, 1) E/N.

    Failing that, if N = 1 or r = 0, no harvest can be used. Then p_j = a/N, and the relay has
    energy to spare, so μ = 0. Any other optimum is a ramp or a tail.

    Parameters
    ----------
    N, a, E, r
        The number of phases, the source's energy, the relay's budget and the loop gain.

    Examples
    --------
    The four phases that Chapter 9 does by hand:

    >>> plan = clipped_water_filling(N=4, a=0.9, E=1.6, r=0.5)
    >>> [round(run.relay * run.ratio**i, 9) for run in plan.runs for i in range(run.phases)]
    [0.5, 0.5, 0.4, 0.2]
    """
    w = E / N
    if a * (1 + 1e-15) - max(1 - r, 0) * E >= min(r, 1) * w:  # Remark 1, allowing for rounding
        return Plan([Run(N, w, w)], 1 / (1 + w), 0.0, "equal")
    if N == 1 or r == 0:
        return Plan([Run(N, a / N, a / N)], 0.0, 0.0, "source-limited")
    return ramp(N, a, E, r) if r >= 1 else tail(N, a, E, r)
