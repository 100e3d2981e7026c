"""The paper's baselines: GRE, EQ and SNo (Chapter 11)."""

from __future__ import annotations

from array import array
from dataclasses import dataclass
from math import exp, log, log1p
from typing import TYPE_CHECKING

from ehlib._model.scenario import Scenario, check_scenario
from ehlib._model.schedule import BITS_PER_NAT, Listed, Run, Schedule
from ehlib._model.table import by_phase
from ehlib._numerics.geometric import MAX_EXPONENT, series

if TYPE_CHECKING:
    from ehlib._model.schedule import Array


def greedy(scenario: Scenario) -> Schedule:
    """GRE: in each phase, send as hard as the weaker of the two batteries allows.

    With a direct link the relay matches the source with γ* in place of γ. The source never
    sends alone, so it stops when the relay is empty.
    """
    check_scenario(scenario)
    s, match = scenario, scenario.gamma_star
    first, budget, r = match * s.source_energy, s.relay_energy, s.beta * match
    if first >= budget:
        full, last = 0, budget
    elif first == 0 or r == 0:
        full, last = 0, first
    else:  # the source is the weaker for `full` phases, in which the powers are geometric
        growth, reach = log(r), budget / first
        if r == 1:
            lasts = reach
        elif (r - 1) * reach > -1:
            lasts = min(log1p((r - 1) * reach), MAX_EXPONENT) / growth
        else:
            lasts = s.phases
        full = int(min(lasts, s.phases - 1))
        left = max(budget - first * series(growth, full), 0.0)
        last = min(left, exp(min(log(first) + growth * full, MAX_EXPONENT)))
    runs = (
        Run(full, s.source_energy, first, r if full > 1 else 1.0),
        Run(1, last / match, last),
        Run(s.phases - 1 - full, 0.0, 0.0),
    )
    return Schedule(s, "GRE", runs, 0.0)


def equal(scenario: Scenario) -> Schedule:
    """EQ: in each phase, share the weaker battery equally among the phases that remain.

    With a direct link the relay matches the source with γ* in place of γ, and the source never
    sends alone.
    """
    check_scenario(scenario)
    s, match = scenario, scenario.gamma_star
    battery, budget, r = match * s.source_energy, s.relay_energy, s.beta * match
    source, relay = array("d"), array("d")
    remaining = s.phases
    while remaining and battery < budget:
        power = battery / remaining
        source.append(power / match)
        relay.append(power)
        battery, budget, remaining = battery + (r - 1) * power, budget - power, remaining - 1
    power = budget / remaining if remaining else 0.0  # once the relay is the weaker, it stays so
    return Schedule(s, "EQ", (Listed(source, relay), Run(remaining, power / match, power)), 0.0)


@dataclass(frozen=True)
class SourceOnly:
    """The result of :func:`source_only`. It belongs to another system, so is not for ``certify``.

    Attributes
    ----------
    scenario
        The scenario whose energies the source was given.
    throughput
        The bits delivered over all phases.
    share
        The part of the received signal that the relay harvests.
    """

    scenario: Scenario
    throughput: float
    share: float

    @property
    def source(self) -> Array:
        """The source's power in each phase."""
        import numpy as np

        s = self.scenario
        return np.full(s.phases, (s.source_energy + s.relay_energy) / s.phases)

    @property
    def relay(self) -> Array:
        """The relay's power in each phase: all that it has just harvested."""
        return self.scenario.beta * self.share * self.source

    def columns(self) -> dict[str, list[float]]:
        """Both nodes' powers in each phase, by name."""
        return by_phase(self)


def source_only(scenario: Scenario) -> SourceOnly:
    """SNo: the source holds all the energy and spreads it evenly, and the relay harvests.

    The relay harvests the share γ/(γ + β) of what it hears and decodes the rest, which makes
    both hops equally good. With a direct link, which the paper does not consider for SNo, the
    share that does so is γ*/(γ + β).
    """
    check_scenario(scenario)
    s = scenario
    decoded = (s.beta + s.gamma_direct / s.gamma2) / (s.gamma + s.beta)  # 1 − share
    nats = s.phases * log1p(s.gamma1 * decoded * (s.source_energy + s.relay_energy) / s.phases)
    return SourceOnly(s, s.bandwidth * BITS_PER_NAT * nats, s.gamma_star / (s.gamma + s.beta))
