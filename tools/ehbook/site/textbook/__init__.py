"""The Sphinx extension that dresses plain notebooks as a textbook."""

import os
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from ehbook.edition.outputs import with_pdf_links
from ehbook.notebooks.kernels import prepare_kernels

from . import api, mathjax, search, theme
from .anchors import without_anchors
from .conventions import Conventions
from .downloads import offer_downloads, wrap_downloads, write_downloads
from .execution import PageRunner
from .links import link_labels, unlink_absent_pages
from .locations import name_cells_in_warnings
from .mathml import write_mathml
from .plots import theme_plots
from .previews import write_previews
from .release import stamp_site


def _drop_anchors(app: Sphinx, name: str, source: list[str]) -> None:
    source[0] = without_anchors(source[0])


def _check_pdf_links(app: Sphinx, error: Exception | None) -> None:
    """The links to the PDF are added long after the build, so try them now."""
    if not error and app.builder.name == "html":
        page = Path(app.outdir, app.builder.get_target_uri(app.config.root_doc))
        with_pdf_links(page.read_text(encoding="utf-8"), "a-trial.pdf")


def setup(app: Sphinx) -> ExtensionMetadata:
    prepare_kernels()
    name_cells_in_warnings()
    app.setup_extension("ehbook.site.edition")
    app.setup_extension("sphinx.ext.autodoc")
    api.connect(app)
    app.add_transform(Conventions)
    app.connect("source-read", _drop_anchors)
    PageRunner(app)
    app.connect("doctree-resolved", link_labels)
    app.connect("doctree-resolved", theme_plots)
    app.connect("html-page-context", write_previews)
    app.set_html_assets_policy("always")  # any page may preview a formula, or find one
    mathjax.connect(app)
    search.connect(app)
    app.connect("html-page-context", offer_downloads, priority=600)
    app.connect("html-page-context", theme.drop_thebe, priority=600)
    app.connect("html-page-context", theme.drop_plain_tokens)
    app.connect("build-finished", theme.drop_tab_stops)
    app.connect("build-finished", theme.empty_icon_script)
    app.connect("build-finished", write_mathml)
    app.connect("build-finished", _check_pdf_links)
    app.connect("build-finished", stamp_site, priority=999)  # once every file is written
    if os.environ.get("EHBOOK_PREVIEW"):
        app.connect("doctree-read", unlink_absent_pages)
    else:
        app.connect("build-finished", write_downloads)
        app.connect("build-finished", wrap_downloads, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
