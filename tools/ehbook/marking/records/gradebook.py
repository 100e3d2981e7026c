"""``gradebook.json``: every result so far, what was entered by hand, and the roster."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..files.errors import MarkingError
from ..files.text import digest
from ..people.roster import Person, Roster
from ..platforms.base import Export, Sender
from .migrations import FORMAT, result_from_3, upgraded
from .results import Code, Decision, Question, Result
from .schemes import Asked, Scheme

BOOK, SHEET = "gradebook.json", "grades.csv"
WORKBOOKS = ("grades.xlsx", "grades.xlsm", "grades.xls", "grades.ods")
Row = dict[str, str]  # a spreadsheet's cells, by heading


class Damaged(MarkingError):
    """The gradebook's file cannot be read."""


@dataclass
class Gradebook:
    """All that a course knows. Every other file in its folder but work/ is made from this."""

    results: list[Result] = field(default_factory=list)
    roster: Roster = field(default_factory=Roster)
    schemes: dict[str, Scheme] = field(default_factory=dict)  # by assignment
    loose_rows: list[Row] = field(default_factory=list)  # typed lines that are nobody's result
    retired: dict[str, Row] = field(default_factory=dict)  # rows once written, and since dropped
    last_read: dict[str, Row] = field(default_factory=dict)  # what was typed in each line then
    unreported: list[str] = field(default_factory=list)  # changed marks that no run has printed

    def assignments(self) -> list[str]:
        """The names of those that have results."""
        return sorted({result.assignment for result in self.results} - {""})

    def find(self, student: str, assignment: str) -> Result | None:
        """A student has at most one result for an assignment."""
        found = (r for r in self.results if r.student == student and r.assignment == assignment)
        return next(found, None)

    def add(self, result: Result) -> Result:
        """Give a new result its key, which starts with a letter so that it is never a number."""
        taken = {r.key for r in self.results} | {key.partition("-")[0] for key in self.retired}
        result.key = result.key or "k" + digest([result.student, result.assignment])
        while result.key in taken:
            result.key = "k" + digest(result.key)
        self.results.append(result)
        return result

    def drop(self, result: Result) -> None:
        """Remove a result, but remember its rows, as an old spreadsheet may still have one."""
        self.results = [other for other in self.results if other is not result]
        self.retired |= {f"{result.key}-{version}": row for version, row in result.printed.items()}

    def has(self, result: Result) -> bool:
        """Whether this very result is still in the book."""
        return any(other is result for other in self.results)

    def in_order(self, assignment: str | None = None) -> list[Result]:
        """The results, or one assignment's, as the spreadsheet lists them."""
        found = (r for r in self.results if assignment in (None, r.assignment))
        return sorted(found, key=lambda r: (r.assignment, r.student.casefold(), r.student))

    def unmatched(self) -> list[Result]:
        """The results that are under a name that the roster lacks, if there is a roster."""
        labels = {person.label for person in self.roster.people}
        return [result for result in self.in_order() if labels and result.student not in labels]

    def parts(self) -> dict[str, str]:
        """Each result as JSON, under its key, and everything else under "rest"."""
        rest = {name: value for name, value in vars(self).items() if name != "results"}
        return {result.key: _json(result) for result in self.in_order()} | {"rest": _json(rest)}


def book_bytes(parts: dict[str, str]) -> bytes:
    """The file for a gradebook's `parts`, with a line for each result."""
    results = ",\n".join(text for key, text in parts.items() if key != "rest")
    return f'{{"format": {FORMAT}, "results": [\n{results}\n],\n{parts["rest"][1:]}\n'.encode()


def read_gradebook(path: Path) -> Gradebook:
    """Read any release's format. With no file, the book is empty."""
    if not path.exists():
        return Gradebook()
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > FORMAT:
            raise MarkingError(f"{path} is from a later release. Update this checkout.")
        return book_from(upgraded(stored))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Damaged(
            f"{path} is damaged ({type(error).__name__}: {error}). Move it out of its folder and"
            f" run the command again: the marks will be recovered from {SHEET} and the folder"
            " 'previous', and listed."
        ) from error


def book_from(stored: dict[str, Any]) -> Gradebook:
    """Build the classes from JSON in today's format."""
    roster = stored["roster"]
    people = [Person(**person) for person in roster["people"]]
    exports = [Export(**export) for export in roster["exports"]]
    built: dict[str, Any] = {
        "results": [_result(result) for result in stored["results"]],
        "roster": Roster(**roster | {"people": people, "exports": exports}),
        "schemes": {name: _scheme(scheme) for name, scheme in stored["schemes"].items()},
    }
    return Gradebook(**{name: value for name, value in stored.items() if name != "format"} | built)


def reshaped(stored: dict[str, Any]) -> Any:
    """Any object of stored JSON. If it is a result of format 3, it is given today's shape."""
    if not {"printed", "work_seen"} <= stored.keys():
        return stored
    result_from_3(stored)
    return json.loads(_json(_result(stored)))


def _result(stored: dict[str, Any]) -> Result:
    built: dict[str, Any] = {
        "questions": {name: Question(**fields) for name, fields in stored["questions"].items()},
        "sender": stored["sender"] and Sender(**stored["sender"]),
        "earlier": list(map(_result, stored.get("earlier", []))),
        "decisions": [
            Decision(Code(found["code"]), found["facts"], list(map(_result, found["offers"])))
            for found in stored["decisions"]
        ],
    }
    return Result(**stored | built)


def _scheme(stored: dict[str, Any]) -> Scheme:
    questions = {name: Asked(**asked) for name, asked in stored["questions"].items()}
    return Scheme(questions, stored["checks"], stored["voided"], stored.get("source", ""))


_json = json.JSONEncoder(default=vars, ensure_ascii=False).encode
