"""The front page's picture: the best schedule, and the paper's, as the harvest changes."""

from __future__ import annotations

from ehlib import Scenario, paper_opt, solve
from ehlib.explorers._catalogue.shared import beta_slider, percent_short, phase_axis
from ehlib.explorers._machinery.definition import Explorer, log_slider
from ehlib.explorers._machinery.picture import Axis, Panel, Picture, bars, bits, line

PHASES = range(1, 11)
SHAPES = {
    "equal": "The battery never holds the source back, so every phase gets the same power.",
    "ramp": "The source harvests at least what it spends, so its power climbs to a plateau.",
    "tail": "The source harvests less than it spends, so its power falls away at the end.",
    "source-limited": "With no harvest, the source spreads its own energy evenly.",
}


def draw(beta: float, source_energy: float) -> Picture:
    s = Scenario(len(PHASES), source_energy, relay_energy=1, gamma1=2, gamma2=1, beta=beta)
    best, paper = solve(s), paper_opt(s)
    marks = [
        bars("The optimum", "optimum", PHASES, best.powers()[0], fill=0.75),
        line("The paper's algorithm", "opt", PHASES, paper.powers()[0], marker="circle"),
    ]
    if percent_short(paper.throughput, best.throughput) == 0:
        verdict = "finds this"
    elif bits(paper.throughput) == bits(best.throughput):
        verdict = "misses this, but by too little to show"
    else:
        verdict = "falls short"
    return Picture(
        [Panel("The source's power", phase_axis(len(PHASES)), Axis("Power", 0), marks)],
        {"The optimum": bits(best.throughput), "The paper's algorithm": bits(paper.throughput)},
        f"{SHAPES[best.regime]} The paper's algorithm {verdict}.",
    )


EXPLORER = Explorer(
    name="ramp-or-tail",
    title="The best schedule over ten phases (P₂₀ = 1, γ₁ = 2, γ₂ = 1)",
    alt="The source's best power in ten phases: a plateau that falls away in a tail. The paper's "
    "algorithm stays flat until the last phase, and misses the tail.",
    controls=(
        beta_slider(0.4),
        log_slider("source_energy", "Source energy P₁₀", 0.005, 0.5, default=0.1),
    ),
    draw=draw,
    presets={"A strong harvest": {"beta": 0.75, "source_energy": 0.01}},
)
