"""Find what a deck's {{label}} names in the chapters, and make it fit for a slide."""

import re
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.builders.html import StandaloneHTMLBuilder

from ..textbook.anchors import LABEL_ANCHOR
from .deck import DeckError, Quotation
from .figures import figure_on_a_slide

_UNNUMBERED = ("objectives", "what-to-remember")


def _has_class(node: nodes.Node, name: str) -> bool:
    return isinstance(node, nodes.Element) and name in node["classes"]


def _labelled(doctree: nodes.document) -> dict[str, nodes.Element]:
    """All that a deck may quote from one chapter, by its label written as an anchor."""
    found: dict[str, nodes.Element] = {}
    question = None
    for node in doctree.findall(nodes.Element):
        found |= {anchor: node for anchor in node["ids"] if LABEL_ANCHOR.fullmatch(anchor)}
        found |= {name: node for name in _UNNUMBERED if _has_class(node, f"box-{name}")}
        if _has_class(node, "box-predict-then-drag"):
            question = node
        elif isinstance(node, nodes.raw) and (
            explorer := re.search(r'data-explorer="(.+?)"', node.astext())
        ):
            found[f"explorer-{explorer[1]}"] = node
            if question is not None:
                found[f"predict-{explorer[1]}"] = question
    return {label: node for label, node in found.items() if not label.startswith("exercise")}


def _keep_items(box: nodes.Element, numbers: str) -> None:
    """Cut a box's list down to the items named, such as "1, 3". They keep their numbers."""
    items = box.next_node(lambda node: isinstance(node, nodes.enumerated_list | nodes.bullet_list))
    if items is None:
        raise DeckError("it has no list to choose items from")
    wanted = re.split(r"[ ,]+", numbers)
    if not {*wanted} <= {str(n + 1) for n in range(len(items))}:
        raise DeckError(f"choose among its items 1 to {len(items)}, as in ': 1, 2'")
    for number, item in enumerate(items.children, 1):
        if str(number) not in wanted:
            item["classes"].append("left-out")


def _keep_opening(box: nodes.Element, words: str) -> None:
    """End a long statement before the paragraph that starts with these words."""
    title, _, *later = box.children
    starts = [paragraph.astext().strip().startswith(words) for paragraph in later]
    if True not in starts:
        raise DeckError(f"none of its later paragraphs starts with '{words}'")
    del box[2 + starts.index(True) :]
    title += nodes.Text(", in part")


class Chapters:
    """The labelled parts of the chapters in one build."""

    def __init__(self, builder: StandaloneHTMLBuilder) -> None:
        self.builder = builder
        notebooks = sorted(Path(builder.srcdir, "book").glob("*.ipynb"))
        self.built = {
            path.stem: _labelled(builder.env.get_doctree(f"book/{path.stem}"))
            for path in notebooks
            if f"book/{path.stem}" in builder.env.found_docs
        }
        chapters = [path for path in notebooks if path.stem[0].isdigit()]
        self.left_out = [path for path in chapters if path.stem not in self.built]

    def quote(self, chapter: str, request: str) -> Quotation:
        """Answer a request such as "Theorem 9.1" or "Corollary 9.1: 1, 2" from a chapter's deck."""
        label, _, part = (words.strip() for words in request.partition(":"))
        anchor = nodes.make_id(label)
        others = [] if anchor in _UNNUMBERED else self.built.values()
        homes = [labels for labels in (self.built[chapter], *others) if anchor in labels]
        try:
            return self._fitted(homes[0][anchor], part) if homes else self._reference(label)
        except DeckError as error:
            raise DeckError(f"{{{{{request}}}}}: {error}") from None

    def _reference(self, label: str) -> Quotation:
        """Words in place of something from a chapter that this build leaves out."""
        anchor = nodes.make_id(label)
        kind, _, name = anchor.partition("-")
        # How a notebook's JSON spells each kind of thing.
        spelling = {
            "equation": rf"\\tag{{{name.replace('-', '.')}}}",
            "explorer": rf"explore(\"{name}\")",
            "predict": rf"explore(\"{name}\")",
        }.get(kind, rf"<a id=\"{anchor}\">" if LABEL_ANCHOR.fullmatch(anchor) else None)
        for path in self.left_out:
            if spelling and spelling in path.read_text(encoding="utf-8"):
                number = int(path.stem.partition("-")[0])
                words = f"See {escape(label)}, in Chapter {number} of the full book."
                return Quotation(f'<p class="box">{words}</p>')
        raise DeckError("no chapter has a statement, equation, figure or explorer with this label")

    def _fitted(self, original: nodes.Element, part: str) -> Quotation:
        if isinstance(original, nodes.figure):
            return self._figure(original, part)
        node = original.deepcopy()
        if part and not _has_class(node, "box"):
            raise DeckError("only a statement, a list or a figure can be shown in part")
        if part.startswith("before "):
            _keep_opening(node, part.removeprefix("before ").strip())
        elif part:
            _keep_items(node, part)
        if isinstance(node, nodes.raw):
            html = node.astext().replace('class="explorer"', 'class="explorer large"', 1)
            return Quotation(html, layout="with-explorer")
        return Quotation(self._html(node))

    def _figure(self, figure: nodes.figure, cut: str) -> Quotation:
        image, caption = figure.children
        svg = Path(self.builder.srcdir, image["uri"]).read_text(encoding="utf-8")
        notes = self._html(nodes.paragraph("", "", *caption.deepcopy().children))
        return figure_on_a_slide(svg, cut, image["alt"], notes)

    def _html(self, node: nodes.Element) -> str:
        """Render a copy of a part of a chapter, without its anchors and links."""
        holder = nodes.container("", node, is_div=True)
        for link in list(holder.findall(addnodes.pending_xref)):
            link.parent.replace(link, link.children)
        for element in holder.findall(nodes.Element):
            element["ids"] = []
        html = self.builder.render_partial(holder)["fragment"]
        return re.sub(r"</?a\b[^>]*>", "", html)
