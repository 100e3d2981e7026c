"""The paper's OPT beside the optimum."""

from __future__ import annotations

from ehlib import Scenario, greedy, paper_opt, solve
from ehlib.explorers._catalogue.shared import (
    beta_slider,
    gamma1_slider,
    percent_short,
    phase_axis,
    phases_slider,
    relay_energy_slider,
    shortfall,
    source_energy_slider,
)
from ehlib.explorers._machinery.definition import Explorer
from ehlib.explorers._machinery.picture import INK, Axis, Panel, Picture, bars, bits, line, points


def _loss(scenario: Scenario) -> float:
    return percent_short(paper_opt(scenario).throughput, solve(scenario).throughput)


def draw(
    beta: float, source_energy: float, phases: int, gamma1: float, relay_energy: float
) -> Picture:
    scenario = Scenario(phases, source_energy, relay_energy, gamma1, 1.0, beta)
    best, paper = solve(scenario), paper_opt(scenario)
    each = range(1, phases + 1)
    schedules = [
        bars("Optimum", "optimum", [j - 0.2 for j in each], best.powers()[1], width=0.38),
        bars("The paper's OPT", "opt", [j + 0.2 for j in each], paper.powers()[1], width=0.38),
    ]
    # OPT is optimal from βγ = 1 on, so the samples are spent below that.
    edge = min(1.0, 1 / scenario.gamma)
    betas = sorted({beta, 1.0, *(edge * i / 32 for i in range(33))})
    losses = [_loss(scenario.replace(beta=b)) for b in betas]
    loss = losses[betas.index(beta)]
    curve = [line("OPT's shortfall", "opt", betas, losses), points("Your β", INK, [beta], [loss])]
    if loss == 0:
        message = "Here OPT is optimal."
    elif loss < 0.01 or bits(paper.throughput) == bits(best.throughput):
        message = "Here OPT is not quite optimal, but its loss is almost too small to show."
    elif round(greedy(scenario).throughput, 6) > round(paper.throughput, 6):
        message = "Here OPT falls short of the optimum, and even of the greedy policy GRE."
    else:
        message = "Here OPT is feasible, but falls short of the optimum."
    return Picture(
        [
            Panel(
                f"The two schedules at βγ = {scenario.loop_gain:.2f}",
                phase_axis(phases),
                Axis("Relay power", 0),
                schedules,
            ),
            Panel(
                "What OPT loses",
                Axis("Harvest β", 0, 1),
                Axis("Shortfall (%)", 0, 1 if max(losses) < 1 else None),
                curve,
            ),
        ],
        {
            "Optimum": bits(best.throughput),
            "The paper's OPT": bits(paper.throughput),
            "Shortfall": shortfall(paper.throughput, best.throughput),
            "GRE": bits(greedy(scenario).throughput),
        },
        f"{message} OPT's case: {paper.case}.",
    )


EXPLORER = Explorer(
    name="paper-vs-optimum",
    title="The paper's OPT against the optimum (γ₂ = 1)",
    alt="Relay powers over six phases: the optimum falls away in a tail, while OPT holds its "
    "middle phases equal. Beside them, OPT's shortfall peaks at a few per cent below a loop gain "
    "of 1 and is zero from there on.",
    controls=(
        beta_slider(0.4),
        source_energy_slider(0.1),
        phases_slider(6),
        gamma1_slider(2),
        relay_energy_slider(1),
    ),
    draw=draw,
    presets={
        "Proposition 4 fails": {"phases": 4, "gamma1": 1, "beta": 0.9},
        "Remark 3 fails": {"phases": 2, "source_energy": 0.5, "gamma1": 1, "beta": 0.5},
        "GRE beats OPT": {"phases": 3, "source_energy": 0.45, "gamma1": 1, "beta": 0.7},
        "OPT is optimal": {"source_energy": 0.01, "beta": 0.75},
    },
)
