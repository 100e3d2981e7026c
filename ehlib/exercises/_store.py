"""The questions as `refresh` stored them, so that a box works before its solution has run.

`_stored/` has one file for each notebook, which maps an exercise's number to its parts. A part
is plain JSON, and `_checking.py` says what it holds.
"""

from __future__ import annotations

import json
import math
import re
from pathlib import Path
from typing import Any

from ehlib.exercises._checking import Part

FOLDER = Path(__file__).with_name("_stored")
KEY = "ehlib-questions"  # where a defining cell's output carries its parts, in its metadata
_DECIMAL = re.compile(r"(\d+\.?\d*(?:e[-+]?\d+)?)")


def everything() -> dict[str, list[Part]]:
    """Each exercise's parts, by its number."""
    found: dict[str, list[Part]] = {}
    for path in sorted(FOLDER.glob("*.json")):
        found |= json.loads(path.read_text(encoding="utf-8"))
    return found


def find(exercise: str) -> list[Part]:
    stored = everything()
    if exercise not in stored:
        raise ValueError(
            f"there is no answer box for {exercise!r}. Name an exercise by its number, as in "
            "'1.1'. If it is a new one, run `python run.py refresh` on its notebook"
        )
    return stored[exercise]


def save(notebook: str, exercises: dict[str, list[Part]]) -> None:
    """Replace what is stored for a notebook. Each field of a part has a line, for short diffs."""
    path = FOLDER / f"{notebook}.json"
    if not exercises:
        path.unlink(missing_ok=True)
        return

    def lines(part: Part) -> str:
        fields = (f'"{name}": {json.dumps(v, ensure_ascii=False)}' for name, v in part.items())
        return "  {\n   " + ",\n   ".join(fields) + "\n  }"

    entries = (
        f" {json.dumps(number)}: [\n" + ",\n".join(map(lines, parts)) + "\n ]"
        for number, parts in exercises.items()
    )
    FOLDER.mkdir(exist_ok=True)
    path.write_text("{\n" + ",\n".join(entries) + "\n}\n", encoding="utf-8", newline="\n")


def _alike(ours: Any, theirs: Any) -> bool:
    """Equal, but for the last digits of numbers, which differ between machines."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return ours.keys() == theirs.keys() and all(_alike(ours[k], theirs[k]) for k in ours)
    if isinstance(ours, list) and isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(_alike, ours, theirs))
    if isinstance(ours, str) and isinstance(theirs, str) and ours != theirs:
        left, right = _DECIMAL.split(ours), _DECIMAL.split(theirs)
        return left[::2] == right[::2] and _alike(
            list(map(float, left[1::2])), list(map(float, right[1::2]))
        )
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=1e-5)
    return bool(ours == theirs)


def is_current(exercise: str, parts: list[Part]) -> bool:
    return _alike(parts, everything().get(exercise))


def status(exercise: str, current: bool) -> str:
    """What a defining cell prints. nbval compares it, and so fails on a stale answer."""
    if current:
        return f"The answer box of Exercise {exercise} agrees with this solution."
    return (
        f"The answer box of Exercise {exercise} differs from this solution.\n"
        "To store the new answers, run `python run.py refresh` on this notebook."
    )
