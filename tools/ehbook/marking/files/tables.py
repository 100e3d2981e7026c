"""Read a sheet however a spreadsheet saved it, and write one that it will not run."""

import codecs
import csv
import io
import json
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import charset_normalizer
from python_calamine import CalamineWorkbook

from .errors import MarkingError, describe
from .text import printable

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# What spreadsheets save as plain "CSV", the likeliest first.
_CODE_PAGES = ("cp1252", "mac_roman", "cp1250", "cp850", "cp1251", "cp1254", "cp1253")
_CODE_PAGES_FAR = ("cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Table:
    """One sheet of a workbook, or one way of parting a text file into cells."""

    rows: list[tuple[int, list[str]]]  # those that are not empty, with their line numbers
    code_page: str = ""  # if the encoding had to be guessed


def read_tables(path: Path, encoding: str = "") -> list[Table]:
    """A workbook's sheets, or a text file as each separator would part it, the likeliest first."""
    content = path.read_bytes()
    if content.startswith(_WORKBOOK):
        return _sheets(path, content)
    text, code_page = _decode(path, content, encoding)
    tables = []
    for separator in "\t;|,":
        spaced = f'{separator} "' in text
        stream = io.StringIO(text, newline="")
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=spaced)
        try:
            rows = [(reader.line_num, row) for row in reader if "".join(row).strip()]
        except csv.Error:
            continue
        tables.append(Table(rows, code_page))
    return sorted(tables, key=_regular_rows, reverse=True)


def _regular_rows(table: Table) -> int:
    """How many rows share the commonest width. The right separator gives the most."""
    return max(Counter(len(row) for _, row in table.rows if row[1:]).values(), default=0)


def _sheets(path: Path, content: bytes) -> list[Table]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = [
            book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in book.sheet_names
        ]
    except Exception as error:  # a damaged or locked workbook raises many kinds
        raise MarkingError(
            f"{path} is a workbook that cannot be read ({describe(error)}). Save it as 'CSV UTF-8'."
        ) from error
    texts = [[[_cell_text(cell) for cell in row] for row in grid] for grid in grids]
    return [Table([(n, row) for n, row in enumerate(text, 1) if any(row)]) for text in texts]


def _cell_text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _decode(path: Path, content: bytes, encoding: str) -> tuple[str, str]:
    """The text, and the code page if it had to be guessed."""
    try:
        codecs.lookup(encoding or "utf-8")
        return content.decode(encoding or json.detect_encoding(content)).lstrip("\ufeff"), ""
    except (LookupError, UnicodeDecodeError) as error:
        if encoding:
            raise MarkingError(f"{path} cannot be read as '{encoding}': {error}.") from error
    text = content.decode("utf-8-sig", errors="replace")
    if 2 * text.count("\ufffd") < sum(not character.isascii() for character in text):
        return text, "damaged UTF-8"
    # Only the words with accents can tell one code page from another.
    for page in _CODE_PAGES:
        text = content.decode(page, errors="replace")
        if all(map(_is_word, re.findall(r"[A-Za-z]*(?:[^\x00-\x7f]+[A-Za-z]*)+", text))):
            return text, page
    pages = [*_CODE_PAGES, *_CODE_PAGES_FAR]
    best = charset_normalizer.from_bytes(content, cp_isolation=pages).best()
    page = best.encoding if best else "latin-1"
    return content.decode(page, errors="replace"), page


def _is_word(word: str) -> bool:
    """Letters of one script, not all accented, and with no accented capital after a small one."""
    letters = re.sub(r"(?<=[A-Z])’|’(?=s$)|^[“„«–—]|[”»…]$|^\W$|\xa0", "", word)
    scripts = Counter(unicodedata.name(c, "?").split()[0] for c in letters if not c.isascii())
    if not letters.isalpha() or any(
        a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(letters)
    ):
        return not letters
    if set(scripts) - {"LATIN"}:
        return max(scripts.values()) == len(letters)
    return scripts["LATIN"] <= max(4, 0.6 * len(letters))


def tidy(cell: str) -> str:
    """A cell with one form of line ending and of accent, and no space around it."""
    return printable(unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", cell)).strip())


def value(cell: str) -> float | None:
    """The number in a cell, with a decimal point or comma. None if it holds anything else."""
    cell = cell.strip().translate(str.maketrans("\N{MINUS SIGN}\N{FULLWIDTH FULL STOP}", "-."))
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def as_text(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return "'" + text if re.match(r"\s*[=+\-@]", text) else text


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return re.sub(r"^'(?=\s*[=+\-@])", "", cell)
