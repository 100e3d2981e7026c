"""Moodle. A folder is called ``Ann Example_71_assignsubmission_file``.

Each assignment has its own sheet, the grading worksheet, and numbers its participants afresh.
For a team the folder has the group's name and the group's id, which is no participant's number.
Headings are in the site's language, so columns are also found by their place and content.
"""

import re

from ..files.tables import value
from .base import ANY_ID, Cells, Export, Outgoing, Platform, Sender, plain

_FOLDER = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_.*")
_STATUS = "stat(us|ut|o)|estado?"
_GROUP = "group|gruppe|groupe|grupo|gruppo|groep"
_DATE = r".+\(.+\)"  # "Last modified (grade)"
_LATE = r"\blate\b|spät|retard|retraso|después|te laat|ritardo|atras"
_DRAFT = "draft|entwurf|brouillon|borrador|concept|bozza|rascunho"


class Moodle(Platform):
    """Its importer can overwrite feedback comments with blanks, so that column is never sent."""

    name = "Moodle"
    encoding = "utf-8"
    advice = (
        "On importing the sheet, allow it to update records that were modified more recently."
        " Otherwise Moodle may skip marks, even first ones."
    )

    def senders(self, name: str) -> list[Sender]:
        found = _FOLDER.fullmatch(name)
        return [Sender(self.name, found["name"], found["id"])] if found else []

    def recognises(self, export: Export) -> bool:
        """In any language, each row starts with the same word and a number."""
        if export.find("identifier") and export.find("grade"):
            return True
        words = {re.sub(r"\d+$", "#", row[0].strip()) for row in export.rows}
        numbered = len(words) == 1 and re.fullmatch(r"\D+#", words.pop())
        return bool(numbered and export.find(_DATE) and self.mark_columns(export))

    def id_column(self, export: Export) -> int:
        return (export.find("identifier") or [0])[0]

    def own_id(self, cell: str) -> str:
        return re.sub(r"^\D*", "", cell)

    def name_columns(self, export: Export) -> list[int]:
        """In any language the name is second, unless the marking is blind."""
        is_blind = 1 in export.find(f"{_STATUS}|{ANY_ID}")
        return super().name_columns(export) or ([] if is_blind else [1])

    def mark_columns(self, export: Export) -> dict[int, str]:
        return {at: export.header[at] for at in export.find("grade") or _before_maximum(export)}

    def out_of(self, export: Export, column: int) -> float | None:
        at = (export.find("maximum grade") or [column + 1])[0]
        cells = (cell for row in export.rows for cell in row[at : at + 1])
        return next(filter(None, map(value, cells)), None)

    def objection(self, export: Export, column: int | None) -> str:
        if not export.rows:
            return (
                "a folder's number may be a group's, so nothing is sent to Moodle without this"
                " assignment's grading worksheet. Give it with --roster, and the download again"
            )
        if column is not None and _is_scale(export, column + 1):
            return (
                "the assignment is graded on a scale, and Moodle skips a number that is not on it."
                " Set the type of its grade to Point, and give the new worksheet with --roster"
            )
        return ""

    def bare_export(self, sent: dict[str, Sender]) -> Export:
        return Export(self.name, [], [])

    def upload(self, export: Export, heading: str, lines: list[Outgoing]) -> list[Cells]:
        """The importer needs the time of the last grade too, to spare one that is newer."""
        ids, dates = self.id_column(export), _dates(export, heading)
        rows = ([x.row[ids].strip(), x.mark, *(x.row[at] for at in dates)] for x in lines)
        return [[export.header[ids], heading, *(export.header[at] for at in dates)], *rows]


def groups(export: Export) -> dict[str, list[str]]:
    """The students in each group of a worksheet."""
    members: dict[str, list[str]] = {}
    for at in export.find(_GROUP)[:1]:
        for student, row in zip(export.students, export.rows, strict=True):
            if student and plain(row[at]):
                members.setdefault(plain(row[at]), []).append(student)
    return members


def participants(export: Export) -> dict[str, str]:
    """Each student's number in a worksheet."""
    moodle = Moodle()
    at, rows = moodle.id_column(export), zip(export.students, export.rows, strict=True)
    return {student: moodle.own_id(row[at].strip()) for student, row in rows if student}


def statuses(export: Export) -> dict[str, tuple[bool, str]]:
    """For each student whose work is late or only a draft: whether it is late, and the status."""
    found = {}
    for at in export.find(_STATUS)[:1]:
        for student, row in zip(export.students, export.rows, strict=True):
            if re.search(f"(?i){_LATE}|{_DRAFT}", status := plain(row[at])):
                found[student] = bool(re.search(f"(?i){_LATE}", status)), status
    return found


def _dates(export: Export, grade: str) -> list[int]:
    """The column "Last modified (grade)" or, if it cannot be told, all that may be it."""
    return export.find(rf".+\({re.escape(plain(grade).lower())}\)") or export.find(_DATE)


def _before_maximum(export: Export) -> list[int]:
    """The grade stands before a column that has one number, or one scale, throughout."""
    for at in range(2, len(export.header)):
        most = {value(row[at]) for row in export.rows}
        grades = (row[at - 1].strip() for row in export.rows)
        is_maximum = len(most) == 1 and bool(most.pop())
        if _is_scale(export, at) or (
            is_maximum and all(value(g or "0") is not None for g in grades)
        ):
            return [at - 1]
    return []


def _is_scale(export: Export, column: int) -> bool:
    """A scale's steps are listed, a line each, in every row."""
    cells = {cell.strip() for row in export.rows for cell in row[column : column + 1]}
    return column in export.find("scale|skala|barème|escala|schaal|scala") or (
        len(export.rows) > 1 and len(cells) == 1 and "\n" in cells.pop()
    )
