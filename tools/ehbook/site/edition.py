"""The Sphinx extension that words each page for a course's edition, as it is read."""

import json

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from ehbook.edition import wording

from .handouts import PAGE, edition_of, own_titles


def for_edition(app: Sphinx, page: str, source: str) -> str:
    """A page's source, Markdown or notebook, as this build's edition has it."""
    edition = edition_of(app)
    if edition.file is None:
        return source
    if not str(app.env.doc2path(page)).endswith(".ipynb"):
        if page == PAGE:
            source = wording.with_assignments(source, edition, own_titles(app))
        return wording.without_dead_links(source, edition)
    notebook = json.loads(source)
    for cell in notebook["cells"]:
        is_prose = cell["cell_type"] == "markdown"
        reword = wording.without_dead_links if is_prose else wording.with_its_practice
        cell["source"] = reword("".join(cell["source"]), edition)
    if page == app.config.root_doc:
        opening = next(cell for cell in notebook["cells"] if cell["cell_type"] == "markdown")
        opening["source"] = wording.with_notice(opening["source"], edition)
    return json.dumps(notebook)


def _reword(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = for_edition(app, page, source[0])


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_config_value("edition_file", "", "env")
    app.connect("source-read", _reword)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
