"""A course remembers the source of each assignment, so no later command need name it."""

from collections.abc import Collection
from pathlib import Path

from ehbook import ROOT
from ehbook.coursework import SOURCES, AssignmentError, sources_in
from ehbook.coursework.assignments import Assignment, load_sources

from ..files.errors import MarkingError
from ..files.text import listed
from ..intake.make_scheme import scheme_of
from ..intake.match_cells import Submission
from ..records.gradebook import Gradebook
from .rescale_points import has_points_of

_NAME_IT = "Say where your assignments are, with --edition or --source"


def remembered(book: Gradebook) -> tuple[dict[str, Assignment], str]:
    """The assignments to use where none are named, and why they cannot mark a download, if so.

    One that has results keeps its own source. The rest are looked for in the same folders.
    """
    kept = {name: ROOT / scheme.source for name, scheme in book.schemes.items() if scheme.source}
    in_use = set(book.assignments())
    folders = {path.parents[1] for path in kept.values()} or {SOURCES}
    paths: dict[str, Path] = {}
    for folder in sorted(folders, key=lambda folder: (folder != SOURCES, folder)):
        paths |= sources_in(folder)
    paths |= {name: kept[name] for name in in_use & kept.keys()}
    doubts = {
        name: f"This course's source of {name}, {path}, is gone. {_NAME_IT}."
        for name, path in kept.items()
        if not path.is_file()
    }
    try:
        found = load_sources({name: paths[name] for name in sorted(paths.keys() - doubts.keys())})
    except AssignmentError as error:  # `open_course` promises one kind of error
        raise MarkingError(str(error)) from error
    unknown = in_use - kept.keys() if kept else {*in_use, *book.schemes}
    for name in sorted(name for name in unknown if not _fits(book, found.get(name))):
        found.pop(name, None)
        doubts[name] = (
            f"This course's {name} is not the book's present one, and an earlier release did not"
            f" record its source. {_NAME_IT}. For the book's own, give --source {SOURCES}"
        )
    return found, next(iter(doubts.values()), "")


def _fits(book: Gradebook, assignment: Assignment | None) -> bool:
    """Formats 1 and 2 stored no checks, so there only the points can tell."""
    if not assignment:
        return False
    if scheme := book.schemes.get(assignment.name):
        return scheme.checks == scheme_of(assignment).checks
    return any(has_points_of(r, scheme_of(assignment)) for r in book.in_order(assignment.name))


def refuse_another_edition(book: Gradebook, submissions: list[Submission]) -> None:
    """Until an assignment is first marked, only its notebooks can show a forgotten source."""
    for submission in submissions:
        name = submission.assignment.name
        if submission.other_questions and not book.in_order(name):
            raise MarkingError(
                f"A notebook has questions that {submission.assignment.path} lacks:"
                f" {listed(list(submission.other_questions))}. {_NAME_IT}."
            )


def remember(
    book: Gradebook, assignments: dict[str, Assignment], marked: Collection[str]
) -> list[str]:
    """Record the sources, and give a note on each that is new to an assignment with results.

    Such an assignment leaves a source that is still there only when it is `marked` again.
    """
    notes = []
    for name, scheme in list(book.schemes.items()):
        is_in_use = bool(book.in_order(name))
        if name not in assignments:
            if not is_in_use:
                del book.schemes[name]
        elif name in marked or not (is_in_use and (ROOT / scheme.source).is_file()):
            path = assignments[name].path
            source = (path.relative_to(ROOT) if path.is_relative_to(ROOT) else path).as_posix()
            if is_in_use and source != scheme.source:
                was = f", and no longer {scheme.source}" if scheme.source else ""
                notes.append(
                    f"The source of {name} is now {source}{was}. If that is wrong, use --restore."
                )
            scheme.source = source
    return notes
