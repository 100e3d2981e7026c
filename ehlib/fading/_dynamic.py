"""Bellman's equation on a grid of the two batteries. Values are in nats, with no bandwidth."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ehlib._model.checks import number, whole
from ehlib._model.progress import with_bar
from ehlib._model.schedule import BITS_PER_NAT
from ehlib.fading._channel import Channel, faded
from ehlib.fading._laws import outcomes
from ehlib.fading._simulation import Situation

if TYPE_CHECKING:
    from ehlib._model.schedule import Array

_GOLDEN = (math.sqrt(5) - 1) / 2
_SECTIONS = 10  # steps of a golden-section search while the tables are filled
_ZOOMS, _GAPS = 3, 14  # the search when the policy is asked
_TRIALS = np.linspace(0, 1, _GAPS + 1)
_MOST_OUTCOMES = 64  # of one hop
_MOST_WORK = 100_000_000
_LEAST_PAIRS = 10  # with fewer pairs of fades, the tables' memory is the limit and not the time


class DynamicProgramme:
    """The best causal policy for a channel, to the accuracy of a grid. Use it as any policy.

    Making it works backwards from the last phase, and tabulates what every pair of batteries is
    worth. The policy then balances each phase's bits against the worth of what it leaves. It
    uses the phase's true gains, whatever the grid.

    Parameters
    ----------
    channel
        The link, and how it fades. A list of fades may hold at most 64 different values.
    grid
        The number of levels of each battery. They crowd towards zero.
    levels
        The number of fades that stand for a Rayleigh or Rician hop.
    single_supplement
        Whether to allow a supplement in phase 1 only, as Proposition 2 would.
    progress
        Whether to show a progress bar once the tables have taken two seconds.

    Raises
    ------
    ValueError
        If the work would exceed 10⁸ steps, which take a minute or two. It is the phases, times
        ``grid`` squared, times the pairs of the two hops' fades (counted as at least 10).
    """

    def __init__(
        self,
        channel: Channel,
        *,
        grid: int = 24,
        levels: int = 6,
        single_supplement: bool = False,
        progress: bool = True,
    ) -> None:
        if not isinstance(channel, Channel):
            raise TypeError(f"channel must be a Channel, got {type(channel).__name__}")
        grid, levels = whole("grid", grid, 2, 256), whole("levels", levels, 1, _MOST_OUTCOMES)
        s = self._scenario = channel.scenario
        self._last_supplement = 1 if single_supplement else s.phases
        (first, self._chances1), (second, self._chances2) = (
            outcomes(law, levels) for law in (channel.first_hop, channel.second_hop)
        )
        if (count := max(len(first), len(second))) > _MOST_OUTCOMES:
            raise ValueError(
                f"a hop may have at most {_MOST_OUTCOMES} different fades, got {count:,}"
            )
        work = s.phases * grid**2 * max(len(first) * len(second), _LEAST_PAIRS)
        if work > _MOST_WORK:
            raise ValueError(
                f"a dynamic programme may take at most {_MOST_WORK:,} steps, and this needs "
                f"{work:,}; lower grid ({grid}) or levels ({levels}), or use fewer phases"
            )
        self._gains = gamma1, gamma2, beta = faded(s, first, second)

        # The source can never hold more than the first, nor use more than the second.
        most = s.source_energy + beta.max() * s.relay_energy
        useful = s.relay_energy * gamma2.max() / gamma1[gamma1 > 0].min(initial=s.gamma1)
        top = min(most, useful) or 1 / s.gamma1
        share = min(top * s.gamma1, s.relay_energy * s.gamma2 or 1.0) / s.phases  # a typical SNR
        self._source = _ladder(share / s.gamma1, top, grid)
        self._relay = _ladder(share / s.gamma2, s.relay_energy or 1 / s.gamma2, grid)

        self._tables = {s.phases + 1: _Table(self._source, self._relay, np.zeros((grid, grid)))}
        for phase in with_bar(range(s.phases, 0, -1), s.phases, progress):
            self._tables[phase] = self._step_back(phase)

    def value(self, phase: int, source_battery: float, relay_battery: float) -> float:
        """The bits expected from this phase on, before its gains are seen, read from the grid.

        A coarse ``grid`` tends to understate them, and few ``levels`` to overstate them. The
        policy suffers far less from either: to measure it, use :func:`compare`.
        """
        s = self._scenario
        table = self._tables[whole("phase", phase, 1, s.phases + 1)]
        source = number("source_battery", source_battery, 0)
        relay = number("relay_battery", relay_battery, 0, s.relay_energy)
        return s.bandwidth * BITS_PER_NAT * float(table(source, relay))

    def __call__(self, now: Situation) -> tuple[float, float]:
        if now.scenario != self._scenario:
            raise ValueError("this dynamic programme was made for another scenario")
        if now.phases_left == 1:
            return now.matched(math.inf)
        table = self._tables[now.phase + 1]
        most = min(now.gamma1 * now.source_battery, now.gamma2 * now.relay_battery)
        most1, most2 = now.matched(most)
        allowed = now.beta > 0 and now.phase <= self._last_supplement
        room = self._source[-1] / now.beta if allowed else 0.0

        # Try a mesh of shares of the greatest SNR and supplement, and close in on the best.
        low, width = [0.0, 0.0], [1.0, 1.0]  # of the two shares' square roots
        for _ in range(_ZOOMS):
            sent = (low[0] + width[0] * _TRIALS[:, None]) ** 2
            relay = sent * most2
            spare = np.minimum(np.maximum(now.relay_battery - relay, 0.0), room)
            relay = relay + (low[1] + width[1] * _TRIALS) ** 2 * spare
            kept = now.source_battery - sent * most1 + now.beta * relay
            worth = np.log1p(sent * most) + table(kept, now.relay_battery - relay)
            i, k = divmod(int(worth.argmax()), _GAPS + 1)
            for axis, best in enumerate((i, k)):
                first, last = max(best - 1, 0), min(best + 1, _GAPS)
                low[axis] += width[axis] * first / _GAPS
                width[axis] *= (last - first) / _GAPS
        return float(sent[i, 0] * most1), float(relay[i, k])

    def _step_back(self, phase: int) -> _Table:
        """One phase's table, from the next one's."""
        source, relay = self._source[:, None], self._relay[None, :]
        gamma1, gamma2, beta = self._gains
        gamma2 = gamma2[:, None, None]
        total = np.zeros((len(self._source), len(self._relay)))
        for gain, harvest, chance in zip(gamma1, beta, self._chances1, strict=True):
            after = self._tables[phase + 1]
            if harvest and phase <= self._last_supplement:
                after = self._charged(after, harvest)
            most = np.minimum(gain * source, gamma2 * relay)
            powers = most / (gain or 1.0), most / np.where(gamma2 > 0, gamma2, 1.0)
            best = self._forwarded(after, most, harvest * powers[1] - powers[0], powers[1])
            total += chance * np.tensordot(self._chances2, best, 1)
        return _Table(self._source, self._relay, total)

    def _charged(self, table: _Table, beta: float) -> _Table:
        """What each pair of batteries is worth if the relay may first send a supplement."""
        source, relay = self._source[:, None], self._relay[None, :]
        most = np.minimum(relay, (self._source[-1] - source) / beta)
        best = _peak(lambda t: table(source + beta * t * most, relay - t * most))
        return _Table(self._source, self._relay, best)

    def _forwarded(self, table: _Table, snr: Array, gained: Array, spent: Array) -> Array:
        """The best of sending any share of ``snr``, with that share of its effect on each node."""
        source, relay = self._source[:, None], self._relay[None, :]
        return _peak(lambda t: np.log1p(t * snr) + table(source + t * gained, relay - t * spent))


class _Table:
    """Values on the grid, read bilinearly. A battery beyond the grid counts as its end."""

    def __init__(self, source: Array, relay: Array, values: Array) -> None:
        self._source, self._relay = source, relay
        self._places = np.arange(len(source), dtype=float)
        across = np.diff(values, axis=0, append=values[-1:])
        up, twist = (np.diff(part, append=part[:, -1:]) for part in (values, across))
        self._terms = np.array([values, up, across, twist]).reshape(4, -1)

    def __call__(self, source: Any, relay: Any) -> Any:
        across = np.interp(source, self._source, self._places)
        up = np.interp(relay, self._relay, self._places)
        i, k = across.astype(int), up.astype(int)
        across, up = across - i, up - k
        terms = self._terms.take(i * len(self._places) + k, axis=1)
        return terms[0] + up * terms[1] + across * (terms[2] + up * terms[3])


def _ladder(step: float, top: float, count: int) -> Array:
    """Levels from 0 to ``top``: even below a quarter of ``step``, and geometric above it."""
    knee = step / 4
    levels: Array = knee * np.expm1(np.linspace(0, math.log1p(top / knee), count))
    return levels


def _peak(worth: Callable[[Any], Array]) -> Array:
    """The greatest values of many concave functions on [0, 1], by golden sections of √t."""
    best = np.maximum(worth(0.0), worth(1.0))
    near, far = np.zeros_like(best), np.ones_like(best)  # the ends; ``inner`` is closer to ``far``
    inner = np.full_like(best, _GOLDEN)
    height = worth(inner**2)
    for _ in range(_SECTIONS):
        trial = near + far - inner
        tried = worth(trial**2)
        better = tried > height
        near, far = np.where(better, near, far), np.where(better, inner, trial)
        inner, height = np.where(better, trial, inner), np.maximum(tried, height)
    return np.maximum(best, height)
