"""Find a student's written answers, wherever in the notebook they were typed."""

import re
from dataclasses import dataclass, field

from ehbook.coursework.assignments import Assignment, Part

from ..files.notebook import Cell

Pair = tuple[Cell, Part | None]  # a submitted cell, and which of ours it is, if any


@dataclass
class _Texts:
    """The student's text, by the question that it stands under."""

    typed: dict[str, list[str]] = field(default_factory=dict)  # in the answer's cell, or a new one
    in_prose: dict[str, list[str]] = field(default_factory=dict)  # added to one of our cells
    has_cell: set[str] = field(default_factory=set)  # the questions whose answer cell is there


def written_answers(
    cells: list[Pair], assignment: Assignment
) -> tuple[dict[str, str | None], list[str]]:
    """The answer to each written part, and notes on any that was out of place.

    An answer is "" if it was left blank, and None if its cell is gone.
    """
    parts = [part for part in assignment.parts if part.role == "written"]
    texts = _gather(cells, {plain(part.handout) for part in parts})
    asked = {part.question for part in parts}
    elsewhere = [text for at, found in texts.typed.items() if at not in asked for text in found]
    answers: dict[str, str | None] = {}
    notes = []
    for part in parts:
        # Text added to ours is a last resort, as another edition's wording differs too.
        under = texts.typed.get(part.question) or texts.in_prose.get(part.question)
        answers[part.id] = "\n\n".join(dict.fromkeys(under or elsewhere))
        if elsewhere and not under:
            notes.append(f"Nothing is written under {part.question}, but there is text elsewhere.")
        elif not under and part.question not in texts.has_cell:
            answers[part.id] = None
            notes.append(f"The cell for the written answer to {part.question} is gone.")
    return answers, notes


def _gather(cells: list[Pair], stubs: set[str]) -> _Texts:
    """Sort the text of a notebook. A stub is what we put in an answer's cell."""
    texts, question = _Texts(), ""
    for cell, part in cells:
        question = part.question if part else question
        is_answer = part.role == "written" if part else plain(cell.text) in stubs
        if is_answer:
            texts.has_cell.add(question)
        elif cell.is_code or (part and part.role != "prose"):
            continue
        if text := _less_ours(cell, part, stubs):
            place = texts.in_prose if part and not is_answer else texts.typed
            place.setdefault(question, []).append(text)
    return texts


def _less_ours(cell: Cell, part: Part | None, stubs: set[str]) -> str:
    """A cell's text without the lines that were there when it was handed out."""
    ours = stubs | {line.strip() for line in (part.handout if part else "").splitlines()}
    return "\n".join(x for x in cell.text.splitlines() if x.strip() not in ours - {""}).strip()


def comments_in(code: str, handouts: str) -> str:
    """The comments that a student put in some code, as text."""
    ours = {line.strip() for line in handouts.splitlines()}
    lines = (line.strip() for line in code.splitlines())
    return "\n".join(re.sub(r"^#+ ?", "", x) for x in lines if x[:1] == "#" and x not in ours)


def plain(text: str) -> str:
    """A cell's text without the spaces that editors add and remove."""
    return "\n".join(line.rstrip() for line in text.strip().splitlines())
