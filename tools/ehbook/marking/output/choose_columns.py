"""Decide which sheet, and which column of it, each assignment's marks go to. In doubt, ask."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from ..files.errors import MarkingError
from ..people.names_in_paths import assignment_named
from ..platforms import MOODLE, PLAIN, PLATFORMS, moodle
from ..platforms.base import Cells, Export, Sender, plain
from ..records.gradebook import Gradebook
from ..records.results import Result

_KINDS = "hw|homework|assignment|coursework|problem set"


@dataclass
class Target:
    """Where an assignment's marks go. With `choices`, the lecturer must first pick a heading."""

    export: Export
    column: int | None = None  # None for a new one
    choices: list[str] = field(default_factory=list)
    guess: str = ""  # the likeliest of them, if one is

    @cached_property
    def rows(self) -> dict[str, Cells]:
        """Each student's row in the export."""
        return dict(zip(self.export.students, self.export.rows, strict=True))

    @cached_property
    def most(self) -> float | None:
        """What the column's marks are out of, if the export says."""
        platform = PLATFORMS[self.export.platform]
        return None if self.column is None else platform.out_of(self.export, self.column)

    def mark(self, result: Result) -> float:
        """A result's total, as it is sent."""
        scale = self.most / result.out_of if self.most and result.out_of else 1.0
        return round((result.total or 0.0) * scale, 2)

    def had(self, student: str) -> str:
        """What the export has for a student in the column."""
        row = self.rows.get(student)
        return row[self.column].strip() if row and self.column is not None else ""

    def is_excused(self, student: str) -> bool:
        """Whether the platform is to have no mark for a student."""
        return self.had(student).upper() == "EX"

    def question(self, assignment: str) -> str:
        """What to ask, and how to answer on the command line."""
        if self.guess:
            return (
                f"Is '{self.guess}' the column for {assignment}? No sheet is written until you say."
                f' If it is, run again with --column "{assignment}={self.guess}".'
            )
        return (
            f"No sheet was written, as it is unclear which column is {assignment}'s. Run again with"
            f' --column "{assignment}=HEADING", or with a newer --roster.'
        )


def targets(book: Gradebook) -> dict[str, Target]:
    """The target of each assignment that has results. No two have the same column."""
    found = {name: _target(export_for(book, name), name, book) for name in book.assignments()}
    claims = Counter((id(t.export), t.column) for t in found.values())
    for name, target in found.items():
        is_shared = target.column is not None and claims[id(target.export), target.column] > 1
        if is_shared and not _has_first_claim(target.export, name):
            found[name] = Target(target.export, choices=_headings(target.export))
    return found


def _has_first_claim(export: Export, name: str) -> bool:
    """A worksheet has one column, for the assignment that it came with."""
    return export.platform == MOODLE.name and export.came_with[:1] == [name]


def _target(export: Export, name: str, book: Gradebook) -> Target:
    """A column is sure if it was chosen, or if its title names this assignment and no other."""
    if name in export.columns:
        return Target(export, export.header.index(export.columns[name]))
    if export.platform == PLAIN.name:
        return Target(export)
    titles = PLATFORMS[export.platform].mark_columns(export)
    free = {at: t for at, t in titles.items() if export.header[at] not in export.columns.values()}
    sure = list(free) if export.platform == MOODLE.name else _naming(free, name, book)
    if len(sure) == 1:
        return Target(export, sure[0])
    if not titles and export.platform != MOODLE.name:
        return Target(export)
    likely = sure or [at for at in free if _sounds_like(free[at], name)]
    guess = export.header[likely[0]] if len(likely) == 1 else ""
    return Target(export, None, _headings(export), guess)


def _naming(titles: dict[int, str], name: str, book: Gradebook) -> list[int]:
    exact = [at for at in titles if titles[at].casefold() == name.casefold()]
    return exact or [
        at
        for at in titles
        if [other for other in book.schemes if assignment_named(titles[at], [other])] == [name]
    ]


def _sounds_like(title: str, name: str) -> bool:
    """Such as "Coursework 2" for hw2, which may well be the second that was set, and not hw2."""
    digits = re.escape(re.sub(r"^\D+", "", name))
    numbered = digits and re.search(rf"(?i)\b({_KINDS})[ _#-]*0?{digits}\b(?!\.\d)", title)
    return bool(numbered or assignment_named(title, [name]))


def _headings(export: Export) -> list[str]:
    columns = PLATFORMS[export.platform].mark_columns(export)
    return [export.header[at] for at in columns] or list(filter(None, export.header))


def choose_column(export: Export, assignment: str, heading: str) -> None:
    """Remember an assignment's column, from its heading or a part of it. Any other loses it."""
    titles = PLATFORMS[export.platform].mark_columns(export)
    wanted = plain(heading)
    found = [h for h in export.header if plain(h) == wanted]
    found = found or [export.header[at] for at in titles if titles[at] == wanted]
    found = found or [h for h in _headings(export) if wanted.casefold() in plain(h).casefold()]
    if len(found) != 1:
        names = "".join(f"\n  {h}" for h in found or _headings(export))
        raise MarkingError(f"'{heading}' is not the heading of one column. Choose from:{names}")
    export.columns = {name: h for name, h in export.columns.items() if h != found[0]}
    export.columns[assignment] = found[0]


def export_for(book: Gradebook, name: str) -> Export:
    """The platform's own sheet or, failing that, one made from the ids in the download."""
    senders = {r.student: r.sender for r in book.in_order(name) if r.sender}
    named = {student: sender for student, sender in senders.items() if not sender.anonymous}
    for export in reversed(book.roster.exports):
        if export.platform != PLAIN.name and _is_for(export, name, named):
            return export
    platforms = sorted(sender.platform for sender in named.values())
    platform = PLATFORMS.get(max(platforms, key=platforms.count, default=""), PLAIN)
    own = {who: sender for who, sender in named.items() if sender.platform == platform.name}
    return platform.bare_export(own) or _plain_list(book, name)


def _is_for(export: Export, name: str, senders: dict[str, Sender]) -> bool:
    """A gradebook is for every assignment. A worksheet is for the one with its participants.

    Where no folder bears a participant's number, it is for the one that it came with.
    """
    if export.platform != MOODLE.name or name in export.columns:
        return True
    numbers = {} if moodle.groups(export) else moodle.participants(export)
    agree = [
        sender.id == numbers[student]
        for student, sender in senders.items()
        if sender.platform == MOODLE.name and student in numbers
    ]
    return 2 * sum(agree) > len(agree) if agree else export.came_with[:1] == [name]


def _plain_list(book: Gradebook, name: str) -> Export:
    exports = book.roster.exports
    if exports and exports[-1].platform == PLAIN.name:
        return exports[-1]
    students = [result.student for result in book.in_order(name)]
    return Export(PLAIN.name, ["Student"], [[student] for student in students], students)
