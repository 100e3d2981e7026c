"""Where the reader had got to in practice, and which sets of numbers have answers."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from ehlib.exercises._kept.answers import answers_file
from ehlib.exercises._kept.file import KeptFile

FIRST_SEED = 1  # as on the page


def _is_place(key: str, value: Any) -> bool:
    return isinstance(value, str if key == "question" else int)


class PracticeRecord:
    """The files of `practice()`."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self.place = KeptFile(folder, "practice/place", _is_place)

    def last_question(self) -> str | None:
        return self.place.read().get("question")

    def last_seed(self, question: str) -> int:
        return int(self.place.read().get(f"seed of {question}", FIRST_SEED))

    def move_to(self, question: str, seed: int) -> None:
        self.place.change({"question": question, f"seed of {question}": seed})

    def answers(self, question: str, seed: int, letter: str) -> KeptFile:
        return answers_file(self.folder, f"practice/{question}/{seed}-{letter}")

    def answered_seeds(self, question: str) -> set[int]:
        paths = self.folder.glob(f"practice/{question}/*.json") if self.folder else ()
        return {int(found[1]) for path in paths if (found := re.match(r"(\d+)-", path.name))}
