"""What each button and box does to the course."""

from collections.abc import Callable

from ..course import Course
from ..files.tables import tidy, value
from ..files.text import number
from ..ledger.validate_entries import Slip
from ..records.journal import Entry
from ..records.results import ADJUSTMENT, COMMENT, TOTAL, Result, comment_on
from .sitting import Sitting
from .views import GoTo, Query, Reply, trouble


def enter(sitting: Sitting, query: Query) -> Reply:
    """Give a `field` a `value`, for one `question` or, with none, for the whole result.

    `work` is the work that the page showed, and `seen` the mark or comment that it had there. If
    the course now has another of either, a second tab has changed it, and this entry is refused.
    """
    course, question, field = sitting.course, query["question"], query["field"]
    result = query.names.result(query["key"])
    if field not in (("mark", "ticks", COMMENT) if question else (TOTAL, ADJUSTMENT, COMMENT)):
        raise Slip(f"There is nothing called '{field}' to enter.")
    if query["work"] != result.identity:
        raise Slip(f"{result} now has other work: it was taken in another tab. Read that first.")
    _refuse_stale(result, question, field, query["seen"])
    _enter(course, result.key, question, field, query["value"])
    return {"total": number(course.result(result.key).total), "trouble": trouble(sitting, query)}


def _enter(course: Course, key: str, question: str, field: str, text: str) -> Entry:
    if field == "ticks":
        return course.enter(key, question, ticks=[_mark(tick) or 0.0 for tick in text.split()])
    if field == "mark":
        return course.enter(key, question, mark=_mark(text))
    if field == TOTAL:
        return course.enter_overall(key, total=_mark(text))
    if field == ADJUSTMENT:
        return course.enter_overall(key, adjustment=_mark(text))
    if question:
        return course.enter(key, question, comment=text)
    return course.enter_overall(key, comment=text)


def _mark(text: str) -> float | None:
    if text and value(text) is None:
        raise Slip(f"'{text}' is not a number.")
    return value(text)


def _refuse_stale(result: Result, question: str, field: str, seen: str) -> None:
    if field == COMMENT:
        now, seen = result.typed.get(comment_on(question) if question else COMMENT, ""), tidy(seen)
    else:
        mark, share = result.by_hand.get(question or field), result.share_counted
        now, seen = number(mark * share if mark and field == TOTAL else mark), number(value(seen))
    if now != seen:
        what = f"now has '{now}' there" if now else "no longer has an entry there"
        raise Slip(f"{result} {what}: it was changed in another tab, or in grades.csv.")


def undo_here(sitting: Sitting, query: Query) -> Reply:
    """Take back the latest entry for one question or, to redo, the undoing that has a `number`."""
    course = sitting.course
    keys = {result.key for result in course.results(query["assignment"])}
    here = [e for e in course.standing() if e.key in keys and e.question == query["question"]]
    if not (here or query["number"]):
        return {"text": "There is nothing to undo in this question."}
    entry = course.undo(_number(query) if query["number"] else here[-1].number)
    return {"key": entry.key, "number": entry.number, "text": query.names.told(entry)}


def undo(sitting: Sitting, query: Query) -> Reply:
    """Take back the entry that has a `number`, unless that has been done."""
    if _number(query) not in sitting.course.undone():
        sitting.course.undo(_number(query))
    return GoTo("history")


def _number(query: Query) -> int:
    if not (query["number"].isdecimal() and int(query["number"])):
        raise Slip("There is no such entry.")
    return int(query["number"])


def void(sitting: Sitting, query: Query) -> Reply:
    """Void a question, or put it back."""
    sitting.course.void(query["assignment"], query["question"], query["void"] == "yes")
    return GoTo("./")


def settle(sitting: Sitting, query: Query) -> Reply:
    """Answer a decision that waits."""
    sitting.course.settle(query["id"], query["value"])
    return GoTo("decisions")


ACTIONS: dict[str, Callable[[Sitting, Query], Reply]] = {
    "enter": enter,
    "undo_here": undo_here,
    "undo": undo,
    "void": void,
    "settle": settle,
}
