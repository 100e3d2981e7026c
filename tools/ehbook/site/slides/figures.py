"""Put a chapter's figure on a slide, with a band cut out of it if it is too tall."""

import re
from base64 import b64encode
from html import escape

from .deck import DeckError, Quotation

_CUT = re.compile(r"without +(\d+(?:\.\d+)?) *%? *(?:-|–|to) *(\d+(?:\.\d+)?) *%")
_SIZE = re.compile(r'width="([\d.]+)pt" height="([\d.]+)pt" viewBox="[^"]*"')
_TALLEST_UNDER_A_HEADLINE = 290  # points. A taller figure gets the slide's whole height
_WIDEST_BESIDE_WORDS = 2.1  # width over height. A wider figure gets the slide's whole width


def _bands(cut: str) -> list[tuple[float, float]]:
    """What a cut such as "without 60-90%" leaves: the top and bottom of each band, from 0 to 1."""
    if not cut:
        return [(0, 1)]
    ends = _CUT.fullmatch(cut)
    start, end = (float(ends[1]) / 100, float(ends[2]) / 100) if ends else (0, 0)
    if not (start < end <= 1 and end - start < 1):
        raise DeckError("measure the band to leave out from the top, as in ': without 60-90%'")
    return [(top, bottom) for top, bottom in [(0, start), (end, 1)] if top < bottom]


def figure_on_a_slide(svg: str, cut: str, alt: str, caption: str) -> Quotation:
    """A matplotlib figure, as one image for each band. Its caption goes in the notes."""
    width, whole = map(float, _SIZE.findall(svg)[0])
    images, total = "", 0.0
    for top, bottom in _bands(cut):
        height = whole * (bottom - top)
        size = f'width="{width}pt" height="{height}pt" viewBox="0 {whole * top} {width} {height}"'
        content = b64encode(_SIZE.sub(size, svg, count=1).encode()).decode()
        images += f'<img src="data:image/svg+xml;base64,{content}" alt="">'
        total += height
    layout = "with-figure"
    if total > _TALLEST_UNDER_A_HEADLINE:
        layout += " tall"
    elif width / total > _WIDEST_BESIDE_WORDS:
        layout += " wide"
    attributes = f'role="img" aria-label="{escape(alt)}" style="--aspect: {width / total:.4f}"'
    return Quotation(f'<div class="figure" {attributes}>{images}</div>', layout, caption)
