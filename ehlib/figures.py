"""Matplotlib figures in the book's style. Needs the ``notebooks`` extra."""

from __future__ import annotations

from functools import partial

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from ehlib._model.schedule import Schedule
from ehlib.palette import COLOURS

__all__ = ["COLOURS", "plot_schedule", "plot_system", "use_style"]

_MOST_BARS = 40
_NARROW_INCHES = 3.8  # axes narrower than this have no room for the full legend


def use_style() -> None:
    """Give later figures the book's sizes, grid and colours.

    Their PDF and PostScript files then embed TrueType fonts. Many journals refuse the Type 3
    fonts that matplotlib uses otherwise.
    """
    cycle = ("source", "relay", "direct", "supplement", "level", "opt", "muted")
    plt.rcParams.update(
        {
            "figure.figsize": (5.6, 3.2),
            "figure.dpi": 110,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 10.5,
            "axes.titlesize": 11,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.prop_cycle": cycler(color=[COLOURS[name] for name in cycle]),
            "grid.color": "#E6E6E6",
            "lines.linewidth": 1.9,
            "legend.frameon": False,
            "legend.fontsize": 10,
            "pdf.fonttype": 42,
            "ps.fonttype": 42,
        }
    )


def plot_schedule(schedule: Schedule, ax: Axes | None = None) -> Axes:
    """Draw both nodes' powers in each phase: as bars, or as steps if there are many phases.

    For a journal's column, call :func:`use_style` and pass the axes of a figure of that size.
    The legend is shortened to fit.

    Parameters
    ----------
    schedule
        The result of :func:`ehlib.solve` or of another policy.
    ax
        The axes to draw on; by default, those of a new figure.
    """
    if ax is None:
        _, ax = plt.subplots(layout="constrained")
    phases = np.arange(1, schedule.scenario.phases + 1)
    narrow = ax.bbox.width / ax.figure.dpi < _NARROW_INCHES
    source, relay, extra = (
        name if narrow else f"{name} ${symbol}$"
        for name, symbol in [("source", "P_{1,j}"), ("relay", "P_{2,j}"), ("supplement", r"\alpha")]
    )
    if len(phases) > _MOST_BARS:
        ax.step(phases, schedule.source, where="mid", color=COLOURS["source"], label=source)
        ax.step(phases, schedule.relay, "--", where="mid", color=COLOURS["relay"], label=relay)
    else:
        supplement = getattr(schedule, "supplement", 0.0)  # SNo has none
        forwarded = schedule.relay - supplement * (phases == 1)
        ax.bar(phases - 0.19, schedule.source, 0.36, color=COLOURS["source"], label=source)
        ax.bar(phases + 0.19, forwarded, 0.36, color=COLOURS["relay"], label=relay)
        if supplement:
            ax.bar(
                1.19,
                supplement,
                0.36,
                bottom=forwarded[0],
                color=COLOURS["supplement"],
                hatch="///",
                edgecolor="white",
                linewidth=0,
                label=extra,
            )
    highest = max(schedule.source.max(), schedule.relay.max())
    ax.set(xlabel="phase $j$", ylabel="power", ylim=(0, 1.25 * highest or 1))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.grid(False, axis="x")
    small = {"fontsize": 8, "handletextpad": 0.4, "borderaxespad": 0.1} if narrow else {}
    ax.legend(loc="upper right", ncols=3, columnspacing=1.0, handlelength=1.2, **small)
    return ax


def plot_system(ax: Axes | None = None) -> Axes:
    """Draw the three nodes, with the flows of data and energy and the symbol for each.

    Parameters
    ----------
    ax
        The axes to draw on; by default, those of a new figure.
    """
    if ax is None:
        _, ax = plt.subplots(figsize=(5.6, 2.2), layout="constrained")
    ax.set(xlim=(0, 10), ylim=(-1.9, 1.9))
    ax.axis("off")
    write = partial(ax.text, ha="center", va="center", size=10.5)

    def arrow(start: tuple[float, float], end: tuple[float, float], **style: object) -> None:
        shape = {"arrowstyle": "-|>", "mutation_scale": 16, "linewidth": 2}
        ax.annotate("", end, start, arrowprops=shape | style)

    for x, node, store in [
        (1.1, "source", "starts with\nenergy $P_{1,0}$"),
        (5.0, "relay", "starts with\nenergy $P_{2,0}$"),
        (8.9, "destination", ""),
    ]:
        colour = COLOURS[node]
        corner = x - 0.93, -0.35
        ax.add_patch(
            FancyBboxPatch(corner, 1.86, 0.7, "round,pad=0.1", fc=(colour, 0.15), ec=colour, lw=2)
        )
        write(x, 0, node, weight="bold", size=10)
        write(x, -1.05, store)
    for hop, (x, sender) in enumerate([(3.05, "source"), (6.95, "relay")], 1):
        arrow((x - 0.9, 0), (x + 0.9, 0), color=COLOURS[sender])
        write(x, 0.33, "data")
        write(x, -0.38, rf"gain $\gamma_{hop}$")
    back = {"linestyle": "--", "connectionstyle": "arc3,rad=0.35"}
    arrow((4.9, 0.5), (1.2, 0.5), color=COLOURS["supplement"], **back)
    write(3.35, 1.6, r"energy: the source harvests the fraction $\beta$")
    return ax
