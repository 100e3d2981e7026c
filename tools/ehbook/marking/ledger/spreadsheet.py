"""Write ``grades.csv``, and find its lines again however a spreadsheet has saved it.

A row's key names the result and the *version* of the row that was written. A cell was typed by
hand if it differs from that version. So the order of rows and columns does not matter, nor that a
spreadsheet saves an old copy over a new one.
"""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from ..files.errors import MarkingError
from ..files.tables import Table, as_text, from_text, read_tables, tidy, value
from ..files.text import digest, number
from ..records.alike_work import likeness_flags
from ..records.gradebook import SHEET, Gradebook, Row
from ..records.messages import all_notes
from ..records.results import ADJUSTMENT, AWAITING, COMMENT, TOTAL, Result, comment_on

VOID, LATE, BY_HAND = "void", "late", "Entered by hand: "
_FIRST = ("student", "assignment", "status", TOTAL, "out of")
_LAST = ("notes", "file", "key")
_CELLS = 6  # letters of a version that stand for its cells. The rest is its result's `whole`
COMPUTED = (*_FIRST, *_LAST)  # of these only the total can be typed


def spreadsheet_bytes(book: Gradebook) -> bytes:
    """Lay the gradebook out as CSV, and record in it the rows as written."""
    header = _header(book)
    stream = io.StringIO()
    writer = csv.DictWriter(stream, header, quoting=csv.QUOTE_ALL)
    writer.writerow({name: as_text(name) for name in header})
    flags = likeness_flags(book.results)
    for result in book.in_order():
        cells = editable_cells(result)
        version = digest(cells)[:_CELLS] + result.whole
        result.printed[version] = cells
        key = f"{result.key}-{version}"
        book.last_read.pop(place_of_key(key), None)  # this row starts afresh
        writer.writerow(cells | _computed_cells(result, flags.get(result.key, [])) | {"key": key})
    writer.writerows(map(_as_typed, book.loose_rows))
    return stream.getvalue().encode("utf-8-sig")  # Excel needs the byte-order mark


def _header(book: Gradebook) -> list[str]:
    questions = {name for result in book.results for name in result.questions}
    typed = {name for row in (*(r.typed for r in book.results), *book.loose_rows) for name in row}
    late = [LATE] * any(result.late for result in book.results)
    editable = [*sorted(questions, key=lambda name: (len(name), name)), *late, ADJUSTMENT, COMMENT]
    return [*_FIRST, *editable, *sorted(typed - {*editable, *COMPUTED}), *_LAST]


def editable_cells(result: Result) -> Row:
    """The cells of a result's row that can be typed over."""
    cells = ({LATE: LATE} if result.late else {}) | _as_typed(result.typed)
    for name, question in result.questions.items():
        mark = number(result.mark(name)) or (AWAITING if result.ran else "")
        cells[name] = VOID if question.void else mark
    return cells | {ADJUSTMENT: number(result.by_hand.get(ADJUSTMENT)), TOTAL: number(result.total)}


def _computed_cells(result: Result, flags: list[str]) -> Row:
    notes = [*all_notes(result), *flags]
    if by_hand := [name for name in (*result.questions, TOTAL) if name in result.by_hand]:
        notes.append(f"{BY_HAND}{', '.join(by_hand)}.")
    return {
        "student": as_text(result.student),
        "assignment": as_text(result.assignment),
        "status": result.status,
        "out of": number(result.out_of or None),
        "notes": as_text(" ".join(notes)),
        "file": as_text(" | ".join(result.files)),
    }


def _as_typed(cells: Row) -> Row:
    return {name: as_text(cell) if value(cell) is None else cell for name, cell in cells.items()}


def place_of_key(key: str) -> str:
    """Where `Gradebook.last_read` keeps what was typed in one version of a row of the CSV."""
    return f"{SHEET}|{key}"


@dataclass(frozen=True)
class Line:
    """One row of a sheet that the lecturer saved."""

    path: Path
    number: int
    cells: Row

    @property
    def key(self) -> str:
        """The result's key, a dash and the version. It is empty in a row that was added."""
        return self.cells.get("key", "").lower()

    @property
    def whole(self) -> str:
        """The work for which the row was written."""
        return self.key.partition("-")[2][_CELLS:]

    @property
    def student(self) -> str:
        """The name in the row."""
        return " ".join(from_text(self.cells.get("student", "")).split())

    @property
    def editable(self) -> Row:
        """The cells that can hold an entry."""
        return {k: cell for k, cell in self.cells.items() if k == TOTAL or k not in COMPUTED}

    def __str__(self) -> str:
        return f"{self.path}, line {self.number}"


def questions_in(book: Gradebook) -> set[str]:
    """The heading of every question that any assignment has or had."""
    had = {name for result in book.results for name in result.questions}
    return had | {name for scheme in book.schemes.values() for name in scheme.questions}


def known_headings(book: Gradebook) -> set[str]:
    """Our headings, and those of the columns that the lecturer has added before."""
    questions = questions_in(book)
    added = {name for row in (*(r.typed for r in book.results), *book.loose_rows) for name in row}
    return {*COMPUTED, *questions, *map(comment_on, questions), ADJUSTMENT, COMMENT, LATE, *added}


def read_lines(path: Path, book: Gradebook, encoding: str) -> list[Line]:
    """The rows under each header in a file, by heading. A heading's case does not matter."""
    headings = known_headings(book)
    known = {name.lower(): name for name in sorted(headings)} | {name: name for name in headings}
    tables = (_under_header(path, table, known) for table in read_tables(path, encoding))
    found = [lines for lines in tables if lines is not None]
    if not found:
        raise MarkingError(
            f"{path} has no header with the columns 'student' and 'key'. Restore it from the"
            " folder 'previous' beside it, or move it away: gradebook.json has all that was read."
        )
    return found[0] if path.name == SHEET else [line for lines in found for line in lines]


def _under_header(path: Path, table: Table, known: dict[str, str]) -> list[Line] | None:
    header: list[str] = []
    lines = []
    for at, found in table:
        cells = [tidy(cell) for cell in found]
        if {"key", "student"} <= {cell.lower() for cell in cells}:
            names = (" ".join(from_text(cell).split()) for cell in cells)
            header = [known.get(name) or known.get(name.lower(), name) for name in names]
        elif header:
            lines.append(_line(Line(path, at, {}), header, cells))
    return lines if header else None


def _line(line: Line, header: list[str], cells: list[str]) -> Line:
    for index, cell in enumerate(cells):
        name = header[index] if index < len(header) else ""
        if cell and not name:
            raise MarkingError(f"{line}: '{cell}' is in a column with no heading.")
        if name and line.cells.setdefault(name, cell) != cell:
            raise MarkingError(f"{line}: two columns are headed '{name}'.")
    return line
