"""What a box's file holds: each answer, under the words of its question."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

from ehlib.exercises._checking import Part
from ehlib.exercises._kept.file import KeptFile

# `entry` is the text of each field, or of each option that is ticked. `verdict` is the status that
# Check gave it, or None. It is never shown: it says to check again, and whether that has changed.
Answer = dict[str, Any]


def _is_answer(_: str, answer: Any) -> bool:
    match answer:
        case {"entry": list(entry), "verdict": str() | None}:
            return all(isinstance(text, str) for text in entry)
    return False


def answers_file(folder: Path | None, name: str) -> KeptFile:
    return KeptFile(folder, name, _is_answer)


def _wording(part: Part) -> str:
    if part["kind"] == "choice":
        labels = sorted(part["options"])
    else:
        labels = [f"{field['name']} {field['unit']}".strip() for field in part["fields"]]
    return f"{part['prompt']} [{'; '.join(labels)}]" if any(labels) else str(part["prompt"])


def keys_of(parts: list[Part]) -> list[str]:
    """Each question's key. It is not a position, so no answer passes to another question."""
    keys, seen = [], Counter[str]()
    for wording in map(_wording, parts):
        seen[wording] += 1
        keys.append(wording if seen[wording] == 1 else f"{wording} ({seen[wording]})")
    return keys


def fits(answer: Answer, part: Part) -> bool:
    if part["kind"] == "choice":
        return set(answer["entry"]) <= set(part["options"])
    return len(answer["entry"]) == len(part["fields"])
