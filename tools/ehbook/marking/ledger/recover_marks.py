"""Bring the marks back from ``grades.csv`` when ``gradebook.json`` is lost."""

import re
from pathlib import Path

from ..files.tables import from_text, says, value
from ..platforms.senders import sender_of
from ..records.gradebook import SHEET, Gradebook
from ..records.results import ADJUSTMENT, NOT_MARKED, TOTAL, UNKNOWN_WORK, Result
from .merge_results import take
from .read_spreadsheet import in_turn, take_cell
from .rescale_points import set_void
from .spreadsheet import BY_HAND, LATE, VOID, Line, editable_cells, read_lines
from .validate_entries import Slip


def recover(course: Path, book: Gradebook, encoding: str) -> list[str]:
    """Make an earlier or empty gradebook agree with the spreadsheet. List what that entered."""
    listing = []
    for line in read_lines(course / SHEET, book, encoding):
        key, _, version = line.key.partition("-")
        if not key:
            continue  # it will be read as any added row is
        result = _result_for(line, key, book)
        _void_as_shown(line, result, book)
        if not result.ran:
            _restore_automatic_marks(line, result, book)
        if entered := _enter_the_rest(line, result):
            listing.append(f"{result}: recovered {', '.join(entered)}.")
        result.printed[version] = line.editable
    return listing


def _result_for(line: Line, key: str, book: Gradebook) -> Result:
    """The result that a line was written for, made anew if the book is too old for its work."""
    assignment = from_text(line.cells.get("assignment", ""))
    found = next((result for result in book.results if result.key == key), None)
    if found := found or book.find(line.student, assignment):
        found.key = key
        found.former_names += [line.student] if line.student != found.student else []
        if found.whole == line.whole:
            return found
    scheme = book.schemes.get(assignment)
    files = list(filter(None, from_text(line.cells.get("file", "")).split(" | ")))
    result = Result(line.student, assignment, files, scheme.blank_questions() if scheme else {})
    result.key, result.sender = key, sender_of(files[0]) if files else None
    result.late = line.cells.get(LATE) == LATE
    result.whole = line.whole
    if found:
        result.shared_by = found.shared_by
    return take(book, found, result) if found else book.add(result)


def _void_as_shown(line: Line, result: Result, book: Gradebook) -> None:
    for name in result.counted:
        if line.cells.get(name) == VOID:
            set_void(book, result.assignment, name, True)


def _restore_automatic_marks(line: Line, result: Result, book: Gradebook) -> None:
    """A checked question's mark was automatic, unless the notes list it as entered by hand."""
    noted = re.search(rf"{BY_HAND}([^.]*)\.$", line.cells.get("notes", ""))
    by_hand = noted[1].split(", ") if noted else []
    shown = [name for name in result.counted if line.cells.get(name) and name not in by_hand]
    if shown and result.files and line.cells.get("status") != NOT_MARKED:
        result.ran, result.work = True, UNKNOWN_WORK
        asked = book.schemes[result.assignment].questions
        for name in shown:
            result.questions[name].points = None if asked[name].written else value(line.cells[name])


def _enter_the_rest(line: Line, result: Result) -> list[str]:
    """Enter each cell that differs from the result's. A total counts only if it is no sum."""
    entered = []
    if any(value(line.cells.get(name, "")) is not None for name in result.counted):
        result.by_hand.pop(TOTAL, None)
    for column, cell in sorted(line.editable.items(), key=in_turn):
        is_sum = column == TOTAL and any(result.mark(name) is not None for name in result.counted)
        if is_sum or says(cell, editable_cells(result).get(column, "")):
            continue
        try:
            take_cell(result, column, cell, column in (*result.questions, ADJUSTMENT, TOTAL))
            entered.append(f"{column} '{cell}'")
        except Slip as error:
            entered.append(f"nothing for {column} ({error})")
    return entered
