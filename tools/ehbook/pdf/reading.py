"""A page of the built site, read for printing."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup
from bs4.element import Tag

from . import UnprintableError
from .formulas import Formulas
from .syntax import call, string

_SCREEN_ONLY = {("a", "headerlink"), ("div", "answers"), ("div", "toctree-wrapper")}


@dataclass
class Gathered:
    """What the pages of one book share."""

    formulas: Formulas = field(default_factory=Formulas)
    images: dict[str, bytes] = field(default_factory=dict)
    anchors: set[str] = field(default_factory=set)
    links: dict[str, str] = field(default_factory=dict)  # each target, and a page that names it


def classes_of(tag: Tag) -> set[str]:
    return set(tag.get_attribute_list("class"))


def plain(tag: Tag) -> str:
    return " ".join(tag.get_text().split())


class Page:
    """A page's `article`, without what only a screen can use."""

    def __init__(self, site: Path, name: str, gathered: Gathered) -> None:
        self.site, self.name, self.gathered = site, name, gathered
        self.drawings: list[str] = []
        html = (site / f"{name}.html").read_text(encoding="utf-8")
        html = html[html.index("<article") : html.rindex("</article>")]
        html = re.sub(r"<svg\b.*?</svg>", self._set_aside, html, flags=re.DOTALL)
        # Typst colours code itself, and the site's spans would be most of the parser's work.
        html = re.sub(r"(?s)<pre>.*?</pre>", lambda pre: re.sub("</?span.*?>", "", pre[0]), html)
        self.article = self.one(BeautifulSoup(html, "html.parser"), "article")
        for tag in self.article.find_all(True):
            if any((tag.name, name) in _SCREEN_ONLY for name in classes_of(tag)):
                tag.extract()

    def _set_aside(self, svg: re.Match[str]) -> str:
        """Keep a drawing from the HTML parser, which would put its names in lower case."""
        self.drawings.append(svg[0])
        return f'<svg data-drawing="{len(self.drawings) - 1}"></svg>'

    def one(self, tag: Tag, selector: str) -> Tag:
        if (found := tag.select_one(selector)) is None:
            raise UnprintableError(f"{self.name}: no {selector} in {str(tag)[:120]}")
        return found

    def unknown(self, tag: Tag) -> UnprintableError:
        name = ".".join([tag.name, *sorted(classes_of(tag))])
        return UnprintableError(f"{self.name}: no rule prints <{name}>: {plain(tag)[:60]!r}")

    def anchor(self, anchor: object) -> str:
        if anchor is None:
            return ""
        self.gathered.anchors.add(key := f"{self.name}#{anchor}")
        return call("anchor", string(key))
