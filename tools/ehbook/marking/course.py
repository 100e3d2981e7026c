"""Read and change a course's marks from another program, such as the marking screen.

    with open_course(folder) as course:
        for result in course.results("hw1"):
            answer = course.answer(result.key, "q7")
            course.enter(result.key, "q7", mark=2.5, comment="Say why.")
        course.publish()

Each change is on the disk when its method returns, and gives an `Entry` that `undo` takes back.
A change that is refused raises `MarkingError`, with a message for the lecturer, and alters nothing.
Any thread may call any method. Treat what they give as read-only, and ask again after a change.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import EllipsisType

from ehbook.coursework.assignments import Assignment

from .course_folder import open_book, refuse_open_sheet, save, save_book
from .decisions import Matter, offer_key, waiting
from .files.errors import MarkingError
from .files.lock import locked
from .files.tables import tidy
from .files.text import number
from .ledger.merge_results import in_place_of, share_in_teams
from .ledger.read_spreadsheet import read_entries
from .ledger.rescale_points import fit_all, set_void
from .ledger.validate_entries import set_mark, set_text
from .output.changed_marks import changes, marks_of
from .output.upload import write_uploads
from .output.write_pages import write_feedback, write_report
from .records.alike_work import Alike, alike, likeness_flags
from .records.evidence import CodeCell, Evidence, Failure, stored_evidence
from .records.gradebook import BOOK, SHEET, WORKBOOKS, read_gradebook
from .records.journal import Entry, append_entry, edits_between, read_journal, undone
from .records.messages import notes_on
from .records.previous_states import keep_state
from .records.results import ADJUSTMENT, COMMENT, TOTAL, Result, comment_on
from .records.schemes import Scheme


@dataclass(frozen=True)
class Earlier:
    """What was entered for an answer that has since been replaced. It does not count."""

    mark: float | None  # None if there was only a comment
    ticks: list[float]
    comment: str
    text: str  # of that answer, as in `Answer`. These three are empty if it is not at hand
    pictures: dict[str, str]
    cells: list[CodeCell]


@dataclass(frozen=True)
class Answer:
    """One student's answer to one question. All of its text is the student's, and untrusted."""

    text: str  # the written answer, in Markdown with TeX
    pictures: dict[str, str]  # a "data:" address for each "attachment:NAME" in it, by that link
    cells: list[CodeCell]  # the student's code under the question, with its output and plots
    failures: list[Failure]  # the case behind each lost point
    complete: bool  # False if an earlier release marked it, or work/ has lost its file
    mark: float | None  # as it counts
    automatic: float | None  # what the checks gave, even if it waits; None if they cannot say
    by_hand: bool
    ticks: list[float]  # the points given for each point of the guide; empty if none was ticked
    comment: str
    remarks: list[str]  # what the checks tell the student
    earlier: list[Earlier]  # the latest first


@contextlib.contextmanager
def open_course(
    folder: Path | str, assignments: dict[str, Assignment] | None = None
) -> Iterator["Course"]:
    """Hold a course's lock, and publish everything on leaving, even after Ctrl-C.

    `assignments`, by default those that the course remembers, only bring newer marking guides,
    and show which results need marking again.
    """
    folder = Path(folder)
    if not (folder / BOOK).exists() and not (folder / SHEET).exists():
        raise MarkingError(f"{folder} holds no marks yet. Run 'grade' on a download first.")
    with locked(folder):
        course = Course(folder, assignments or {})
        try:
            yield course
        finally:
            course.publish(report=True)


class Course:
    """An open course. Get one from `open_course`. A result is named by its `key`."""

    def __init__(self, folder: Path, assignments: dict[str, Assignment]) -> None:
        refuse_open_sheet(folder)
        opened = open_book(folder, assignments)
        self.folder, self._source, self._busy = folder, opened.source, threading.RLock()
        self._book = book = opened.book
        share_in_teams(book)
        # To show once: marks that changed before this opening, and anything that was recovered.
        self.news = [*opened.notes, *book.unreported, *changes(opened.before, marks_of(book))]
        book.unreported = []
        self._saved = save(book, folder)  # the gradebook's parts, as they are on the disk
        self._in_sheet = self._saved  # as grades.csv shows them
        self._published: dict[str, str] = {}  # and as the pages and uploads show them
        self._sheets = self._read_sheets()
        self._journal, self._has_kept_state = read_journal(folder), False
        self._upload_notes: dict[str, list[str]] = {}

    # Reading.

    def schemes(self) -> dict[str, Scheme]:
        """The questions, guides and model answers of each assignment that has results."""
        with self._busy:
            return {name: self._book.schemes[name] for name in self._book.assignments()}

    def results(self, assignment: str | None = None) -> list[Result]:
        """The results of one assignment, or of all, in order of name."""
        with self._busy:
            return self._book.in_order(assignment)

    def result(self, key: str) -> Result:
        """The result with this key or, for an `Option.offer`, as it would be if it were taken."""
        with self._busy:
            for result in self._book.results:
                if result.key == key:
                    return result
                for offer in result.offers:
                    if offer_key(result, offer) == key:
                        return replace(in_place_of(result, offer), key=key, decisions=[])
        raise MarkingError("That row is no longer in the gradebook.")

    def answer(self, key: str, question: str) -> Answer:
        """All that is needed to mark one question, or to hear an appeal against its mark."""
        with self._busy:
            return self._answer(_with_question(self.result(key), question), question)

    def notes(self, key: str) -> list[str]:
        """What the lecturer should know of a result. A flag among them may name other students."""
        with self._busy:
            result = self.result(key)
            flags = likeness_flags(self.results(result.assignment))
            return [*notes_on(result), *flags.get(key, [])]

    def alike(self, assignment: str) -> list[Alike]:
        """The flagged groups. A result and each of the group's `others` to it make a pair."""
        return alike(self.results(assignment))

    def waiting(self) -> list[Matter]:
        """What waits for the lecturer's decision."""
        with self._busy:
            return waiting(self._book, self._source)

    def history(self) -> list[Entry]:
        """Every entry made through a `Course`, the oldest first, undoings included."""
        with self._busy:
            return list(self._journal)

    def undone(self) -> set[int]:
        """The numbers of the entries that have been taken back, and not redone."""
        taken_back: set[int] = set()
        for entry in reversed(self.history()):
            if entry.number not in taken_back:
                taken_back.add(entry.undoes)
        return taken_back

    def standing(self) -> list[Entry]:
        """The entries that changed something, and are neither undone nor undoings."""
        taken_back = self.undone()
        return [
            e for e in self.history() if e.edits and not e.undoes and e.number not in taken_back
        ]

    # Changing. An argument that is left out is left as it is.

    def enter(
        self,
        key: str,
        question: str,
        mark: float | None | EllipsisType = ...,
        comment: str | EllipsisType = ...,
        ticks: Sequence[float] | EllipsisType = ...,
    ) -> Entry:
        """Mark a question or overrule its checks. A mark of None brings back the automatic one.

        `ticks` has the points given for each point of the guide, and the mark is their sum
        unless one is given too. A mark alone clears the ticks.
        """
        with self._busy:
            result = _with_question(self._row(key), question)
            if ticks is not ... and mark is ...:
                mark = round(sum(ticks), 4) if ticks else None

            def change() -> None:
                _enter(result, {question: mark}, comment_on(question), comment)
                if ticks is not ... and ticks:
                    result.ticks[question] = self._checked_ticks(result, question, ticks)

            text = _told({"mark": mark, "comment": comment})
            return self._commit(change, f"{result}, {question}: {text}", key, question)

    def enter_overall(
        self,
        key: str,
        total: float | None | EllipsisType = ...,
        adjustment: float | None | EllipsisType = ...,
        comment: str | EllipsisType = ...,
    ) -> Entry:
        """Enter a penalty, a comment on the whole, or the total of a result with no other mark."""
        with self._busy:
            result, marks = self._row(key), {TOTAL: total, ADJUSTMENT: adjustment}
            text = f"{result}: {_told({**marks, COMMENT: comment})}"
            return self._commit(lambda: _enter(result, marks, COMMENT, comment), text, key)

    def void(self, assignment: str, question: str, void: bool = True) -> Entry:
        """Take a question out of everyone's total and of what that is out of, or put it back."""
        text = f"{assignment}, {question}: {'void' if void else 'counts again'}"
        return self._commit(
            lambda: set_void(self._book, assignment, question, void), text, "", question
        )

    def settle(self, id: str, value: str) -> Entry:
        """Answer the `Matter` that has this id, with the option that has this value."""
        with self._busy:
            for matter in self.waiting():
                for option in matter.options if matter.id == id else ():
                    if option.value == value:
                        about = self.result(matter.key) if matter.key else matter.assignment
                        return self._commit(option.apply, f"{about}: {option.label}", matter.key)
        raise MarkingError("That is no longer waiting for this answer.")

    def undo(self, number: int | None = None) -> Entry:
        """Take back an entry: by default the latest that still stands, even from an earlier day.

        It is refused if what that entry changed has been changed again since. To redo, undo the
        entry that this gives.
        """
        with self._busy:
            found = [e for e in self._journal if e.number == number] if number else self.standing()
            if not found:
                raise MarkingError("There is nothing to undo.")
            entry = found[-1]

            def change() -> None:
                self._book = undone(self._book, entry)
                fit_all(self._book)

            text = _undoing(entry, {e.number: e for e in self._journal})
            return self._commit(change, text, entry.key, entry.question, entry.number)

    def publish(self, report: bool = False) -> dict[str, list[str]]:
        """Bring grades.csv, upload/ and feedback/ up to date, and with `report` report.html.

        Only what has changed is written. Anything typed into the spreadsheet meanwhile is taken
        in first. If that has a slip, or the file is open in Excel, the rest is still written and
        then `MarkingError` is raised. It gives the notes on each assignment's upload.
        """
        with self._busy:
            try:
                self._take_in_sheets()
                if self._saved is not self._in_sheet:
                    refuse_open_sheet(self.folder)
                    self._saved = self._in_sheet = save(self._book, self.folder, keep=False)
                    self._sheets = self._read_sheets()
            finally:
                self._write_pages(report)
            return dict(self._upload_notes)

    # How it is done.

    def _commit(
        self, change: Callable[[], object], text: str, key: str, question: str = "", undoes: int = 0
    ) -> Entry:
        """Make a change and save it, or leave the book as it is on the disk."""
        with self._busy:
            if not self._has_kept_state:
                keep_state(self.folder)
                self._has_kept_state = True
            before = self._saved
            try:
                change()
                share_in_teams(self._book)
                self._saved = save_book(self._book, self.folder)
            except BaseException:
                self._book = read_gradebook(self.folder / BOOK)
                self._saved = self._book.parts()
                raise
            last = self._journal[-1].number if self._journal else 0
            now, edits = time.strftime("%Y-%m-%d %H:%M:%S"), edits_between(before, self._saved)
            keys = {path[0] for path, _, _ in edits}
            wholes = {r.key: r.whole for r in self._book.results if r.key in keys}
            entry = Entry(last + 1, now, text, key, question, undoes, edits, wholes)
            append_entry(self.folder, entry)
            self._journal.append(entry)
            return entry

    def _row(self, key: str) -> Result:
        if not self._book.has(result := self.result(key)):
            raise MarkingError("This work is only on offer. To mark it, take it under Decisions.")
        return result

    def _answer(self, result: Result, question: str) -> Answer:
        own = result.questions[question]
        stored = stored_evidence(self.folder, result.evidence)
        evidence = stored or Evidence()
        links = {f"attachment:{name}": picture for name, picture in evidence.pictures.items()}
        earlier = [self._answer(old, question) for old in result.earlier_for(question)]
        return Answer(
            own.answer,
            {link: picture for link, picture in links.items() if link in own.answer},
            [cell for cell in evidence.cells if cell.question == question],
            [failure for failure in evidence.failures if failure.question == question],
            bool(stored and result.checks) or not result.ran,
            result.mark(question),
            own.points,
            question in result.by_hand,
            result.ticks.get(question, []),
            result.typed.get(comment_on(question), ""),
            own.remarks,
            [
                Earlier(
                    a.mark if a.by_hand else None, a.ticks, a.comment, a.text, a.pictures, a.cells
                )
                for a in earlier
            ],
        )

    def _checked_ticks(self, result: Result, question: str, ticks: Sequence[float]) -> list[float]:
        asked = self._book.schemes[result.assignment].questions[question]
        each = asked.out_of / max(1, len(asked.points))
        if len(ticks) != len(asked.points) or not all(0 <= t <= each + 1e-9 for t in ticks):
            raise MarkingError(
                f"The guide to {question} has {len(asked.points)} points, each from 0 to {each:g}."
            )
        return list(map(float, ticks))

    def _read_sheets(self) -> list[bytes | None]:
        paths = (self.folder / name for name in (SHEET, *WORKBOOKS))
        return [path.read_bytes() if path.exists() else None for path in paths]

    def _take_in_sheets(self) -> None:
        if (sheets := self._read_sheets()) != self._sheets:
            keep_state(self.folder)
            self._commit(
                lambda: self.news.extend(read_entries(self.folder, self._book)),
                f"Typed in {SHEET}",
                "",
            )
            self._sheets = sheets

    def _write_pages(self, report: bool) -> None:
        """Write the feedback and the uploads that rest on a part that has changed."""
        book, saved, published = self._book, self._saved, self._published
        changed = [r for r in book.results if saved[r.key] != published.get(r.key)]
        is_wide = saved["rest"] != published.get("rest") or saved.keys() != published.keys()
        write_feedback(book, self.folder, None if is_wide else {r.student for r in changed})
        only = None if is_wide else {result.assignment for result in changed}
        if report:
            write_report(book, self.folder)
        self._upload_notes |= write_uploads(book, self.folder, only)
        self._published = saved


def _with_question(result: Result, question: str) -> Result:
    if question not in result.questions:
        raise MarkingError(f"{result} has no question '{question}'.")
    return result


def _enter(
    result: Result,
    marks: dict[str, float | None | EllipsisType],
    heading: str,
    comment: str | EllipsisType,
) -> None:
    for column, mark in marks.items():
        if mark is not ...:
            set_mark(result, column, None if mark is None else float(mark))
    if comment is not ...:
        set_text(result, heading, tidy(comment))


def _undoing(entry: Entry, journal: dict[int, Entry]) -> str:
    """What undoing an entry is called. Each undoing of an undoing turns it round again."""
    is_redo = False
    while entry.undoes in journal:
        entry, is_redo = journal[entry.undoes], not is_redo
    return f"{'Redo' if is_redo else 'Undo'}: {entry.text}"


def _told(entries: dict[str, float | str | None | EllipsisType]) -> str:
    """An entry in a few words, for the history."""
    told = []
    for name, value in entries.items():
        if value is None or value == "":
            told.append(f"{name} removed")
        elif value is not ...:
            told.append(name if isinstance(value, str) else f"{name} {number(value)}")
    return ", ".join(told)
