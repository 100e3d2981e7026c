"""The screen's "Hide names": a page gets "Student 3FA2C1" in place of "Ann Example".

No text is searched for names. What cannot hold one is passed on, and the rest is withheld.
"""

from collections.abc import Iterable

from ..course import Course
from ..files.errors import describe
from ..files.text import digest, number
from ..ledger.validate_entries import Slip
from ..records.alike_work import Alike
from ..records.journal import Entry
from ..records.messages import notes_on
from ..records.results import COMMENT, NOTHING, TOTAL, Result, comment_on

# The fields of a result that name no person and no file. Any other stays behind.
_NAMELESS = {
    *("key", "questions", "came_with", "late", "platform_status", "ran", "work", "work_notes"),
    *("flags", "by_hand", "whole", "ticks"),
}
_WITHHELD = "{} is withheld, as it may name a student. To read it, press Show names{}."


class Names:
    """Results and free text, as a reader who has hidden the names, or has not, may see them."""

    def __init__(self, course: Course, are_hidden: bool) -> None:
        self._course, self.are_hidden = course, are_hidden

    def result(self, key: str) -> Result:
        """The result with this key."""
        return self._shown(self._course.result(key))

    def results(self, found: Iterable[Result]) -> list[Result]:
        """In the order of what they are called, as that of the true names would give them away."""
        return sorted(map(self._shown, found), key=lambda result: result.student.casefold())

    def notes(self, key: str) -> list[str]:
        """A result's notes and flags, worded from the results as they are shown."""
        result, shown = self._course.result(key), self.result(key)
        groups = (g for g in self._course.alike(result.assignment) if result in g.results)
        flags = (Alike(g.kind, tuple(self.results(g.others(result)))).flag(shown) for g in groups)
        return [*notes_on(shown), *filter(None, flags)]

    def lines(self, lines: list[str], what: str) -> list[str]:
        """Free text, or a line in its place that starts with `what`."""
        return [_WITHHELD.format(what, "")] if self.are_hidden and lines else lines

    def refusal(self, error: Exception) -> str:
        """Why a request failed. A slip tells only of what was typed."""
        if self.are_hidden and not isinstance(error, Slip):
            return _WITHHELD.format("The reason", " and try again")
        return describe(error)

    def told(self, entry: Entry) -> str:
        """What an entry did. Its text is not for hidden names, but the marks that it moved are."""
        if not self.are_hidden:
            return entry.text
        moves = [
            f"{column} from {_mark(old)} to {_mark(new)}"
            for (*place, column), old, new in entry.edits
            if place == [entry.key, "by_hand"] and column != TOTAL  # which is stored unscaled
        ]
        told = ", ".join(moves) or f"{entry.question or 'an entry'}, whose details are withheld"
        return f"{_code(entry.key) if entry.key else 'The course'}: {told}"

    def _shown(self, result: Result) -> Result:
        if not self.are_hidden:
            return result
        fields = {name: value for name, value in vars(result).items() if name in _NAMELESS}
        shown = Result(_code(result.key), result.assignment, [*map(digest, result.files)], **fields)
        comments = (COMMENT, *map(comment_on, result.questions))
        shown.typed = {at: text for at, text in result.typed.items() if at in comments}
        shown.notes = [NOTHING] if result.notes == [NOTHING] else self.lines(result.notes, "A note")
        shown.shared_by = result.shared_by and "another student"
        shown.earlier = list(map(self._shown, result.earlier))
        return shown


def _mark(stored: list[float]) -> str:
    return number(stored[0]) if stored else "none"


def _code(key: str) -> str:
    """It is the same in every sitting, and differs from one assignment to the next."""
    return f"Student {digest(key, 6).upper()}"
