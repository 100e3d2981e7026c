"""Open and save the marks in a course's folder, for both `grade` and `Course`."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

from ehbook.coursework.assignments import Assignment

from .files.errors import MarkingError
from .files.saving import holds, replace_file
from .intake.make_scheme import scheme_of
from .ledger.read_spreadsheet import read_entries
from .ledger.recover_marks import recover
from .ledger.remember_sources import remembered
from .ledger.rescale_points import adopt_schemes
from .ledger.spreadsheet import spreadsheet_bytes
from .output.changed_marks import Marks, marks_of
from .records.gradebook import BOOK, SHEET, Damaged, Gradebook, book_bytes, read_gradebook
from .records.previous_states import keep_state, state, states
from .records.schemes import Scheme


@dataclass
class Opened:
    """A gradebook with the spreadsheet's entries taken in. Nothing has been written."""

    book: Gradebook
    before: dict[str, Marks]  # as they stood without those entries
    notes: list[str]
    assignments: dict[str, Assignment]  # as given, or else as the course remembers them
    doubt: str  # why those cannot mark a download, such as that a source is gone; or empty

    @property
    def source(self) -> dict[str, Scheme]:
        """The assignments' schemes, which the book's may lag behind."""
        return {name: scheme_of(assignment) for name, assignment in self.assignments.items()}


def open_book(
    course: Path, given: dict[str, Assignment], earlier: int | None = None, encoding: str = "utf-8"
) -> Opened:
    """Read a course's marks, against the assignments that are `given` if there are any.

    If the gradebook is gone they are recovered from the spreadsheet, on top of the latest state
    that can be read. With `earlier`, they are recovered on top of that state in any case.
    """
    is_lost = (course / SHEET).exists() and (earlier is not None or not (course / BOOK).exists())
    book = _earlier_book(course, earlier) if is_lost else read_gradebook(course / BOOK)
    opened = Opened(book, marks_of(book), [], *((given, "") if given else remembered(book)))
    adopt_schemes(book, opened.source)
    if is_lost:
        opened.notes = [
            f"{BOOK} was lost, so the marks were recovered from {SHEET}. Check them. To bring"
            " back any missing answers or roster, give each download and export again.",
            *recover(course, book, encoding),
        ]
    opened.notes += read_entries(course, book, encoding)
    return opened


def _earlier_book(course: Path, number: int | None) -> Gradebook:
    if number is not None:
        return read_gradebook(state(course, number) / BOOK)
    for folder in reversed(states(course).values()):
        with contextlib.suppress(Damaged):
            if (folder / BOOK).exists():
                return read_gradebook(folder / BOOK)
    return Gradebook()


def refuse_open_sheet(course: Path) -> None:
    """Excel on Windows lets nobody else write to a file that it has open."""
    try:
        (course / SHEET).open("r+b").close()
    except FileNotFoundError:
        return
    except PermissionError as error:
        raise MarkingError(
            f"{course / SHEET} cannot be written. If it is open in Excel, save and close it."
        ) from error


def save(book: Gradebook, course: Path, keep: bool = True) -> dict[str, str]:
    """Write the gradebook and the spreadsheet, and give the gradebook's `parts`.

    With `keep`, files that are about to change are first copied to ``previous/``. The gradebook
    goes first, as it knows the old spreadsheet's rows as well as the new one's.
    """
    sheet = spreadsheet_bytes(book)
    parts = book.parts()
    files = {course / BOOK: book_bytes(parts), course / SHEET: sheet}
    if keep and not all(holds(path, content) for path, content in files.items()):
        keep_state(course)
    for path, content in files.items():
        replace_file(path, content, precious=True)
    return parts


def save_book(book: Gradebook, course: Path) -> dict[str, str]:
    """Write the gradebook alone, and give its `parts`."""
    parts = book.parts()
    replace_file(course / BOOK, book_bytes(parts), precious=True)
    return parts
