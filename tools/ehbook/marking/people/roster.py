"""The students of a course, and which of them a name or an id means.

Every look-up gives one person or none. It never picks among several.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..platforms import moodle
from ..platforms.base import Export, Sender
from .compare_names import forms, is_within, squashed, unpadded
from .names_in_paths import less_work_words


@dataclass
class Person:
    """A student. Everywhere else they are known by their `label`."""

    label: str  # the name, with an id after it if there is a namesake
    name: str
    ids: list[str]  # "canvas:1001", or "id:ann@example.org" for any that is no platform's own
    enrolled: bool = True  # whether the latest roster has them

    def codes(self, kind: str = "") -> set[str]:
        """The ids of one kind, or of every kind that lasts, without their kinds."""
        pairs = (code.split(":", 1) for code in self.ids)
        return {code for its, code in pairs if its == kind or (not kind and its != "moodle")}

    def has(self, code: str, kind: str = "") -> bool:
        """Whether an id is this person's, with or without its leading zeros."""
        return unpadded(code.casefold()) in map(unpadded, self.codes(kind))


@dataclass
class Roster:
    """Everyone who has been on a roster of this course, and what the lecturer said of them."""

    people: list[Person] = field(default_factory=list)
    exports: list[Export] = field(default_factory=list)  # the latest, or each of Moodle's
    # Whose a name that a platform gave is; and whose a file is, by its id, or "" if it is nobody's.
    matches: dict[str, str] = field(default_factory=dict)
    teams: dict[str, list[list[str]]] = field(default_factory=dict)  # by assignment

    def __contains__(self, label: str) -> bool:
        return any(person.label == label for person in self.people)

    def sent(self, sender: Sender) -> Person | None:
        """Whose a platform's file is. An id decides; a name must be one person's alone."""
        if sender.anonymous or self.group(sender):
            return None
        if sender.platform == "Blackboard":
            return self._by_user_name(sender)
        if sender.platform == "Moodle":
            return self._by_participant(sender)
        kind = sender.platform.lower()
        if own := [person for person in self.people if person.has(sender.id, kind)]:
            return only(own)
        return _by_name_and_number(sender, [p for p in self.people if not p.codes(kind)])

    def group(self, sender: Sender) -> list[str]:
        """The members, if the sender is a group in the latest Moodle worksheet that has it."""
        for export in reversed(self.exports if sender.platform == "Moodle" else []):
            for name, members in moodle.groups(export).items():
                if squashed(name) == squashed(sender.name):
                    return members
        return []

    def likeliest(self, readings: list[Sender]) -> Sender:
        """Of several ways to read a file's name, the one that the roster bears out."""
        if len(readings) == 1:
            return readings[0]
        known = [(sender, person) for sender in readings if (person := self.sent(sender))]
        known.sort(key=lambda pair: not called(pair[0].name, [pair[1]]))
        return known[0][0] if known else readings[0]

    def named(self, text: str) -> Person | None:
        """Who a folder's name, or one that was typed, means: by a whole name or by an id."""
        if exact := only(person for person in self.people if person.label == text):
            return exact
        by_name = called(text, self.people) or called(less_work_words(text), self.people)
        words = re.findall(r"[^\W_]{3,}|[\w.+-]+@[\w.-]+", text)
        codes = [text, *(word for word in words if not word.isalpha())]
        by_id = [person for person in self.people if any(map(person.has, codes))]
        both = [person for person in by_name if person in by_id]
        return only(both if by_name and by_id else by_name or by_id)

    def _by_user_name(self, sender: Sender) -> Person | None:
        """On Blackboard: the longest user name that the assignment's title could stand before."""
        stem = sender.name.casefold()
        ends = [
            (len(user), person)
            for person in self.people
            for user in person.codes("blackboard") or person.codes()
            if stem.endswith(f"_{user}") and len(user) >= len(sender.id)
        ]
        if not ends and sender.id.isdigit():
            return only(person for person in self.people if person.has(sender.id, "blackboard"))
        longest = max((length for length, _ in ends), default=0)
        return only(person for length, person in ends if length == longest)

    def _by_participant(self, sender: Sender) -> Person | None:
        """On Moodle the number may be a group's, so it counts only if the name agrees."""
        numbered = [
            person
            for person in self.people
            if sender.id in person.codes("moodle") and names_agree(sender.name, person)
        ]
        return only(numbered) if numbered else _by_name_and_number(sender, self.people)


def names_agree(name: str, person: Person) -> bool:
    """Whether the name on a Moodle folder could be this person's."""
    is_blind = not re.search(r"[^\W\d]", re.sub(r"^\S+ ?\d+$", "", person.name))  # Participant 71
    within = is_within(name, person.name) or is_within(person.name, name)
    return within or bool(called(name, [person])) or (is_blind and " " not in name)


def _by_name_and_number(sender: Sender, people: list[Person]) -> Person | None:
    """With none of the platform's own ids to go by: the name, and any id that the school gave."""
    by_name = called(sender.name, people)
    by_id = [p for p in people if p.has(sender.id, "id") or p.has(sender.email, "id")]
    if both := [person for person in by_name if person in by_id]:
        return only(both)
    if sender.platform in ("Moodle", "Brightspace") or not by_id:  # their numbers are their own
        return only(by_name)
    return None if by_name else only(by_id)


def only(people: Iterable[Person]) -> Person | None:
    """The one person among these, or None if there are more or fewer."""
    found = list({person.label: person for person in people}.values())
    return found[0] if len(found) == 1 else None


def called(name: str, people: Iterable[Person]) -> list[Person]:
    """Those who have this whole name."""
    letters = squashed(name)
    return [person for person in people if letters and letters in forms(person.name)]
