"""What a run prints: what it did, what changed, and what waits for the lecturer."""

from dataclasses import dataclass
from pathlib import Path

from ..files.text import listed
from ..intake.collect_results import Collected
from ..platforms import PLAIN
from ..platforms.base import Export
from ..records.alike_work import likeness_flags
from ..records.gradebook import SHEET, Gradebook
from ..records.messages import message, needs_marking_again, notes_on
from ..records.results import AWAITING, MARKED, NOT_MARKED, Result

_MATCH = 'Not on the roster. To say whose it is, run again with --match "THIS NAME" STUDENT'


@dataclass
class Run:
    """What there is to tell of one run."""

    book: Gradebook
    collected: Collected
    notes: list[str]
    uploads: dict[str, list[str]]  # notes, by assignment
    outdated: dict[str, list[Result]]  # by assignment


def print_roster(export: Export) -> None:
    """Say what was made of a roster, so that a misreading shows."""
    students = set(export.students) - {""}
    kind = PLAIN.name if export.platform == PLAIN.name else f"{export.platform}'s sheet"
    print(f"Roster: {len(students)} students, from {kind}.")


def summarise(run: Run, course: Path) -> None:
    """Tell of the results in the download or, if there was none, of all."""
    book, collected = run.book, run.collected
    seen = {(result.student, result.assignment) for result in collected.results}
    rows = [r for r in book.in_order() if (r.student, r.assignment) in seen or not seen]
    _section("Notes", _notes(run, rows if seen else []))
    _section("Changed marks", book.unreported)
    decisions = [f"{r}: {message(d)}" for r in book.in_order() for d in r.decisions]
    _section("For you to decide", decisions)
    _section("To mark again", [needs_marking_again(*pair) for pair in run.outdated.items()])
    _section(_MATCH, _unmatched(book))
    _section("Check the names", [collected.doubt] if collected.doubt else [])
    _print_uploads(run, {result.assignment for result in rows}, course)
    _print_counts(run, rows, course)


def _notes(run: Run, rows: list[Result]) -> list[str]:
    flags = likeness_flags(run.book.results)
    return [
        *(f"Skipped {skipped}" for skipped in run.collected.skipped),
        *run.notes,
        *(f"{r}: {note}" for r in rows for note in (*notes_on(r), *flags.get(r.key, []))),
        *(
            f"The line '{listed(list(row.values()), 3)}' is kept in {SHEET}, but counts only if"
            " you give it a student and an assignment."
            for row in run.book.loose_rows
        ),
    ]


def _unmatched(book: Gradebook) -> list[str]:
    return [
        f'"{r.student}", {r.assignment or "no assignment"}: {listed(r.files) or "typed in"}'
        for r in book.unmatched()
    ]


def _print_uploads(run: Run, assignments: set[str], course: Path) -> None:
    """Tell of the assignments in this run, and of any other in which a mark changed."""
    for name, lines in run.uploads.items():
        if name in assignments or any(f", {name}: " in line for line in run.book.unreported):
            files = sorted(path.name for path in (course / "upload").glob(f"{name}-*"))
            _section(f"To upload for {name}: {', '.join(files) or 'nothing yet'}", lines)


def _print_counts(run: Run, rows: list[Result], course: Path) -> None:
    statuses = [result.status for result in rows]
    counts = ", ".join(f"{statuses.count(s)} {s}" for s in (MARKED, AWAITING, NOT_MARKED))
    kept, executed = len(run.book.results) - len(rows), run.collected.executed
    print(f"\nSubmissions: {counts}." + f" Rows kept from earlier runs: {kept}." * bool(kept))
    if spared := len(run.collected.to_mark) - executed:
        print(f"Notebooks run: {executed}. Unchanged or identical, so not run: {spared}.")
    print(f"Marks:           {course / SHEET}")
    print(f"Written answers: {course / 'report.html'}")
    print(f"Feedback pages:  {course / 'feedback'}")
    print(f"To upload:       {course / 'upload'}")
    print(f'Next:            python run.py mark "{course}"', flush=True)


def _section(heading: str, lines: list[str]) -> None:
    if lines:
        print(f"\n{heading}", *lines, sep="\n  ")
