"""Reading a PDF back: its words, bookmarks and links, and where its ink falls."""

import ctypes
import unicodedata
from functools import cached_property

import numpy as np
import pypdfium2
from pypdfium2 import raw

MARGIN = 30 / 25.4 * 72  # points, as in template.typ
OVERHANG = 4  # a hyphen or a comma may hang this far into it


def squeezed(text):
    """Text without its spaces and hyphens, which depend on where the lines end."""
    text = unicodedata.normalize("NFKC", text)
    return "".join(c for c in text if c.isprintable() and c not in " -")


class Printed:
    def __init__(self, data):
        self.data = data
        self.document = pypdfium2.PdfDocument(data)
        self.pages = list(self.document)
        self.texts = [squeezed(page.get_textpage().get_text_range()) for page in self.pages]
        self.text = "".join(self.texts)
        self.bookmarks = [
            (mark.level, squeezed(mark.get_title()), mark.get_dest().get_index())
            for mark in self.document.get_toc()
        ]
        self.links = list(self._links())

    def _links(self):
        """For each link within the book: its words, and the index of the page that it opens."""
        for page in self.pages:
            words, place, link = page.get_textpage(), ctypes.c_int(), raw.FPDF_LINK()
            while raw.FPDFLink_Enumerate(page, ctypes.byref(place), ctypes.byref(link)):
                if target := raw.FPDFLink_GetDest(self.document, link):
                    raw.FPDFLink_GetAnnotRect(link, box := raw.FS_RECTF())
                    low, middle = box.bottom + 0.5, (box.top + box.bottom) / 2
                    text = words.get_text_bounded(box.left + 1, low, box.right - 1, middle)
                    yield squeezed(text), raw.FPDFDest_GetDestPageIndex(self.document, target)

    @cached_property
    def _ink(self):
        """For each page: which of its rows have ink, and which of its columns. Each is a point."""
        pictures = (page.render(grayscale=True).to_numpy().squeeze() for page in self.pages)
        return [(grey.min(axis=1) < 255, grey.min(axis=0) < 255) for grey in pictures]

    def overflowing(self):
        """The index of each page with ink in its left or right margin."""
        edge = int(MARGIN - OVERHANG)
        return [n for n, (_, ink) in enumerate(self._ink) if ink[:edge].any() or ink[-edge:].any()]

    def gap(self, index):
        """The tallest blank between a page's first line and its number, as a share of the page."""
        rows, _ = self._ink[index]
        return np.diff(np.flatnonzero(rows)).max() / len(rows)
