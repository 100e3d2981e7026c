"""Keep one row for one student's work, when the name that it is under changes.

Rows move because a roster or a --match says who a name is, or because the same file comes again
under another name. Each function gives the notes that the lecturer should read.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from ..files.text import number
from ..intake.collect_results import Collected
from ..people.file_owners import people_behind
from ..people.names_in_paths import UNKNOWN
from ..people.roster import Person, Roster
from ..platforms.base import Sender
from ..records.gradebook import Gradebook
from ..records.results import NAMELESS, Code, Decision, Result


def match(book: Gradebook, row: Result, student: str) -> list[str]:
    """Say whose a row's files are, or with "" that they are nobody's."""
    if student and _names_a_person(row):
        book.roster.matches[row.student] = student
        return follow_roster(book, {})
    book.roster.matches |= dict.fromkeys(row.file_ids, student)
    if student:
        return rename(book, row, student)
    book.drop(row)
    return []


def _names_a_person(row: Result) -> bool:
    """Whether a platform or the lecturer gave its name, which then means the same all term."""
    return bool(row.sender) or not row.files


def rename(book: Gradebook, old: Result, student: str) -> list[str]:
    """Move a row to another student, unless that would cost a row with something in it."""
    if old.student == student:
        return []
    old.notes = [note for note in old.notes if note != NAMELESS]
    if other := book.find(student, old.assignment):
        spare = _spare_of(old, other)
        if not spare and old.has_work and not old.has_entries:  # as with any resubmission
            spare = old
            other.ask(other_work(other, old))
        if not spare:
            old.ask(Decision(Code.SECOND_ROW, {"student": student}))
            return []
        book.drop(spare)
        if spare is old:
            other.former_names.append(old.student)
            return []
    note = f"{old} is now under {student}."
    old.former_names.append(old.student)
    old.student, old.guessed = student, False
    old.forget(Code.SECOND_ROW, Code.TWO_NAMES)
    return [note]


def other_work(old: Result, new: Result) -> Decision:
    """The question of whether other work is to take a row's place."""
    earned = number(old.automatic) if old.ran else ""
    facts = {"file": new.files[0], "earns": number(new.automatic), "earned": earned}
    return Decision(Code.OTHER_WORK, facts, [replace(new, guessed=old.guessed, decisions=[])])


def _spare_of(old: Result, other: Result) -> Result | None:
    """Which of one student's two rows can go with nothing lost, if either."""
    if _is_empty(old):  # of two such, one that names a file says more
        return other if _is_empty(other) and not other.files else old
    if other.ran and other.same_work(old) and not (other.has_entries and old.has_entries):
        return other if old.has_entries else old
    return other if _is_empty(other) else None


def _is_empty(result: Result) -> bool:
    return not (result.ran or result.has_entries)


def follow_roster(book: Gradebook, renamed: dict[str, str]) -> list[str]:
    """Give rows from earlier runs the names that the roster has for them, last attempts first."""
    roster, notes = book.roster, []
    unmatched = book.unmatched()
    people = {
        name: people_behind({r.sender for r in book.in_order(name) if r.sender}, roster)
        for name in {result.assignment for result in unmatched}
    }
    found = {old.key: _on_roster(old, people[old.assignment], roster) for old in unmatched}
    for old in sorted(book.results, key=lambda r: r.sender.when if r.sender else "", reverse=True):
        matched = roster.matches.get(old.student) if _names_a_person(old) else None
        student = renamed.get(old.student) or matched or found.get(old.key)
        if student and student != old.student and book.has(old):
            notes += rename(book, old, student)
    return notes


def _on_roster(old: Result, people: dict[Sender, Person | None], roster: Roster) -> str:
    """Who a row is: by its file's sender if the row is named after that, or else by its name."""
    sender = old.sender
    if sender and (sender.label == old.student or sender.platform == "Blackboard"):
        person = people[sender]
    else:
        person = roster.named(old.student)
    return person.label if person else ""


def follow_files(book: Gradebook, collected: Collected, by_name: bool) -> list[str]:
    """Deal with each old row whose files this download gives to another name.

    `by_name` is for a run with --student. One of three rules applies, or none:
    the old row takes the new name, the new result takes the old name, or the old row goes.
    """
    notes = []
    arrived = [new for new in collected.results if new.files]
    _name_apart(book, arrived)
    present = {(new.student, new.assignment) for new in arrived}
    by_origin = {(_origin(new), work): new for new in arrived for work in (new.work, new.whole)}
    for old in _not_present(book, present):
        new = _came_again(old, by_origin)
        is_weak = not by_name and old.student not in book.roster  # nothing vouches for its name
        if new and _new_name_is_surer(old, new, collected, is_weak):
            notes += _take_new_name(book, old, new)
        elif new and _old_name_is_surer(old, new, book, by_name):
            _take_old_name(book, old, new, present)
        elif _is_superseded(old, collected, is_weak):
            _retire(book, old, by_name)
    return notes


def _name_apart(book: Gradebook, arrived: list[Result]) -> None:
    """Two files that say nothing of whose they are get a row each, even if they have one name."""
    for new in (new for new in arrived if new.student.startswith(f"{UNKNOWN} (")):
        rows = {r.student: r for r in book.results if r.student.startswith(new.student)}
        same = (name for name, row in rows.items() if row.same_work(new))
        names = (f"{new.student} {at}" if at > 1 else new.student for at in count(1))
        new.student = next(same, "") or next(name for name in names if name not in rows)


def _came_again(old: Result, by_origin: dict[tuple[tuple[str, ...], str], Result]) -> Result | None:
    new = by_origin.get((_origin(old), old.work or old.whole))
    return new if new and old.assignment in ("", new.assignment) else None


def _not_present(book: Gradebook, present: set[tuple[str, str]]) -> Iterator[Result]:
    """The rows with files of their own, whose student and assignment this download lacks."""
    for old in list(book.results):
        if old.files and not old.shared_by and (old.student, old.assignment) not in present:
            yield old


def _origin(result: Result) -> tuple[str, ...]:
    """A result's files. Canvas's id for one stays when its name changes, as anonymity lifts."""
    if result.sender and result.sender.upload:
        return result.sender.upload, result.files[0][-6:]
    return tuple(result.files)


def _new_name_is_surer(old: Result, new: Result, collected: Collected, is_weak: bool) -> bool:
    """A known name beats a guess, and one from a platform or a roster beats any weak one."""
    owner = collected.owners.get(new.student)
    if not owner or new.guessed:
        return False
    return old.guessed or (is_weak and not owner.layout.name)


def _take_new_name(book: Gradebook, old: Result, new: Result) -> list[str]:
    if not old.assignment and not book.find(new.student, new.assignment):
        old.assignment = new.assignment
    return rename(book, old, new.student)


def _old_name_is_surer(old: Result, new: Result, book: Gradebook, by_name: bool) -> bool:
    """A name given earlier, as with --student, outlasts one that is only read from the files."""
    return bool(old.assignment) and not by_name and new.student not in book.roster


def _take_old_name(
    book: Gradebook, old: Result, new: Result, present: set[tuple[str, str]]
) -> None:
    if not book.find(new.student, new.assignment):
        new.student, new.guessed = old.student, old.guessed
        new.notes = [note for note in new.notes if note != NAMELESS or new.guessed]
        present.add((new.student, new.assignment))


def _is_superseded(old: Result, collected: Collected, is_weak: bool) -> bool:
    """Whether a doubtful row's files have all been read again, and given to someone else."""
    is_read_again = collected.files.issuperset(old.file_ids or old.files)
    return is_read_again and (old.guessed or (is_weak and not old.ran))


def _retire(book: Gradebook, old: Result, by_name: bool) -> None:
    """Drop a superseded row if it holds nothing. If it has entries, ask."""
    if old.has_entries:
        old.ask(Decision(Code.TWO_NAMES))
    elif not old.ran or (by_name and not old.has_work):
        book.drop(old)
