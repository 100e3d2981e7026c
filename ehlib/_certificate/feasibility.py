"""Judge any schedule: its throughput, the constraints that it breaks, and a bound."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import repeat
from math import fsum, log1p
from typing import NamedTuple

from ehlib._certificate.duality import (
    Multipliers,
    bound,
    checked,
    optimal_multipliers,
    running_totals,
)
from ehlib._model.checks import number, numbers
from ehlib._model.scenario import Scenario, check_scenario, snr
from ehlib._model.schedule import BITS_PER_NAT

_LARGEST_POWER = 1e100  # beyond any budget, and its sums and SNRs are still finite
_WORDS = {
    "causality": "the source has spent {:.6g} more than it has received (energy causality)",
    "budget": "the relay's energy runs out; by the end it is {:.6g} over its budget",
    "source power": "the source's power is {:.6g} below zero",
    "relay power": "the relay's power is {:.6g} below zero",
}


class Violation(NamedTuple):
    """A broken constraint.

    Attributes
    ----------
    constraint
        ``"causality"`` or ``"budget"``; ``"source power"`` or ``"relay power"`` if one is negative.
    phase
        The phase, counted from 1. The budget is one constraint, and is listed once, at the phase
        in which it runs out.
    excess
        By how much, in units of energy; for the budget, over the whole schedule.
    """

    constraint: str
    phase: int
    excess: float

    def __str__(self) -> str:
        return f"Phase {self.phase}: {_WORDS[self.constraint].format(self.excess)}."


@dataclass(frozen=True, repr=False)
class Certificate:
    """What :func:`certify` found.

    Attributes
    ----------
    throughput
        The bits that the powers deliver, feasible or not. A negative power counts as 0.
    upper_bound
        No feasible schedule delivers more bits than this.
    violations
        The broken constraints, in order of phase.
    multipliers
        The pair (λ, μ) behind the bound, as :func:`dual_bound` takes it. At a kink they are
        not unique, and can overstate what more energy earns: for that, use
        :func:`ehlib.prices.energy_prices`.
    """

    throughput: float
    upper_bound: float
    violations: tuple[Violation, ...]
    multipliers: Multipliers = field(hash=False)

    @property
    def feasible(self) -> bool:
        """Whether the schedule keeps every constraint."""
        return not self.violations

    @property
    def gap(self) -> float:
        """``upper_bound - throughput``: at most this many bits are lost by a feasible schedule."""
        return self.upper_bound - self.throughput

    def __repr__(self) -> str:
        bits = f"{self.throughput:.6g} bits, against an upper bound of {self.upper_bound:.6g}"
        if self.feasible:
            if self.gap <= 1e-9 * self.throughput:
                return f"Feasible and optimal: {bits}."
            short = 100 - 100 * self.throughput / self.upper_bound
            return f"Feasible: {bits}; at most {short:.3g}% short."
        lines = [f"Infeasible: {bits}.", *map(str, self.violations[:5])]
        if len(self.violations) > 5:
            lines.append(f"... and {len(self.violations) - 5} more.")
        return "\n".join(lines)


def certify(
    scenario: Scenario,
    source: Iterable[float],
    relay: Iterable[float],
    multipliers: tuple[Iterable[float], float] | None = None,
    *,
    tolerance: float = 1e-9,
) -> Certificate:
    """Check a schedule against the original problem, in a time in proportion to N.

    Parameters
    ----------
    scenario
        The problem.
    source, relay
        The powers P₁ⱼ and P₂ⱼ, one for each phase. A negative power is reported as a violation.
    multipliers
        A pair (λ, μ) for :func:`dual_bound`. By default they come from :func:`solve`. The bound
        does not trust them: poor ones make it loose, never wrong, so a fault in the solver shows
        as a gap.
    tolerance
        A constraint may be exceeded by this share of the energy that the node has had so far.
        Powers that were rounded, or held as ``float32``, need a larger one.

    Raises
    ------
    TypeError, ValueError
        If a power is not a finite number, or there is not one for each phase.
    """
    check_scenario(scenario)
    s = scenario
    source, relay = _powers("source", source, s.phases), _powers("relay", relay, s.phases)
    tolerance = number("tolerance", tolerance, 0, 1)
    prices = optimal_multipliers(s) if multipliers is None else checked(s, multipliers)

    violations = []
    for name, powers, energy in (
        ("source power", source, s.source_energy + s.beta * s.relay_energy),
        ("relay power", relay, s.relay_energy),
    ):
        if min(powers) < 0:
            least = -tolerance * energy
            violations += [Violation(name, j, -p) for j, p in enumerate(powers, 1) if p < least]
            powers[:] = [max(p, 0.0) for p in powers]
    violations += _overspending(s, source, relay, 1 + tolerance)
    violations.sort(key=lambda violation: violation.phase)

    nats = fsum(map(log1p, map(snr, repeat(s), source, relay)))
    return Certificate(
        s.bandwidth * BITS_PER_NAT * nats, bound(s, prices), tuple(violations), prices
    )


def _powers(name: str, values: Iterable[float], phases: int) -> list[float]:
    powers = numbers(name, values, phases)
    for extreme in min(powers), max(powers):
        number(f"{name}[{powers.index(extreme)}]", extreme, -_LARGEST_POWER, _LARGEST_POWER)
    return powers


def _overspending(
    s: Scenario, source: list[float], relay: list[float], slack: float
) -> list[Violation]:
    found = []
    received, budget_holds = s.source_energy, True
    totals = zip(running_totals(source), running_totals(relay), strict=True)
    for phase, (spent, relayed) in enumerate(totals, 1):
        if spent > received * slack:
            found.append(Violation("causality", phase, spent - received))
        if budget_holds and relayed > s.relay_energy * slack:
            found.append(Violation("budget", phase, fsum(relay) - s.relay_energy))
            budget_holds = False
        received = s.source_energy + s.beta * relayed
    return found
