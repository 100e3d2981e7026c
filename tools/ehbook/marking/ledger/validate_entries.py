"""The rules for a mark or a comment that is entered by hand, wherever it is typed."""

from ..files.errors import MarkingError
from ..files.text import number
from ..records.results import ADJUSTMENT, TOTAL, Code, Result


class Slip(MarkingError):
    """An entry cannot be taken. The message says what to enter instead."""


def set_mark(result: Result, column: str, mark: float | None, typed: str = "") -> None:
    """Enter a question's mark, the ADJUSTMENT or the TOTAL. None takes the entry away.

    `typed` is the text that the mark was read from, to quote if it is refused.
    """
    if mark is not None:
        _refuse_bad_mark(result, column, mark, typed or number(mark))
    _settle(result, column)
    result.ticks.pop(column, None)
    if mark is None:
        result.by_hand.pop(column, None)
        return
    result.by_hand[column] = mark / result.share_counted if column == TOTAL else mark


def _refuse_bad_mark(result: Result, column: str, mark: float, typed: str) -> None:
    if not result.questions:
        raise Slip(
            f"'{typed}' is in a row with no assignment. Empty that cell, and mark the download"
            " again with --assignment"
        )
    if column not in (ADJUSTMENT, TOTAL, *result.questions):
        raise Slip(f"'{typed}' is under {column}, which this row does not have")
    if column not in (ADJUSTMENT, TOTAL, *result.counted):
        raise Slip(f"'{typed}' is under {column}, which is void")
    _refuse_total_with_marks(result, column, typed)
    most = result.questions[column].out_of if column in result.questions else result.out_of
    least = -most if column == ADJUSTMENT else 0.0
    if not least <= mark <= most:
        raise Slip(f"{column} is '{typed}'. Type a number from {least:g} to {most:g}")


def _refuse_total_with_marks(result: Result, column: str, typed: str) -> None:
    if column == TOTAL and any(result.mark(name) is not None for name in result.counted):
        raise Slip(
            f"the total is '{typed}' but the marks add up to {number(result.total)}. Empty"
            " that cell, and change a question's mark or the adjustment instead"
        )
    if column in result.questions and TOTAL in result.by_hand:
        raise Slip(
            f"{column} is '{typed}', but a total was typed for this work. To mark it question by"
            f" question, empty the total first. To keep the total, leave {column} empty"
        )


def set_text(result: Result, column: str, text: str) -> None:
    """Enter a comment, or a cell of a column that the lecturer added. "" takes it away."""
    _settle(result, column)
    if text:
        result.typed[column] = text
    else:
        result.typed.pop(column, None)


def _settle(result: Result, column: str) -> None:
    """A new entry answers any question about what an old sheet had in the same place."""
    result.decisions = [
        decision
        for decision in result.decisions
        if not (decision.code == Code.OLD_SHEET and decision.facts["column"] == column)
    ]
