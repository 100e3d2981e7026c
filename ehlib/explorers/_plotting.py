"""A reader's own plot, drawn by the explorers' code so that it works in the page too."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import cycle

from ehlib.explorers._machinery.page import frame
from ehlib.explorers._machinery.picture import Axis, Mark, Marker, Panel, Picture, Stroke, line

MOST_POINTS = 20_000
_FEW_POINTS = 25  # up to which each has a marker
_COLOURS = ("source", "relay", "direct", "supplement", "level", "opt", "muted")
_STROKES: tuple[Stroke, ...] = ("solid", "dashed")


@dataclass(frozen=True, repr=False)
class _Plot:
    """A panel that a notebook shows as a picture, and the page as a chart."""

    panel: Panel

    def __repr__(self) -> str:
        return f"A plot of {self.panel.y.label or 'y'} against {self.panel.x.label or 'x'}"

    def _repr_chart_(self) -> str:
        return frame(Picture([self.panel], {}, ""))

    def _repr_png_(self) -> bytes:
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        from ehlib.explorers._machinery.plot import draw_panel, style_axes

        picture, ink = io.BytesIO(), "#222222"
        with rc_context({"text.parse_math": False}):  # labels are plain text, as in the page
            figure = Figure(figsize=(5.6, 3.4), layout="constrained")
            axes = figure.add_subplot(title=self.panel.title)
            style_axes(axes, ink, 10)
            if named := [a for a in draw_panel(axes, self.panel, ink) if a.get_label()]:
                axes.legend(handles=named, frameon=False)
            figure.savefig(picture, format="png", dpi=110, facecolor="white")
        return picture.getvalue()


def _numbers(name: str, values: Iterable[float], log: bool) -> list[float]:
    try:
        numbers = [float(value) for value in values]
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a list or a one-dimensional array of numbers") from None
    if not 0 < len(numbers) <= MOST_POINTS:
        raise ValueError(f"{name} has {len(numbers):,} values: give from 1 to {MOST_POINTS:,}")
    for place, number in enumerate(numbers):
        if not math.isfinite(number) or (log and number <= 0):
            axis = "a logarithmic axis" if math.isfinite(number) else "a plot"
            raise ValueError(f"{name} has {number} at index {place}, which {axis} cannot show")
    return numbers


def plot(
    x: Iterable[float],
    y: Iterable[float] | Mapping[str, Iterable[float]],
    *,
    xlabel: str = "",
    ylabel: str = "",
    title: str = "",
    log_x: bool = False,
    log_y: bool = False,
) -> None:
    """Show y against x, in a notebook or in the book's own pages, which have no matplotlib.

    Parameters
    ----------
    x
        The values along the horizontal axis, up to 20,000 of them.
    y
        A value for each of those. For several curves, give a dictionary of their names and values.
    xlabel, ylabel, title
        Plain text, such as ``"harvest β"``.
    log_x, log_y
        Whether that axis is logarithmic.

    Examples
    --------
    >>> betas = [0.1, 0.2, 0.3, 0.4]
    >>> plot(betas, {"optimum": sweep(solve, link, beta=betas)}, xlabel="β", ylabel="bits")
    """
    from IPython.display import display

    across = _numbers("x", x, log_x)
    marks: list[Mark] = []
    curves = y.items() if isinstance(y, Mapping) else [("", y)]
    for (label, values), colour, stroke in zip(curves, cycle(_COLOURS), cycle(_STROKES)):
        name = f"y[{label!r}]" if label else "y"
        heights = _numbers(name, values, log_y)
        if len(heights) != len(across):
            raise ValueError(f"x has {len(across)} values, but {name} has {len(heights)}")
        marker: Marker = "circle" if len(across) <= _FEW_POINTS else "none"
        marks.append(line(str(label), colour, across, heights, stroke=stroke, marker=marker))
    if not marks:
        raise ValueError("y is an empty dictionary, so there is nothing to plot")
    low, high = (min(across), max(across)) if len(set(across)) > 1 else (None, None)
    axes = Axis(xlabel, low, high, log=log_x), Axis(ylabel, log=log_y)
    display(_Plot(Panel(title, *axes, marks)))
