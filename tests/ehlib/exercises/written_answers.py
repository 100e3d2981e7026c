"""Answers to every exercise, written down apart from the cells that compute the keys.

keys/ has a file for each chapter. docs/developing/exercises.md says how to write one.
"""

import tomllib
from pathlib import Path

from ehlib.exercises import _store

FOLDER = Path(__file__).with_name("keys")
STORED = _store.everything()
WRITTEN = {
    exercise: tables
    for path in sorted(FOLDER.glob("*.toml"))
    for exercise, tables in tomllib.loads(path.read_text(encoding="utf-8")).items()
}


def _entry(part, text):
    """What the box is given: a text for each field, or the positions of the options ticked."""
    pieces = text.split(" | ")
    if part["kind"] != "choice":
        return pieces
    assert set(pieces) <= set(part["options"]), f"{text!r} is not among {part['options']}"
    return sorted(map(part["options"].index, pieces))


def tries(exercise):
    """Each written answer, as its part's position, its entry and the status that it should get."""
    parts, tables = STORED[exercise], WRITTEN.get(exercise, [])
    answered = [table for table in tables if table.get("right")]
    assert len(answered) == len(tables) == len(parts), (
        f"Exercise {exercise} has {len(parts)} parts, and {FOLDER.name}/ answers {len(answered)}"
    )
    return [
        (position, _entry(part, text), status)
        for position, (part, table) in enumerate(zip(parts, tables, strict=True))
        for status, texts in table.items()
        for text in texts
    ]
