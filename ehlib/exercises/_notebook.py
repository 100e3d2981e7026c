"""The notebook front end, on ipywidgets 7.7 or 8."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from html import escape
from itertools import compress
from typing import Any

import ipywidgets as widgets

from ehlib.exercises._checking import Part, check_entry, understand
from ehlib.exercises._kept.answers import Answer, answers_file, fits, keys_of
from ehlib.exercises._kept.file import Entries, KeptFile
from ehlib.exercises._text import guidance, placeholder, rich
from ehlib.exercises._typed.language import Unclear

SIGNS = {"right": "✓", "wrong": "✗", "unclear": "?"}
ROW = {"flex_flow": "row wrap", "align_items": "center"}
CHANGED = "This was marked differently when you last checked it."


def trouble_html(file: KeptFile) -> str:
    """What the reader must know if a file is damaged or cannot be written."""
    fault = file.fault and f"What you do here will be lost when the kernel stops. {file.fault}"
    return "".join(
        f'<b role="alert">{escape(text)}</b><br>' for text in (file.rescue, fault) if text
    )


class PartView(widgets.VBox):  # type: ignore[misc]
    """One question: its fields or options, what was understood, and the verdict."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.keep: Callable[[Answer | None], None] = lambda answer: None  # told of each change
        self.inputs: list[Any] = []
        self.echoes: list[Any] = []
        if part["kind"] == "choice":
            rows = [self._option(option) for option in part["options"]]
        else:
            rows = [self._field(position) for position in range(len(part["fields"]))]
        self.button = widgets.Button(description="Check", layout={"width": "auto"})
        self.button.on_click(self.check)
        # Apart from the hint, since it may quote typed text, which must not be typeset.
        self.message = widgets.HTML()
        self.hint = widgets.HTMLMath()
        prompt = widgets.HTMLMath(f"{rich(part['prompt'])}<br><small>{guidance(part)}</small>")
        verdict = widgets.Box([self.button, self.message], layout=ROW)
        super().__init__([prompt, *rows, verdict, self.hint], layout={"margin": "4px 0"})

    def _option(self, option: str) -> Any:
        """A tick box, as the labels of ipywidgets' radio buttons cannot hold TeX."""
        box = widgets.Checkbox(indent=False, layout={"width": "24px", "flex": "none"})

        def ticked(change: Any) -> None:
            if change.new and not self.part["several"]:
                for other in self.inputs:
                    other.value = other is box
            self._edited()

        box.observe(ticked, "value")
        self.inputs.append(box)
        return widgets.Box([box, widgets.HTMLMath(rich(option))])

    def _field(self, position: int) -> Any:
        field = self.part["fields"][position]
        text = widgets.Text(placeholder=placeholder(self.part, position))
        echo = widgets.HTMLMath()

        def typed(change: Any) -> None:
            self._edited()
            try:
                understood = understand(self.part, position, change.new)[1]
                echo.value = rf"read as \({escape(understood)}\)"
            except Unclear:
                echo.value = ""

        text.observe(typed, "value")
        with warnings.catch_warnings():  # deprecated, but nothing else tells Enter from typing
            warnings.simplefilter("ignore", DeprecationWarning)
            text.on_submit(self.check)
        self.inputs.append(text)
        self.echoes.append(echo)
        name = [widgets.Label(field["name"], layout={"min_width": "9em"})] if field["name"] else []
        unit = [widgets.Label(field["unit"])] if field["unit"] else []
        return widgets.Box([*name, text, *unit, echo], layout=ROW)

    def _answer(self, verdict: str | None) -> Answer | None:
        entry = [control.value for control in self.inputs]
        if self.part["kind"] == "choice":
            entry = list(compress(self.part["options"], entry))
        return {"entry": entry, "verdict": verdict} if any(entry) else None

    def _edited(self) -> None:
        self.message.value = self.hint.value = ""
        self.keep(self._answer(None))

    def _mark(self) -> str:
        entry = [control.value for control in self.inputs]
        if self.part["kind"] == "choice":
            entry = [position for position, is_ticked in enumerate(entry) if is_ticked]
        status, message, hint = check_entry(self.part, entry)
        self.message.value = f'<b role="status">{SIGNS[status]} {escape(message)}</b>'
        self.hint.value = rich(hint)
        return status

    def check(self, _: object = None) -> None:
        status = self._mark()
        if answer := self._answer(status):  # an empty box leaves another notebook's answer alone
            self.keep(answer)

    def restore(self, answer: Answer) -> None:
        """Put an answer back. If it had been checked, it is checked afresh."""
        values = answer["entry"]
        if self.part["kind"] == "choice":
            values = [option in values for option in self.part["options"]]
        for control, value in zip(self.inputs, values, strict=True):
            control.value = value
        if answer["verdict"] and self._mark() != answer["verdict"]:
            self.message.value += f" {CHANGED}"

    def clear(self) -> None:
        for control in self.inputs:
            control.value = False if self.part["kind"] == "choice" else ""
        self.message.value = self.hint.value = ""


def _earlier_rows(answers: Entries) -> list[Any]:
    """Answers to questions that are no longer asked in those words, for the reader to copy."""
    rows = [widgets.HTML("<b>Your answers to questions that have since changed</b>")]
    for question, answer in answers.items():
        entry = widgets.HTML(f"<code>{escape(' | '.join(answer['entry']))}</code>")
        rows.append(widgets.Box([widgets.HTMLMath(rich(question)), entry], layout=ROW))
    return rows if answers else []


class AnswerBox(widgets.VBox):  # type: ignore[misc]
    """An exercise's questions, with the answers that `file` keeps for them."""

    def __init__(self, label: str, parts: list[Part], file: KeptFile | None = None) -> None:
        self.label = label
        self.file = file or answers_file(None, "")
        self.parts = [PartView(part) for part in parts]
        self.unplaced = self.file.read()
        for key, view in zip(keys_of(parts), self.parts, strict=True):
            if key in self.unplaced and fits(self.unplaced[key], view.part):
                view.restore(self.unplaced.pop(key))
            view.keep = partial(self._keep, key)
        self.earlier = widgets.VBox(_earlier_rows(self.unplaced))
        self.footer = widgets.HTML(self._footer())
        self.button = widgets.Button(description="Clear", layout={"width": "auto"})
        self.button.on_click(self.clear)
        heading = widgets.Box(
            [widgets.HTML("<b>Your answer</b>"), self.button],
            layout={"justify_content": "space-between"},
        )
        frame = {"border": "1px solid #8888", "padding": "6px 12px", "max_width": "760px"}
        super().__init__([heading, *self.parts, self.earlier, self.footer], layout=frame)

    def _footer(self) -> str:
        if self.file.path is None or self.file.fault:
            return trouble_html(self.file)
        place = f"Kept as you type, in {self.file.name} beside this notebook."
        return f"{trouble_html(self.file)}<small>{escape(place)}</small>"

    def _keep(self, key: str, answer: Answer | None) -> None:
        self.file.change({key: answer})
        self.footer.value = self._footer()

    def clear(self, _: object = None) -> None:
        for part in self.parts:
            part.clear()
        while self.unplaced:
            self._keep(self.unplaced.popitem()[0], None)
        self.earlier.children = []

    def __repr__(self) -> str:
        return self.label
