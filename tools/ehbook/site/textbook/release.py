"""Put the release in the address of every script and style sheet of the finished site.

A browser then never runs a page with what it has cached from another release. The release is a
digest of all those files, the data's scripts and the runtime's manifest among them, so a script
that loads another can pass its own on.
"""

import hashlib
import re
from pathlib import Path

from sphinx.application import Sphinx

# Where the address starts, the path of one of the site's own files, and any version that it has.
_ADDRESS = r"""({start})([^":?]+\.(?:js|css))(?:\?[^"]*)?(?=")"""
_IN_PAGE = re.compile(_ADDRESS.format(start=r'<(?:script|link)\b[^>]*\s(?:src|href)="'))
_IN_SHEET = re.compile(_ADDRESS.format(start='@import "'))


def _release(static: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted([*static.rglob("*.js"), *static.rglob("*.css")]):
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:12]


def stamp(site: Path) -> None:
    release = _release(site / "_static")
    for files, address in ("*.html", _IN_PAGE), ("*.css", _IN_SHEET):
        for path in site.rglob(files):
            text, found = address.subn(rf"\1\2?v={release}", path.read_text(encoding="utf-8"))
            if found:
                path.write_text(text, encoding="utf-8")


def stamp_site(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.name == "html":
        stamp(Path(app.outdir))
