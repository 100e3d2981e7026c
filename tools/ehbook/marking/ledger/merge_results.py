"""Take a run's results into the gradebook, and lose nothing that is there.

Marked work never gives way to a blank or to a file that cannot be run. Other work, or a lower
mark for the same work, replaces a finished mark only when the lecturer says so. An entry stays
with the answer that it was given for.
"""

import copy
from collections.abc import Callable, Collection
from dataclasses import replace

from ..files.text import number
from ..intake.collect_results import Collected
from ..records.gradebook import Gradebook
from ..records.results import MARKED, WHOLE, Code, Decision, Result, columns_for, comment_on
from .follow_renames import follow_files, other_work
from .rescale_points import fit


def merge(
    book: Gradebook, collected: Collected, may_replace: Callable[[Result], bool], by_name: bool
) -> list[str]:
    """Add the results, and give notes on what was not taken. `by_name` is for --student."""
    notes = follow_files(book, collected, by_name)
    for new in collected.results:
        fit(new, book)
        old = book.find(new.student, new.assignment)
        is_stray = new.assignment not in collected.meant_for
        if is_stray and new.has_work and not (old and old.same_work(new)):
            new.came_with = list(collected.meant_for)
        if old is None:
            book.add(new)
        elif new.offers and (old.ran or old.total is not None):
            _meet_versions(book, old, new.offers, may_replace(old))
        elif new.files:  # no file in this download says nothing of an earlier one
            notes += _meet(book, old, new, may_replace(old))
    _drop_stand_ins(book, collected)
    if not collected.results:
        _take_offers(book, may_replace)
    return notes


def _take_offers(book: Gradebook, may_replace: Callable[[Result], bool]) -> None:
    """With no download, --replace takes the marks that wait."""
    for old in filter(may_replace, book.in_order()):
        decision = old.decision(Code.OTHER_WORK) or old.decision(Code.LOWER_MARK)
        if decision and decision.offers:
            take(book, old, decision.offers[0])


def _meet(book: Gradebook, old: Result, new: Result, may_replace: bool) -> list[str]:
    """Keep the old result, take the new one, or ask."""
    if not new.has_work and (old.has_work or (old.ran and not new.ran)):
        what = "is blank" if new.ran else "cannot be marked"
        return [f"{old}: the marks were kept, as {', '.join(new.files)} {what}."]
    is_same = old.same_work(new)
    if not (is_same or may_replace) and new.identity in old.declined:
        return [f"{old}: the marks were kept, as you chose. To take {new.files[0]}, use --replace."]
    objection = _lower_mark(old, new) if is_same else _other_work(old, new)
    if not objection or may_replace:
        take(book, old, new)
    elif new.fingerprint not in old.declined:
        old.ask(objection)
    return []


def _meet_versions(book: Gradebook, old: Result, offers: list[Result], may_replace: bool) -> None:
    """Ask only about the versions that the lecturer has not seen."""
    others = [offer for offer in offers if not any(map(offer.same_work, (old, *old.earlier)))]
    if unseen := [offer for offer in others if offer.whole not in old.declined]:
        old.ask(Decision(Code.VERSIONS, offers=unseen))
    if chosen := next(filter(old.same_work, offers), None):
        _meet(book, old, chosen, may_replace)


def _lower_mark(old: Result, new: Result) -> Decision | None:
    """A finished mark may rise by itself, but not fall or become unfinished."""
    after = in_place_of(old, new)
    is_lower = round((after.total or 0) - (old.total or 0), 6) < 0
    if old.status == MARKED and (after.status != MARKED or is_lower):
        facts = {"earns": number(new.automatic), "earned": number(old.automatic)}
        return Decision(Code.LOWER_MARK, facts, [new])
    return None


def _other_work(old: Result, new: Result) -> Decision | None:
    """New work waits if marking has begun, or if it came in another assignment's download."""
    is_begun = old.status == MARKED or any(map(old.has_entry, (WHOLE, *old.questions)))
    return other_work(old, new) if is_begun or (new.came_with and old.has_work) else None


def take(book: Gradebook, old: Result, new: Result) -> Result:
    """Put a new result in an old one's place, and give it."""
    taken = in_place_of(old, new)
    book.results = [taken if result is old else result for result in book.results]
    return taken


def in_place_of(old: Result, new: Result) -> Result:
    """A new result as it would stand in an old one's place. Neither is changed."""
    new = _copy(new)
    new.student, new.key, new.former_names = old.student, old.key, old.former_names
    new.printed, new.declined = dict(old.printed), list(old.declined)
    if new.same_work(old):
        new.whole, new.came_with = new.whole or old.whole, old.came_with
    else:
        new.whole = new.identity
        if versions := old.decision(Code.VERSIONS):
            new.declined += [offer.identity for offer in versions.offers]
    new.decisions += [found for found in old.decisions if _still_waits(found, old, new)]
    _bring_entries(_copy(old), new)
    return new


def _copy(result: Result) -> Result:
    """One whose entries can be moved. A deep copy is too slow to make for every team's member."""
    twin = replace(result, decisions=list(result.decisions), by_hand=dict(result.by_hand))
    twin.ticks, twin.typed = dict(result.ticks), dict(result.typed)
    twin.earlier = list(map(_copy, result.earlier))
    return twin


def _still_waits(decision: Decision, old: Result, new: Result) -> bool:
    if decision.code == Code.OLD_SHEET:
        return replace(new, earlier=[old]).holder(old.whole, decision.facts["column"]) is not old
    is_about_other_work = decision.code in (Code.OTHER_WORK, Code.VERSIONS)
    return is_about_other_work and new.same_work(old) and not new.decision(decision.code)


def _bring_entries(old: Result, new: Result) -> None:
    """Give the new result the student's own entries, and those of each answer that it has too."""
    asked = (WHOLE, *old.questions)
    for_work = {column for question in asked for column in columns_for(question)}
    _move(old, new, {*old.by_hand, *old.typed} - for_work)
    work = replace(old, earlier=[], decisions=[], declined=[], printed={})
    past = [*new.earlier, *old.earlier, work]
    for earlier in reversed(past):
        for question in filter(earlier.has_entry, asked):
            if new.same_answer(earlier, question):
                _move(earlier, new, columns_for(question))
    new.earlier = [earlier for earlier in past if earlier.whole != new.whole]


def _move(old: Result, new: Result, columns: Collection[str]) -> None:
    for name in ("by_hand", "ticks", "typed"):
        given, taken = getattr(old, name), getattr(new, name)
        for column in [column for column in given if column in columns]:
            taken.setdefault(column, given.pop(column))


def _drop_stand_ins(book: Gradebook, collected: Collected) -> None:
    """A row of no assignment said "no notebook". Drop it if that student now has one."""
    found = {new.student for new in collected.results if new.ran}
    new = set(map(id, collected.results))
    for old in book.in_order(""):
        if old.student in found and not old.has_entries and id(old) not in new:
            book.drop(old)


def share_in_teams(
    book: Gradebook, may_replace: Callable[[Result], bool] = lambda _: False
) -> None:
    """Give each member of a team who handed in no work the marks of the one who did.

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
                elif old.shared_by or not (old.has_work or old.decision(Code.VERSIONS)):
                    _follow(book, old, _shared(leads[0], student), may_replace(old))


def _follow(book: Gradebook, old: Result, shared: Result, may_replace: bool) -> None:
    """Only what was entered for a member's own row is worth a question. A blank's 0 is not."""
    if old.shared_by or not any(map(old.has_entry, (WHOLE, *old.questions))):
        take(book, old, shared)
    else:
        _meet(book, old, shared, may_replace)


def _shared(lead: Result, student: str) -> Result:
    questions = copy.deepcopy(lead.questions)
    for name, question in questions.items():
        question.points, question.held = lead.mark(name), False
        question.remarks += filter(None, [lead.typed.get(comment_on(name))])
    shared = Result(student, lead.assignment, list(lead.files), questions, list(lead.notes))
    shared.work_notes, shared.whole = list(lead.work_notes), lead.whole
    shared.ran, shared.work, shared.checks = True, lead.work, lead.checks
    shared.shared_by, shared.late, shared.evidence = lead.student, lead.late, lead.evidence
    return shared
