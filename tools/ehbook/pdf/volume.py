"""Put the pages in the order of _toc.yml, add the solutions, and typeset the whole."""

import re
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from ehbook import ROOT

from . import UnprintableError
from .compiler import IMPORT, compiled
from .pages import PrintedPage
from .reading import Gathered, Page
from .syntax import call, string


def _read(path: Path) -> Any:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def _sources(site: Path, root: Path, gathered: Gathered) -> dict[str, str]:
    """A Typst file for each page, so that an error names the page, and main.typ for them all."""
    toc, config = _read(root / "_toc.yml"), _read(root / "_config.yml")
    preface = PrintedPage(Page(site, toc["root"], gathered), level=1)
    front = [call("chapter", '"Preface"', level=1), preface.body, call("on-paper")]
    pages = {toc["root"]: "\n\n".join(front)}
    solutions = []
    counts = count(1)  # only the parts whose chapters have numbers
    for part in toc["parts"]:
        for place, entry in enumerate(part["chapters"]):
            page = PrintedPage(Page(site, entry["file"], gathered), level=2)
            number = re.match(r"(\d+)\. ", page.title)
            options = {"number": string(number[1])} if number else {}
            if place == 0:
                counted = next(counts) if number else "none"
                options["part"] = f"({counted}, {string(part['caption'])})"
            title = string(page.title[number.end() if number else 0 :])
            pages[entry["file"]] = call("chapter", title, **options) + page.body
            if page.solutions:
                heading = string(f"Chapter {page.title}" if number else page.title)
                solutions += [call("section", heading, level=2), *page.solutions]
    if solutions:
        opening = call("chapter", '"Solutions to the exercises"', level=1)
        pages["solutions"] = "\n\n".join([opening, *solutions])
    for target, source in gathered.links.items():
        if target not in gathered.anchors:
            raise UnprintableError(f"{source}: the link to {target} has no target in the PDF")
    sources = {f"{name.replace('/', '-')}.typ": body for name, body in pages.items()}
    sources["main.typ"] = "\n".join(
        [
            f"#show: book.with(title: {string(config['title'])}, by: {string(config['author'])})",
            *(f"#include {string(name)}" for name in sources),
        ]
    )
    return {name: IMPORT + body for name, body in gathered.formulas.fill(sources).items()}


def typeset(site: Path, root: Path = ROOT, report: Callable[[str], object] = print) -> bytes:
    """The PDF of a built site, whose _toc.yml and _config.yml are in `root`."""
    report("Reading the site's pages and formulas ...")
    gathered = Gathered()
    sources = _sources(site, root, gathered)
    report(f"Typesetting {len(sources) - 1} chapters and appendices ...")
    return compiled(sources, gathered.images)
