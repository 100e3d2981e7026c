"""A schedule in an engineer's units."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ehlib._model.table import abridged, aligned
from ehlib.radio._harvester import to_dbm

_HEADINGS = ["phase", "source dBm", "relay dBm", "incident dBm", "SNR dB"]
_COLUMNS = [
    "source_watts",
    "relay_watts",
    "incident_watts",
    "source_dbm",
    "relay_dbm",
    "incident_dbm",
    "harvested_joules",
    "snr",
]


@dataclass(frozen=True, repr=False)
class Readout:
    """What a schedule does on a :class:`LinkBudget`. Each tuple has one value a phase.

    Attributes
    ----------
    bits
        The bits delivered over all phases.
    seconds
        How long that takes: two slots a phase.
    source_watts
        The power that the source radiates during its slot.
    relay_watts
        The same for the relay.
    incident_watts
        The power that reaches the source's harvester during the relay's slot.
    harvested_joules
        The energy that the source stores from it.
    snr
        The end-to-end SNR, as a plain ratio.
    """

    bits: float
    seconds: float
    source_watts: tuple[float, ...]
    relay_watts: tuple[float, ...]
    incident_watts: tuple[float, ...]
    harvested_joules: tuple[float, ...]
    snr: tuple[float, ...]

    @property
    def source_dbm(self) -> tuple[float, ...]:
        """``source_watts`` in dBm; minus infinity in a silent slot."""
        return tuple(map(to_dbm, self.source_watts))

    @property
    def relay_dbm(self) -> tuple[float, ...]:
        """``relay_watts`` in dBm."""
        return tuple(map(to_dbm, self.relay_watts))

    @property
    def incident_dbm(self) -> tuple[float, ...]:
        """``incident_watts`` in dBm."""
        return tuple(map(to_dbm, self.incident_watts))

    def columns(self) -> dict[str, list[float]]:
        """A row for each phase, by column: ``pandas.DataFrame(readout.columns())``."""
        phases: list[float] = list(range(1, len(self.snr) + 1))
        return {"phase": phases} | {name: list(getattr(self, name)) for name in _COLUMNS}

    def _row(self, j: int) -> list[str]:
        watts = (self.source_watts[j], self.relay_watts[j], self.incident_watts[j])
        levels = [*map(to_dbm, watts), to_dbm(self.snr[j]) - 30]
        return [str(j + 1), *(f"{x:z.1f}" if math.isfinite(x) else "off" for x in levels)]

    def __repr__(self) -> str:
        rows = [_HEADINGS, *abridged(len(self.snr), self._row)]
        return aligned(f"{self.bits:.6g} bits in {self.seconds:g} s", rows)
