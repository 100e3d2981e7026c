"""Add an export's students to the roster. One whose name has changed is known by their id."""

from collections import Counter
from collections.abc import Iterable

from ..files.errors import MarkingError
from ..files.text import listed
from ..platforms.base import Export
from .compare_names import unpadded
from .read_export import Listed, own_ids, students_in
from .roster import Person, Roster, called, only


def enrol(roster: Roster, export: Export) -> dict[str, str]:
    """Add an export's students. Give the new label, by the old, of anyone whose name it changes."""
    rows = students_in(export)
    students = list(dict.fromkeys(filter(None, rows)))
    _refuse_repeated_ids(students)
    namesakes = Counter(student.name for student in students)
    known = _recognise(students, roster.people, namesakes)
    for person in roster.people:
        person.enrolled = False
    labels, renamed = {}, dict[str, str]()
    for student in students:
        person = known.get(student) or Person("", "", [])
        if not person.label:
            roster.people.append(person)
        if not called(student.name, [person]):
            label = _label(student, roster, namesakes[student.name] > 1)
            renamed |= {person.label: label} if person.label else {}
            person.label, person.name = label, student.name
        person.ids, person.enrolled = list(dict.fromkeys([*person.ids, *student.ids])), True
        labels[student] = person.label
    export.students = [labels[row] if row else "" for row in rows]
    _relabel(roster, renamed)
    _replace_export(roster, export)
    return renamed


def _refuse_repeated_ids(students: list[Listed]) -> None:
    uses = Counter(code for student in students for code in student.ids[:1])
    if twice := [code for code, count in uses.items() if count > 1]:
        raise MarkingError(f"The roster gives the id {twice[0].split(':')[1]} to two students.")


def _recognise(
    students: list[Listed], people: list[Person], namesakes: Counter[str]
) -> dict[Listed, Person]:
    """Pair students with people already known: by id, then by id without zeros, then by name."""
    known: dict[Listed, Person] = {}
    for spelling in (str, unpadded):
        owners: dict[str, list[Person]] = {}
        for person in _unclaimed(people, known):
            for code in person.ids:
                owners.setdefault(spelling(code), []).append(person)
        for student in students:
            found = only(p for code in student.ids for p in owners.get(spelling(code), []))
            if found and student not in known and _unclaimed([found], known):
                known[student] = found
    unique = [s for s in students if s not in known and namesakes[s.name] == 1]
    return known | _by_name(unique, _unclaimed(people, known), len(students))


def _by_name(students: list[Listed], people: list[Person], size: int) -> dict[Listed, Person]:
    """Pair by name where the ids allow it. If they forbid it for most of a class, stop."""
    known: dict[Listed, Person] = {}
    doubled = []
    for student in students:
        same_name = _unclaimed(called(student.name, people), known)
        if found := only(p for p in same_name if not _contradicts(p, student.ids)):
            known[student] = found
        elif same_name:
            doubled.append(student.name)
    if len(doubled) > max(1, size / 2):
        raise MarkingError(
            f"This roster has the same names as the last, with other ids: {listed(doubled, 3)}."
            " They would be taken for new students. Give one that has the earlier ids too."
        )
    return known


def _unclaimed(people: list[Person], known: dict[Listed, Person]) -> list[Person]:
    claimed = set(map(id, known.values()))
    return [person for person in people if id(person) not in claimed]


def _contradicts(person: Person, ids: Iterable[str]) -> bool:
    """Whether a person has other ids of the same kinds, and so is only a namesake."""
    kinds = {code.partition(":")[0] for code in ids} - {"moodle", "id"}
    emails = any("@" in code for code in ids) and any("@" in code for code in person.ids)
    plain = all(code.startswith("id:") for code in (*ids, *person.ids)) and ids and person.ids
    return bool(emails or plain or any(person.codes(kind) for kind in kinds))


def _label(student: Listed, roster: Roster, has_namesake: bool) -> str:
    if not has_namesake and student.name not in roster:
        return student.name
    code = student.ids[0].partition(":")[2] if student.ids else len(roster.people)
    return f"{student.name} ({code})"


def _relabel(roster: Roster, renamed: dict[str, str]) -> None:
    """Carry new labels into all that the roster remembers."""
    teams = [team for of_one in roster.teams.values() for team in of_one]
    for labels in (*teams, *(export.students for export in roster.exports)):
        labels[:] = [renamed.get(label, label) for label in labels]
    roster.matches = {found: renamed.get(label, label) for found, label in roster.matches.items()}


def _replace_export(roster: Roster, export: Export) -> None:
    """A new export takes the old one's place and choices, unless that is another worksheet."""
    kept = []
    for old in roster.exports:
        if old.platform == export.platform == "Moodle" and not own_ids(old) & own_ids(export):
            kept.append(old)
            continue
        chosen = {name: title for name, title in old.columns.items() if title in export.header}
        export.columns = chosen | export.columns
        if export.platform == "Moodle" or (old.header, old.rows) == (export.header, export.rows):
            export.came_with = old.came_with
    roster.exports = [*kept, export]
