"""A schedule: both nodes' powers in every phase, held as a few runs until arrays are wanted."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, repeat
from math import exp, fsum, log, log1p
from typing import TYPE_CHECKING, NamedTuple

from ehlib._model.scenario import Scenario, snr
from ehlib._model.table import aligned, as_html, by_phase, schedule_rows
from ehlib._numerics.geometric import samples

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array = NDArray[np.float64]

BITS_PER_NAT = 1 / (2 * log(2))  # at unit bandwidth; each node sends half of the time
MATCHED = 1 - 1e-9  # a relay that sends this share of the matching power keeps up
_FEW_PHASES = 32  # up to here, lists are quicker than numpy's calls


class Run(NamedTuple):
    """Phases whose powers start at ``source`` and ``relay`` and change by ``ratio`` > 0."""

    phases: int
    source: float
    relay: float
    ratio: float = 1.0


class Listed(NamedTuple):
    """Phases whose powers follow no pattern."""

    source: Sequence[float]
    relay: Sequence[float]


@dataclass(frozen=True, repr=False)
class Schedule:
    """The powers that a policy chooses, and what follows from them.

    Policies make schedules; to judge powers of your own, use :func:`certify`. The numpy arrays
    are read-only and are built on first use. The methods return lists, and all but
    :meth:`columns` need no numpy.

    Attributes
    ----------
    scenario
        The problem that the schedule answers.
    policy
        The name of the policy that chose it.
    supplement
        α: what the relay sends in phase 1 purely to charge the source.
    """

    scenario: Scenario
    policy: str
    _runs: tuple[Run | Listed, ...] = field(hash=False)
    supplement: float

    @cached_property
    def throughput(self) -> float:
        """The bits delivered over all phases."""
        s, nats = self.scenario, 0.0
        for run in self._runs:
            if isinstance(run, Listed):
                nats += fsum(map(log1p, map(snr, repeat(s), run.source, run.relay)))
            elif run.ratio == 1:
                nats += run.phases * log1p(snr(s, run.source, run.relay))
            else:
                terms = samples(snr(s, run.source, run.relay), log(run.ratio), run.phases)
                nats += sum([weight * log1p(x) for x, weight in terms])
        return s.bandwidth * BITS_PER_NAT * nats

    @property
    def source(self) -> Array:
        """P₁ⱼ: the source's power in each phase."""
        return self._arrays[0]

    @property
    def relay(self) -> Array:
        """P₂ⱼ: the relay's power in each phase, the supplement included."""
        return self._arrays[1]

    @cached_property
    def snr(self) -> Array:
        """The end-to-end SNR of each phase."""
        import numpy as np

        s = self.scenario
        heard = s.gamma_direct * self.source + s.gamma2 * self.relay
        return _read_only(np.minimum(s.gamma1 * self.source, heard))

    @cached_property
    def source_battery(self) -> Array:
        """The source's energy before each phase and after the last: N + 1 values."""
        return _battery(self.scenario.source_energy, self.scenario.beta * self.relay - self.source)

    @cached_property
    def relay_battery(self) -> Array:
        """The relay's energy before each phase and after the last: N + 1 values."""
        return _battery(self.scenario.relay_energy, -self.relay)

    def powers(self) -> tuple[list[float], list[float]]:
        """The source's and the relay's powers, as lists."""
        source: list[float] = []
        relay: list[float] = []
        for run in self._runs:
            if isinstance(run, Listed):
                source += run.source
                relay += run.relay
            elif run.ratio == 1:
                source += [run.source] * run.phases
                relay += [run.relay] * run.phases
            else:
                growth = log(run.ratio)
                factors = [exp(growth * i) for i in range(run.phases)]
                source += [run.source * factor for factor in factors]
                relay += [run.relay * factor for factor in factors]
        return source, relay

    def batteries(self) -> tuple[list[float], list[float]]:
        """``source_battery`` and ``relay_battery``, as lists."""
        s = self.scenario
        source, relay = self.powers()

        def levels(start: float, changes: Iterable[float]) -> list[float]:
            return [max(level, 0.0) for level in accumulate(changes, initial=start)]

        gains = (s.beta * p2 - p1 for p1, p2 in zip(source, relay, strict=True))
        return levels(s.source_energy, gains), levels(s.relay_energy, (-p2 for p2 in relay))

    def columns(self) -> dict[str, list[float]]:
        """The printed table in full, by column: ``pandas.DataFrame(schedule.columns())``."""
        return by_phase(self, "source_battery", "relay_battery", "snr")

    def modes(self) -> list[str]:
        """How each phase's data travels.

        ``"relayed"``: the relay keeps up with the source. ``"mixed"``: it sends less than that.
        ``"direct"``: it does not send. ``"silent"``: the source does not send.
        """
        match = self.scenario.gamma_star * MATCHED
        return [
            "silent" if p1 == 0 else "relayed" if p2 >= match * p1 else "mixed" if p2 else "direct"
            for p1, p2 in zip(*self.powers(), strict=True)
        ]

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        import numpy as np

        phases = self.scenario.phases
        if phases <= _FEW_PHASES:
            source, relay = map(np.array, self.powers())
            return _read_only(source), _read_only(relay)
        source, relay, stop = np.empty(phases), np.empty(phases), 0
        for run in self._runs:
            start, stop = stop, stop + (len(run.source) if isinstance(run, Listed) else run.phases)
            if isinstance(run, Listed) or run.ratio == 1:
                source[start:stop], relay[start:stop] = run.source, run.relay
            else:
                factors = np.exp(np.arange(run.phases) * log(run.ratio))
                np.multiply(factors, run.source, out=source[start:stop])
                np.multiply(factors, run.relay, out=relay[start:stop])
        return _read_only(source), _read_only(relay)

    def _facts(self) -> dict[str, str]:
        """What the table says above its rows."""
        return {"throughput": f"{self.throughput:.6g} bits", "supplement": f"{self.supplement:.6g}"}

    def _table(self) -> tuple[str, list[list[str]]]:
        facts = ", ".join(f"{name} {value}" for name, value in self._facts().items())
        rows = schedule_rows(self.scenario, self.powers(), self.batteries())
        return f"{self.policy}: {facts}", rows

    def __repr__(self) -> str:
        return aligned(*self._table())

    def _repr_html_(self) -> str:
        return as_html(*self._table())


def _read_only(values: Array) -> Array:
    values.setflags(write=False)
    return values


def _battery(start: float, changes: Array) -> Array:
    import numpy as np

    # Rounding can leave an empty battery a hair below zero.
    return _read_only(np.maximum(np.cumsum(np.concatenate(([start], changes))), 0.0))
