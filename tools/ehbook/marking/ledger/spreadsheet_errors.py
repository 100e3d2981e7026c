"""Stop at a slip in a spreadsheet that would move or drop marks, such as sorting one column."""

from collections import Counter
from itertools import pairwise, takewhile
from typing import NamedTuple

from ..files.errors import MarkingError
from ..files.tables import from_text, says, value
from ..people.names_in_paths import assignment_named
from ..records.gradebook import Gradebook, Row
from ..records.results import AWAITING, COMMENT, Result
from .spreadsheet import LATE, Line, known_headings

Keyed = tuple[Line, Result, Row]  # a line, the result that its key names, and the row as written


def agrees(line: Line, result: Result) -> bool:
    """Whether a line still has the student and the assignment that its key stands for."""
    names = (result.student, *result.former_names)
    same_student = not line.student or any(says(line.student, name) for name in names)
    assignment = line.cells.get("assignment", "")
    if not assignment or says(assignment, result.assignment):
        return same_student
    return same_student and bool(assignment_named(assignment, [result.assignment]))  # as "HW 1"


def refuse_renamed_heading(keyed: list[Keyed], book: Gradebook) -> None:
    """A column of ours that is gone, beside one that is new, has most likely been renamed."""
    if not keyed:
        return
    present = {name for line, _, _ in keyed for name in line.cells}
    written = {COMMENT, *(name for _, _, was in keyed for name in was)} - {LATE}
    gone, new = sorted(written - present), sorted(present - known_headings(book))
    if gone and new:
        raise MarkingError(
            f"{keyed[0][0].path} has lost the column '{gone[0]}', and has a new one, '{new[0]}'."
            f" Entries count only under our headings, so put '{gone[0]}' back."
            " Nothing was changed."
        )


class _SheetCell(NamedTuple):
    """What one cell says now, what it said when last written or read, and what it first said."""

    line: Line
    now: float | str
    before: float | str
    written: float | str


def refuse_moved_cells(rows: list[tuple[Line, Row, Row]]) -> None:
    """Stop if the cells of a column have moved to other students' rows.

    Each line comes with its cells as they were written, and with those that were typed since.
    """
    columns: dict[str, list[_SheetCell]] = {}
    for line, written, typed in rows:
        for column, text in line.editable.items():
            first = written.get(column, "")
            last = typed.get(column, first)
            now = last if says(text, last) else text  # it may have "?" for a letter
            cell = _SheetCell(line, _content(now), _content(last), _content(first))
            columns.setdefault(column, []).append(cell)
    for column, cells in columns.items():
        changed = _changed(cells)
        if len(changed) > 1 and (_are_shuffled(changed) or _have_slid(cells)):
            raise MarkingError(
                f"{changed[0].line} and line {changed[1].line.number}: the cells under {column}"
                " have changed places between rows, as when only some columns are sorted, or one"
                " cell is deleted or inserted. Undo that or, if you meant it, change one row, run"
                " again, and then change the other. Nothing was changed."
            )


def _changed(cells: list[_SheetCell]) -> list[_SheetCell]:
    return [cell for cell in cells if cell.now != cell.before]


def _are_shuffled(changed: list[_SheetCell]) -> bool:
    """Whether the column holds just what it did, or a mark has made way for "awaiting marking".

    Nobody types those words, so they show a sort even among marks that are new.
    """
    now = Counter(cell.now for cell in changed)
    displaced = (cell.before for cell in changed if cell.now == AWAITING != cell.written)
    return now == Counter(cell.before for cell in changed) or any(had in now for had in displaced)


def _have_slid(cells: list[_SheetCell]) -> bool:
    """Whether the foot of a column has moved up or down by a row, and left an empty cell."""
    upwards = list(pairwise(reversed(cells)))  # each cell, with the one above it
    risen = takewhile(lambda pair: pair[1].now == pair[0].before, upwards)
    sunk = takewhile(lambda pair: pair[0].now == pair[1].before, upwards)
    up, down = ([cells[-1], *(above for _, above in pairs)] for pairs in (risen, sunk))
    is_deleted = len(_changed(up)) > 1 and up[0].now == ""
    is_inserted = len(_changed(down)) > 1 and down[-1].now == ""
    return is_deleted or is_inserted


def _content(cell: str) -> float | str:
    """What a cell says, however it was saved."""
    return from_text(cell) if (mark := value(cell)) is None else mark
