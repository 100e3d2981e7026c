"""Take a run's results into the gradebook, and lose nothing that is there.

Marked work never gives way to a blank or to a file that cannot be run. Other work, or a lower
mark for the same work, replaces a finished mark only when the lecturer says so.
"""

import copy
from collections.abc import Callable
from dataclasses import replace

from ..files.text import number
from ..intake.collect import Collected
from ..records.gradebook import Gradebook
from ..records.results import ADJUSTMENT, MARKED, UNKNOWN_WORK, Code, Decision, Result, comment_on
from .fitting import fit
from .identity import follow_files


def merge(
    book: Gradebook, collected: Collected, may_replace: Callable[[Result], bool], by_name: bool
) -> list[str]:
    """Add the results, and give notes on what was not taken. `by_name` is for --student."""
    notes = follow_files(book, collected, by_name)
    for new in collected.results:
        fit(new, book)
        old = book.find(new.student, new.assignment)
        is_stray = new.assignment not in collected.meant_for
        if is_stray and new.has_work and not (old and _same_work(old, new)):
            new.came_with = list(collected.meant_for)
        if old is None:
            book.add(new)
        elif new.files:  # no file in this download says nothing of an earlier one
            notes += _meet(book, old, new, may_replace(old))
    _drop_stand_ins(book, collected)
    return notes


def _meet(book: Gradebook, old: Result, new: Result, may_replace: bool) -> list[str]:
    """Keep the old result, take the new one, or ask."""
    if not new.has_work and (old.has_work or (old.ran and not new.ran)):
        what = "is blank" if new.ran else "cannot be marked"
        return [f"{old}: the marks were kept, as {', '.join(new.files)} {what}."]
    objection = _lower_mark(old, new) if _same_work(old, new) else _other_work(old, new)
    if not objection or may_replace:
        return take(book, old, new)
    if new.fingerprint not in old.declined:
        old.ask(objection)
    return []


def _same_work(old: Result, new: Result) -> bool:
    is_recovered = old.work == UNKNOWN_WORK and old.files == new.files
    return old.ran and new.ran and (old.work == new.work or is_recovered)


def _lower_mark(old: Result, new: Result) -> Decision | None:
    """A finished mark may rise by itself, but not fall or become unfinished."""
    after = replace(new, by_hand=old.by_hand)
    is_lower = round((after.total or 0) - (old.total or 0), 6) < 0
    if old.status == MARKED and (after.status != MARKED or is_lower):
        facts = {"earns": number(new.automatic), "earned": number(old.automatic)}
        return Decision(Code.LOWER_MARK, facts, [new])
    return None


def _other_work(old: Result, new: Result) -> Decision | None:
    """New work waits if marking has begun, or if it came in another assignment's download."""
    if new.ran and (old.status == MARKED or old.by_hand or (new.came_with and old.has_work)):
        earned = number(old.automatic) if old.ran else ""
        facts = {"file": new.files[0], "earns": number(new.automatic), "earned": earned}
        return Decision(Code.OTHER_WORK, facts, [new])
    return None


def take(book: Gradebook, old: Result, new: Result) -> list[str]:
    """Put a new result in an old one's place, with what the lecturer entered there.

    Marks that stood in for a missing notebook give way to the notebook's, and are listed.
    """
    new.student, new.key, new.former_names = old.student, old.key, old.former_names
    new.by_hand, new.ticks, new.typed = dict(old.by_hand), old.ticks, old.typed
    new.printed, new.declined, new.work_seen = old.printed, old.declined, old.work_seen
    still_open = [Code.OLD_SHEET]
    if _same_work(old, new):
        still_open.append(Code.OTHER_WORK)
        new.came_with = old.came_with
        new.work_seen = new.work if old.work_seen == old.work else old.work_seen
    new.decisions += [decision for decision in old.decisions if decision.code in still_open]
    book.results = [new if result is old else result for result in book.results]
    if old.ran or not new.ran:
        return []
    stood_in = [name for name in old.by_hand if name != ADJUSTMENT]
    marks = ", ".join(f"{name} {number(new.by_hand.pop(name))}" for name in stood_in)
    new.ticks = {}
    return [f"{new}: the notebook's marks replace those typed ({marks})."] if marks else []


def _drop_stand_ins(book: Gradebook, collected: Collected) -> None:
    """A row of no assignment said "no notebook". Drop it if that student now has one."""
    found = {new.student for new in collected.results if new.ran}
    new = set(map(id, collected.results))
    for old in book.in_order(""):
        if old.student in found and not old.has_entries and id(old) not in new:
            book.drop(old)


def share_in_teams(book: Gradebook) -> None:
    """Give each member of a team who handed in nothing the marks of the one who did.

    Those marks, the lecturer's included, stand as the member's automatic ones, so an entry in
    the member's own row overrules them.
    """
    for assignment, teams in book.roster.teams.items():
        for team in teams:
            rows = {student: book.find(student, assignment) for student in team}
            leads = [row for row in rows.values() if row and row.has_work and not row.shared_by]
            for student, old in rows.items() if leads else ():
                if not old:
                    book.add(_shared(leads[0], student))
                elif old.shared_by or not (old.files or old.by_hand):
                    take(book, old, _shared(leads[0], student))


def _shared(lead: Result, student: str) -> Result:
    questions = copy.deepcopy(lead.questions)
    for name, question in questions.items():
        question.points = lead.mark(name)
        question.remarks += filter(None, [lead.typed.get(comment_on(name))])
    shared = Result(student, lead.assignment, list(lead.files), questions, list(lead.notes))
    shared.work_notes = list(lead.work_notes)
    shared.ran, shared.work, shared.checks = True, lead.work, lead.checks
    shared.shared_by, shared.late, shared.evidence = lead.student, lead.late, lead.evidence
    return shared
