"""Throughput against the supplement, with the schedule that each supplement allows."""

from __future__ import annotations

from functools import lru_cache

from ehlib import Scenario, best_with_supplement, solve
from ehlib.explorers._catalogue.shared import (
    beta_slider,
    finer,
    phases_slider,
    schedule_panel,
    shortfall,
    source_energy_slider,
)
from ehlib.explorers._machinery.definition import Explorer, slider
from ehlib.explorers._machinery.picture import INK, Axis, Panel, Picture, bits, fixed, line, points

STEP = 0.005
# The best supplement is usually small, so most of the slider's length goes to small ones.
_EVEN = slider("supplement", "Supplement α", 0, 1, step=STEP, default=0)
SUPPLEMENT = finer(finer(_EVEN, 0, 0.2, step=0.001), 0, 0.08, step=0.00025)


@lru_cache(maxsize=1)
def _curve(scenario: Scenario) -> tuple[list[float], list[float]]:
    """Throughput over the relay's whole budget, sampled most densely where it bends."""
    # It falls once α cuts into what the optimum forwards.
    peak = max(0.0, 1 - scenario.gamma * sum(solve(scenario).powers()[0]))
    rising = (peak * (i / 6) ** 1.5 for i in range(6))
    falling = (peak + (1 - peak) * (i / 10) ** 1.5 for i in range(10))
    supplements = sorted({*rising, *falling, 1.0})
    return supplements, [best_with_supplement(scenario, a).throughput for a in supplements]


def draw(supplement: float, beta: float, source_energy: float, phases: int) -> Picture:
    scenario = Scenario(phases, source_energy, 1.0, 2.0, 1.0, beta)
    best, yours = solve(scenario), best_with_supplement(scenario, supplement)
    marks = [
        line("Best for each α", "supplement", *_curve(scenario)),
        points("Optimum", "optimum", [best.supplement], [best.throughput], marker="diamond"),
        points("Your α", INK, [supplement], [yours.throughput]),
    ]
    if yours.throughput >= best.throughput * (1 - 1e-9):
        message = "No other supplement does better."
    elif abs(supplement - best.supplement) <= STEP / 2:
        message = "This is very close to the best supplement."
    elif supplement < best.supplement:
        message = "Too little: more would buy the source energy that is worth more than it costs."
    else:
        message = "Too much: the relay is giving away energy that it needs for forwarding."
    return Picture(
        [
            Panel(
                f"Throughput at βγ = {scenario.loop_gain:.2f}",
                Axis("Supplement α", 0, 1),
                Axis("Throughput (bits)", 0),
                marks,
            ),
            schedule_panel("The best schedule for your α", yours),
        ],
        {
            "Throughput": bits(yours.throughput),
            "Optimum": bits(best.throughput),
            "Shortfall": shortfall(yours.throughput, best.throughput),
            "Best α": fixed(best.supplement),
        },
        message,
    )


EXPLORER = Explorer(
    name="supplement",
    title="The supplement (P₂₀ = 1, γ₁ = 2, γ₂ = 1)",
    alt="Throughput rises steeply with the supplement, peaks early, then falls to zero as the "
    "relay gives everything away. With no supplement the schedule is a low geometric ramp.",
    controls=(
        SUPPLEMENT,
        beta_slider(0.75),
        source_energy_slider(0.01),
        phases_slider(6),
    ),
    draw=draw,
    presets={
        "Too generous": {"supplement": 0.5},
        "βγ = 1": {"beta": 0.5},
        "Rich source": {"source_energy": 0.1},
    },
)
