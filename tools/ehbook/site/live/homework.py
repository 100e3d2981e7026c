"""A page for each assignment, made from its handout. homework.js turns it into cells."""

from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

import nbformat
from sphinx.application import Sphinx

from ehbook.site.handouts import PAGE, handout_files

TEMPLATE = "homework.html"


def pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Each page's name, the values for its template, and that template, as Sphinx wants them."""
    for file, content in handout_files(app).items():
        path = PurePosixPath(PAGE).parent / file
        handout = nbformat.reads(content.decode("utf-8"), 4)
        title = handout.cells[0].source.partition("\n")[0].lstrip("# ")
        context = {"title": title, "handout": handout, "assignment": path.stem}
        yield str(path.with_suffix("")), context, TEMPLATE
