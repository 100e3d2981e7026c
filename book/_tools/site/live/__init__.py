"""The Sphinx extension that makes pages live: explorers, answer boxes and derivations."""

import os
import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

from ehlib._widgets import STATIC
from ehlib.exercises import _store
from ehlib.explorers._catalogue import find

from ..textbook.execution import executed_notebook
from . import credits
from .answer_markup import answers_html
from .markup import explorer_html
from .runtime import MANIFEST, Publication, ehlib_sources

logger = logging.getLogger(__name__)

EXPLORE = re.compile(r"""explore\(\s*(["'])(?P<name>[^"']*)\1\s*\)""")
ANSWER_BOX = re.compile(r'answer_box\("(?P<exercise>[\d.]+)"\)')
ASSETS = {
    "explorers": ("live.css", "live.js"),
    "answers": ("live-work.css", "answer-reader.js", "answer-marking.js", "live-answers.js"),
    "derivations": ("live-work.css", "live-cells.js"),
}


class LiveCells(SphinxTransform):
    """Replace the cells of explorers and answer boxes, and mark those of derivations."""

    default_priority = 190  # before an explorer's picture can be taken for an ordinary figure

    def apply(self, **kwargs: Any) -> None:
        self.explorers: list[str] = []
        kinds = set()
        for cell in list(self.document.findall(nodes.container)):
            code = cell.next_node(nodes.literal_block)
            if cell.get("nb_element") != "cell_code" or code is None:
                continue
            tags, source = cell["cell_metadata"].get("tags", []), code.astext().strip()
            if call := EXPLORE.fullmatch(source):
                self.explorer(cell, call["name"])
                kinds.add("explorers")
            elif "answer-box" in tags and (call := ANSWER_BOX.search(source)):
                self.answer_box(cell, call["exercise"])
                kinds.add("answers")
            elif "derivation" in tags:
                self.derivation(cell, tags)
                kinds.add("derivations")
        self.document["live"] = sorted(kinds)
        if kinds:
            for path in (*ehlib_sources().values(), *_store.FOLDER.glob("*.json")):
                self.env.note_dependency(str(path))

    def explorer(self, cell: nodes.container, name: str) -> None:
        try:
            explorer = find(name)
        except ValueError as error:
            logger.warning("%s", error, location=cell)
            return
        if name in self.explorers:
            logger.warning("the explorer %s is on this page twice", name, location=cell)
        self.explorers.append(name)
        cell.replace_self(nodes.raw("", explorer_html(explorer), format="html"))

    def answer_box(self, cell: nodes.container, exercise: str) -> None:
        try:
            markup = answers_html(exercise, _store.find(exercise))
        except ValueError as error:
            logger.warning("%s", error, location=cell)
            return
        cell.parent.replace(cell, nodes.raw("", markup, format="html", classes=["no-search"]))

    def derivation(self, cell: nodes.container, tags: list[str]) -> None:
        groups = " ".join(tag for tag in tags if tag.startswith("derives-"))
        if not groups:
            logger.warning("a derivation's cell has no tag 'derives-NAME'", location=cell)
        marker = f'<span data-derives="{escape(groups)}" hidden></span>'
        cell += nodes.raw("", marker, format="html")


def _refuse_stale_answers(app: Sphinx, doctree: nodes.document) -> None:
    if "answers" not in doctree.get("live", []):
        return
    for cell in executed_notebook(app, app.env.docname).cells:
        for output in cell.get("outputs", []):
            defined = output.get("metadata", {}).get(_store.KEY)
            if defined and not _store.is_current(defined["exercise"], defined["parts"]):
                stale = _store.status(defined["exercise"], current=False)
                logger.warning("%s", stale, location=app.env.docname)


def _start_publishing(app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
    if app.builder.format == "html":
        vars(app.builder)["publication"] = Publication(app.outdir / "_static")


def _finish_publishing(app: Sphinx, env: BuildEnvironment) -> None:
    if publication := vars(app.builder).pop("publication", None):
        publication.finish()


def _add_assets(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    kinds = [] if doctree is None else doctree.get("live", [])
    files = [name for kind in kinds for name in ASSETS[kind]]
    for name in dict.fromkeys([MANIFEST, "live-runtime.js", *files] if files else []):
        if name.endswith(".css"):
            app.add_css_file(name)
        else:
            app.add_js_file(name, loading_method="defer")
    licences = context["pathto"](f"_static/{credits.PAGE}", 1)
    footer = context.get("theme_extra_footer") or ""
    context["theme_extra_footer"] = f'{footer}<p><a href="{licences}">Licences</a></p>'


def _write_credits(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format == "html" and not error:
        credits.write_credits(app.outdir / "_static")


def setup(app: Sphinx) -> ExtensionMetadata:
    os.environ[STATIC] = "1"  # inherited by the kernels that execute the notebooks
    app.add_transform(LiveCells)
    app.connect("env-before-read-docs", _start_publishing)
    app.connect("doctree-read", _refuse_stale_answers)
    app.connect("env-updated", _finish_publishing)
    app.connect("html-page-context", _add_assets, priority=700)  # after the footer is written
    app.connect("build-finished", _write_credits)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
