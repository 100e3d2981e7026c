"""Execute the pages side by side, while Sphinx reads those that are done.

MyST-NB would run them one after another, each in the kernel that it was saved with.
"""

import contextlib
import json
import os
import sys
import threading
from collections import deque
from concurrent.futures import Future
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import ExtensionError

from ehbook import StalePatch
from ehbook.notebooks.checks import is_for_authors, without_assertions
from ehbook.notebooks.kernels import CellFailed, execute, hidden_errors

_OPENING = "import ehbook.site.figures; ehbook.site.figures.install()"
_MOST_KERNELS = 4  # one chapter is a quarter of the work, so more would not finish sooner


def _executed(path: Path, timeout: int) -> str:
    """A page as the site shows it: run with all its checks, which are then left out."""
    notebook = nbformat.reads(path.read_text(encoding="utf-8"), 4)
    if any(cell.cell_type == "code" for cell in notebook.cells):
        try:
            execute(notebook, path.parent, timeout, _OPENING)
        except CellFailed as error:
            raise ExtensionError(f"{path.name}, {error}") from None
    if errors := hidden_errors(notebook):  # Sphinx would publish a callback's traceback in silence
        raise ExtensionError(f"{path.name}, {errors[0]}")
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type == "code" and not is_for_authors(cell):
            try:
                cell.source = without_assertions(cell.source)
            except ValueError as error:
                raise ExtensionError(f"{path.name}, cell {number}: {error}") from None
    notebook.metadata.pop("widgets", None)  # their state is of no use in a static page
    return json.dumps(notebook)


def _work(waiting: deque[tuple[Path, Future[str]]], timeout: int) -> None:
    """Take pages until none is left."""
    with contextlib.suppress(IndexError):
        while True:
            path, page = waiting.popleft()
            try:
                page.set_result(_executed(path, timeout))
            except Exception as error:
                page.set_exception(error)


class PageRunner:
    """The notebooks of one build."""

    def __init__(self, app: Sphinx) -> None:
        self.waiting: deque[tuple[Path, Future[str]]] = deque()
        self.pages: dict[str, Future[str]] = {}
        self.forced = False
        app.connect("config-inited", self.take_over)
        app.connect("env-before-read-docs", self.start)
        app.connect("source-read", self.collect, priority=100)
        app.connect("doctree-read", depend_on_ehlib)
        app.connect("build-finished", lambda *_: self.waiting.clear())

    def take_over(self, app: Sphinx, config: Config) -> None:
        self.forced = config.nb_execution_mode == "force"
        if self.forced:
            config.nb_execution_mode = "off"

    def start(self, app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
        if self.forced and vars(env)["mystnb_config"].execution_mode != "off":
            raise StalePatch("the setting that stops MyST-NB from running the pages itself")
        names.sort(reverse=True)  # the late chapters are the slow ones, so they must not come last
        for name in names:
            path = Path(env.doc2path(name))
            if self.forced and path.suffix == ".ipynb":
                self.pages[name] = Future()
                self.waiting.append((path, self.pages[name]))
        for _ in range(min(os.cpu_count() or 1, _MOST_KERNELS)):
            work = self.waiting, app.config.nb_execution_timeout
            threading.Thread(target=_work, args=work).start()

    def collect(self, app: Sphinx, name: str, source: list[str]) -> None:
        if name in self.pages:
            try:
                source[0] = self.pages.pop(name).result()
            except ExtensionError as error:
                print(f"ERROR: {error.message}", file=sys.stderr)
                self.waiting.clear()
                raise SystemExit(1) from None  # or Jupyter Book buries it in its own tracebacks


def depend_on_ehlib(app: Sphinx, doctree: nodes.document) -> None:
    """A changed solver makes every page out of date."""
    for source in Path(app.srcdir, "ehlib").rglob("*.py"):
        app.env.note_dependency(str(source))


def executed_notebook(app: Sphinx, name: str) -> NotebookNode:
    """A page as this build executed it."""
    path = Path(vars(app.env)["mystnb_config"].output_folder, f"{name}.ipynb")
    notebook: NotebookNode = nbformat.reads(path.read_text(encoding="utf-8"), 4)
    return notebook
