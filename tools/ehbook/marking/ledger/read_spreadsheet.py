"""Take in what the lecturer typed into ``grades.csv``, or into a workbook saved beside it."""

import math
from pathlib import Path

from ..files.errors import MarkingError
from ..files.tables import from_text, says, value
from ..files.text import number
from ..people.names_in_paths import assignment_named
from ..records.gradebook import SHEET, WORKBOOKS, Gradebook, Row
from ..records.results import (
    ADJUSTMENT,
    AWAITING,
    NOT_MARKED,
    NOTHING,
    TOTAL,
    Code,
    Decision,
    Result,
)
from .spreadsheet import VOID, Line, editable_cells, place_of_key, questions_in, read_lines
from .spreadsheet_errors import Keyed, agrees, refuse_moved_cells, refuse_renamed_heading
from .validate_entries import Slip, set_mark, set_text


def read_entries(course: Path, book: Gradebook, encoding: str = "utf-8") -> list[str]:
    """Copy what was typed to the gradebook and give notes, or say all that is wrong with it."""
    reader = _Reader(book, encoding)
    for path in (course / name for name in (SHEET, *WORKBOOKS)):
        if path.exists():
            reader.read(path)
    if reader.faults:
        raise MarkingError("\n".join([*reader.faults[:20], "Nothing was changed."]))
    return reader.notes


def take_cell(result: Result, column: str, cell: str, is_mark: bool) -> None:
    """Enter one cell's text. An empty cell takes an entry away."""
    if not is_mark:
        set_text(result, column, from_text(cell))
    elif cell.lower() in ("", AWAITING):
        set_mark(result, column, None)
    elif cell.lower() == VOID and column in result.questions:
        if column in result.counted:
            raise Slip(f"to void {column} for everyone, use --void {result.assignment}={column}")
    elif (mark := value(cell)) is None:
        set_mark(result, column, math.nan, cell)  # which is refused, with the range
    elif column != TOTAL or number(mark) != number(result.total):
        set_mark(result, column, mark, cell)


def in_turn(entry: tuple[str, str]) -> int:
    """The order for a row's cells. A total is emptied first, or typed last, to suit the marks."""
    column, cell = entry
    return (1 if cell else -1) * (column == TOTAL)


class _Reader:
    """Reads the sheets of one course. A line is a result's own row, a copy of one, or added."""

    def __init__(self, book: Gradebook, encoding: str) -> None:
        self.book, self._encoding = book, encoding
        self._were_loose = book.loose_rows
        self.faults: list[str] = []
        self.notes: list[str] = []
        self._marks = {*questions_in(book), ADJUSTMENT, TOTAL}  # the columns that hold numbers
        self._taken: dict[tuple[int, str], tuple[str, Line]] = {}  # by result and column

    def read(self, path: Path) -> None:
        lines = read_lines(path, self.book, self._encoding)
        keyed = self._keyed(lines)
        own = [(line, result, was) for line, result, was in keyed if agrees(line, result)]
        refuse_renamed_heading(own, self.book)
        last_read = self.book.last_read
        refuse_moved_cells(
            [(line, was, last_read.get(_own_place(line), {})) for line, _, was in own]
        )
        if path.name == SHEET:
            self.book.loose_rows = []
        origins = {id(line): (result, was) for line, result, was in keyed}
        in_place = {result.key for _, result, _ in own}
        for line in lines:
            result, was = origins.get(id(line), (None, {}))
            try:
                if not result:
                    self._added_row(line)
                elif agrees(line, result):
                    self._own_row(line, result, was)
                elif result.key in in_place:
                    self._copied_row(line)
                else:
                    raise Slip(
                        f"the name and the key disagree: the key is that of {result}. If you"
                        " sorted only some columns, undo that. If you changed a name or an"
                        " assignment, put it back, and use --match or add a row with no key"
                    )
            except Slip as error:
                self.faults.append(f"{line} ({line.student}): {error}.")

    def _keyed(self, lines: list[Line]) -> list[Keyed]:
        """The lines whose keys name a row that was written for a result."""
        by_key = {result.key: result for result in self.book.results}
        parts = ((line, *line.key.partition("-")) for line in lines)
        return [
            (line, by_key[key], by_key[key].printed[version])
            for line, key, _, version in parts
            if key in by_key and version in by_key[key].printed
        ]

    def _own_row(self, line: Line, result: Result, was: Row) -> None:
        """In the CSV, a cell that has gone back to what was written is not taken on trust.

        The lecturer may have typed it back, in a file left open. Or this may be another copy,
        in which it was never changed.
        """
        news = self._news(line, was, _own_place(line))
        if line.path.name == SHEET:
            for column in [name for name in news if says(news[name], was.get(name, ""))]:
                _ask_about(result, column, news.pop(column), line)
        self._take(line, result, news, line.whole)

    def _copied_row(self, line: Line) -> None:
        """A copy of a row, under another name or assignment, may start a row but not alter one."""
        is_new = _place(line) not in self.book.last_read
        news = self._news(line, {}, _place(line))
        if news and (result := self._result_named(line, news)):
            if is_new and (result.ran or result.has_entries):
                raise Slip(f"this is a copy of another row, but {result} has its own. Type there")
            self._take(line, result, news, result.whole)

    def _added_row(self, line: Line) -> None:
        """A row that was typed in, or whose result has since been dropped."""
        was = self.book.retired.get(line.key)
        if was is None and line.key and line.cells.get("status") != NOT_MARKED:
            raise Slip(
                "its key is not in gradebook.json, and the two files must stay together."
                " In a row that you add, leave the key empty"
            )
        news = self._news(line, was or {}, "" if line.path.name == SHEET else _place(line))
        if (news or not line.key) and (result := self._result_named(line, news)):
            self._take(line, result, news, line.whole or result.whole)

    def _news(self, line: Line, was: Row, place: str) -> Row:
        """The cells that have changed since the line was written or, if later, last read.

        What is typed in it now is remembered at `place`, unless that is empty.
        """
        cells = line.editable
        before = was | self.book.last_read.pop(place, {})
        typed = {k: cell for k, cell in cells.items() if not says(cell, was.get(k, ""))}
        if typed and place:
            self.book.last_read[place] = typed
        return {k: cell for k, cell in cells.items() if not says(cell, before.get(k, ""))}

    def _result_named(self, line: Line, news: Row) -> Result | None:
        """Find or make the result that a line names. A line that names none is only kept."""
        book, who = self.book, line.student
        name = assignment_named(line.cells.get("assignment", ""), book.schemes)
        if not (who and name):
            self._keep_loose(line, news)
            return None
        person = book.roster.named(who)
        who = book.roster.matches.get(who) or (person.label if person else who)
        blank = Result(who, name, [], book.schemes[name].blank_questions(), [NOTHING])
        return book.find(who, name) or book.add(blank)

    def _keep_loose(self, line: Line, news: Row) -> None:
        row = {k: from_text(cell) for k, cell in line.cells.items() if cell and k != "key"}
        row = next((old for old in self._were_loose if _is_unchanged(row, old)), row)
        if row not in self.book.loose_rows and (line.path.name == SHEET or news):
            self.book.loose_rows.append(row)

    def _take(self, line: Line, result: Result, news: Row, whole: str) -> None:
        """Enter a line's new cells, each with the answer that the line was written for."""
        for column, cell in sorted(news.items(), key=in_turn):
            holder = result.holder(whole, column)
            if not holder:
                raise Slip(
                    f"this row is for other work than {result} has. Put {column} back as it"
                    f" was, run again, and type in the new {SHEET}"
                )
            if holder is not result:
                self.notes.append(
                    f"{line} is for earlier work of {result}, so '{cell}' under {column} does"
                    f" not count. To mark the new work, open {SHEET} afresh."
                )
            other, where = self._taken.setdefault((id(holder), column), (cell, line))
            if not says(cell, other):
                raise Slip(f"{column} is '{cell}' here, but '{other}' in {where}. Make them agree")
            if "?" in cell and not self._can_hold(holder.typed.get(column, "")):
                raise Slip(
                    f"{column} has changed, and {self._encoding} has put '?' for some of its"
                    " letters. Type them again, save as 'CSV UTF-8', and leave out --encoding"
                )
            take_cell(holder, column, cell, column in self._marks)

    def _can_hold(self, text: str) -> bool:
        return all(letter.encode(self._encoding, "ignore") for letter in text)


def _is_unchanged(row: Row, stored: Row) -> bool:
    return row.keys() == stored.keys() and all(says(row[name], stored[name]) for name in row)


def _ask_about(result: Result, column: str, cell: str, line: Line) -> None:
    """Ask whether an old value is meant, unless it is the present one, or nobody would type it."""
    is_sum = column == TOTAL and TOTAL not in result.by_hand
    if cell == AWAITING or is_sum or says(cell, editable_cells(result).get(column, "")):
        return
    decision = Decision(Code.OLD_SHEET, {"column": column, "cell": cell})
    if decision not in result.decisions and result.holder(line.whole, column) is result:
        result.decisions.append(decision)


def _own_place(line: Line) -> str:
    """Where `Gradebook.last_read` keeps what was typed in a result's own row."""
    return place_of_key(line.key) if line.path.name == SHEET else _place(line)


def _place(line: Line) -> str:
    """Where `Gradebook.last_read` keeps what was typed in a workbook's row, or in a copied one."""
    cells = (line.cells.get(name, "") for name in ("student", "assignment"))
    return "|".join([line.path.name, *cells, line.key])
