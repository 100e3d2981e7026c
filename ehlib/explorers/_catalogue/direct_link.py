"""With a direct link: relayed, mixed and direct-only phases."""

from __future__ import annotations

from ehlib import Scenario, paper_opt, solve
from ehlib._model.scenario import snr
from ehlib.explorers._catalogue.shared import (
    beta_slider,
    phase_axis,
    phases_slider,
    relay_energy_slider,
    shortfall,
    source_energy_slider,
)
from ehlib.explorers._machinery.definition import Explorer, slider
from ehlib.explorers._machinery.picture import Axis, Panel, Picture, bars, bits, line

GAMMA1 = 2.0


def draw(
    gamma_direct: float, source_energy: float, relay_energy: float, beta: float, phases: int
) -> Picture:
    scenario = Scenario(phases, source_energy, relay_energy, GAMMA1, 1.0, beta, gamma_direct)
    best, paper = solve(scenario), paper_opt(scenario)
    (source, relay), modes = best.powers(), best.modes()
    each = range(1, phases + 1)
    snrs = [snr(scenario, *pair) for pair in zip(source, relay, strict=True)]
    paper_snrs = [snr(scenario, *pair) for pair in zip(*paper.powers(), strict=True)]
    by_mode = [
        bars(label, colour, each, [x * (m == mode) for x, m in zip(snrs, modes, strict=True)])
        for mode, label, colour in (
            ("relayed", "Relayed", "relay"),
            ("mixed", "Mixed", "muted"),
            ("direct", "Direct only", "direct"),
        )
    ]
    substituted = line("OPT", "opt", each, paper_snrs, stroke="dashed", marker="square")
    powers = [
        bars("Source", "source", [j - 0.2 for j in each], source, width=0.38),
        bars("Relay", "relay", [j + 0.2 for j in each], relay, width=0.38),
    ]
    if gamma_direct == 0:
        message = "With no direct link, every phase must be relayed."
    elif "mixed" in modes or "direct" in modes:
        message = (
            "The source outruns the relay and buys rate on the direct link. Replacing γ by γ*, "
            "as OPT does, rules that out."
        )
    else:
        message = (
            "The relay keeps up with the source in every phase, so replacing γ by γ* is exact."
        )
        if round(paper.throughput, 6) < round(best.throughput, 6):
            message += " What OPT loses here, it loses in solving the substituted problem."
    return Picture(
        [
            Panel(
                "How each phase is carried",
                phase_axis(phases),
                Axis("SNR", 0),
                [*by_mode, substituted],
            ),
            Panel("The optimal powers", phase_axis(phases), Axis("Power", 0), powers),
        ],
        {
            "Optimum": bits(best.throughput),
            "The paper's OPT": bits(paper.throughput),
            "Shortfall": shortfall(paper.throughput, best.throughput),
            "Relayed, mixed, direct": ", ".join(
                str(modes.count(mode)) for mode in ("relayed", "mixed", "direct")
            ),
        },
        message,
    )


EXPLORER = Explorer(
    name="direct-link",
    title="The direct link (γ₁ = 2, γ₂ = 1)",
    alt="The optimum relays its first phases, mixes both routes in one, and uses the direct link "
    "alone in the rest. Its SNR lies above that of the paper's OPT, which relays every phase.",
    controls=(
        slider("gamma_direct", "Direct gain γ₁′", 0, 1.95, step=0.05, default=1),
        source_energy_slider(1),
        relay_energy_slider(1),
        beta_slider(0.5),
        phases_slider(6),
    ),
    draw=draw,
    presets={
        "γ* falls short": {"phases": 4},
        "γ* is exact": {"phases": 4, "source_energy": 0.1, "gamma_direct": 0.5},
        "No direct link": {"gamma_direct": 0},
    },
)
