"""Feedback for students. A file holds only what every one of its recipients may read."""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from ..records.gradebook import Gradebook
from ..records.results import ADJUSTMENT, COMMENT, TOTAL, Question, Result, comment_on
from .choose_columns import Target, targets
from .safe_html import render
from .tex_to_mathml import with_mathml, with_tex

_T = TypeVar("_T")


class Feedback:
    """Writes the pages of one course. None has a flag, or quotes a hidden test."""

    def __init__(self, book: Gradebook) -> None:
        self.book, self.targets = book, targets(book)

    def page(self, results: list[Result]) -> bytes:
        """The marks and comments of one student, or of what `shared` gives."""
        return with_mathml(self._html(results)).encode("utf-8")

    def notebook(self, result: Result) -> bytes:
        """The same as one cell. On a single line it is all HTML, and none of it is Markdown."""
        page = with_tex(self._html([result]).partition("<main>")[2].partition("</main>")[0])
        page = re.sub(r">\n+<", "><", page.strip()).replace("\n", "&#10;")
        cells = [{"cell_type": "markdown", "metadata": {}, "source": f"<div>{page}</div>"}]
        notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
        return json.dumps(notebook, indent=1, ensure_ascii=False).encode("utf-8")

    def shared(self, members: list[Result]) -> Result:
        """What a team's results have in common. It has no name, file or adjustment."""
        team = Result("", members[0].assignment, [])
        team.work_notes = _common(m.work_notes for m in members)
        team.typed[COMMENT] = _same(m.typed.get(COMMENT, "") for m in members) or ""
        if (total := _same(m.by_hand.get(TOTAL) for m in members)) is not None:
            team.by_hand[TOTAL] = total
        for name in members[0].questions:
            team.questions[name], team.typed[comment_on(name)] = _shared_question(members, name)
            team.ticks[name] = _same(self._ticks(m, name) for m in members) or []
        return team

    def _ticks(self, result: Result, question: str) -> list[float]:
        """A member who follows another's mark follows their ticks."""
        follows = result.shared_by and question not in result.by_hand
        lead = self.book.find(result.shared_by, result.assignment) if follows else None
        return (lead or result).ticks.get(question, [])

    def _points(self, result: Result, question: str) -> list[tuple[float, float, str]]:
        """Each tick and its most. The guide holds answers, so only a full point is quoted."""
        if not (ticks := self._ticks(result, question)):
            return []
        guide = self.book.schemes[result.assignment].questions.get(question)
        points = guide.points if guide and len(guide.points) == len(ticks) else [""] * len(ticks)
        each = result.questions[question].out_of / len(ticks)
        return [(t, each, text * (t > each - 1e-4)) for t, text in zip(ticks, points, strict=True)]

    def _html(self, results: list[Result]) -> str:
        parts = [
            {
                "result": result,
                "earned": _unadjusted(result),
                "points": {name: self._points(result, name) for name in result.counted},
                "scaled": _scaled(result, self.targets.get(result.assignment)),
            }
            for result in results
        ]
        return render("feedback.html", student=results[0].student, parts=parts)


def _same(values: Iterable[_T]) -> _T | None:
    first, *rest = values
    return first if all(value == first for value in rest) else None


def _common(lists: Iterable[list[str]]) -> list[str]:
    first, *rest = lists
    return [text for text in first if all(text in other for other in rest)]


def _shared_question(members: list[Result], name: str) -> tuple[Question, str]:
    """With its comment, which those who follow another's marks have among their remarks."""
    own, comment = members[0].questions[name], members[0].typed.get(comment_on(name), "")
    said = _common([*m.questions[name].remarks, m.typed.get(comment_on(name), "")] for m in members)
    question = Question(own.title, own.out_of, remarks=_common([own.remarks, said]), void=own.void)
    question.points = _same(None if TOTAL in m.by_hand else m.mark(name) for m in members)
    question.answer = _same(m.questions[name].answer for m in members) or ""
    return question, comment if comment in said else ""


def _unadjusted(result: Result) -> float | None:
    marks = {column: mark for column, mark in result.by_hand.items() if column != ADJUSTMENT}
    return replace(result, by_hand=marks).total


def _scaled(result: Result, target: Target | None) -> tuple[str, float, float] | None:
    """The platform, the mark that it is sent and what that is out of, if it is scaled."""
    if not target or target.most in (None, result.out_of) or target.is_excused(result.student):
        return None
    return target.export.platform, target.mark(result), target.most or 0.0
