"""The index behind the search page: the book's prose, cut into passages that each have an anchor.

Sphinx's own search knows only whole pages, and makes its snippets by fetching them, which file://
forbids. search.js ranks these passages instead, with Sphinx's stemmer.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

from .anchors import LABEL_ANCHOR
from .conventions import is_prose
from .scripts import write_data


def _anchor(node: nodes.Node) -> str | None:
    """Where the passage that this node starts can be found, if it starts one."""
    if isinstance(node, addnodes.desc):
        return next(iter(node[0]["ids"]), None)
    ids: list[str] = node.get("ids", []) if isinstance(node, nodes.Element) else []
    labels = [name for name in ids if LABEL_ANCHOR.fullmatch(name)]
    return next(iter(labels or (ids if isinstance(node, nodes.section | nodes.row) else [])), None)


def _is_heading(node: nodes.Node) -> bool:
    is_box_title = isinstance(node, nodes.paragraph) and "box-title" in node["classes"]
    return is_box_title or isinstance(node, nodes.title | addnodes.desc_signature)


def _words(node: nodes.Node) -> Iterator[str]:
    """A node's own prose, with each formula between dollar signs."""
    for child in node.children:
        if isinstance(child, nodes.Text):
            yield child.astext().replace("$", "")
        elif isinstance(child, nodes.math):
            yield f"${child.astext()}$"
        elif isinstance(child, nodes.math_block):
            yield " … "
        elif is_prose(child) and not _anchor(child) and not _is_heading(child):
            yield from _words(child)
            yield "" if isinstance(child, nodes.Inline) else " "


def _text(node: nodes.Node) -> str:
    return " ".join("".join(_words(node)).split())


def _passage(node: nodes.Element, anchor: str) -> list[str]:
    """The anchor, the title and the text."""
    if isinstance(node, addnodes.desc):
        return [anchor, anchor, _text(node)]
    if isinstance(node, nodes.math_block):
        tex = re.sub(r"^\\\[|\\\]$|\\tag\{.*?\}", "", node.astext())
        return [anchor, "Equation ({1}.{2})".format(*anchor.split("-")), f"${tex}$"]
    if isinstance(node, nodes.row):  # of the table that maps the paper to the book
        label, subject, chapter = map(_text, node.children)
        return [anchor, f"{label} of the paper", f"{subject}: Chapter {chapter}."]
    if isinstance(node, nodes.figure):
        title, _, text = _text(node).partition(". ")
        return [anchor, title, text]
    return [anchor, _text(node[0]), _text(node)]


def _collect(app: Sphinx, doctree: nodes.document) -> None:
    found = ((node, _anchor(node)) for node in doctree.findall(nodes.Element))
    passages = [_passage(node, anchor) for node, anchor in found if anchor]
    app.env.metadata[app.env.docname]["passages"] = passages


def _write(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html":
        order = [page for page in app.env.collect_relations() if page in app.env.found_docs]
        pages = [[app.builder.get_target_uri(p), app.env.metadata[p]["passages"]] for p in order]
        write_data(app, "search", pages)


def _add_template(app: Sphinx, config: Config) -> None:
    config.templates_path = [*config.templates_path, str(Path(__file__).with_name("templates"))]


def _choose_template(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> str | None:
    return "book-search.html" if page == "search" else None


def connect(app: Sphinx) -> None:
    app.connect("config-inited", _add_template)
    app.connect("doctree-read", _collect)
    app.connect("html-page-context", _choose_template)
    app.connect("build-finished", _write)
