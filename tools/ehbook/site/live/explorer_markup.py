"""An explorer's HTML: a static figure of its defaults, and controls for live.js to wake."""

import io
import json
import re
from html import escape

import matplotlib
from matplotlib.figure import Figure

from ehlib.explorers._machinery.definition import Control, Explorer
from ehlib.explorers._machinery.page import heading_html, readouts_html
from ehlib.explorers._machinery.picture import Panel
from ehlib.explorers._machinery.plot import draw_panel, style_axes

STAND_IN = "#010203"  # drawn for ink, then swapped for the page's own text colour


def _svg(panel: Panel, salt: str) -> str:
    """A panel as inline SVG, so that it follows the theme. live.css knows its 3:2 shape."""
    figure = Figure(figsize=(3.6, 2.4))
    axes = figure.add_axes((0.17, 0.18, 0.8, 0.79))
    style_axes(axes, STAND_IN, 9)
    draw_panel(axes, panel, STAND_IN)
    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt}):
        figure.savefig(buffer, format="svg", transparent=True)
    body = buffer.getvalue().split("</metadata>")[1]
    # Its style sheet and its groups' ids would leak into the page.
    body = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"', "", body, flags=re.DOTALL)
    body = re.sub(r"\s+", " ", body).replace(STAND_IN, "currentColor")
    return f'<svg viewBox="0 0 259.2 172.8" aria-hidden="true">{body}'


def _control(explorer: Explorer, control: Control) -> str:
    key = f"explorer-{explorer.name}-{control.name}"
    texts = [control.text(stop) for stop in control.stops]
    start = control.position(control.default)
    stops = escape(json.dumps({"values": control.stops, "texts": texts, "start": start}))
    shared = f'id="{key}" name="{control.name}" data-stops="{stops}" autocomplete="off"'
    if control.is_menu:
        options = "".join(
            f'<option value="{i}">{escape(text)}</option>' for i, text in enumerate(texts)
        )
        field = f"<select {shared}>{options}</select>"
    else:
        field = (
            '<span class="explorer-value" aria-hidden="true"></span>'
            f'<input type="range" {shared} min="0" max="{len(texts) - 1}" value="{start}">'
        )
    return f'<div><label for="{key}">{escape(control.label)}</label>{field}</div>'


def explorer_html(explorer: Explorer) -> str:
    picture = explorer.picture()
    key = f"explorer-{explorer.name}"
    panels = "".join(
        f'<div class="explorer-panel"><div>{heading_html(panel)}</div>'
        f'<div class="explorer-chart">{_svg(panel, f"{key}-{i}")}</div></div>'
        for i, panel in enumerate(picture.panels)
    )
    presets = "".join(
        f'<button type="button" data-positions="{explorer.positions(changes)}">'
        f"{escape(label)}</button>"
        for label, changes in explorer.presets.items()
    )
    controls = "".join(_control(explorer, control) for control in explorer.controls)
    setting = "; ".join(f"{c.label}: {c.text(c.default)}" for c in explorer.controls)
    return f"""
<div class="explorer" id="{key}" role="group" aria-labelledby="{key}-title"
     data-explorer="{explorer.name}" data-state="static">
  <div class="explorer-title" id="{key}-title">{escape(explorer.title)}</div>
  <div class="explorer-panels still" role="img" aria-label="{escape(explorer.alt)}">{panels}</div>
  <dl class="explorer-readouts still">{readouts_html(picture)}</dl>
  <div class="explorer-controls">{controls}</div>
  <div class="explorer-buttons">
    {presets}
    <span>
      <button type="button" data-action="reset">Reset</button>
      <button type="button" data-action="share">Copy link</button>
      <button type="button" data-action="enlarge">Full screen</button>
    </span>
  </div>
  <div class="explorer-message still">{escape(picture.message)}</div>
  <div class="explorer-setting">{escape(setting)}.</div>
  <div class="explorer-status" role="status"><noscript>Turn on JavaScript to make this figure
    live.</noscript></div>
</div>
"""
