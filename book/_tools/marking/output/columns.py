"""Decide which sheet, and which column of it, each assignment's marks go to. In doubt, ask."""

import re
from dataclasses import dataclass, field

from ..files.errors import MarkingError
from ..people.exports import own_ids
from ..people.layouts import assignment_named
from ..people.roster import Roster, names_agree
from ..platforms import MOODLE, PLAIN, PLATFORMS, moodle
from ..platforms.base import Export, Sender, plain
from ..records.gradebook import Gradebook

_KINDS = "hw|homework|assignment|coursework|problem set"


@dataclass
class Target:
    """Where an assignment's marks go. With `choices`, the lecturer must first pick a heading."""

    export: Export
    column: int | None = None  # None for a new one
    choices: list[str] = field(default_factory=list)
    guess: str = ""  # the likeliest of them, if one is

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
    names = sorted({result.assignment for result in book.results} - {""})
    found = {name: _target(export_for(book, name), name, book) for name in names}
    claims = [(id(target.export), target.column) for target in found.values()]
    for name, target in found.items():
        is_shared = (
            target.column is not None and claims.count((id(target.export), target.column)) > 1
        )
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
    exports = book.roster.exports
    senders = {r.student: r.sender for r in book.in_order(name) if r.sender}
    named = {student: sender for student, sender in senders.items() if not sender.anonymous}
    personal = _personal(named, book.roster)
    for export in reversed(exports):
        if export.platform != PLAIN.name and _is_for(export, name, list(personal.values())):
            return export
    platforms = sorted(sender.platform for sender in named.values())
    platform = PLATFORMS.get(max(platforms, key=platforms.count, default=""), PLAIN)
    if bare := platform.bare_export(_last_attempts(personal, platform.name), exports):
        bare.columns = {name: bare.header[1]} if platform is MOODLE else {}
        return bare
    return _plain_list(book, name)


def _personal(senders: dict[str, Sender], roster: Roster) -> dict[str, Sender]:
    """Leave out each Moodle folder whose number may be a group's, and so another student's.

    With a roster, a folder must bear its student's name. With none, one team shows that the
    assignment is for teams.
    """
    people = {person.label: person for person in roster.people}
    folders = [sender.name for sender in senders.values() if sender.platform == MOODLE.name]
    is_for_teams = any(map(moodle.sounds_like_a_team, folders))

    def is_own(student: str, sender: Sender) -> bool:
        if moodle.sounds_like_a_team(sender.name) or roster.group(sender):
            return False
        if not people:
            return not is_for_teams
        return student in people and names_agree(sender.name, people[student])

    return {
        student: sender
        for student, sender in senders.items()
        if sender.platform != MOODLE.name or is_own(student, sender)
    }


def _is_for(export: Export, name: str, senders: list[Sender]) -> bool:
    """A gradebook is for every assignment. A worksheet is for the one with its participants."""
    if export.platform != MOODLE.name or name in export.columns:
        return True
    numbers = {f"moodle:{sender.id}" for sender in senders if sender.platform == MOODLE.name}
    if numbers:
        return 2 * len(numbers & own_ids(export)) > len(numbers)
    return export.came_with[:1] == [name]


def _last_attempts(senders: dict[str, Sender], platform: str) -> dict[str, Sender]:
    """The first release made a student of each attempt. An id gets one row, for the last."""
    own = {student: sender for student, sender in senders.items() if sender.platform == platform}
    last = {(own[who].name, own[who].id): who for who in sorted(own, key=lambda who: own[who].when)}
    return {student: sender for student, sender in own.items() if student in last.values()}


def _plain_list(book: Gradebook, name: str) -> Export:
    exports = book.roster.exports
    if exports and exports[-1].platform == PLAIN.name:
        return exports[-1]
    students = [result.student for result in book.in_order(name)]
    return Export(PLAIN.name, ["Student"], [[student] for student in students], students)
