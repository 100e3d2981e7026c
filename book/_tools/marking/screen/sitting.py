"""One sitting at the screen: the open course, and the state of its published files."""

import re
from collections.abc import Iterable
from functools import cached_property

from ..course import Course
from ..files.errors import MarkingError, describe
from ..files.text import digest
from ..records.results import Result


class Names:
    """What students are called on a page: their names or, if those are hidden, codes."""

    def __init__(self, results: list[Result], are_hidden: bool) -> None:
        self._results, self.are_hidden = results, are_hidden

    def of(self, result: Result) -> str:
        """A code is the same in every sitting, and differs from one assignment to the next."""
        return f"Student {digest(result.key, 6).upper()}" if self.are_hidden else result.student

    def in_order(self, results: Iterable[Result]) -> list[Result]:
        """The order of the true names would give them away."""
        return sorted(results, key=lambda result: self.of(result).casefold())

    def within(self, text: str, assignment: str = "") -> str:
        """One of our own messages, less the names of students and of their files."""
        if not self.are_hidden:
            return text
        found = [word for word in self._stand_ins if word in text]
        if not found:
            return text
        pattern = "|".join(map(re.escape, sorted(found, key=len, reverse=True)))
        return re.sub(
            rf"(?<!\w)({pattern})(?!\w)", lambda word: self._stand_in(word[0], assignment), text
        )

    def _stand_in(self, word: str, assignment: str) -> str:
        result = self._stand_ins[word].get(assignment)
        return self.of(result) if result else "a student" if self._stand_ins[word] else "a file"

    @cached_property
    def _stand_ins(self) -> dict[str, dict[str, Result]]:
        """Each name, with its results by assignment; and each file or folder, with none."""
        found: dict[str, dict[str, Result]] = {}
        for result in self._results:
            for name in (result.student, *result.former_names):
                found.setdefault(name, {})[result.assignment] = result
            for file in result.files:
                found.setdefault(file, {})
                found.setdefault(file.rpartition("/")[0] or file, {})
        return found


class Sitting:
    """What the pages share."""

    def __init__(self, course: Course) -> None:
        self.course = course
        self.upload_notes: dict[str, list[str]] = {}  # by assignment
        self.trouble = ""  # why the last attempt to publish fell short, if it did
        self.publish()

    def publish(self) -> None:
        """Bring the files up to date. Trouble with them is shown, and stops no marking."""
        try:
            self.upload_notes, self.trouble = self.course.publish(), ""
        except MarkingError as error:
            self.trouble = str(error)
        except OSError as error:
            self.trouble = f"{error.filename or 'A file'} cannot be written: {describe(error)}."

    def names(self, are_hidden: bool) -> Names:
        """The names as they now stand."""
        return Names(self.course.results(), are_hidden)
