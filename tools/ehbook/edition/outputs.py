"""Whether the site and the PDF match the sources, and the site's links to the PDF.

The links are added to the finished pages, so a site that has no PDF never mentions one.
"""

import hashlib
import os
import re
import shutil
from pathlib import Path

from ehbook import ROOT, StalePatch

from . import Edition

_SITE_STAMP = ".sources"  # in the site
_PDF_STAMP = "book.pdf.sources"  # beside the PDF
_SOURCES = ("_*.yml", "requirements.txt", "pyproject.toml", "book/**/*", "ehlib/**/*")
_TOOLS = ("tools/*.*", "tools/ehbook/**/*")
_UNUSED = tuple(f"tools/ehbook/{part}/" for part in ("authoring", "exam", "marking"))
_ZIP_IN_MENU = re.compile(r'<li><a href="[^"]*"[^>]*btn-download-zip-button.*?</li>', re.DOTALL)
_FOOTER = re.compile(r'<div class="extra_footer">\s*')
_MENU_ITEM = (
    '<li><a href="{}" class="btn btn-sm btn-download-book-button dropdown-item" download>'
    '<span class="btn__icon-container"><i class="fas fa-book"></i></span>\n'
    '<span class="btn__text-container">The whole book (.pdf)</span></a></li>'
)
_FOOTER_ITEM = '<p><a href="{}" download>Download the book as a PDF</a></p>'


def fingerprint(edition: Edition, *, for_site: bool = False) -> str:
    """A digest of what the PDF is made from, or the site: the same, less the PDF's own tools."""
    digest = hashlib.sha256(repr(edition).encode("utf-8", "backslashreplace"))
    places = [(ROOT, pattern) for pattern in (*_SOURCES, *_TOOLS)]
    places += [(edition.private, "*/*.ipynb")] if edition.private else []
    unused = (*_UNUSED, "tools/ehbook/pdf/") if for_site else _UNUSED
    for folder, pattern in places:
        for path in sorted(folder.glob(pattern)):
            name = path.relative_to(folder).as_posix()
            is_litter = re.search(r"/(\.|__pycache__/)", name)
            if path.is_file() and not is_litter and not name.startswith(unused):
                digest.update(os.fsencode(name) + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def _says(stamp: Path, sources: str) -> bool:
    return stamp.is_file() and stamp.read_bytes() == sources.encode()


def site_is_current(edition: Edition) -> bool:
    return _says(edition.site / _SITE_STAMP, fingerprint(edition, for_site=True))


def finish_site(edition: Edition, sources: str) -> None:
    """Record what a successful build began from, and offer the PDF if it is still true."""
    (edition.site / _SITE_STAMP).write_bytes(sources.encode())
    if edition.pdf.is_file() and _says(edition.folder / _PDF_STAMP, fingerprint(edition)):
        offer(edition.pdf, edition.site)
    elif edition.pdf.is_file():
        print(
            f"The PDF is out of date, so the site does not offer it. Run: {edition.command('pdf')}"
        )


def save_pdf(edition: Edition, pdf: bytes, sources: str) -> None:
    """Replace the PDF in one step, record what it was made from, and offer it."""
    partial = edition.pdf.with_suffix(".partial")
    partial.write_bytes(pdf)
    partial.replace(edition.pdf)
    (edition.folder / _PDF_STAMP).write_bytes(sources.encode())
    offer(edition.pdf, edition.site)


def offer(pdf: Path, site: Path) -> None:
    """Copy the PDF into a site, and link to it from each page's download menu and footer."""
    shutil.copyfile(pdf, site / pdf.name)
    for page in site.glob("book/*.html"):
        html, address = page.read_text(encoding="utf-8"), f"../{pdf.name}"
        if _FOOTER_ITEM.format(address) not in html:
            page.write_text(with_pdf_links(html, address), encoding="utf-8")


def with_pdf_links(html: str, address: str) -> str:
    """A page of the book, with a link to the PDF in its download menu and in its footer."""
    for place, pattern, item in [
        ("download menu", _ZIP_IN_MENU, _MENU_ITEM),
        ("footer", _FOOTER, _FOOTER_ITEM),
    ]:
        html, found = pattern.subn(rf"\g<0>{item.format(address)}", html)
        if not found:
            raise StalePatch(f"the theme's {place}, where the link to the PDF goes")
    return html
