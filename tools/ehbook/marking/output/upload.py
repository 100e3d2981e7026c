"""``upload/``: each assignment's marks and feedback, as the platform takes them back.

A sheet holds the ids, one column, and only the finished marks. So it can erase nothing.
"""

import csv
import io
from collections.abc import Collection
from pathlib import Path

from ..files.errors import MarkingError, describe
from ..files.saving import replace_file
from ..files.tables import as_text, value
from ..files.text import listed, number
from ..people.compare_names import unpadded
from ..people.read_export import undecorated
from ..platforms import MOODLE, PLAIN, PLATFORMS
from ..platforms.base import ANY_ID, Cells, Outgoing, Platform
from ..records.gradebook import Gradebook
from ..records.results import MARKED, Result
from .choose_columns import Target
from .feedback import Feedback
from .feedback_zip import feedback_zip


def write_uploads(
    book: Gradebook, course: Path, only: Collection[str] | None = None
) -> dict[str, list[str]]:
    """Write the files for every assignment or `only` some. Give notes on each for the lecturer.

    If one cannot be written, the rest are, and then `MarkingError` is raised.
    """
    feedback, notes, stale = Feedback(book), dict[str, list[str]](), []
    for name in (name for name in feedback.targets if only is None or name in only):
        sheet, pages, notes[name] = _files(name, feedback)
        for ending, content in ("grades.csv", sheet), ("feedback.zip", pages):
            path = course / "upload" / f"{name}-{ending}"
            try:
                if content:
                    replace_file(path, content)
                else:  # an old one would pass for today's
                    path.unlink(missing_ok=True)
            except OSError as error:
                stale.append(f"{path} is out of date, as it cannot be written: {describe(error)}.")
    if stale:
        advice = "Do not upload it yet. If it is open, as in Excel, close it and try again."
        raise MarkingError(" ".join([*stale, advice, "The marks are saved."]))
    return notes


def _files(name: str, feedback: Feedback) -> tuple[bytes, bytes, list[str]]:
    """The sheet and the zip, each of which is empty if there is none to send, and notes on them."""
    target, results = feedback.targets[name], feedback.book.in_order(name)
    if target.choices:
        choices = (f"  {heading}" for heading in target.choices if not target.guess)
        return b"", b"", [target.question(name), *choices]
    finished = [result for result in results if result.status == MARKED]
    excused = [result.student for result in finished if target.is_excused(result.student)]
    due = [result for result in finished if result.student not in excused]
    sheet, notes = _sheet(name, target, due, feedback.book)
    notes += [f"{student} is excused there, and stays so." for student in excused]
    due = [r for r in due if r.student in target.rows or (r.sender and r.sender.anonymous)]
    pages, on_pages = feedback_zip(feedback, name, due)
    return sheet, pages, notes + on_pages


def _sheet(
    name: str, target: Target, due: list[Result], book: Gradebook
) -> tuple[bytes, list[str]]:
    export, column = target.export, target.column
    platform = PLATFORMS[export.platform]
    if objection := platform.objection(export, column):
        return b"", [f"No sheet was written: {objection}."]
    heading = platform.new_heading(name) if column is None else export.header[column]
    lines, notes = _lines(target, due, book)
    on_scale = _on_scale(platform, lines, book.in_order(name)[0].out_of, target.most)
    notes = [_count(lines, target, heading), *notes, *on_scale, *filter(None, [platform.advice])]
    return _csv(platform, platform.upload(export, heading, lines)) if lines else b"", notes


def _lines(target: Target, due: list[Result], book: Gradebook) -> tuple[list[Outgoing], list[str]]:
    """A line for each mark, and notes on what the platform has in its place."""
    export, rows = target.export, target.rows
    ids = {person.label: person.codes() for person in book.roster.people}
    id_columns = {*export.find(ANY_ID), PLATFORMS[export.platform].id_column(export)}
    lines, notes = [], []
    for result in (result for result in due if result.student in rows):
        student, row = result.student, rows[result.student]
        had, mark = target.had(student), target.mark(result)
        if _is_a_mark(had) and value(had) != mark:
            notes.append(f"{student}: {number(mark)} replaces the platform's {had}.")
        own = ids.get(student, set())
        row = [_as_issued(cell, own) if at in id_columns else cell for at, cell in enumerate(row)]
        lines.append(Outgoing(as_text(student), row, number(mark)))
    if absent := [result.student for result in due if result.student not in rows]:
        notes.append(f"Marked, but with no row in the sheet: {listed(absent, 20)}.")
    return lines, notes


def _is_a_mark(cell: str) -> bool:
    """A number or a letter grade, and not such words as "Needs Grading"."""
    return cell not in ("", "-") and " " not in cell


def _as_issued(cell: str, ids: set[str]) -> str:
    """An id without what a spreadsheet added, and with the zeros that an earlier roster had."""
    digits = undecorated(cell)
    if not digits.isdigit():
        return cell.strip()
    return max([digits, *(code for code in ids if unpadded(code) == unpadded(digits))], key=len)


def _count(lines: list[Outgoing], target: Target, heading: str) -> str:
    export = target.export
    left_out = len(set(export.students) - {""}) - len(lines)
    whither = "" if export.platform == PLAIN.name else f" for {export.platform}"
    marks = f"{len(lines)} mark{'s' * (len(lines) != 1)}"
    return f"{marks}{whither}, under '{heading}'; {left_out} left out, with no finished mark."


def _on_scale(
    platform: Platform, lines: list[Outgoing], out_of: float, most: float | None
) -> list[str]:
    """Notes on what the marks are out of, here and on the platform."""
    if not most:
        check = (
            f"The marks are out of {number(out_of)}: check that the platform's are,"
            " or give this assignment's sheet with --roster."
        )
        return [] if platform is PLAIN else [check]
    notes = [f"The marks are scaled from {number(out_of)} to {number(most)}."] * (most != out_of)
    return notes + [
        f"{line.student}: Moodle will skip {line.mark}, as it is above the maximum."
        for line in lines
        if platform is MOODLE and float(line.mark) > most
    ]


def _csv(platform: Platform, rows: list[Cells]) -> bytes:
    """A plain list is for a spreadsheet, so none of it may run. An importer's ids stay as is."""
    if platform is PLAIN:
        rows = [list(map(as_text, row)) for row in rows]
    stream = io.StringIO()
    quoting = csv.QUOTE_ALL if platform.quotes_all else csv.QUOTE_MINIMAL
    csv.writer(stream, quoting=quoting).writerows(rows)  # type: ignore[arg-type, unused-ignore]
    return stream.getvalue().encode(platform.encoding)
