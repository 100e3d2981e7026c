"""Where to put the relay between a sensor and its gateway, in real units."""

from __future__ import annotations

from functools import lru_cache

from ehlib import solve
from ehlib.explorers._machinery.definition import Control, Explorer, log_slider, slider
from ehlib.explorers._machinery.picture import (
    Axis,
    Mark,
    Marker,
    Panel,
    Picture,
    Stroke,
    fixed,
    line,
    points,
)
from ehlib.radio import P2110B, LinkBudget, to_dbm

SPAN = 1000.0  # metres from the sensor to the gateway
DESIGN = LinkBudget(
    phases=10,
    source_energy=1e-12,
    relay_energy=10e-3,
    distance1=1,
    distance2=SPAN - 1,
    frequency=915e6,
    bandwidth=200e3,
    slot=10e-3,
    efficiency=0.5,
    source_gain_dbi=2,
    relay_gain_dbi=2,
    destination_gain_dbi=2,
    path_loss_exponent=3,
    noise_figure_db=6,
)
FLOOR_DBM = P2110B.points[0][0]
KNEE_DBM = -5  # below this, a measured P2110B could not charge a 1.2 V store
# Closely spaced at first, where the harvester falls asleep.
PLACES = (1, 1.2, 1.5, 1.7, 2, 2.5, 3, 4, 5, 7, 10, 15, 20, 30, 45, 70, 100, 200, 300, 500, 900)
STORES = {
    f"{amount} {unit}": amount * joules
    for unit, joules in (("pJ", 1e-12), ("nJ", 1e-9), ("µJ", 1e-6), ("mJ", 1e-3))
    for amount in (1, 10, 100)
}
STYLES: dict[str, tuple[str, Stroke, Marker]] = {
    "Linear harvester": ("optimum", "solid", "circle"),
    "No harvester": ("muted", "dashed", "square"),
    "Data sheet": ("supplement", "solid", "triangle"),
}


@lru_cache(maxsize=256)
def _outcome(link: LinkBudget) -> tuple[tuple[float, float, float], float]:
    """Kilobits in the order of STYLES, and the strongest signal at the harvester in dBm."""
    scenario = link.scenario()
    plan = solve(scenario)
    sheet = link.replay(*plan.powers(), P2110B)
    plain = solve(scenario.replace(beta=0.0))
    kilobits = (plan.throughput / 1e3, plain.throughput / 1e3, sheet.bits / 1e3)
    return kilobits, to_dbm(max(sheet.incident_watts))


def draw(distance: float, store: str, relay_millijoules: float, exponent: float) -> Picture:
    places = sorted({distance, *PLACES})
    links = [
        DESIGN.replace(
            distance1=metres,
            distance2=SPAN - metres,
            source_energy=STORES[store],
            relay_energy=relay_millijoules / 1e3,
            path_loss_exponent=exponent,
        )
        for metres in places
    ]
    kilobits, levels = zip(*map(_outcome, links), strict=True)
    here = places.index(distance)

    curves: list[Mark] = []
    for (name, (colour, stroke, marker)), y in zip(
        STYLES.items(), zip(*kilobits, strict=True), strict=True
    ):
        curves.append(line("", colour, places, y, stroke=stroke))
        curves.append(points(name, colour, [distance], [y[here]], marker=marker))
    signal = [
        line("Measured knee", "direct", (1, SPAN), (KNEE_DBM, KNEE_DBM), stroke="dashed"),
        line("Rated floor", "supplement", (1, SPAN), (FLOOR_DBM, FLOOR_DBM), stroke="dashed"),
        line("", "relay", places, levels),
        points("Strongest slot", "relay", [distance], [levels[here]]),
    ]
    linear, plain, _ = kilobits[here]
    if linear < 1.001 * plain:
        message = "Harvesting adds less than 0.1 % here, even in the linear model."
    else:
        if levels[here] < FLOOR_DBM:
            verdict = "the harvester never wakes"
        elif levels[here] < KNEE_DBM:
            verdict = "the harvester wakes by its data sheet, but not by the measurement"
        else:
            verdict = "the strongest slot clears both the floor and the measured knee"
        message = (
            f"The linear model says that harvesting multiplies the bits by {linear / plain:.3g}. "
            f"At {fixed(levels[here], 1, 'dBm')}, {verdict}."
        )
    axis = Axis("Sensor to relay d₁ (m)", 1, SPAN, log=True)
    return Picture(
        [
            Panel("Throughput", axis, Axis("Throughput (kbit)", 0), curves),
            Panel("Power at the harvester", axis, Axis("Power (dBm)"), signal),
        ],
        {
            **{name: fixed(y, 3, "kbit") for name, y in zip(STYLES, kilobits[here], strict=True)},
            "Loop gain βγ": f"{links[here].scenario().loop_gain:.3g}",
        },
        message,
    )


EXPLORER = Explorer(
    name="relay-placement",
    title="Place the relay on a 1 km path (915 MHz, N = 10)",
    alt="Throughput against the distance from sensor to relay. With a linear harvester it stays "
    "high to about ten metres. With none it falls at once. By the data sheet it collapses "
    "before 1.5 metres, where the power at the harvester drops below its floor.",
    controls=(
        log_slider("distance", "Sensor to relay d₁", 1, 900, default=1, unit="m"),
        Control("store", "Sensor's energy", tuple(STORES), "1 pJ"),
        log_slider("relay_millijoules", "Relay's energy", 1, 100, default=10, unit="mJ"),
        slider("exponent", "Path-loss exponent", 2, 4, step=0.1, default=3),
    ),
    draw=draw,
    presets={
        "Below the floor": {"distance": 5},
        "Charged sensor": {"store": "1 µJ", "distance": 45},
        "Free space": {"exponent": 2},
    },
)
