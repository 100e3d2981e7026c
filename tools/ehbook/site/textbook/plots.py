"""Give each plot a twin for the dark theme, and a link that opens it at full size."""

import colorsys
import html
import posixpath
import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from ehbook import StalePatch

_DARK_PAGE, _DARK_INK = (0x12, 0x12, 0x12), (0xCE, 0xD6, 0xDD)  # the theme's own
_PAINT = re.compile(r"\b(fill|stroke): #([0-9a-f]{6})\b")
_SHEET = re.compile(r'(<g id="patch_1">\s*<path [^>]*?style=")fill: #ffffff')
_SIZE = re.compile(r'<svg [^>]*?width="([\d.]+)pt" height="([\d.]+)pt"')
_PIXELS_A_POINT = 1.5  # a plot's text then matches its caption's


def _in_the_dark(colour: str) -> str:
    """Greys change ends, so that white is the page. Hues stay, since the text names them."""
    channels = [value / 255 for value in bytes.fromhex(colour)]
    hue, lightness, saturation = colorsys.rgb_to_hls(*channels)
    if max(channels) - min(channels) < 0.1:
        ends = zip(_DARK_PAGE, _DARK_INK, strict=True)
        return bytes(round(ink + (page - ink) * lightness) for page, ink in ends).hex()
    lightness = 1 - lightness if lightness > 0.75 else max(lightness, 0.42)  # a tint is a shade
    return bytes(round(255 * v) for v in colorsys.hls_to_rgb(hue, lightness, saturation)).hex()


def darkened(svg: str) -> str:
    """A matplotlib figure for a dark page. What names no colour, as text does, is ink."""
    svg, found = _SHEET.subn(r"\1fill: none", svg)
    if not found:
        raise StalePatch("the white sheet behind a figure, which the dark theme takes away")
    svg = _PAINT.sub(lambda paint: f"{paint[1]}: #{_in_the_dark(paint[2])}", svg)
    return svg.replace("<svg ", f'<svg fill="#{_in_the_dark("000000")}" ', 1)


def theme_plots(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    folder = Path(app.outdir, "_images")
    base = relative_uri(app.builder.get_target_uri(page), folder.name)
    for figure in doctree.findall(nodes.figure):
        image = figure[0]
        if "plot" not in figure["classes"] or not image["uri"].endswith(".svg"):
            continue
        svg = Path(app.srcdir, image["uri"]).read_text(encoding="utf-8")
        width, height = (round(float(x) * _PIXELS_A_POINT) for x in _SIZE.findall(svg)[0])
        name = f"{posixpath.basename(page)}-{figure['ids'][0]}"
        folder.mkdir(parents=True, exist_ok=True)
        pictures = ""
        for theme, drawing in ("light", svg), ("dark", darkened(svg)):
            (folder / f"{name}-{theme}.svg").write_text(drawing, encoding="utf-8")
            address = f"{base}/{name}-{theme}.svg?v={Path(image['uri']).stem[:8]}"
            loading = "lazy" if theme == "dark" else "eager"  # printing needs the light one at hand
            pictures += (
                f'<img class="in-{theme}" src="{address}" alt="{html.escape(image["alt"])}" '
                f'width="{width}" height="{height}" loading="{loading}">'
            )
        link = f'<a href="{base}/{name}-light.svg">{pictures}</a>'
        figure[0] = nodes.raw("", link, format="html")
