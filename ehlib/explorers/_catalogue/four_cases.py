"""The four cases that OPT compares when βγ < 1, each over its own interval of supplements."""

from __future__ import annotations

from math import log2

from ehlib import Scenario, solve
from ehlib.explorers._catalogue.shared import phase_axis, relay_energy_slider, shortfall
from ehlib.explorers._machinery.definition import Explorer, log_slider, slider
from ehlib.explorers._machinery.picture import INK, Axis, Panel, Picture, bars, bits, line, points

CASES = {1: "source", 2: "direct", 3: "supplement", 4: "relay"}  # and the colour of each
SAMPLES = 24


class Case:
    """One case of Table III at unit gains. Its powers and its conditions are linear in α."""

    def __init__(self, number: int, s: Scenario) -> None:
        self.number = number
        self.N, self.a, self.E, self.r = s.phases, s.source_energy, s.relay_energy, s.beta

    def powers(self, alpha: float) -> tuple[float, float, float]:
        """p₁, the power of the middle phases, and p_N."""
        N, a, rest = self.N, self.a, self.E - alpha
        last = self.E - (rest - a) / self.r  # what empties the source in phase N
        return {
            1: (a, (rest - a) / (N - 1), (rest - a) / (N - 1)),
            2: (rest / N, rest / N, rest / N),
            3: (a, (rest - a - last) / (N - 2), last),
            4: ((rest - last) / (N - 1), (rest - last) / (N - 1), last),
        }[self.number]

    def margins(self, alpha: float) -> list[float]:
        """None may be negative: EC₁, EC_(N−1), EC_N, then the order of the powers."""
        first, middle, last = self.powers(alpha)
        left = self.a + self.r * (self.E - last) - (self.E - alpha)
        before = left + last - self.r * middle
        return [self.a - first, before, left, middle - first, middle - last, last]

    def interval(self) -> tuple[float, float] | None:
        """The supplements at which the case is feasible, if there are any."""
        low, high = 0.0, self.E
        for start, end in zip(self.margins(0), self.margins(self.E), strict=True):
            if abs(end - start) > 1e-9:  # the other margins are zero at every α
                root = self.E * start / (start - end)
                low, high = (max(low, root), high) if end > start else (low, min(high, root))
        return (low, max(low, high)) if low <= high + 1e-12 else None

    def throughput(self, alpha: float) -> float:
        first, middle, last = (log2(1 + max(power, 0)) for power in self.powers(alpha))
        return (first + (self.N - 2) * middle + last) / 2

    def best(self, low: float, high: float) -> float:
        """The throughput is concave in α, so a third of the interval can go at each step."""
        for _ in range(45):
            left, right = (2 * low + high) / 3, (low + 2 * high) / 3
            rises = self.throughput(left) < self.throughput(right)
            low, high = (left, high) if rises else (low, right)
        return low


def _close_view(intervals: dict[Case, tuple[float, float]], winner: Case, alpha: float) -> Panel:
    """The winner's arc, with as much of the other cases as lies near it."""
    E = winner.E
    low, high = intervals[winner]
    if winner.number == 2:  # it falls all the way to α = E, so only its start is of interest
        high = min(high, low + E / 10)
    margin = max((high - low) / 2, E / 500)
    left, right = max(low - margin, 0), min(high + margin, E)
    marks = []
    for case, ends in intervals.items():
        start, end = max(ends[0], left), min(ends[1], right)
        if start <= end:
            alphas = [start + (end - start) * i / SAMPLES for i in range(SAMPLES + 1)]
            shares, heights = [100 * x / E for x in alphas], map(case.throughput, alphas)
            marks.append(line(f"Case {case.number}", CASES[case.number], shares, heights))
    marks.append(points("OPT's choice", INK, [100 * alpha / E], [winner.throughput(alpha)]))
    across = Axis("Supplement α (% of E)", 100 * left / E, 100 * right / E)
    return Panel("Near the best case", across, Axis("Throughput (bits)"), marks)


def _place(alpha: float, low: float, high: float) -> str:
    """Where a supplement lies on its arc."""
    near = 1e-6 * (high - low)
    if alpha <= low + near:
        return "at the left end of its arc"
    return "at the right end of its arc" if alpha >= high - near else "at the peak of its arc"


def draw(loop_gain: float, source_energy: float, relay_energy: float, phases: int) -> Picture:
    s = Scenario(phases, source_energy, relay_energy, 1, 1, loop_gain)
    optimum = solve(s).throughput
    cases = [Case(number, s) for number in CASES]
    intervals = {case: ends for case in cases if (ends := case.interval())}
    peaks = {case: case.best(*ends) for case, ends in intervals.items()}
    winner = max(peaks, key=lambda case: round(case.throughput(peaks[case]) / optimum, 7))
    alpha, (first, middle, last) = peaks[winner], winner.powers(peaks[winner])
    chosen = winner.throughput(alpha)
    schedule = [
        bars("Forwarding", "relay", range(1, phases + 1), [first, *[middle] * (phases - 2), last]),
        bars("Supplement α", "supplement", [1], [first + alpha], bottom=[first]),
    ]
    return Picture(
        [
            _close_view(intervals, winner, alpha),
            Panel(f"Case {winner.number}", phase_axis(phases), Axis("Relay power", 0), schedule),
        ],
        {
            "Cases that exist": ", ".join(str(case.number) for case in peaks),
            "The best of them": bits(chosen),
            "Optimum": bits(optimum),
            "Shortfall": shortfall(chosen, optimum),
        },
        f"Case {winner.number} wins, with a supplement of {alpha:.4f}, "
        f"{_place(alpha, *intervals[winner])}.",
    )


EXPLORER = Explorer(
    name="four-cases",
    title="The four cases of Table III (γ₁ = γ₂ = 1)",
    alt="Throughput against the supplement, with the arc of the best case and a dot at "
    "its highest point. Beside it, the winner: a weak first phase, a plateau and a step down.",
    controls=(
        slider("loop_gain", "Loop gain r", 0.05, 0.95, step=0.01, default=0.3),
        log_slider("source_energy", "Source energy a", 0.01, 5, default=1),
        relay_energy_slider(10),
        slider("phases", "Phases N", 3, 12, step=1, default=4),
    ),
    draw=draw,
    presets={
        "A weak first phase": {"source_energy": 0.2},
        "A plateau and a step": {"source_energy": 3},
        "Enough for the equal split": {"source_energy": 5, "loop_gain": 0.8},
    },
)
