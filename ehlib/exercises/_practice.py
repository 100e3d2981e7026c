"""Practice in a notebook, on ipywidgets 7.7 or 8."""

from __future__ import annotations

import random
from collections.abc import Collection
from typing import Any

import ipywidgets as widgets

from ehlib.exercises._bank import showing
from ehlib.exercises._bank.catalogue import QUESTIONS, for_practice
from ehlib.exercises._notebook import ROW, AnswerBox


def _folded(title: str, html: str) -> Any:
    fold = widgets.Accordion([widgets.HTMLMath(html)])
    fold.set_title(0, title)
    fold.selected_index = None
    return fold


def _close(widget: Any) -> None:
    """Free a widget and those within it, which the kernel would otherwise keep for ever."""
    for child in getattr(widget, "children", ()):
        _close(child)
    widget.close()


class PracticeView(widgets.VBox):  # type: ignore[misc]
    """A menu of the questions, and one of them with its boxes and its worked solution."""

    def __init__(self, label: str, leave_out: Collection[int] = ()) -> None:
        self.label = label
        names = {
            f"Chapter {question.chapter_number}: {question.title}": name
            for name, question in QUESTIONS.items()
            if question.chapter_number not in leave_out
        }
        if not names:
            raise ValueError("leave_out holds every chapter that has practice questions")
        self.menu = widgets.Dropdown(options=list(names.items()), layout={"width": "auto"})
        self.menu.observe(self.draw, "value")
        self.button = widgets.Button(description="New numbers", layout={"width": "auto"})
        self.button.on_click(self.draw)
        self.shown = widgets.VBox()
        sheet = _folded("The formula sheet", showing.formula_sheet_html())
        controls = widgets.Box([self.menu, self.button], layout=ROW)
        super().__init__([sheet, controls, self.shown], layout={"max_width": "760px"})
        self.draw()

    def draw(self, _: object = None) -> None:
        self.problem = for_practice(QUESTIONS[self.menu.value], random.randrange(10**9))
        rows = [widgets.HTMLMath(showing.stem_html(self.problem))]
        for letter, part in showing.lettered(self.problem):
            rows.append(widgets.HTMLMath(showing.task_html(letter, part)))
            if part.answers:
                rows.append(AnswerBox(f"Answer box for part ({letter})", showing.box_parts(part)))
        rows.append(_folded("Worked solution", showing.solution_html(self.problem)))
        old, self.shown.children = self.shown.children, rows
        for row in old:
            _close(row)

    def __repr__(self) -> str:
        return self.label
