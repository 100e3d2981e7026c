"""Read the cells of a CSV file or a workbook, and keep our text from being run as a formula."""

import contextlib
import csv
import io
import re
import unicodedata
from collections import Counter
from pathlib import Path

from python_calamine import CalamineWorkbook

from ehbook.text import decode

from .errors import MarkingError, describe
from .text import printable

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")

Table = list[tuple[int, list[str]]]  # the rows that are not empty, with their line numbers


def read_tables(path: Path, encoding: str) -> list[Table]:
    """A workbook's sheets, or a text file as each separator would part it, the likeliest first."""
    content = path.read_bytes()
    if content.startswith(_WORKBOOK):
        return _sheets(path, content)
    text = _text(path, content, encoding).lstrip("\ufeff")  # a script may have added a second
    tables = []
    for separator in "\t;|,":
        spaced = f'{separator} "' in text
        stream = io.StringIO(text, newline="")
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=spaced)
        with contextlib.suppress(csv.Error):
            tables.append([(reader.line_num, row) for row in reader if "".join(row).strip()])
    return sorted(tables, key=_regular_rows, reverse=True)


def _regular_rows(table: Table) -> int:
    """How many rows share the commonest width. The right separator gives the most."""
    return max(Counter(len(row) for _, row in table if row[1:]).values(), default=0)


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
    return [[(n, row) for n, row in enumerate(text, 1) if any(row)] for text in texts]


def _cell_text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _text(path: Path, content: bytes, encoding: str) -> str:
    """One --encoding serves two files. It is refused for one that it would garble: "ZoÃ«"."""
    text = _decoded(content, encoding)
    if _decoded(content, "utf-8") not in (None, text):
        raise MarkingError(
            f"{path} is UTF-8, which --encoding {encoding} would misread. Leave that option out."
            " If another file needs it, save that one as 'CSV UTF-8'."
        )
    if text is None:
        raise MarkingError(
            f"{path} is not {'Unicode' if encoding == 'utf-8' else encoding} text. Save it as"
            " 'CSV UTF-8', or give 'grade' the encoding that it has. On Windows that is --encoding"
            " cp1252 in Western Europe and the Americas, and another elsewhere, such as cp1250."
        )
    return text


def words_at_stake(path: Path, encoding: str) -> list[str]:
    """The words of a text file that depend on its encoding: those with an accent, or a lost one."""
    content = path.read_bytes()
    if content.startswith(_WORKBOOK) or _decoded(content, "utf-8") is not None:
        return []
    words = re.split(r'[ \t\r\n,;|"]+', _text(path, content, encoding))
    return list(dict.fromkeys(word for word in words if not word.isascii() or "?" in word))


def _decoded(content: bytes, encoding: str) -> str | None:
    with contextlib.suppress(UnicodeError):
        return decode(content, encoding)
    return None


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


def says(cell: str, stored: str) -> bool:
    """Whether a cell is what was stored, but for how a spreadsheet saved it.

    "2,50" says "2.5". "?ukasz" says "Łukasz", as a code page has "?" for a letter that it lacks.
    """
    cell, stored = from_text(cell), from_text(stored)
    if cell == stored or (value(cell) is not None and value(cell) == value(stored)):
        return True
    return "?" in cell and bool(re.fullmatch("".join(map(_spellings, stored)), cell))


def _spellings(letter: str) -> str:
    """A pattern for a letter as a code page may hold it. Excel counts an emoji as two letters."""
    if letter.isascii():
        return re.escape(letter)
    return f"[{letter}?]" if letter <= "\uffff" else rf"(?:{letter}|\?\??)"
