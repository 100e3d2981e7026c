"""Tidy a schedule a step at a time, and watch the slack of each causality constraint."""

from __future__ import annotations

from itertools import accumulate

from ehlib import Scenario, certify
from ehlib.explorers._catalogue.shared import phase_axis
from ehlib.explorers._machinery.definition import Explorer, slider
from ehlib.explorers._machinery.picture import Axis, Panel, Picture, bars, bits, fixed, points

PHASES = (1, 2, 3)
LINK = Scenario(len(PHASES), source_energy=2, relay_energy=10, gamma1=1, gamma2=1, beta=0.5)
STEPS = (
    "Nothing is tidied yet.",
    "The source sends no more than the relay passes on.",
    "The supplement has moved to phase 1.",
    "The relay's leftover is spent in phase 1 too.",
)

Powers = list[float]


def _tidied(source: Powers, relay: Powers, steps: int) -> tuple[Powers, Powers]:
    """The schedule after the first few of the three steps. Here γ = 1."""
    forwarding = list(map(min, source, relay))
    spent = max(sum(relay), LINK.relay_energy) if steps == 3 else sum(relay)
    if steps >= 2:
        relay = [spent - sum(forwarding[1:]), *forwarding[1:]]
    return forwarding if steps else source, relay


def _slacks(source: Powers, relay: Powers) -> Powers:
    """What the source still holds after sending in each phase."""
    arriving = [LINK.source_energy, *(LINK.beta * power for power in relay[:-1])]
    return list(accumulate(gain - power for gain, power in zip(arriving, source, strict=True)))


def draw(steps: int, **powers: float) -> Picture:
    given = [powers[f"source{j}"] for j in PHASES], [powers[f"relay{j}"] for j in PHASES]
    source, relay = _tidied(*given, steps)
    before, after = certify(LINK, *given), certify(LINK, source, relay)
    forwarding = list(map(min, source, relay))
    schedule = [
        bars("Forwarding", "relay", PHASES, forwarding),
        bars("Supplement", "supplement", PHASES, relay, bottom=forwarding),
        points("Source", "source", PHASES, source, marker="diamond"),
    ]
    slacks = [
        points("As given", "muted", PHASES, _slacks(*given), marker="square"),
        points("Now", "source", PHASES, _slacks(source, relay), marker="diamond"),
    ]
    verdict = "Feasible." if after.feasible else f"Infeasible. {after.violations[0]}"
    lowest = min(_slacks(*given))
    return Picture(
        [
            Panel("The powers", phase_axis(len(PHASES)), Axis("Power", 0), schedule),
            Panel(
                "The slack of causality",
                phase_axis(len(PHASES)),
                Axis("Energy left at the source", None if lowest < 0 else 0),
                slacks,
            ),
        ],
        {
            "As given": bits(before.throughput),
            "Now": bits(after.throughput),
            "Supplement in phase 1": fixed(relay[0] - forwarding[0], 1),
            "Relay's leftover": fixed(LINK.relay_energy - sum(relay), 1),
        },
        f"{STEPS[steps]} {verdict}",
    )


EXPLORER = Explorer(
    name="tidying",
    title="Tidy a schedule (N = 3, P₁₀ = 2, P₂₀ = 10, γ₁ = γ₂ = 1, β = 0.5)",
    alt="A careless schedule over three phases: the relay sends more than it forwards in phases 1 "
    "and 2, and the source more than is forwarded in phase 3. Beside it, the energy left at the "
    "source after each phase.",
    controls=(
        slider("steps", "Steps of tidying", 0, 3, step=1, default=0),
        *(
            slider(f"source{j}", f"Source, phase {j}", 0, 4, step=0.5, default=power)
            for j, power in zip(PHASES, (1, 2, 2), strict=True)
        ),
        *(
            slider(f"relay{j}", f"Relay, phase {j}", 0, 8, step=0.5, default=power)
            for j, power in zip(PHASES, (2, 5, 1), strict=True)
        ),
    ),
    draw=draw,
    presets={
        "Tidy": {"steps": 3},
        "A supplement that comes too late": {"source2": 3, "relay1": 1, "relay2": 3, "relay3": 6},
    },
)
