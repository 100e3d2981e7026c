"""``LinkBudget.plan``: choose the power levels, solve for the shares, and make them bursts."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ehlib.radio._burst_plan import BurstPlan
from ehlib.radio._transmitter import Burst, Transmitter
from ehlib.variants._extra import needs_extra

with needs_extra("LinkBudget.plan"):
    from ehlib.radio._shares import Levels, Units, best_shares

if TYPE_CHECKING:
    from ehlib._model.schedule import Array

_MOST_SHARES = 1_000_000
_HARVEST_LOST = 3e-4  # the share of their harvest that two bursts may lose by becoming one
_BITS_LOST = 5e-4  # and the share of the programme's bits that the finished plan may lose


@dataclass(frozen=True)
class Hardware:
    """A link as the planner sees it."""

    phases: int
    source: Transmitter
    relay: Transmitter
    source_energy: float
    relay_energy: float
    stored: Callable[[float], float]  # the watts that the source stores, for the relay's watts
    corners: list[float]  # the relay's powers at which that curve has a corner or a step


def best_plan(link: Hardware, step_db: float) -> BurstPlan:
    """The plan with the most bits, for power levels that are ``step_db`` apart."""
    relay = _relay_levels(link, step_db)
    unit = _units(link, relay)
    if not unit.bits:
        return _play(link, [0.0] * link.phases, [[] for _ in range(link.phases)])
    source = _source_levels(link, step_db)
    if (count := link.phases * (len(source.watts) + len(relay.watts))) > _MOST_SHARES:
        raise ValueError(
            f"a plan may have at most {_MOST_SHARES:,} shares, one for each phase and power "
            f"level, and this has {count:,}; raise step_db, or plan fewer phases"
        )
    bits, shares = best_shares(link.phases, source, relay, unit)

    # Take back what the solver's tolerance let the relay overspend, in time or in energy.
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1)
    shares /= max((shares @ relay.joules).sum() / link.relay_energy, 1)
    slots = [_bursts(link, relay.watts, row, step_db) for row in shares]
    plan = _play(link, bits.tolist(), slots)
    if plan.bits < (1 - _BITS_LOST) * bits.sum():
        raise RuntimeError(
            f"HiGHS's answer cannot be trusted: it promises {bits.sum():.6g} bits, but the "
            f"batteries pay for only {plan.bits:.6g}"
        )
    return plan


def _ladder(low: float, high: float, step_db: float) -> Array:
    """Powers from ``low`` to ``high``, at most ``step_db`` apart."""
    return np.geomspace(low, high, 1 + math.ceil(10 * math.log10(high / low) / step_db))


def _levels(node: Transmitter, watts: Array, stored: Callable[[float], float]) -> Levels:
    per_second = [(node.rate(w), node.drain(w), stored(w)) for w in watts.tolist()]
    return Levels(watts, *node.slot * np.transpose(per_second))


def _source_levels(link: Hardware, step_db: float) -> Levels:
    """Levels up to the one that outruns the relay. None below the thriftiest is of any use."""
    node, most = link.source, link.relay.most_bits(link.relay_energy)
    top = node.cheapest(min(most, node.slot * node.rate(node.peak))).watts
    unaided = (node.steady(link.source_energy / slots) for slots in (1, link.phases))
    exact = [watts for watts in unaided if node.thriftiest < watts < top]
    watts = np.union1d(_ladder(node.thriftiest, top, step_db), exact)
    return _levels(node, watts, lambda watts: 0.0)


def _relay_levels(link: Hardware, step_db: float) -> Levels:
    """A ladder, with the powers that a plan is likely to want exactly."""
    node = link.relay
    even = node.steady(link.relay_energy / link.phases)
    lowest = min([node.thriftiest, *link.corners])
    exact = [w for w in (node.thriftiest, even, *link.corners) if lowest <= w <= node.peak]
    watts = np.union1d(_ladder(lowest, node.peak, step_db), exact)
    return _levels(node, watts, link.stored)


def _units(link: Hardware, relay: Levels) -> Units:
    """Estimate how many bits and joules are at stake."""
    source = link.source
    slots_of_charge = np.minimum(link.relay_energy / relay.joules, link.phases - 1)
    available = link.source_energy + float((slots_of_charge * relay.harvest).max())
    relay_bits = link.relay.most_bits(link.relay_energy)
    fullest = source.cheapest(min(relay_bits, source.slot * source.rate(source.peak)))
    useful = link.phases * fullest.seconds * source.drain(fullest.watts)
    return Units(
        bits=min(source.most_bits(available), relay_bits),
        first_joules=min(link.source_energy, useful),
        joules=min(available, useful),
        relay_joules=link.relay_energy,
    )


def _bursts(link: Hardware, watts: Array, shares: Array, step_db: float) -> list[Burst]:
    """The relay's bursts in one slot.

    The programme makes a power that it lacks from the two levels beside it. One burst at their
    mean takes the same time and energy, and carries more, so it replaces them.
    """
    bursts: list[Burst] = []
    for i in np.flatnonzero(shares):
        burst = Burst(float(watts[i]), float(shares[i]) * link.relay.slot)
        if bursts and burst.dbm - bursts[-1].dbm < 1.5 * step_db:
            pair = [bursts[-1], burst]
            seconds = sum(b.seconds for b in pair)
            mean = Burst(
                min(sum(b.watts * b.seconds for b in pair) / seconds, burst.watts), seconds
            )
            if _harvest(link, [mean]) >= (1 - _HARVEST_LOST) * _harvest(link, pair):
                bursts[-1] = mean
                continue
        bursts.append(burst)
    return bursts


def _harvest(link: Hardware, bursts: list[Burst]) -> float:
    return math.fsum(link.stored(watts) * seconds for watts, seconds in bursts)


def _play(link: Hardware, targets: list[float], relay_slots: list[list[Burst]]) -> BurstPlan:
    """Follow both batteries. The source sends each phase's bits as cheaply as it can."""
    source, relay = link.source, link.relay
    held1, held2 = [link.source_energy], [link.relay_energy]
    phase_bits, source_bursts, relay_bursts, harvested = [], [], [], []
    for phase, (target, bursts) in enumerate(zip(targets, relay_slots, strict=True), 1):
        carried = math.fsum(relay.rate(watts) * seconds for watts, seconds in bursts)
        bits = min(target, carried, source.most_bits(held1[-1]))
        if phase == link.phases or not _harvest(link, bursts):  # the relay only forwards
            bursts = [relay.cheapest(bits)] if bits else []
        sent = source.cheapest(bits)
        phase_bits.append(bits)
        source_bursts.append((sent,) if bits else ())
        relay_bursts.append(tuple(bursts))
        harvested.append(_harvest(link, bursts))
        spent1 = source.drain(sent.watts) * sent.seconds
        spent2 = math.fsum(relay.drain(watts) * seconds for watts, seconds in bursts)
        held1.append(max(held1[-1] - spent1, 0.0) + harvested[-1])
        held2.append(max(held2[-1] - spent2, 0.0))
    return BurstPlan(
        bits=math.fsum(phase_bits),
        seconds=2 * link.phases * source.slot,
        phase_bits=tuple(phase_bits),
        source_bursts=tuple(source_bursts),
        relay_bursts=tuple(relay_bursts),
        harvested_joules=tuple(harvested),
        source_battery=tuple(held1),
        relay_battery=tuple(held2),
    )
