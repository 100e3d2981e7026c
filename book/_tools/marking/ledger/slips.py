"""The slips with a spreadsheet that would move or drop marks unseen. Each stops the run."""

from collections import Counter

from ..files.errors import MarkingError
from ..files.tables import from_text, value
from ..people.layouts import assignment_named
from ..records.gradebook import Gradebook, Row
from ..records.results import COMMENT, Result
from .spreadsheet import LATE, Line, known_headings

Keyed = tuple[Line, Result, Row]  # a line, the result that its key names, and the row as written


def agrees(line: Line, result: Result) -> bool:
    """Whether a line still has the student and the assignment that its key stands for."""
    names = (result.student, *result.former_names)
    same_student = not line.student or any(line.same(line.student, name) for name in names)
    assignment = line.cells.get("assignment", "")
    same_assignment = not assignment or line.same(assignment, result.assignment)
    return same_student and (same_assignment or _is_named(assignment, result))


def _is_named(cell: str, result: Result) -> bool:
    return bool(result.assignment and assignment_named(cell, [result.assignment]))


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


def refuse_shuffled_column(rows: list[tuple[Line, Row]]) -> None:
    """If a column's cells have only changed places, it was sorted without the rest.

    Each line comes with its cells as they were when it was last written or read.
    """
    moves: dict[str, list[tuple[Line, str]]] = {}  # by column: a line, and what it had there
    for line, before in rows:
        for column, cell in line.editable.items():
            if not line.same(cell, before.get(column, "")):
                moves.setdefault(column, []).append((line, before.get(column, "")))
    for column, moved in moves.items():
        now = Counter(_content(line.cells[column]) for line, _ in moved)
        if now == Counter(_content(had) for _, had in moved):
            raise MarkingError(
                f"{moved[0][0]} and line {moved[1][0].number}: the cells under {column} have"
                " changed places between rows, as when only some columns are sorted. Undo the sort"
                " or, if you meant it, change one row, run again, and then change the other."
                " Nothing was changed."
            )


def _content(cell: str) -> float | str:
    """What a cell says, however it was saved."""
    return from_text(cell) if (mark := value(cell)) is None else mark
