"""Match a submitted notebook's cells with its assignment's, and decide what runs in which order.

The student's own cells keep their order. Our cells come from the source, never from the
submission, so editing or deleting one changes nothing.
"""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Literal

from ehbook.coursework.assignments import Assignment, Part

from ..files.errors import Unreadable
from ..files.notebook import Cell, Notebook, Output
from ..files.text import digest
from .find_written_answers import Pair, plain, written_answers

_ENOUGH_CELLS = 3  # fewer may be an answer pasted into a scratch notebook

# A step's place is the index of a submitted cell, or a fraction to put it between two.
Placed = list[tuple[float, "Part | OwnCell"]]


@dataclass(frozen=True)
class OwnCell:
    """Code that the student wrote."""

    number: int
    text: str
    is_ours_edited: bool  # or from another edition: it runs for any imports added to it
    question: str  # that it stands under
    saved: Output


@dataclass(frozen=True)
class Submission:
    """A notebook that is ready to run."""

    assignment: Assignment
    steps: tuple[Part | OwnCell, ...]  # our given cells and checks, among the student's own
    written: dict[str, str | None]  # by part; "" if left blank, None if its cell is gone
    unanswered: dict[str, Literal["blank", "gone"]]  # the checks with no answer, and their cell
    notes: tuple[str, ...]
    illustrated: dict[str, str | None] = field(default_factory=dict)  # `written`, as in `Cell`
    pictures: dict[str, str] = field(default_factory=dict)
    passed_on: dict[str, str] = field(default_factory=dict)  # by check: the student's Python
    other_questions: tuple[str, ...] = ()  # that its cells' ids name, and the assignment lacks
    enclosures: dict[str, int] = field(default_factory=dict)  # the files beside it, and checksums

    @property
    def own_cells(self) -> list[OwnCell]:
        """The student's code, less their edits to ours."""
        return [s for s in self.steps if isinstance(s, OwnCell) and not s.is_ours_edited]

    @property
    def work(self) -> tuple[str, ...]:
        """All that the student wrote. It is empty for an untouched handout."""
        code = [cell.text for cell in self.own_cells]
        return tuple(plain(text) for text in (*code, *self.written.values()) if text)

    @property
    def whole(self) -> str:
        """A digest of the work, its pictures and the files beside it."""
        texts = [plain(text) for text in self.illustrated.values() if text]
        return digest([self.work, texts, sorted(self.enclosures.values())], 8)

    def digest_of(self, question: str) -> str:
        """A digest of one question's code, text and pictures."""
        code = [cell.text for cell in self.own_cells if cell.question == question]
        texts = [
            self.illustrated.get(p.id) for p in self.assignment.parts if p.question == question
        ]
        return digest([plain(text) for text in (*code, *texts) if text])


def match(notebook: Notebook, assignments: Collection[Assignment]) -> Submission:
    """Find which assignment a notebook is from its cells, whatever the file is called."""
    assignment = _which(notebook.cells, assignments)
    cells = list(zip(notebook.cells, _recognise(notebook.cells, assignment), strict=True))
    copies = _copies(cells)
    checks, unanswered = _checks(cells, assignment, copies)
    given = [
        (copies[part.id][0] + 0.1 if part.id in copies else -1, part)
        for part in assignment.parts
        if part.role == "given"
    ]
    placed = sorted([*_own_cells(cells), *given, *checks], key=lambda pair: pair[0])
    written, misplaced = written_answers(cells, assignment)
    with_pictures = [(replace(cell, text=cell.illustrated), part) for cell, part in cells]
    notes = [*_edited_checks(cells), *_rivals(cells, assignment, copies)]
    return Submission(
        assignment,
        tuple(step for _, step in placed),
        written,
        unanswered,
        tuple(dict.fromkeys([*notes, *misplaced])),
        written_answers(with_pictures, assignment)[0],
        {name: picture for cell in notebook.cells for name, picture in cell.pictures.items()},
        dict.fromkeys(_passed(cells) if notebook.python else [], notebook.python),
        _other_questions(notebook.cells, assignment),
    )


def _other_questions(cells: tuple[Cell, ...], assignment: Assignment) -> tuple[str, ...]:
    found = (re.match(rf"{re.escape(assignment.name)}-(q\d+)-", i) for c in cells for i in c.ids)
    return tuple(sorted({one[1] for one in found if one} - assignment.points.keys()))


def _passed(cells: list[Pair]) -> list[str]:
    """The checks that were saved as passed."""
    return [part.id for cell, part in cells if part and part.role == "check" and cell.ran_well]


def _which(cells: tuple[Cell, ...], assignments: Collection[Assignment]) -> Assignment:
    """The one assignment that a notebook has many cells of."""
    scores = _shared_ids(cells, assignments)
    if max(scores) < _ENOUGH_CELLS:
        scores = _telling_cells(cells, assignments)
    if max(scores) < _ENOUGH_CELLS:
        raise Unreadable("is not one of the assignments (it has too few of their cells)")
    likely = [a for a, score in zip(assignments, scores, strict=True) if 2 * score > max(scores)]
    if len(likely) > 1:
        raise Unreadable(f"mixes the questions of {' and '.join(a.name for a in likely)}")
    return likely[0]


def _shared_ids(cells: tuple[Cell, ...], assignments: Collection[Assignment]) -> list[int]:
    """How many of each assignment's ids the cells bear. This tells a resit from its original."""
    ids = {name for cell in cells for name in cell.ids[:1]}
    uses = Counter(part.id for assignment in assignments for part in assignment.parts)
    return [sum(p.id in ids and uses[p.id] == 1 for p in a.parts) for a in assignments]


def _telling_cells(cells: tuple[Cell, ...], assignments: Collection[Assignment]) -> list[int]:
    """How many cells each assignment recognises, of those that start as no other's does."""
    uses = Counter(line for a in assignments for line in {_first_line(p.handout) for p in a.parts})
    return [
        len({p.id for p in _recognise(cells, a) if p and uses[_first_line(p.handout)] == 1})
        for a in assignments
    ]


def _recognise(cells: tuple[Cell, ...], assignment: Assignment) -> list[Part | None]:
    """Know a cell by an id. Where no cell bears one of our ids, look for that one's first line."""
    borne = {name for cell in cells for name in cell.ids}
    by_id = {part.id: part for part in assignment.parts}
    counts = Counter(_first_line(part.handout) for part in assignment.parts)
    by_line = {
        (line, part.role in ("given", "answer", "check")): part
        for part in assignment.parts
        if counts[line := _first_line(part.handout)] == 1 and part.role != "written"
        if part.id not in borne
    }
    return [
        next((by_id[name] for name in cell.ids if name in by_id), None)
        or by_line.get((_first_line(cell.text), cell.is_code))
        for cell in cells
    ]


def _is_changed(cell: Cell, part: Part | None) -> bool:
    """Whether a cell holds something other than what was handed out."""
    return plain(cell.text) not in ("", plain(part.handout) if part else "")


def _copies(cells: list[Pair]) -> dict[str, list[int]]:
    """Where each of our cells stands, by id. An answer cell counts only if it has an answer."""
    copies: dict[str, list[int]] = {}
    for at, (cell, part) in enumerate(cells):
        if part and (part.role != "answer" or _is_changed(cell, part)):
            copies.setdefault(part.id, []).append(at)
    return copies


def _own_cells(cells: list[Pair]) -> Placed:
    """The code that the student added or changed. An answer runs even if it was made text."""
    placed: Placed = []
    question = ""
    for at, (cell, part) in enumerate(cells):
        role = part.role if part else ""
        question = (part.question or question) if part else question
        if role != "check" and (cell.is_code or role == "answer") and _is_changed(cell, part):
            placed.append((at, OwnCell(at + 1, cell.text, role == "given", question, cell.saved)))
    return placed


def _checks(
    cells: list[Pair], assignment: Assignment, copies: dict[str, list[int]]
) -> tuple[Placed, dict[str, Literal["blank", "gone"]]]:
    """Put each check after its answer or, as an added cell may hold the answer, at the end."""
    placed: Placed = []
    unanswered: dict[str, Literal["blank", "gone"]] = {}
    present = {part.id for _, part in cells if part}
    answer = ""  # the id of the answer cell that the next check is for
    for part in assignment.parts:
        if part.role == "answer":
            answer = part.id
        elif part.role == "check" and answer in copies:
            placed.append((_place_of_check(cells, part, copies, answer), part))
        elif part.role == "check":
            unanswered[part.id] = "blank" if answer in present else "gone"
            placed.append((len(cells), part))
    return placed, unanswered


def _place_of_check(
    cells: list[Pair], check: Part, copies: dict[str, list[int]], answer: str
) -> float:
    """Where it stands, as in Run All. With no answer above that, the end of its question."""
    if (own := copies.get(check.id, [0])[-1]) > copies[answer][0]:
        return own - 0.75
    for at in range(copies[answer][-1] + 1, len(cells)):
        if (part := cells[at][1]) and part.question != check.question:
            return at - 0.75
    return len(cells)


def _edited_checks(cells: list[Pair]) -> list[str]:
    """A note on the checks that are neither ours nor an earlier edition's."""
    edited = [
        str(number)
        for number, (cell, part) in enumerate(cells, start=1)
        if part and part.role == "check" and _is_changed(cell, part)
        if not cell.untouched and plain(cell.text) != plain(part.source)
    ]
    note = f"Checks that differ from ours were replaced (cell {', '.join(edited)})."
    return [note] if edited else []


def _rivals(cells: list[Pair], assignment: Assignment, copies: dict[str, list[int]]) -> list[str]:
    """A note on each answer cell that is there twice, with different answers."""
    notes = []
    for part in assignment.parts:
        found = copies.get(part.id, [])
        if part.role == "answer" and len({plain(cells[at][0].text) for at in found}) > 1:
            numbers = " and ".join(str(at + 1) for at in found)
            notes.append(
                f"Cells {numbers} are different answers to {part.question}."
                " They ran in order, so the last one above the check counts."
            )
    return notes


def _first_line(text: str) -> str:
    return text.strip().partition("\n")[0].rstrip()
