"""Decide whose each file is: by the roster if there is one, and otherwise by its name."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ..files.download import GRADESCOPE_LIST, File
from ..platforms.base import Sender
from ..platforms.senders import senders
from .names_in_paths import Named, by_layout, names_in
from .roster import Person, Roster


@dataclass(frozen=True)
class Sent:
    """A file, with its sender if a platform named it."""

    file: File
    sender: Sender | None = None


@dataclass
class Owner:
    """One student's files in a download, and how sure it is that they are a student."""

    sent: list[Sent] = field(default_factory=list)
    layout: Named = Named("")  # if nothing but the layout gave the name
    unmatched: bool = False  # there is a roster, and this is nobody on it


@dataclass(frozen=True)
class _Claim:
    """That a file belongs to the name `found`, which the roster knows as `student`, or not."""

    sent: Sent
    found: str
    student: str = ""
    layout: Named = Named("")


def by_owner(
    files: Sequence[File], assignments: Collection[str], roster: Roster, student: str = ""
) -> tuple[dict[str, Owner], list[File]]:
    """Group the files by student, or under "" if the lecturer said so. Also give the strays."""
    if student:
        return ({student: Owner([Sent(file) for file in files])} if files else {}), []
    named, loose = _by_platform(files, roster)
    placed = _by_place(loose, assignments, roster)
    owners: dict[str, Owner] = {}
    for claim in (*named, *placed):
        if claim.found:
            name = _whose(claim, roster)
            owners.setdefault(name, _owner(name, claim, roster)).sent.append(claim.sent)
    return owners, [claim.sent.file for claim in placed if not claim.found]


def _whose(claim: _Claim, roster: Roster) -> str:
    """A platform's name stands for a person, so a match for it lasts. Any other is one file's."""
    matched = roster.matches.get(claim.found) if claim.sent.sender else None
    return matched or claim.student or roster.matches.get(claim.sent.file.id, claim.found)


def _owner(name: str, claim: _Claim, roster: Roster) -> Owner:
    anonymous = claim.sent.sender and claim.sent.sender.anonymous
    unmatched = bool(roster.people) and name not in roster and not anonymous
    return Owner([], Named("") if roster.people or name != claim.found else claim.layout, unmatched)


def _by_platform(files: Sequence[File], roster: Roster) -> tuple[list[_Claim], list[File]]:
    """The claims on files that a platform named, and the files that none did."""
    sent_by = senders(files, roster.likeliest)
    everyone = {sender for group in sent_by for sender in group}
    people, boxes = people_behind(everyone, roster), {sender.box for sender in everyone}
    claims, loose = [], []
    for file, group in zip(files, sent_by, strict=True):
        for sender in group:
            person = people[sender]
            students = roster.group(sender) or [person.label if person else ""]
            claims += [_Claim(Sent(file, sender), sender.label, student) for student in students]
        is_index = file.path[-1] in ("index.html", GRADESCOPE_LIST)
        if not group and not (is_index and "/".join(file.path[:-1]) in boxes):
            loose.append(file)
    return claims, loose


def _by_place(files: list[File], assignments: Collection[str], roster: Roster) -> list[_Claim]:
    """The claims that the names of folders and files make."""
    claims = []
    for file, layout in zip(files, by_layout(files, assignments), strict=True):
        meant = (roster.named(name) for name in names_in(file, assignments))
        labels = list(dict.fromkeys(person.label for person in meant if person))
        # Bo's name on a file in Ann's folder gives "Ann or Bo", who is on no roster.
        claims.append(_Claim(Sent(file), " or ".join(labels) or layout.name, layout=layout))
    return claims


def people_behind(found: set[Sender], roster: Roster) -> dict[Sender, Person | None]:
    """Two senders in one download are two people, so a name that both bear is neither's."""
    people = {sender: roster.sent(sender) for sender in found}
    claims: dict[tuple[str, ...], set[str]] = {}
    for sender, person in people.items():
        if person:
            claims.setdefault((sender.box, sender.platform, person.label), set()).add(sender.id)
    for sender, person in people.items():
        if person and len(claims[sender.box, sender.platform, person.label]) > 1:
            is_theirs = any(person.has(sender.id, kind) for kind in (sender.platform.lower(), "id"))
            people[sender] = person if is_theirs else None
    return people
