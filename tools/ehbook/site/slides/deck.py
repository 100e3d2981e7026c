"""Read a deck's Markdown into slides. docs/teaching/slides.md describes the format."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

# Three dots alone, however they are spaced. An editor may have made one character of them.
_PAUSE = re.compile(r"(\. *){3}|…")
_LABEL = re.compile(r"\{\{(?P<label>[^{}]*)\}\}")
_NOTES = re.compile(r"Notes? *(?:\((?P<time>[^)]*)\))? *:\s*", re.IGNORECASE)
_MINUTES = re.compile(r" *(?P<number>\d+(?:[.,]\d+)?) *(?:mins?|minutes?)\.? *", re.IGNORECASE)

# A formula in a line of text, and the punctuation after it, which must not start the next line.
_PUNCTUATED = re.compile(r'<span class="math[^>]*>[^<]*</span>[.,;:?]')


def _formula(tex: str, options: dict[str, bool]) -> str:
    """TeX between the marks that MathJax looks for."""
    tex = tex.replace("&", "&amp;").replace("<", "&lt;")
    return rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)"


_MARKDOWN = MarkdownIt("commonmark", {"html": False, "typographer": True})
_MARKDOWN.enable(["table", "smartquotes"])
_MARKDOWN.use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=_formula)


class DeckError(Exception):
    """A mistake in a deck. The message says what to change."""


@dataclass(frozen=True)
class Quotation:
    """A part of a chapter, as HTML for a slide."""

    html: str
    layout: str = ""  # for a picture, the class of the slide that shows it: see slides.css
    notes: str = ""


@dataclass
class Slide:
    """One slide. All its text is HTML."""

    headline: str
    body: str = ""
    picture: str = ""  # a figure or an explorer, which has a place of its own
    layout: str = ""
    notes: str = ""
    minutes: float = 0
    in_notes: bool = False  # while reading: whether the notes have begun
    step: int = 0  # while reading: how many clicks it takes to show what comes next

    def step_attributes(self) -> dict[str, str]:
        """What tells reveal.js to hold an element back until the present step."""
        return {"class": "fragment", "data-fragment-index": str(self.step)} if self.step else {}

    def at_this_step(self, html: str) -> str:
        attributes = "".join(f' {name}="{text}"' for name, text in self.step_attributes().items())
        return f"<div{attributes}>{html}</div>\n"


def _html(*blocks: SyntaxTreeNode) -> str:
    tokens = [token for block in blocks for token in block.to_tokens()]
    return str(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


def _minutes(time: str | None) -> float:
    if time is None:
        return 0
    if minutes := _MINUTES.fullmatch(time):
        return float(minutes["number"].replace(",", "."))
    raise DeckError(f"write the time as in 'Notes (2 min):', not as '({time})'")


def _add_quotation(slide: Slide, quotation: Quotation) -> None:
    slide.notes += quotation.notes
    if not quotation.layout:
        slide.body += slide.at_this_step(quotation.html)
    elif slide.picture:
        raise DeckError("a slide has room for only one figure or explorer")
    else:
        slide.picture, slide.layout = slide.at_this_step(quotation.html), quotation.layout


def _add(slide: Slide, block: SyntaxTreeNode, quote: Callable[[str], Quotation]) -> None:
    """Add a paragraph, list, table or formula to a slide."""
    words = block.children[0].content if block.type == "paragraph" else ""
    if notes := _NOTES.match(words):
        slide.in_notes = True
        slide.minutes += _minutes(notes["time"])
        slide.notes = _MARKDOWN.render(words[notes.end() :]) + slide.notes
    elif slide.in_notes:
        slide.notes += _html(block)
    elif _PAUSE.fullmatch(words):
        slide.step += 1
    elif label := _LABEL.fullmatch(words):
        _add_quotation(slide, quote(label["label"]))
    elif any(_is_stray_mark(node) for node in block.walk()):
        raise DeckError(
            "a {{label}}, a '. . .' or a 'Notes:' needs an empty line before it, "
            "and the first two need one after"
        )
    elif block.type == "ordered_list":
        for item in block.children:
            slide.step += 1
            item.attrs.update(slide.step_attributes())
        slide.body += _html(block)
    else:
        slide.body += slide.at_this_step(_html(block))


def _is_stray_mark(node: SyntaxTreeNode) -> bool:
    """Whether text holds one of the deck's own marks, which would be projected as it is."""
    if node.type != "text":
        return False
    text = node.content
    return "{{" in text or "}}" in text or bool(_PAUSE.fullmatch(text) or _NOTES.match(text))


def read_deck(
    text: str, quote: Callable[[str], Quotation], complain: Callable[[int, str], None]
) -> list[Slide]:
    """The slides of a deck. `quote` looks a label up; `complain` gets each mistake and its line."""
    slides: list[Slide] = []
    for block in SyntaxTreeNode(_MARKDOWN.parse(text)).children:
        try:
            if block.tag in ("h1", "h2"):
                layout = "title" if block.tag == "h1" else ""
                slides.append(Slide(_html(*block.children), layout=layout))
            elif slides:
                _add(slides[-1], block, quote)
            else:
                raise DeckError("a deck starts with a line '# Its title'")
        except DeckError as error:
            complain(block.map[0] + 1 if block.map else 1, str(error))
    for slide in slides:
        slide.body = _PUNCTUATED.sub(r'<span class="unbroken">\g<0></span>', slide.body)
    return slides
