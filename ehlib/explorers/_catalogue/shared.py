"""Controls and panels that several explorers have in common."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ehlib.explorers._machinery.definition import Control, log_slider, slider
from ehlib.explorers._machinery.picture import INK, Axis, Mark, Panel, bars, fixed, line, points

if TYPE_CHECKING:
    from ehlib._model.schedule import Schedule


def phases_slider(default: int, most: int = 12) -> Control:
    return slider("phases", "Phases N", 1, most, step=1, default=default)


def source_energy_slider(default: float) -> Control:
    return log_slider("source_energy", "Source energy P₁₀", 0.01, 5, default=default)


def relay_energy_slider(default: float) -> Control:
    return log_slider("relay_energy", "Relay energy P₂₀", 0.1, 10, default=default)


def beta_slider(default: float) -> Control:
    return slider("beta", "Harvest β", 0, 1, step=0.01, default=default)


def gamma1_slider(default: float) -> Control:
    return slider("gamma1", "First-hop gain γ₁", 0.5, 4, step=0.1, default=default)


def finer(control: Control, low: float, high: float, *, step: float) -> Control:
    """The slider with more stops from `low` to `high`, so that a finger can move within them."""
    added = slider(control.name, control.label, low, high, step=step, default=low).stops
    return replace(control, stops=tuple(sorted({*control.stops, *added})))


def phase_axis(phases: int) -> Axis:
    return Axis("Phase j", 0.4, phases + 0.6, whole=True)


def percent_short(throughput: float, optimum: float) -> float:
    """How far a throughput falls below the optimum, with round-off taken as not at all."""
    return round(100 * (1 - throughput / optimum), 6)


def shortfall(throughput: float, optimum: float) -> str:
    """The same, for a readout. A real loss never reads as zero."""
    percent = percent_short(throughput, optimum)
    return "under 0.01 %" if 0 < percent < 0.01 else fixed(percent, 2, "%")


def level_line(label: str, level: float, phases: int) -> Mark:
    return line(label, "level", (0.4, phases + 0.6), (level, level), stroke="dashed")


def schedule_panel(title: str, schedule: Schedule, level: float | None = None) -> Panel:
    """The relay's powers, and the phases in which the source's battery is what limits them."""
    scenario = schedule.scenario
    source, relay = schedule.powers()
    battery = schedule.batteries()[0]
    phases = range(1, scenario.phases + 1)
    forwarded = [scenario.gamma * power for power in source]
    emptied = [j for j in phases if source[j - 1] >= battery[j - 1] * (1 - 1e-9)]
    marks = [
        bars("Forwarding", "relay", phases, forwarded),
        bars("Supplement α", "supplement", [1], relay[:1], bottom=forwarded[:1]),
        points("Source empties", INK, emptied, [forwarded[j - 1] for j in emptied]),
    ]
    if level is not None:
        marks.append(level_line("Level w", level, scenario.phases))
    return Panel(title, phase_axis(scenario.phases), Axis("Relay power", 0), marks)
