"""Find the students in a roster's file: a platform's export, or a plain list of names and ids."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ..files.errors import MarkingError
from ..files.tables import Table, from_text, read_tables, tidy
from ..platforms import NAMED, PLAIN, PLATFORMS
from ..platforms.base import ANY_ID, FULL_NAME, Cells, Export

_SHARED = r".*(group|team|section|class|course).*"  # a "Group no" is nobody's id


class Listed(NamedTuple):
    """A student as one row lists them.

    An id starts with its kind: "canvas:1001" for a platform's own, which comes first, and
    "id:ann@example.org" for any other.
    """

    name: str
    ids: tuple[str, ...]


def read_export(path: Path, encoding: str = "utf-8") -> Export:
    """Read a roster. One with a header is preferred, whichever separator shows it."""
    tables = list(filter(None, read_tables(path, encoding)))
    for export in (*map(_with_header, tables), *map(_without_header, tables[:1])):
        if export and any(students_in(export)):
            _refuse_damage(path, export)
            return export
    raise MarkingError(
        f"{path} is not a roster: no students were found in it. Give the sheet that your platform"
        " exports, or a list with the columns 'name' and 'id'."
    )


def students_in(export: Export) -> list[Listed | None]:
    """Who each row lists, or None for a row that is no student's."""
    rows = [[undecorated(cell) for cell in row] for row in export.rows]
    platform = PLATFORMS[export.platform]
    own, names = platform.id_column(export), platform.name_columns(export)
    header = [tidy(heading).lower() for heading in export.header]
    found: list[Listed | None] = []
    for row, ids in zip(rows, _ids_in(export, rows), strict=True):
        name = " ".join(filter(None, (row[at] for at in names)))
        if not name and ids:
            name = ids[0].partition(":")[2] if own is None else row[own]
        is_student = bool(ids or (platform is PLAIN and re.search(r"\w", name)))
        is_heading = [cell.lower() for cell in row] == header
        found.append(Listed(name, ids) if is_student and not is_heading else None)
    return found


def own_ids(export: Export) -> set[str]:
    """The first id of each student, which is the platform's own if it has such."""
    return {ids[0] for _, ids in filter(None, students_in(export)) if ids}


def _ids_in(export: Export, rows: list[Cells]) -> list[tuple[str, ...]]:
    """Each row's ids. A cell that two students share is none, unless it is their only chance.

    That is the first id in a plain list, where a repeat is a mistake for the roster to report.
    """
    platform = PLATFORMS[export.platform]
    own = platform.id_column(export)
    not_ids = {own, *platform.mark_columns(export), *export.find(_SHARED)}
    others = [at for at in export.find(ANY_ID) if at not in not_ids]
    uses = Counter((at, row[at]) for row in set(map(tuple, rows)) for at in others)
    always = others[:1] if platform is PLAIN else []

    def ids_of(row: Cells) -> tuple[str, ...]:
        codes = [
            ("id", row[at].lstrip("#")) for at in others if uses[at, row[at]] == 1 or at in always
        ]
        if own is not None:
            code = platform.own_id(row[own])
            codes = [(platform.name, code), *codes] if code else []
        return tuple(f"{kind}:{code}".casefold() for kind, code in codes if code)

    return list(map(ids_of, rows))


def _refuse_damage(path: Path, export: Export) -> None:
    """A spreadsheet may save a long id as 2.02612E+11, or Łukasz as ?ukasz."""
    for name, ids in filter(None, students_in(export)):
        if "?" in name:
            raise MarkingError(
                f"{path} has the name {name}: a plain 'CSV' has '?' for a letter that it cannot"
                " hold. Export the sheet again, or mend the name and save it as 'CSV UTF-8'."
            )
        if ids and re.fullmatch(r"\w+:\d[.,]\d+e\+\d+", ids[0]):
            raise MarkingError(
                f"{path} gives {name} the id {ids[0].partition(':')[2].upper()}: a spreadsheet has"
                " rounded it. Export the sheet again, and give it without opening it."
            )


def _with_header(table: Table) -> Export | None:
    """The sheet under the first row that reads as a header. A title may stand above it."""
    rows = [row for _, row in table]
    for at, header in enumerate(rows[:20]):
        below = rows[at + 1 :]
        if not below or (_filled(header) == 1 and _filled(below[0]) > 1):
            continue
        width = max(len(header), *map(len, below))
        export = Export("", _padded([[h.strip() for h in header]], width)[0], _padded(below, width))
        export.platform = next(p.name for p in (*reversed(NAMED), PLAIN) if p.recognises(export))
        if _is_header(export):
            return export
    return None


def _is_header(export: Export) -> bool:
    """A header is a platform's, or has a column of names, or is one column of ids."""
    if _filled(export.header) == 1 and re.search(r"[,;|\t]", "".join(export.header)):
        return False  # a whole line, which another separator will part
    only_ids = _filled(export.header) == 1 and export.find(ANY_ID)
    return bool(export.platform != PLAIN.name or PLAIN.name_columns(export) or only_ids)


def _without_header(table: Table) -> Export | None:
    """A short row for each student: what has a digit or an @ is an id, and the rest a name."""
    rows = [[cell.strip() for cell in row if cell.strip()] for _, row in table]
    rows = [row for row in rows if not any(re.fullmatch(FULL_NAME, cell.lower()) for cell in row)]
    if not _may_be_a_list(rows):
        return None
    people = list(map(_name_then_ids, rows))
    first = next((at for at, person in enumerate(people) if person[1:]), 0)  # past any title
    if first > 3:
        return None
    header = ["name", "id", "other id", "third id", "fourth id"][: max(map(len, people))]
    return Export(PLAIN.name, header, _padded(people[first:], len(header)))


def _may_be_a_list(rows: list[Cells]) -> bool:
    """Whether rows are short enough to be names and ids, and are no web page or program."""
    if not rows or max(map(len, rows)) > 4 or any(len(c) > 100 for row in rows for c in row):
        return False
    return not re.search(r"[<>{}]", "".join(rows[0]))


def _name_then_ids(row: Cells) -> Cells:
    ids = [cell for cell in row if re.fullmatch(r"\S*[\d@]\S*", cell)]
    return [" ".join(cell for cell in row if cell not in ids), *ids]


def undecorated(cell: str) -> str:
    """A name or an id, without what a spreadsheet adds to it."""
    text = " ".join(from_text(tidy(cell)).split())
    if re.fullmatch(r"\d{1,3}([, '’]\d{3})+(\.0+)?", text):
        text = re.sub(r"[, '’]", "", text)
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _filled(row: Cells) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _padded(rows: list[Cells], width: int) -> list[Cells]:
    return [row + [""] * (width - len(row)) for row in rows]
