"""Say which marks a run has changed, old and new."""

from typing import NamedTuple

from ..files.text import number
from ..records.gradebook import Gradebook
from ..records.results import ADJUSTMENT, Result


class Marks(NamedTuple):
    """One result's marks at one moment, as text."""

    who: str
    total: str
    parts: dict[str, str]


def marks_of(book: Gradebook) -> dict[str, Marks]:
    """Every result's marks, by its key."""
    return {r.key: Marks(str(r), number(r.total), _parts(r)) for r in book.in_order()}


def _parts(result: Result) -> dict[str, str]:
    questions = result.questions.items()
    marks = {name: "void" if q.void else number(result.mark(name)) for name, q in questions}
    return marks | {ADJUSTMENT: number(result.by_hand.get(ADJUSTMENT))}


def changes(before: dict[str, Marks], after: dict[str, Marks]) -> list[str]:
    """A line for each result whose marks differ. A new result is no change."""
    lines = []
    for key, old in before.items():
        if key in after:
            lines += _change(old, after[key])
        elif old.total:
            lines.append(f"{old.who} (row removed): {_move(old.total, '')}")
    return lines


def _change(old: Marks, new: Marks) -> list[str]:
    moves = [
        f"{name} {_move(old.parts.get(name, ''), new.parts.get(name, ''))}"
        for name in old.parts | new.parts
        if old.parts.get(name, "") != new.parts.get(name, "")
    ]
    if old.total == new.total and not moves:
        return []
    total = (
        _move(old.total, new.total) if old.total != new.total else f"still {new.total or 'none'}"
    )
    is_first = not old.total and len(moves) > 1  # the marks of a notebook that has just come
    return [f"{new.who}: {total}" + (f" ({', '.join(moves)})" if moves and not is_first else "")]


def _move(old: str, new: str) -> str:
    return f"{old or 'none'} -> {new or 'none'}"
