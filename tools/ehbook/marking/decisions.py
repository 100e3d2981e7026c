"""Everything that waits for the lecturer, as questions with answers to choose from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from .files.text import digest, listed, number
from .ledger.follow_renames import match, rename
from .ledger.merge_results import take
from .ledger.read_spreadsheet import take_cell
from .ledger.rescale_points import outdated
from .output.choose_columns import choose_column, targets
from .platforms import PLATFORMS
from .records.gradebook import Gradebook
from .records.messages import matter, needs_marking_again
from .records.results import ADJUSTMENT, TOTAL, Code, Decision, Result
from .records.schemes import Scheme


@dataclass(frozen=True)
class Option:
    """One answer. `Course.settle` takes its `value`."""

    value: str
    label: str
    apply: Callable[[], object] = field(repr=False, compare=False)
    offer: str = ""  # a key by which `Course` reads the result that this would take, if any


@dataclass(frozen=True)
class Matter:
    """A question for the lecturer. With no options, its message says what to do elsewhere."""

    id: str  # the same for as long as the same question waits
    code: str  # a `Code`, or "unmatched", "column", "no-sheet" or "outdated"
    assignment: str
    key: str  # of the result, if it is about one
    message: str
    options: tuple[Option, ...] = ()


def waiting(book: Gradebook, source: dict[str, Scheme]) -> list[Matter]:
    """Those about whole assignments, and then those about one result."""
    old = outdated(book, source)
    return [
        *_columns(book),
        *(_waiting("outdated", name, "", needs_marking_again(name, old[name])) for name in old),
        *_unmatched(book),
        *(
            _waiting(d.code, r.assignment, r.key, matter(d), *_OPTIONS[d.code](book, r, d))
            for r in book.in_order()
            for d in r.decisions
        ),
    ]


def _waiting(code: str, assignment: str, key: str, message: str, *options: Option) -> Matter:
    return Matter(digest([code, assignment, key, message]), code, assignment, key, message, options)


def _columns(book: Gradebook) -> Iterator[Matter]:
    """Which column an assignment has, with any guess first; or why it can have no sheet."""
    for name, target in targets(book).items():
        export = target.export
        if target.choices:
            headings = sorted(target.choices, key=lambda heading: heading != target.guess)
            options = (Option(h, h, partial(choose_column, export, name, h)) for h in headings)
            message = f"Which column is {name}'s? No sheet is written until you say."
            yield _waiting("column", name, "", message, *options)
        elif objection := PLATFORMS[export.platform].objection(export, target.column):
            yield _waiting("no-sheet", name, "", f"No sheet is written for {name}: {objection}.")


def _unmatched(book: Gradebook) -> Iterator[Matter]:
    """Whose a row is that is under no name on the roster. Those with no work are offered."""
    has_work = {(r.student, r.assignment) for r in book.results if r.has_work}
    for result in book.unmatched():
        if not result.decision(Code.SECOND_ROW):
            labels = (person.label for person in book.roster.people if person.enrolled)
            free = sorted(who for who in labels if (who, result.assignment) not in has_work)
            options = (Option(who, who, partial(match, book, result, who)) for who in free)
            nobody = Option("(nobody)", "Nobody's", partial(match, book, result, ""))
            message = (
                f"This is nobody on the roster: {listed(result.files) or 'typed in'}. Whose is it?"
            )
            yield _waiting("unmatched", result.assignment, result.key, message, *options, nobody)


def offer_key(result: Result, offer: Result) -> str:
    """The key of a result on offer, which is no row's."""
    return f"{result.key}.{digest([offer.files, offer.whole, offer.fingerprint])}"


def _keep_or_take(book: Gradebook, result: Result, decision: Decision) -> Iterator[Option]:
    """Work that is declined is not offered again. Format 2 kept no offer, so none can be taken."""

    def keep() -> None:
        result.decisions.remove(decision)
        for offer in decision.offers:
            if decision.code == Code.LOWER_MARK:
                result.checks = offer.checks
            result.declined.append(offer.fingerprint if result.same_work(offer) else offer.identity)

    if decision.code != Code.VERSIONS or result.total is not None:
        yield Option("keep", "Keep the present marks", keep)
    for at, offer in enumerate(decision.offers, start=1):
        value, label = "take", "Take the new marks"
        if decision.code == Code.VERSIONS:
            value = str(at)
            label = f"{offer.files[0]}, which earns {number(offer.automatic)} automatic points"
        yield Option(value, label, partial(take, book, result, offer), offer_key(result, offer))


def _second_row(book: Gradebook, result: Result, decision: Decision) -> Iterator[Option]:
    student = decision.facts["student"]

    def prefer() -> None:
        if other := book.find(student, result.assignment):
            book.drop(result)
            take(book, other, replace(result, guessed=False, decisions=[]))
        else:
            rename(book, result, student)

    yield from _two_names(book, result, decision)
    yield Option("take", "Use this row in the other's place", prefer)


def _two_names(book: Gradebook, result: Result, decision: Decision) -> Iterator[Option]:
    yield Option("drop", "Drop this row", partial(book.drop, result))


def _old_sheet(book: Gradebook, result: Result, decision: Decision) -> Iterator[Option]:
    column, cell = decision.facts["column"], decision.facts["cell"]
    is_mark = column in (*result.questions, ADJUSTMENT, TOTAL)
    yield Option("keep", "Keep the later entry", partial(result.decisions.remove, decision))
    yield Option("take", f"Go back to '{cell}'", partial(take_cell, result, column, cell, is_mark))


_OPTIONS = {
    Code.OTHER_WORK: _keep_or_take,
    Code.LOWER_MARK: _keep_or_take,
    Code.VERSIONS: _keep_or_take,
    Code.SECOND_ROW: _second_row,
    Code.TWO_NAMES: _two_names,
    Code.OLD_SHEET: _old_sheet,
}
