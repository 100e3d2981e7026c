"""Water under the ceilings: what a supplement does to the seed, the level and D/v."""

from __future__ import annotations

from itertools import accumulate
from math import log1p

from ehlib import Scenario, solve
from ehlib._model.schedule import BITS_PER_NAT
from ehlib.explorers._catalogue.shared import finer, level_line, phase_axis, shortfall
from ehlib.explorers._machinery.definition import Explorer, log_slider, slider
from ehlib.explorers._machinery.picture import (
    INK,
    Axis,
    Panel,
    Picture,
    bars,
    bits,
    fixed,
    line,
    points,
)

E, MOST, STEP = 10.0, 3.0, 0.01  # the relay's energy; the supplement's range and step
# The chapter's prompts are about the supplements near 2 and near 0, so those get more stops.
_EVEN = slider("supplement", "Supplement α", 0, MOST, step=STEP, default=1.95)
SUPPLEMENT = finer(finer(_EVEN, 1.9, 2.1, step=0.0005), 0, 0.4, step=0.002)


def pour(N: int, a: float, r: float, alpha: float) -> tuple[list[float], float, float | None]:
    """The ceilings, the level and D/v. There is no ratio if the ceilings cannot hold E − α."""
    v = max(a + alpha - max(1 - r, 0) * E, 0.0)
    ceilings = [a] + [v * r ** (j - 1 if r >= 1 else j - N - 1) for j in range(2, N + 1)]
    if sum(ceilings) < (E - alpha) * (1 - 1e-12):
        return ceilings, max(ceilings), None
    held = accumulate(sorted(ceilings)[:-1], initial=0.0)
    w = max((E - alpha - below) / (N - full) for full, below in enumerate(held))
    return ceilings, w, sum(c * max(w - c, 0) / (1 + c) for c in ceilings[1:]) / v if v else None


def draw(supplement: float, loop_gain: float, battery: float, phases: int) -> Picture:
    best = solve(Scenario(phases, battery / 2, E, 2.0, 1.0, loop_gain / 2))
    ceilings, w, ratio = pour(phases, battery, loop_gain, supplement)
    powers = [min(w, c) for c in ceilings]
    throughput = BITS_PER_NAT * sum(map(log1p, powers))
    top = 1.5 * max(best.level, E / phases)
    numbers = range(1, phases + 1)
    roofs = [min(c, top) for c in ceilings]
    vessel = [
        bars(
            "Above the ceiling", "muted", numbers, [top] * phases, bottom=roofs, width=1, fill=0.4
        ),
        bars("Power", "relay", numbers, [min(p, top) for p in powers], width=0.9),
        level_line("Level w", min(w, top), phases),
    ]

    # D/v changes quickly, so the chart keeps close to the crossing.
    low = min(max(best.supplement - 0.2, 0), supplement)
    high = max(best.supplement + 0.4, supplement)
    trials = sorted({low + (high - low) * i / 80 for i in range(81)} | {best.supplement + 1e-9})
    ratios = {alpha: pour(phases, battery, loop_gain, alpha)[2] for alpha in trials}
    curve = {alpha: found for alpha, found in ratios.items() if found is not None and found <= 4}
    yours = {supplement: min(ratio, 4)} if ratio is not None else {}
    worth = [
        line("D/v = 1", "muted", (low, high), (1, 1), stroke="dashed"),
        line("D/v", "supplement", curve, curve.values()),
        points("Best α", "optimum", [best.supplement], [0], marker="diamond"),
        points("Your α", INK, yours, yours.values()),
    ]

    if ratio is None:
        message = "The ceilings cannot hold the rest of the budget. Raise the supplement."
    elif throughput >= best.throughput * (1 - 1e-9):
        message = "This is the optimum: no other supplement does better."
    elif abs(supplement - best.supplement) < STEP:
        message = "This is very close to the best supplement."
    elif ratio > 1:
        message = "D > v: higher ceilings are worth more than the supplement that lifts them."
    else:
        message = "D < v: the last of the supplement would do more good as water."
    return Picture(
        [
            Panel("The schedule for your α", phase_axis(phases), Axis("Power", 0, top), vessel),
            Panel("Does more pay?", Axis("Supplement α", low, high), Axis("D/v", 0, 4), worth),
        ],
        {
            "Level w": "n/a" if ratio is None else fixed(w, 3),
            "D/v": "n/a" if ratio is None else fixed(ratio, 3),
            "Throughput": "n/a" if ratio is None else bits(throughput),
            "Shortfall": "n/a" if ratio is None else shortfall(throughput, best.throughput),
        },
        message,
    )


EXPLORER = Explorer(
    name="ceilings",
    title="Water under the ceilings (E = 10, γ₂ = 1)",
    alt="Power is poured to one level under ceilings that fall towards the last phase, so the "
    "last few phases are clipped. Beside it, D/v falls as the supplement grows and crosses 1.",
    controls=(
        SUPPLEMENT,
        slider("loop_gain", "Loop gain r", 0.8, 2, step=0.05, default=0.8),
        log_slider("battery", "Source battery a", 0.1, 5, default=0.5),
        slider("phases", "Phases N", 6, 12, step=1, default=8),
    ),
    draw=draw,
    presets={
        "Ramp": {"loop_gain": 1.3, "supplement": 0},
        "r = 1": {"loop_gain": 1, "supplement": 0},
        "Rich source": {"battery": 3, "supplement": 0},
    },
)
