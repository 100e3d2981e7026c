"""Read the nbgrader sources, and make the students' versions from them."""

import copy
import re
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any, Literal

import nbformat
from nbgrader import preprocessors, utils

from ehbook.text import decode

from . import SOURCES, AssignmentError, sources_in

# The steps of `nbgrader generate_assignment` that need no database.
_RELEASE = (
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.CheckCellMetadata,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ComputeChecksums,
)
_HIDDEN = re.compile(r"BEGIN HIDDEN TESTS.*?END HIDDEN TESTS", re.DOTALL)

# Our text; our code; the student's code; our tests, which carry points; the student's text.
Role = Literal["prose", "given", "answer", "check", "written"]


@dataclass(frozen=True)
class Part:
    """One cell of an assignment."""

    id: str
    role: Role
    handout: str  # as the student gets it
    source: str  # with its model answer or hidden tests
    points: float
    question: str  # of the first cell that carries points, from this one on
    heading: str

    @property
    def graded(self) -> bool:
        """Whether it carries points."""
        return self.role in ("check", "written")

    @property
    def hint(self) -> str:
        """What a student is told of the hidden tests: their ``# Hint:`` lines, and no more."""
        hidden = "\n".join(_HIDDEN.findall(self.source))
        return " ".join(re.findall(r"^\s*# Hint: *(.+)$", hidden, re.MULTILINE))


@dataclass(frozen=True)
class Assignment:
    """One source notebook, and what is made from it."""

    name: str
    parts: tuple[Part, ...]
    handout: str  # the student's notebook, as JSON
    guide: str  # the marking guide, in Markdown
    path: Path  # of the source notebook

    @property
    def points(self) -> dict[str, float]:
        """What each question is worth."""
        worth: dict[str, float] = {}
        for part in self.parts:
            if part.graded:
                worth[part.question] = worth.get(part.question, 0.0) + part.points
        return worth

    @property
    def tools(self) -> list[Part]:
        """The given cells that the checks need."""
        return [part for part in self.parts if part.role == "given" and part.id.endswith("-tools")]


def load_assignments(folder: Path = SOURCES, private: Path | None = None) -> dict[str, Assignment]:
    """Read every ``NAME/NAME.ipynb`` in an nbgrader source folder.

    Those in a course's `private` folder replace the ones of the same name, or are added.
    """
    paths: dict[str, Path] = {}
    for one in filter(None, (folder, private)):
        if not (found := sources_in(one)):
            raise AssignmentError(f"{one} holds no assignment: expected hw1/hw1.ipynb and so on.")
        paths |= found
    return load_sources(paths)


def load_sources(paths: dict[str, Path]) -> dict[str, Assignment]:
    """Read these source notebooks."""
    assignments = {name: _load(p, _text(p), _guide(p)) for name, p in paths.items()}
    _refuse_shared_ids(assignments)
    return assignments


def _refuse_shared_ids(assignments: dict[str, Assignment]) -> None:
    """A notebook is known by its cells' ids, so a copy of an assignment must have its own."""
    for one, other in combinations(assignments.values(), 2):
        ids = [{part.id for part in a.parts if part.graded} for a in (one, other)]
        if shared := sorted(ids[0] & ids[1]):
            raise AssignmentError(
                f"{one.name} and {other.name} have cells with the same ids, so their notebooks"
                f" could not be told apart. One is {shared[0]}. Give the copy ids of its own:"
                " in a text editor, replace the old name with the new throughout its file."
            )


def _guide(source: Path) -> str:
    path = source.parent.with_name(f"{source.stem}-marking.md")
    return _text(path).replace("\r\n", "\n") if path.exists() else ""


def _text(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except UnicodeError:
        raise AssignmentError(f"{path} is not Unicode text. Save it as UTF-8.") from None


def write_handouts(assignments: dict[str, Assignment], out: Path) -> list[Path]:
    """Write the students' versions, without overwriting a notebook that holds solutions."""
    paths = {out / f"{name}.ipynb": a.handout.encode("utf-8") for name, a in assignments.items()}
    for path in paths:
        if path.exists() and not _is_handout(path):
            raise AssignmentError(f"{path} has work in it. Move it, or name another folder.")
    out.mkdir(parents=True, exist_ok=True)
    for path, content in paths.items():
        if not path.exists() or path.read_bytes() != content:
            path.write_bytes(content)
    return list(paths)


def _is_handout(path: Path) -> bool:
    """Tell a handout of any edition by its answer cells, which still match their checksums."""
    try:
        cells = nbformat.reads(_text(path), as_version=4).cells
        answers = [cell for cell in cells if utils.is_solution(cell)]
        return bool(answers) and all(
            cell.metadata.nbgrader.get("checksum") == utils.compute_checksum(cell)
            for cell in answers
        )
    except Exception:  # whatever it is, it is not ours to replace
        return False


@cache
def _load(path: Path, content: str, guide: str) -> Assignment:
    """Make the handout as nbgrader would, and a part from each cell."""
    try:
        source = nbformat.reads(content, as_version=4)
        handout = copy.deepcopy(source)
        for step in _RELEASE:
            handout, _ = step().preprocess(handout, {})
    except Exception as error:  # nbgrader and nbformat raise many kinds
        raise AssignmentError(f"{path} is not a valid nbgrader source: {error}") from error

    names = [cell.metadata.get("nbgrader", {}).get("grade_id", "") for cell in source.cells]
    parts, heading = [], ""
    for index, (cell, blank) in enumerate(zip(source.cells, handout.cells, strict=True)):
        if re.search(r"(BEGIN|END)\W+(SOLUTION|HIDDEN|MARK)", blank.source, re.IGNORECASE):
            raise AssignmentError(
                f"{path}, cell {index + 1}: a misspelt BEGIN or END line would leave an answer"
                " or a hidden test in the students' version."
            )
        role = _role(cell)
        if role == "prose":
            heading = [heading, *re.findall(r"^#+ +(.+)$", blank.source, re.MULTILINE)][-1]
        graded = (names[i] for i in range(index, len(names)) if _has_points(source.cells[i]))
        question = next(graded, "")
        if numbered := re.match(rf"{re.escape(path.stem)}-(q\d+)(-|$)", question):
            question = numbered[1]
        points = float(cell.metadata.nbgrader["points"]) if _has_points(cell) else 0.0
        name = names[index] or cell.get("id", f"cell-{index}")
        parts.append(Part(name, role, blank.source, cell.source, points, question, heading))
    text = nbformat.writes(handout)
    return Assignment(path.stem, tuple(parts), text + "\n", guide, path)


def _has_points(cell: Any) -> bool:
    return bool(utils.is_grade(cell) or utils.is_task(cell))


def _role(cell: Any) -> Role:
    if _has_points(cell):
        return "written" if utils.is_solution(cell) or utils.is_task(cell) else "check"
    if cell.cell_type != "code":
        return "prose"
    return "answer" if utils.is_solution(cell) else "given"
