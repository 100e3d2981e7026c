"""One node's transmitter: what a burst carries, and what it costs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ehlib._model.checks import number
from ehlib.radio._harvester import to_dbm

# Below this SNR the rate is in proportion to the power, to one part in 10,000. So a short
# burst at this level can stand in for any weaker signal.
_LEAST_SNR = 2e-4


class Burst(NamedTuple):
    """Part of a slot, in which a node sends at one power.

    Attributes
    ----------
    watts
        The power radiated.
    seconds
        For how long.
    """

    watts: float
    seconds: float

    @property
    def dbm(self) -> float:
        """``watts`` in dBm."""
        return float(to_dbm(self.watts))


@dataclass(frozen=True)
class Transmitter:
    """A node's radio, and the hop on which it sends."""

    peak: float  # the most watts that it can radiate
    circuit: float  # the watts that its electronics draw while it sends
    amplifier: float  # the share of the amplifier's supply that is radiated
    snr_per_watt: float
    bandwidth: float
    slot: float

    def rate(self, watts: float) -> float:
        """The bits a second that it carries while it radiates this power."""
        return self.bandwidth * math.log1p(self.snr_per_watt * watts) / math.log(2)

    def drain(self, watts: float) -> float:
        """The watts that it takes from its battery meanwhile."""
        return watts / self.amplifier + self.circuit

    def steady(self, joules: float) -> float:
        """The power that uses this energy in a whole slot; negative if the electronics do."""
        return (joules / self.slot - self.circuit) * self.amplifier

    @property
    def weakest(self) -> float:
        """The least power that data ever need."""
        return min(_LEAST_SNR / self.snr_per_watt, self.peak)

    @cached_property
    def thriftiest(self) -> float:
        """The power that carries the most bits for a joule: (12.6), or else the peak."""
        overhead = self.snr_per_watt * self.amplifier * self.circuit
        low, high = self.weakest, self.peak
        for _ in range(64):  # bisect, in decibels
            middle = math.sqrt(low * high)
            snr = self.snr_per_watt * middle
            if (1 + snr) * math.log1p(snr) - snr < overhead:
                low = middle
            else:
                high = middle
        return high

    def cheapest(self, bits: float) -> Burst:
        """The burst that carries these bits on the least energy. They must fit in a slot."""
        filling = math.expm1(bits * math.log(2) / (self.bandwidth * self.slot)) / self.snr_per_watt
        watts = min(max(filling, self.thriftiest), self.peak)
        return Burst(watts, min(bits / self.rate(watts), self.slot))

    def most_bits(self, joules: float) -> float:
        """The most that one slot can carry on this much energy."""
        watts = min(max(self.steady(joules), self.thriftiest), self.peak)
        return self.rate(watts) * min(joules / self.drain(watts), self.slot)


def checked_hardware(
    node: str, peak: float, circuit: float, amplifier: float
) -> tuple[float, float, float]:
    """Check the three figures that a user gives for a node."""
    in_watts = "powers are in watts, not dBm: convert with to_watts"
    return (
        number(f"{node}_peak", peak, 1e-18, 1e9, in_watts),
        number(f"{node}_circuit", circuit, 0, 1e9, in_watts),
        number(f"{node}_amplifier", amplifier, 1e-6, 1),
    )
