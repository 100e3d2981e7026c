"""``solve_variant``: check its arguments, scale them, and certify the result."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ehlib._model.checks import number, numbers
from ehlib._model.scenario import LARGEST, SMALLEST, Scenario, check_scenario
from ehlib._model.schedule import BITS_PER_NAT
from ehlib._model.table import by_phase
from ehlib.variants._extra import needs_extra
from ehlib.variants._link import Link

_MAX_PHASES = 10_000
_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class VariantOptimum:
    """A feasible schedule whose throughput is within one part in a million of the best.

    The best SNRs are unique, but the powers need not be: a supplement may be spread over
    several phases, and a node may spend energy that it has no use for.

    Attributes
    ----------
    throughput
        The bits that this schedule delivers.
    upper_bound
        Bits that no schedule can exceed, by weak duality.
    source
        P₁ⱼ, the source's power in each phase.
    relay
        P₂ⱼ, the relay's.
    snr
        The end-to-end SNR of each phase.
    source_battery
        The source's energy before each phase, with that phase's arrival, and after the last.
    relay_battery
        The relay's energy at the same N + 1 times.
    scenario
        The scenario that was changed.
    harvested
        What the source harvests from the relay in each phase, before any of it spills.
    """

    throughput: float
    upper_bound: float
    source: NDArray[np.float64]
    relay: NDArray[np.float64]
    snr: NDArray[np.float64]
    source_battery: NDArray[np.float64]
    relay_battery: NDArray[np.float64]
    scenario: Scenario | None = None
    harvested: NDArray[np.float64] | None = None

    def powers(self) -> tuple[list[float], list[float]]:
        """The source's and the relay's powers, as lists."""
        return self.source.tolist(), self.relay.tolist()

    def columns(self) -> dict[str, list[float]]:
        """A row for each phase, by column, as for a :class:`ehlib.Schedule`."""
        return by_phase(self, "source_battery", "relay_battery", "snr")


def solve_variant(
    scenario: Scenario,
    *,
    relay_beta: ArrayLike = 0.0,
    capacity: float | None = None,
    arrivals: ArrayLike = 0.0,
    relay_capacity: float | None = None,
    relay_arrivals: ArrayLike = 0.0,
    gamma1: ArrayLike | None = None,
    gamma2: ArrayLike | None = None,
    gamma_direct: ArrayLike | None = None,
    beta: ArrayLike | None = None,
) -> VariantOptimum:
    """Maximise the throughput with any mixture of four changes to the model.

    With no change, this is the problem that :func:`ehlib.solve` solves exactly, and much faster.
    Every change but a capacity takes one number, or one for each phase. All are known in
    advance.

    Parameters
    ----------
    scenario
        The link, in any units, with at most 10,000 phases.
    relay_beta
        The share of the source's energy that the relay harvests, from 0 to 1. The relay can
        spend it in the same phase. Any cost to decoding belongs in ``gamma1``.
    capacity, relay_capacity
        The most that the source's battery holds, and the relay's: at least what the node starts
        with. What does not fit is lost. None or ``math.inf`` means no limit.
    arrivals, relay_arrivals
        Ambient energy that reaches the source, and the relay, just before each phase.
    gamma1, gamma2, gamma_direct, beta
        Values to use in place of the scenario's. A gain of 0 is an outage. On a real first
        hop ``beta`` fades along with ``gamma1``, so pass both. In a phase whose direct link
        is at least as good as its first hop, the relay is bypassed: the SNR is γ₁′P₁ⱼ.

    Raises
    ------
    TypeError, ValueError
        If an argument is of the wrong kind, length or range.
    ModuleNotFoundError
        If Clarabel or SciPy is not installed.
    RuntimeError
        If the solver fails, or its answer cannot be shown to be optimal.
    """
    check_scenario(scenario)
    phases = scenario.phases
    if phases > _MAX_PHASES:
        raise ValueError(f"phases must be at most {_MAX_PHASES:,} for a variant, got {phases:,}")
    changes = {"gamma1": gamma1, "gamma2": gamma2, "gamma_direct": gamma_direct, "beta": beta}
    gains = {
        name: _gain(name, getattr(scenario, name) if value is None else value, phases)
        for name, value in changes.items()
    }
    gains["gamma1"] = np.maximum(gains["gamma1"], gains["gamma_direct"])
    first = np.arange(phases) == 0
    link = Link(
        **gains,
        relay_beta=_each_phase("relay_beta", relay_beta, phases),
        inflow=_each_phase("arrivals", arrivals, phases) + first * scenario.source_energy,
        relay_inflow=_each_phase("relay_arrivals", relay_arrivals, phases)
        + first * scenario.relay_energy,
        capacity=_capacity("capacity", capacity, "source_energy", scenario),
        relay_capacity=_capacity("relay_capacity", relay_capacity, "relay_energy", scenario),
    )

    with needs_extra("solve_variant"):
        from ehlib.variants._newton import optimise

    status, best, bound = optimise(link)
    bits = scenario.bandwidth * BITS_PER_NAT
    if not math.isclose(best.rate, bound, rel_tol=_TOLERANCE):
        raise RuntimeError(
            f"Clarabel's answer cannot be trusted: as far as the batteries allow, it carries "
            f"{bits * best.rate:.9g} bits, against an upper bound of {bits * bound:.9g}. "
            f"Its status is {status!r}"
        )
    arrays = (best.source, best.relay, best.snr, best.source_battery, best.relay_battery)
    harvested = link.beta * best.relay
    for array in (*arrays, harvested):
        array.setflags(write=False)
    upper_bound = bits * max(bound, best.rate)
    return VariantOptimum(bits * best.rate, upper_bound, *arrays, scenario, harvested)


def _each_phase(name: str, value: object, phases: int) -> NDArray[np.float64]:
    """Check one number, or one for each phase, and return the latter."""
    high = 1 if name.endswith("beta") else LARGEST
    hint = "" if name.endswith("arrivals") else "gains are linear, not dB"
    if not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return np.full(phases, number(name, value, 0, high, hint))
    values = numbers(name, value, phases)
    return np.array([number(f"{name}[{i}]", x, 0, high, hint) for i, x in enumerate(values)])


def _gain(name: str, value: object, phases: int) -> NDArray[np.float64]:
    values = _each_phase(name, value, phases)
    for i in np.flatnonzero((values > 0) & (values < SMALLEST)):
        raise ValueError(f"{name}[{i}] must be 0 or at least {SMALLEST:g}, got {values[i]}")
    return values


def _capacity(name: str, value: object, field: str, scenario: Scenario) -> float:
    if value is None or (isinstance(value, Real) and value == math.inf):
        return math.inf
    limit, held = number(name, value, 0, LARGEST), float(getattr(scenario, field))
    if limit < held and not math.isclose(limit, held, rel_tol=1e-12):
        raise ValueError(f"{name} must be at least {field} ({held!r}), got {limit!r}")
    return limit
