"""Rescale marks when a question's points change: if 3 become 6, a mark of 2 becomes 4."""

from collections.abc import Collection
from dataclasses import replace

from ..files.errors import MarkingError
from ..records.gradebook import Gradebook
from ..records.results import TOTAL, Code, Result
from ..records.schemes import Asked, Scheme


def adopt_schemes(book: Gradebook, source: dict[str, Scheme], marked: Collection[str] = ()) -> None:
    """Take the source's schemes where that is safe, and fit the results to them.

    Once an assignment has results, its points and checks change only when it is `marked` again.
    """
    for name, new in source.items():
        results = book.in_order(name)
        old = book.schemes.get(name) or _scheme_in_use(results, new)
        if name in marked or not results or old.checks == new.checks:
            old = replace(old, questions=new.questions, checks=new.checks)
        book.schemes[name] = old
    for name in book.assignments() - book.schemes.keys():
        book.schemes[name] = _scheme_of(book.in_order(name)[0])
    fit_all(book)


def _scheme_in_use(results: list[Result], new: Scheme) -> Scheme:
    """Earlier formats stored no scheme. It was the source's, if any result has its points."""
    fits = not results or any(has_points_of(result, new) for result in results)
    return Scheme(new.questions, new.checks) if fits else _scheme_of(results[0])


def has_points_of(result: Result, scheme: Scheme) -> bool:
    """Whether a result has just a scheme's questions, each out of the same points."""
    worth = {name: asked.out_of for name, asked in scheme.questions.items()}
    return {name: question.out_of for name, question in result.questions.items()} == worth


def _scheme_of(result: Result) -> Scheme:
    questions = result.questions.items()
    return Scheme({name: Asked(q.title, q.out_of, q.points is None) for name, q in questions})


def set_void(book: Gradebook, assignment: str, question: str, void: bool) -> None:
    """Take a question out of an assignment's marks, or put it back. No mark is forgotten."""
    scheme = book.schemes.get(assignment)
    if not scheme or question not in scheme.questions:
        raise MarkingError(f"There is no question '{question}' in '{assignment}'.")
    if not void and not scheme.questions[question].out_of:
        raise MarkingError(f"{question} has no points in the source. Give it some, and mark again.")
    if void and list(filter(scheme.counts, scheme.questions)) == [question]:
        raise MarkingError(f"{question} is the last question of {assignment} that counts.")
    scheme.voided = [name for name in scheme.voided if name != question] + [question] * void
    fit_all(book)


def fit_all(book: Gradebook) -> None:
    """Fit every result, with its offers and its earlier work, to its assignment's scheme."""
    for result in book.results:
        fit(result, book)


def fit(result: Result, book: Gradebook) -> None:
    """Give a result its scheme's questions. Where one's points differ, its mark keeps its share."""
    if not (scheme := book.schemes.get(result.assignment)):
        return
    whole = sum(question.out_of for question in result.questions.values())
    if scheme.questions.keys() - result.questions.keys():
        result.questions = scheme.blank_questions() | result.questions
    for name, question in result.questions.items():
        question.void = not scheme.counts(name)
        if name in scheme.questions and scheme.questions[name].out_of not in (0, question.out_of):
            _rescale(result, name, scheme.questions[name].out_of)
    if TOTAL in result.by_hand and whole:
        result.by_hand[TOTAL] *= sum(q.out_of for q in result.questions.values()) / whole
    for other in (*result.offers, *result.earlier):
        fit(other, book)


def _rescale(result: Result, name: str, out_of: float) -> None:
    question = result.questions[name]
    if not question.out_of:  # it was marked when it had no points, so its 0 says nothing
        question.points = None
    else:
        factor = out_of / question.out_of
        question.points = question.points and question.points * factor
        result.by_hand |= {name: result.by_hand[name] * factor} if name in result.by_hand else {}
        result.ticks.pop(name, None)
    question.out_of = out_of


def outdated(book: Gradebook, source: dict[str, Scheme]) -> dict[str, list[Result]]:
    """By assignment, the results that were marked with other checks than the source now has."""
    found: dict[str, list[Result]] = {}
    for result in book.in_order():
        scheme = source.get(result.assignment)
        is_old = scheme and result.has_work and result.checks not in ("", scheme.checks)
        if is_old and not result.decision(Code.LOWER_MARK):
            found.setdefault(result.assignment, []).append(result)
    return found
