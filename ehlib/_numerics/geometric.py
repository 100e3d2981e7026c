"""Sums over a geometric run, without visiting each of its terms.

A run is the ``count`` terms first, first·g, first·g², …. Its ratio g is always given as its
``growth``, ln g, which keeps full precision when g is within 1e-12 of 1. So 3, 6, 12 is the run
with first = 3, growth = ln 2 and count = 3.
"""

from __future__ import annotations

from math import ceil, exp, expm1, log

MAX_EXPONENT = 690.0  # exp() of this is finite, with room for a factor of 1e7

# The eight-point Gauss-Legendre rule on (0, 1), from its positive nodes and weights on (−1, 1).
_NODES = 0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363
_WEIGHTS = 0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763
_GAUSS = [((1 + s * x) / 2, w / 2) for x, w in zip(_NODES, _WEIGHTS, strict=True) for s in (-1, 1)]

# Euler-Maclaurin: weights at 1/2, 3/2, ... either side of an integral's end that make it a sum.
_ENDS = [n / 122624409600 for n in (7080838098, -857741268, 144638580, -19017003, 1295803)]
_SHORT_ENDS = [291 / 5760, -17 / 5760]


def series(growth: float, count: int) -> float:
    """Return 1 + g + … + g^(count − 1), for g = exp(growth).

    The largest term is capped at exp(MAX_EXPONENT), so a huge sum comes out too low, but finite.
    """
    if growth == 0 or count < 2:
        return count
    return exp(min(max(growth, 0) * (count - 1), MAX_EXPONENT)) * (
        expm1(-abs(growth) * count) / expm1(-abs(growth))
    )


def fill(low: float, growth: float, slots: int, energy: float, free: int = 0) -> tuple[int, float]:
    """Pour energy into slots, to one level except where a slot's ceiling is lower.

    Parameters
    ----------
    low, growth
        The ceilings are low, low·g, low·g², …, for g = exp(growth). They must not fall.
    slots
        How many slots have a ceiling.
    energy
        How much there is to pour.
    free
        How many more slots have none. If this is 0, the highest ceiling is ignored, so that there
        is always a slot to take what is left.

    Returns
    -------
    full, level
        How many slots are filled to their ceilings, and the level in all the others. So
        energy = low (1 + g + … + g^(full − 1)) + (slots + free − full) level.

    Examples
    --------
    Pour 10 under the ceilings 1, 2, 4 and 8. Two slots fill up, and the other two share 7:

    >>> full, level = fill(low=1, growth=log(2), slots=4, energy=10)
    >>> full, round(level, 9)
    (2, 3.5)
    """
    width, most = slots + free, slots if free else slots - 1
    full, level = 0, energy / width
    while level > low:
        # Slots capped below the level are full, and their overflow raises it: Newton's method.
        height = log(level / low)
        below = most if height >= growth * most else ceil(height / growth)
        if below <= full:
            break
        full, top = below, low * exp(growth * (below - 1))
        held = top * expm1(-growth * full) / expm1(-growth) if growth else low * full
        level = max((energy - held) / (width - full), top)  # rounding could leave it lower
    return full, level


def samples(first: float, growth: float, count: int) -> list[tuple[float, float]]:
    """Return pairs (x, weight) for which Σ weight · f(x) is f summed over a run, to about 1e-13.

    ``f`` must be smooth like log(1 + x) or x/(1 + x), and vanish at 0. A short or steep run is
    listed term by term, each with the weight 1. A long, gentle one is treated as an integral over
    the term's index, by the Gauss-Legendre rule on a few panels. The Euler-Maclaurin corrections at
    its two ends then turn that integral into the sum, and some of their weights are negative.

    Parameters
    ----------
    first, growth, count
        The run: first · exp(growth · i), for i from 0 to count − 1. It may rise or fall.

    Examples
    --------
    Sixteen pairs stand for a million terms that rise from 1 to e. Here f(x) = x:

    >>> pairs = samples(first=1, growth=1e-6, count=10**6)
    >>> len(pairs), round(sum(weight * x for x, weight in pairs))
    (16, 1718281)
    """
    if growth < 0:  # drop the part of a falling run that is too small to count
        count = min(count, int(min((log(max(first, 1.0)) + 42) / -growth, count)) + 1)
    ends = _ENDS if abs(growth) > 0.01 else _SHORT_ENDS
    if count <= 4 * len(ends) + len(_GAUSS) or abs(growth) > 0.15:
        return [(first * exp(growth * i), 1.0) for i in range(count)]
    panels = max(ceil(abs(growth) * count / 1.8), 1)
    width = count / panels
    start = first * exp(-growth / 2)
    pairs = [
        (start * exp(growth * width * (panel + node)), width * weight)
        for panel in range(panels)
        for node, weight in _GAUSS
    ]
    stop = start * exp(growth * count)
    for i, weight in enumerate(ends):
        shift = exp(growth * (i + 0.5))
        pairs += (stop / shift, weight), (stop * shift, -weight)
        pairs += (start * shift, weight), (start / shift, -weight)
    return pairs
