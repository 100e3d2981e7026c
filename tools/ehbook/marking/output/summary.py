"""What a run prints: what it did, what changed, and what waits for the lecturer."""

from pathlib import Path

from ..files.tables import words_at_stake
from ..files.text import listed
from ..intake.collect_results import Collected
from ..platforms import PLAIN
from ..platforms.base import Export
from ..records.alike_work import likeness_flags
from ..records.gradebook import SHEET, Gradebook
from ..records.messages import message, needs_marking_again, notes_on
from ..records.results import AWAITING, MARKED, NOT_MARKED, Result

_MATCH = 'Not on the roster. To say whose it is, run again with --match "THIS NAME" STUDENT'


def print_roster(export: Export) -> None:
    """Say what was made of a roster, so that a misreading shows."""
    students = set(export.students) - {""}
    kind = PLAIN.name if export.platform == PLAIN.name else f"{export.platform}'s sheet"
    print(f"Roster: {len(students)} students, from {kind}.")


def print_accents(path: Path, encoding: str) -> None:
    """Show what --encoding made of a file, as a wrong one gives other letters and no error."""
    if path.exists() and (words := words_at_stake(path, encoding)):
        print(
            f"Read as {encoding}, {path.name} has: {listed(words, 30)}.\n"
            "  If those are misspelt, that is not its encoding. Save it as 'CSV UTF-8'."
        )


def summarise(
    book: Gradebook,
    collected: Collected,
    notes: list[str],
    uploads: dict[str, list[str]],
    outdated: dict[str, list[Result]],
    course: Path,
) -> None:
    """Tell of the results in the download or, if there was none, of all."""
    seen = {(result.student, result.assignment) for result in collected.results}
    rows = [r for r in book.in_order() if (r.student, r.assignment) in seen or not seen]
    skipped = [f"Skipped {file}" for file in collected.skipped]
    _section("Notes", [*skipped, *notes, *_notes(book, rows if seen else [])])
    _section("Changed marks", book.unreported)
    decisions = [f"{r}: {message(d)}" for r in book.in_order() for d in r.decisions]
    _section("For you to decide", decisions)
    _section("To mark again", [needs_marking_again(*pair) for pair in outdated.items()])
    _section(_MATCH, _unmatched(book))
    _section("Check the names", [collected.doubt] if collected.doubt else [])
    _print_uploads(book, uploads, {result.assignment for result in rows}, course)
    _print_counts(book, collected, rows, course)


def _notes(book: Gradebook, rows: list[Result]) -> list[str]:
    flags = likeness_flags(book.results)
    return [
        *(f"{r}: {note}" for r in rows for note in (*notes_on(r), *flags.get(r.key, []))),
        *(
            f"The line '{listed(list(row.values()), 3)}' is kept in {SHEET}, but counts only if"
            " you give it a student and an assignment."
            for row in book.loose_rows
        ),
    ]


def _unmatched(book: Gradebook) -> list[str]:
    return [
        f'"{r.student}", {r.assignment or "no assignment"}: {listed(r.files) or "typed in"}'
        for r in book.unmatched()
    ]


def _print_uploads(
    book: Gradebook, uploads: dict[str, list[str]], assignments: set[str], course: Path
) -> None:
    """Tell of the assignments in this run, and of any other in which a mark changed."""
    for name, lines in uploads.items():
        if name in assignments or any(f", {name}: " in line for line in book.unreported):
            files = sorted(path.name for path in (course / "upload").glob(f"{name}-*"))
            _section(f"To upload for {name}: {', '.join(files) or 'nothing yet'}", lines)


def _print_counts(book: Gradebook, collected: Collected, rows: list[Result], course: Path) -> None:
    statuses = [result.status for result in rows]
    counts = ", ".join(f"{statuses.count(s)} {s}" for s in (MARKED, AWAITING, NOT_MARKED))
    kept, executed = len(book.results) - len(rows), collected.executed
    print(f"\nSubmissions: {counts}." + f" Rows kept from earlier runs: {kept}." * bool(kept))
    if spared := len(collected.to_mark) - executed:
        print(f"Notebooks run: {executed}. Unchanged or identical, so not run: {spared}.")
    print(f"Marks:           {course / SHEET}")
    print(f"Written answers: {course / 'report.html'}")
    print(f"Feedback pages:  {course / 'feedback'}")
    print(f"To upload:       {course / 'upload'}")
    print(f'Next:            python run.py mark "{course}"', flush=True)


def _section(heading: str, lines: list[str]) -> None:
    if lines:
        print(f"\n{heading}", *lines, sep="\n  ")
