"""Links that authors do not write: from "(6.1)" or "Lemma 6.2" in the prose to what it names."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

from .anchors import EXERCISE, FIGURE, LABEL_ANCHOR, NUMBERED

_MENTION = re.compile(
    "|".join([r"\(\d{1,2}\.[1-9]\d?[a-z]?\)", NUMBERED.pattern, FIGURE.pattern, EXERCISE.pattern])
)
_PROSE = (nodes.paragraph, nodes.caption, nodes.emphasis, nodes.strong)


def _ancestors(node: nodes.Node) -> list[nodes.Element]:
    return [node.parent, *_ancestors(node.parent)] if node.parent else []


def link_labels(app: Sphinx, doctree: nodes.document, page: str) -> None:
    homes = {
        anchor: name
        for name, metadata in app.env.metadata.items()
        for anchor in metadata.get("myst_slugs", {})
    }
    for text in list(doctree.findall(nodes.Text)):
        if not isinstance(text.parent, _PROSE) or not _MENTION.search(text):
            continue
        around = _ancestors(text)
        if any(isinstance(node, nodes.reference | nodes.title) for node in around):
            continue
        here = {anchor for node in around for anchor in node["ids"]}
        parts: list[nodes.Node] = []
        done = 0
        for mention in _MENTION.finditer(text):
            words = mention[0]
            anchor = nodes.make_id(f"equation {words}" if words[0] == "(" else words)
            if anchor in homes and anchor not in here:
                link = make_refnode(app.builder, page, homes[anchor], anchor, nodes.Text(words))
                link["classes"].append("mention")
                parts += nodes.Text(text[done : mention.start()]), link
                done = mention.end()
        # By identity: text nodes with the same words are equal.
        place = next(i for i, child in enumerate(text.parent.children) if child is text)
        text.parent[place : place + 1] = [*parts, nodes.Text(text[done:])]
    for link in doctree.findall(nodes.reference):
        anchor = link.get("refid") or link.get("refuri", "").partition("#")[2]
        if anchor in homes and LABEL_ANCHOR.fullmatch(anchor):
            link["classes"].append("has-preview")


def unlink_absent_pages(app: Sphinx, doctree: nodes.document) -> None:
    """In a preview, show a link to a page that was left out as a link to nowhere."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        target = link["reftarget"]
        is_page = link["refdomain"] == "doc" or target.split("#")[0].endswith((".ipynb", ".md"))
        if is_page and target not in app.env.found_docs:
            link.replace_self(nodes.reference("", "", *link.children, refuri="#"))
