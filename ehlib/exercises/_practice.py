"""Practice in a notebook, on ipywidgets 7.7 or 8."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ehlib.exercises._bank import showing
from ehlib.exercises._bank.catalogue import QUESTIONS, for_practice
from ehlib.exercises._kept.practice import FIRST_SEED, PracticeRecord
from ehlib.exercises._notebook import ROW, AnswerBox, trouble_html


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

    def __init__(
        self, label: str, leave_out: Collection[int] = (), folder: Path | None = None
    ) -> None:
        self.label = label
        self.record = PracticeRecord(folder)
        names = {
            f"Chapter {question.chapter_number}: {question.title}": name
            for name, question in QUESTIONS.items()
            if question.chapter_number not in leave_out
        }
        if not names:
            raise ValueError("leave_out holds every chapter that has practice questions")
        self.menu = widgets.Dropdown(options=list(names.items()), layout={"width": "auto"})
        if (last := self.record.last_question()) in names.values():
            self.menu.value = last
        self.menu.observe(lambda _: self._go(self.record.last_seed(self.menu.value)), "value")
        self.button = widgets.Button(description="New numbers", layout={"width": "auto"})
        self.button.on_click(lambda _: self._go(random.randrange(FIRST_SEED + 1, 10**9)))
        self.visited: defaultdict[str, set[int]] = defaultdict(set)  # each question's seeds
        self.seeds = widgets.Dropdown(layout={"width": "auto"})
        self.seeds.observe(self._seed_chosen, "value")
        self.trouble = widgets.HTML()
        self.shown = widgets.VBox()
        sheet = _folded("The formula sheet", showing.formula_sheet_html())
        controls = widgets.Box([self.menu, self.seeds, self.button], layout=ROW)
        super().__init__([sheet, controls, self.trouble, self.shown], layout={"max_width": "760px"})
        seed = self.record.last_seed(self.menu.value)
        self._offer_seeds(seed)
        self._draw(seed)

    def _go(self, seed: int) -> None:
        self._offer_seeds(seed)
        self._seed_chosen()

    def _seed_chosen(self, _: object = None) -> None:
        self.record.move_to(self.menu.value, self.seeds.value)
        self._draw(self.seeds.value)

    def _offer_seeds(self, seed: int) -> None:
        """The way back to numbers that have answers, or that were shown a moment ago."""
        seeds = self.visited[self.menu.value]
        seeds |= {seed, *self.record.answered_seeds(self.menu.value)}
        self.seeds.unobserve(self._seed_chosen, "value")
        self.seeds.options = [(f"Set {number}", number) for number in sorted(seeds)]
        self.seeds.value = seed
        self.seeds.observe(self._seed_chosen, "value")

    def _draw(self, seed: int) -> None:
        name = self.menu.value
        self.problem = for_practice(QUESTIONS[name], seed)
        rows = [widgets.HTMLMath(showing.stem_html(self.problem))]
        for letter, part in showing.lettered(self.problem):
            rows.append(widgets.HTMLMath(showing.task_html(letter, part)))
            if part.answers:
                label, file = (
                    f"Answer box for part ({letter})",
                    self.record.answers(name, seed, letter),
                )
                rows.append(AnswerBox(label, showing.box_parts(part), file))
        rows.append(_folded("Worked solution", showing.solution_html(self.problem)))
        self.trouble.value = trouble_html(self.record.place)
        old, self.shown.children = self.shown.children, rows
        for row in old:
            _close(row)

    def __repr__(self) -> str:
        return self.label
