"""The Sphinx extension that makes a deck of slides from each Markdown file in book/slides."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

from ..live.packages import REVEAL
from .deck import Slide, read_deck
from .quoting import Chapters

logger = logging.getLogger(__name__)

FOLDER = "book/slides"


def _deck_of(app: Sphinx, page: str) -> Path | None:
    """A page's deck, if it has one. A deck has its page's name."""
    path = Path(app.srcdir, FOLDER, f"{Path(page).name}.md")
    return path if path.is_file() else None


def _decks(app: Sphinx) -> list[Path]:
    """The decks of this build's pages, in the order of the contents."""
    pages = [page for page in app.env.collect_relations() if page in app.env.found_docs]
    return [deck for page in pages if (deck := _deck_of(app, page))]


def _read(path: Path, chapters: Chapters) -> list[Slide]:
    def complain(line: int, mistake: str) -> None:
        logger.warning("%s", mistake, location=f"{path}:{line}")

    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        complain(1, "save this deck as UTF-8")
        return []
    return read_deck(text, partial(chapters.quote, path.stem), complain)


def _pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Each page's name, the values for its template, and that template, as Sphinx wants them."""
    for path in Path(app.srcdir, FOLDER).glob("*.md"):
        if not Path(app.srcdir, "book", f"{path.stem}.ipynb").is_file():
            logger.warning("a deck must have the name of its chapter", location=f"{path}:1")
    if not _decks(app) or not isinstance(app.builder, StandaloneHTMLBuilder):
        return
    chapters, decks = Chapters(app.builder), []
    for path in _decks(app):
        slides = _read(path, chapters)
        deck = {
            "name": path.stem,
            "chapter": app.env.titles[f"book/{path.stem}"].astext(),
            "slides": slides,
            "minutes": sum(slide.minutes for slide in slides),
        }
        decks.append(deck)
        values = {"deck": deck, "reveal": REVEAL.folder, "mathjax": app.config.mathjax_path}
        yield f"slides/{path.stem}", values, "deck.html"
    yield "slides/index", {"decks": decks}, "decks.html"


def _link_from_chapter(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    if page in app.env.found_docs and (deck := _deck_of(app, page)):
        button = {
            "type": "link",
            "url": context["pathto"](f"slides/{deck.stem}"),
            "text": "Slides",
            "tooltip": "This chapter as a lecture",
            "label": "slides-button",
        }
        context["header_buttons"].insert(0, button)


def setup(app: Sphinx) -> ExtensionMetadata:
    templates = str(Path(__file__).with_name("templates"))
    app.connect("config-inited", lambda app, config: config.templates_path.append(templates))
    app.connect("html-collect-pages", _pages)
    app.connect("html-page-context", _link_from_chapter, priority=650)  # after the theme's buttons
    return {"parallel_read_safe": True, "parallel_write_safe": True}
