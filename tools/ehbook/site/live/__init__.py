"""The Sphinx extension that makes pages live: explorers, answer boxes, cells and homework."""

import json
import os
import re
from functools import cached_property
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinx.util.display import progress_message
from sphinx.util.typing import ExtensionMetadata

from ehlib._widgets import STATIC
from ehlib.exercises import _store
from ehlib.explorers._catalogue import find

from ..textbook.anchors import EXERCISE
from ..textbook.execution import executed_notebook
from . import credits, homework
from .cell_markup import PageCell, PageCode
from .explorer_markup import explorer_html
from .in_page.answer_markup import answers_html
from .practice_markup import practice_html
from .runtime import MANIFEST, ehlib_sources, publish

logger = logging.getLogger(__name__)

EXPLORE = re.compile(r"""explore\(\s*(["'])(?P<name>[^"']*)\1\s*\)""")
ANSWER_BOX = re.compile(r'answer_box\("(?P<exercise>[\d.]+)"\)')
PRACTICE_PAGE, PRACTICE_CELL = "book/practice", "from ehlib.exercises import practice\n\npractice("
_STORE = ("live-work.css", "work-store.js", "work-panel.js")
_CELL: tuple[str, ...] = ("live.css", "live.js", *_STORE, "live-cells.css", "cell-text.js")
_CELL += ("cell-editor.js", "cell-markdown.js", "cell-output.js", "cell-python.js")
_CELL += ("cell-runner.js", "cell-result.js", "cell.js")
_ANSWERS = (*_STORE, "answer-reader.js", "answer-checking.js", "live-answers.js")
ASSETS = {
    "explorers": ("live.css", "live.js"),
    "answers": _ANSWERS,
    "practice": (*_ANSWERS, "practice.css", "practice.js"),
    "cells": (*_CELL, "chapter-cells.js"),
    "homework": (*_CELL, "homework-file.js", "homework-runs.js", "homework.js"),
}


def _exercise(cell: nodes.Element) -> str:
    """The number of the exercise in whose solution a cell stands, or nothing."""
    section = cell.parent
    if not isinstance(section, nodes.section) or section[0].astext() != "Solution":
        return ""
    name = EXERCISE.match(section.parent[0].astext())
    return name[0].split()[1] if name else ""


class LiveCells(SphinxTransform):
    """Replace the cells of explorers and answer boxes, and mark all others as ones to run."""

    default_priority = 190  # before an explorer's picture can be taken for an ordinary figure

    def apply(self, **kwargs: Any) -> None:
        self.explorers: list[str] = []
        boxes, others, practises = {}, {}, False
        for cell in list(self.document.findall(nodes.container)):
            code = cell.next_node(nodes.literal_block)
            if cell.get("nb_element") != "cell_code" or code is None:
                continue
            metadata, source = cell["cell_metadata"], code.astext().strip()
            tags = metadata.get("tags", [])
            if call := EXPLORE.fullmatch(source):
                self.explorer(cell, call["name"])
            elif source.startswith(PRACTICE_CELL):
                practises = True
                markup = practice_html(self.env.found_docs)
                cell.replace_self(nodes.raw("", markup, format="html"))
            elif "answer-box" in tags and (call := ANSWER_BOX.search(source)):
                boxes[call["exercise"]] = cell
            else:
                name = self.cell_ids[cell["cell_index"]]
                others[cell] = PageCell(name, source, tags, _exercise(cell), "alt" in metadata)
        page = PageCode(self.env.docname.rpartition("/")[2], list(others.values()))
        for cell, facts in others.items():
            if fault := page.fault(facts):
                logger.warning("%s", fault, location=cell)
            cell += nodes.raw("", page.cell_html(facts), format="html")
        for exercise, cell in boxes.items():
            self.answer_box(cell, exercise, page.work_html(exercise))
        found = {"explorers": self.explorers, "answers": boxes, "cells": others or boxes}
        self.document["live"] = [kind for kind in found if found[kind]] + ["practice"] * practises
        if self.document["live"]:
            for path in (*ehlib_sources().values(), *_store.FOLDER.glob("*.json")):
                self.env.note_dependency(str(path))

    @cached_property
    def cell_ids(self) -> list[str]:
        """A reader's edits are kept under these, so they outlast a new edition."""
        notebook = json.loads(Path(self.env.doc2path(self.env.docname)).read_bytes())
        return [cell.get("id", f"number-{i}") for i, cell in enumerate(notebook["cells"])]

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

    def answer_box(self, cell: nodes.container, exercise: str, work: str) -> None:
        try:
            markup = work + answers_html(exercise, _store.find(exercise))
        except ValueError as error:
            logger.warning("%s", error, location=cell)
            return
        cell.parent.replace(cell, nodes.raw("", markup, format="html", classes=["no-search"]))


def _refuse_stale_answers(app: Sphinx, doctree: nodes.document) -> None:
    if "answers" not in doctree.get("live", []):
        return
    for cell in executed_notebook(app, app.env.docname).cells:
        for output in cell.get("outputs", []):
            defined = output.get("metadata", {}).get(_store.KEY)
            if defined and not _store.is_current(defined["exercise"], defined["parts"]):
                stale = _store.status(defined["exercise"], current=False)
                logger.warning("%s", stale, location=app.env.docname)


def _follow_the_chapters(
    app: Sphinx, env: BuildEnvironment, added: set[str], changed: set[str], removed: set[str]
) -> list[str]:
    """The Practice page offers only the build's chapters, so it is read again if they change."""
    return [PRACTICE_PAGE] if (added or removed) and PRACTICE_PAGE in env.found_docs else []


def _publish_runtime(app: Sphinx) -> None:
    """Before the notebooks run, so that a build with a part missing stops at once."""
    if app.builder.format == "html":
        with progress_message("preparing Python and the libraries for the pages"):
            publish(app.outdir / "_static")


def _add_assets(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    kinds = [] if doctree is None else doctree.get("live", [])
    if template == homework.TEMPLATE:
        kinds = ["homework"]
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
    app.connect("builder-inited", _publish_runtime)
    app.connect("env-get-outdated", _follow_the_chapters)
    app.connect("doctree-read", _refuse_stale_answers)
    app.connect("html-collect-pages", homework.pages)
    app.connect("html-page-context", _add_assets, priority=700)  # after the footer is written
    app.connect("build-finished", _write_credits)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
