"""What a little more energy is worth at each node. Chapter 11 uses it."""

from __future__ import annotations

import math
from typing import NamedTuple

from ehlib._certificate.duality import optimal_multipliers
from ehlib._model.scenario import LARGEST, Scenario, check_scenario

__all__ = ["EnergyPrices", "energy_prices"]

_NUDGE = 1e-6  # how far to step off a possible kink, as a share of the node's energy
_FIRST_SNR = 1e-30  # what an empty node is given instead, counted as an SNR


class EnergyPrices(NamedTuple):
    """The slopes of the optimal throughput, in bits for a unit of energy.

    They hold for a small change: a whole unit may earn much less. The two slopes of a node are
    equal, except at a *kink*, where losing energy costs more than gaining it earns. That takes
    a coincidence, such as both batteries running out together with no supplement.

    Attributes
    ----------
    source
        What more energy earns at the source.
    relay
        What it earns at the relay.
    source_loss
        What less energy costs at the source; not a number if the source has none to lose.
    relay_loss
        The same for the relay.
    """

    source: float
    relay: float
    source_loss: float
    relay_loss: float


def energy_prices(scenario: Scenario) -> EnergyPrices:
    """Find what energy is worth at each node, in a time in proportion to N.

    Each slope is the node's multiplier in a scenario with one part in a million more of its
    energy, or less. So expect about five correct digits.

    Examples
    --------
    >>> prices = energy_prices(Scenario(2, 1, 1.5, gamma1=1, gamma2=1, beta=0.5))
    >>> round(prices.source, 3), round(prices.source_loss, 3)
    (0.24, 0.361)
    """
    check_scenario(scenario)
    s = scenario

    def at_source(energy: float) -> float:
        return math.fsum(optimal_multipliers(s.replace(source_energy=min(energy, LARGEST)))[0])

    def at_relay(energy: float) -> float:
        return optimal_multipliers(s.replace(relay_energy=min(energy, LARGEST)))[1]

    more, less = 1 + _NUDGE, 1 - _NUDGE
    return EnergyPrices(
        source=at_source(s.source_energy * more or _FIRST_SNR / s.gamma1),
        relay=at_relay(s.relay_energy * more or _FIRST_SNR / s.gamma2),
        source_loss=at_source(s.source_energy * less) if s.source_energy else math.nan,
        relay_loss=at_relay(s.relay_energy * less) if s.relay_energy else math.nan,
    )
