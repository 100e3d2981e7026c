"""The ``grade`` command: the stages from a download to marks, feedback and the files to upload."""

import copy
from dataclasses import dataclass
from pathlib import Path

from ehbook.coursework.assignments import Assignment

from .course_folder import Opened, open_book, refuse_open_sheet, save, save_book
from .files.errors import MarkingError
from .files.lock import locked
from .intake.collect_results import Collected, collect
from .ledger.follow_renames import follow_roster, match
from .ledger.merge_results import merge, share_in_teams
from .ledger.remember_sources import refuse_another_edition, remember
from .ledger.rescale_points import adopt_schemes, outdated, set_void
from .output.changed_marks import Marks, changes, marks_of
from .output.choose_columns import choose_column, export_for
from .output.summary import print_accents, print_roster, summarise
from .output.upload import write_uploads
from .output.write_pages import write_feedback, write_report
from .people.enrolment import enrol
from .people.read_export import read_export
from .platforms import MOODLE, moodle
from .platforms.base import Export
from .records.gradebook import BOOK, SHEET, Damaged, Gradebook, read_gradebook
from .records.previous_states import restore_state
from .records.results import Result
from .running.limits import Limits
from .running.run_class import mark_all


@dataclass(frozen=True)
class Request:
    """The command line's options, under the same names."""

    folder: Path | None
    out: Path
    limits: Limits
    jobs: int
    student: str | None
    assignment: str
    roster: Path | None
    encoding: str
    columns: list[str]
    matches: list[list[str]]
    teams: list[list[str]]
    void: list[str]
    unvoid: list[str]
    replace: list[str] | None  # empty for everyone
    fresh: bool
    restore: int | None


def grade(request: Request, given: dict[str, Assignment]) -> None:
    """Carry out a request. Until the marks are saved, an error changes none of them.

    If no assignments are `given`, they are those that the course remembers, or else the book's.
    """
    _refuse_slips(request)
    export = read_export(request.roster, request.encoding) if request.roster else None
    with locked(request.out):
        refuse_open_sheet(request.out)
        undone, earlier = _restore(request)
        for sheet in filter(None, (request.roster, request.out / SHEET)):
            print_accents(sheet, request.encoding)

        # A rehearsal, so that a slip shows now and not after the wait.
        rehearsal = _open(request, export, given, earlier)
        book, assignments = rehearsal.book, rehearsal.assignments
        collected = _collect(request, rehearsal)
        if not given:
            refuse_another_edition(book, [submission for _, submission in collected.to_mark])
        _follow_choices(request, book, collected)
        allowed = {_student(book, name, must_exist=True) for name in request.replace or []}
        mark_all(collected, request.out, request.limits, request.jobs, request.fresh)

        # Again, as the lecturer may have typed on meanwhile.
        opened = _open(request, export, assignments, earlier)
        book, before = opened.book, undone or opened.before
        marked = {result.assignment for result, _ in collected.to_mark}
        adopt_schemes(book, opened.source, marked)
        if request.folder or given:
            opened.notes += remember(book, assignments, marked)
        notes = opened.notes + _merge(request, book, collected, allowed)
        book.unreported += changes(before, marks_of(book))
        save(book, request.out)

        if export:
            print_roster(book.roster.exports[-1])
        write_feedback(book, request.out)
        write_report(book, request.out, collected.doubt)
        uploads = write_uploads(book, request.out)
        summarise(book, collected, notes, uploads, outdated(book, opened.source), request.out)
        book.unreported = []
        save_book(book, request.out)


def _refuse_slips(request: Request) -> None:
    out = request.out
    if request.folder and out.resolve().is_relative_to(request.folder.resolve()):
        raise MarkingError(
            f"The marks would go to {out}, among the submissions, which are never changed."
            " Name another folder with --out."
        )
    has_marks = (out / BOOK).exists() or (out / SHEET).exists()
    if not request.folder and not has_marks and request.restore is None:
        raise MarkingError(f"{out} holds no marks yet. Name a folder or a zip of submissions.")
    if request.folder and request.restore is not None:
        raise MarkingError("--restore takes no submissions. Restore first, and then mark.")


def _restore(request: Request) -> tuple[dict[str, Marks] | None, int | None]:
    """Go back for --restore, and give the marks that this undoes.

    If the gradebook is lost, the spreadsheet alone has the latest marks and must stay. Then
    give instead the number of the state on which to recover them.
    """
    out = request.out
    if request.restore is None:
        return None, None
    try:
        present = marks_of(read_gradebook(out / BOOK)) if (out / BOOK).exists() else None
    except Damaged:
        present = None
    if present is None and (out / SHEET).exists():
        return None, request.restore
    restore_state(out, request.restore)
    return present, None


def _open(
    request: Request, export: Export | None, given: dict[str, Assignment], earlier: int | None
) -> Opened:
    """The gradebook, with what was typed and what the roster says. Nothing is written."""
    opened = open_book(request.out, given, earlier, request.encoding)
    book = opened.book
    renamed = enrol(book.roster, copy.deepcopy(export)) if export else {}
    opened.notes += follow_roster(book, renamed)
    return opened


def _collect(request: Request, opened: Opened) -> Collected:
    book, assignments = opened.book, opened.assignments
    if request.folder and opened.doubt:
        raise MarkingError(opened.doubt)
    if request.assignment not in ("", *(assignments if request.folder else book.schemes)):
        names = ", ".join(assignments)
        raise MarkingError(f"There is no assignment '{request.assignment}'. There are {names}.")
    if not request.folder:
        return Collected()
    student = _student(book, request.student) if request.student else ""
    size, only = request.limits.size, request.assignment
    return collect(request.folder, assignments, size, book.roster, student, only)


def _merge(request: Request, book: Gradebook, collected: Collected, allowed: set[str]) -> list[str]:
    """Take in the new results. --replace with no name allows everyone's to replace the old."""

    def may_replace(old: Result) -> bool:
        return request.replace == [] or old.student in allowed

    notes = merge(book, collected, may_replace, bool(request.student))
    if request.roster and not book.roster.exports[-1].came_with:
        latest = max(book.assignments(), default="")
        book.roster.exports[-1].came_with = collected.meant_for or [request.assignment or latest]
    notes += _follow_choices(request, book, collected)
    share_in_teams(book, may_replace)
    _copy_statuses(book)
    return notes


def _copy_statuses(book: Gradebook) -> None:
    """Note on each result what its Moodle worksheet says of lateness and drafts."""
    for name in book.assignments():
        export = export_for(book, name)
        if export.platform == MOODLE.name:
            found = moodle.statuses(export)
            for result in book.in_order(name):
                result.late, result.platform_status = found.get(result.student, (False, ""))


def _follow_choices(request: Request, book: Gradebook, collected: Collected) -> list[str]:
    """Record --column, --void, --unvoid, --match and --team, and give notes."""
    chosen = [
        _for_assignment("--column", text, request, book, collected) for text in request.columns
    ]
    if chosen and not book.roster.exports:
        raise MarkingError("--column needs a roster: give the platform's sheet with --roster.")
    for name, heading in chosen:
        choose_column(book.roster.exports[-1], name, heading or name)
    if any(name not in book.roster.exports[-1].columns for name, _ in chosen):
        raise MarkingError("--column: two assignments cannot share a column.")
    for option, texts in (("--void", request.void), ("--unvoid", request.unvoid)):
        for text in texts:
            name, question = _for_assignment(option, text, request, book, collected)
            set_void(book, name, question, option == "--void")
    notes = []
    for found, student in request.matches:
        notes += _match(book, collected, found, _student(book, student))
    for names in request.teams:
        notes += _add_team(request, book, collected, names)
    return notes


def _match(book: Gradebook, collected: Collected, found: str, student: str) -> list[str]:
    """Give a student the rows under a name. Saying it again, as in the same command, is no slip."""
    if found in book.roster:
        raise MarkingError(
            f"--match: {found} is on the roster. Give the name that is not or, for students"
            " who worked together, use --team."
        )
    said = (name for row in book.results if row.student == student for name in row.former_names)
    if found not in {*book.roster.matches, *_names(book, collected), *said}:
        raise MarkingError(f"--match: no row of {SHEET} is under '{found}'.")
    if found in book.roster.matches:
        book.roster.matches[found] = student
    rows = (row for row in book.in_order() if row.student == found and book.has(row))
    return [note for row in rows for note in match(book, row, student)]


def _add_team(
    request: Request, book: Gradebook, collected: Collected, names: list[str]
) -> list[str]:
    """Record a team, in place of any that has one of its members.

    With no roster, a name that is new may be misspelt, or a member's who has handed in nothing.
    """
    if not (assignment := _assignment_of(request, book, collected)):
        raise MarkingError("--team: say which assignment it is for, with --assignment.")
    team = [_student(book, name) for name in names]
    new = [name for name in team if name not in _names(book, collected) and name not in book.roster]
    if new and not _authors(book, collected, assignment).intersection(team):
        raise MarkingError(
            f"--team: none of these has handed in work for {assignment}, and '{new[0]}' is no"
            f" student's name. Spell it as {SHEET} does."
        )
    others = [old for old in book.roster.teams.get(assignment, []) if not set(old) & set(team)]
    book.roster.teams[assignment] = [*others, team]
    return [f"--team: '{name}' is a new name, and gets a row. Check its spelling." for name in new]


def _names(book: Gradebook, collected: Collected) -> set[str]:
    return {result.student for result in (*book.results, *collected.results)}


def _authors(book: Gradebook, collected: Collected, assignment: str) -> set[str]:
    """Who has handed in work, in this download or an earlier one."""
    come = (r.student for r, one in collected.to_mark if one.work and r.assignment == assignment)
    return {*come, *(result.student for result in book.in_order(assignment) if result.has_work)}


def _for_assignment(
    option: str, text: str, request: Request, book: Gradebook, collected: Collected
) -> tuple[str, str]:
    """Part "hw1=VALUE". The assignment may be left out where there is only one."""
    name, _, rest = text.partition("=")
    if name in book.schemes:
        return name, rest.strip()
    if name := _assignment_of(request, book, collected):
        return name, text.strip()
    raise MarkingError(f'Say which assignment it is for, as in {option} "hw1={text}".')


def _assignment_of(request: Request, book: Gradebook, collected: Collected) -> str:
    """The one assignment that this run is about, if there is just one."""
    named = [request.assignment] if request.assignment else book.assignments()
    names = collected.meant_for or named
    return names[0] if len(names) == 1 else ""


def _student(book: Gradebook, name: str, must_exist: bool = False) -> str:
    """The student that a name on the command line means. With no roster, it may be a new one."""
    if person := book.roster.named(name):
        return person.label
    is_known = any(result.student == name for result in book.results)
    if not is_known and (must_exist or book.roster.people):
        raise MarkingError(f"'{name}' is no one student's name or id. Spell it as {SHEET} does.")
    return name
