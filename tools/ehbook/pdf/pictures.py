"""Figures, and the stills of explorers, as Typst."""

import re
from urllib.parse import unquote, urlsplit

from bs4.element import Tag

from . import UnprintableError
from .prose import line
from .reading import Page, classes_of, plain
from .syntax import array, call, content, string

_OPEN = {"cell", "cell_output", "proof"}  # what a picture may float out of
_SPILL = 6  # points by which the last label of an axis may pass the edge of its chart


def _floats(tag: Tag) -> bool:
    """Whether the text may pass a picture, so that one which does not fit leaves no gap."""
    holders = [parent for parent in tag.parents if not classes_of(parent) & _OPEN]
    if holders[0].name != "section":  # it stays in its box or solution
        return False
    if holders[1].name != "section":  # nor may it rise above the chapter's title
        return tag.find_previous(class_="box-objectives") is not None
    # Nor may it leave a section that holds little else.
    return holders[0].find(["p", "section"], recursive=False) is not None


def _image(page: Page, data: bytes, suffix: str) -> str:
    images = page.gathered.images
    images[name := f"image-{len(images)}{suffix}"] = data
    return string(name)


def figure(page: Page, tag: Tag) -> str:
    picture = page.one(tag, "img:not(.in-dark)")
    path = (page.site / page.name).parent / unquote(urlsplit(str(picture["src"])).path)
    if not path.is_file():
        raise UnprintableError(f"{page.name}: the picture {picture['src']} is missing")
    return call(
        "plot",
        _image(page, path.read_bytes(), path.suffix),
        string(str(picture["alt"])),
        content(page.anchor(tag.get("id"))),
        content(line(page, page.one(tag, ".caption-text"))),
        floats=_floats(tag),
    )


def _widened(box: re.Match[str]) -> str:
    return f'viewBox="0 0 {float(box[1]) + _SPILL} '


def _drawing(page: Page, tag: Tag) -> str:
    svg = page.drawings[int(str(page.one(tag, "svg")["data-drawing"]))]
    if "explorer-chart" in classes_of(tag):
        svg = re.sub(r'viewBox="0 0 ([\d.]+) ', _widened, svg, count=1)
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    svg = svg.replace("<svg ", f"<svg {spaces} ", 1).replace("color: inherit", "color: #222")
    return _image(page, svg.encode(), ".svg")


def explorer(page: Page, tag: Tag) -> str:
    def text(selector: str, within: Tag = tag) -> str:
        return string(plain(page.one(within, selector)))

    panels = []
    for panel in tag.select(".explorer-panel"):
        keys = panel.select(".explorer-legend > span")
        legend = array([array([_drawing(page, key), string(plain(key))]) for key in keys])
        chart = _drawing(page, page.one(panel, ".explorer-chart"))
        panels.append(array([text("b", panel), legend, chart]))
    readouts = tag.select(".explorer-readouts > div")
    return call(
        "explorer",
        title=text(".explorer-title"),
        alt=string(str(page.one(tag, ".explorer-panels")["aria-label"])),
        panels=array(panels),
        readouts=array([array([text("dt", pair), text("dd", pair)]) for pair in readouts]),
        message=text(".explorer-message"),
        setting=text(".explorer-setting"),
        floats=_floats(tag),
    )
