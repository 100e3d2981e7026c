"""The notebook front end, on ipywidgets 7.7 or 8."""

from __future__ import annotations

import warnings
from html import escape
from typing import Any

import ipywidgets as widgets

from ehlib.exercises._marking import Part, mark, understand
from ehlib.exercises._text import guidance, placeholder, rich
from ehlib.exercises._typed.language import Unclear

SIGNS = {"right": "✓", "wrong": "✗", "unclear": "?"}
ROW = {"flex_flow": "row wrap", "align_items": "center"}


class PartView(widgets.VBox):  # type: ignore[misc]
    """One question: its fields or options, what was understood, and the verdict."""

    def __init__(self, part: Part) -> None:
        self.part = part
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
            self.message.value = self.hint.value = ""

        box.observe(ticked, "value")
        self.inputs.append(box)
        return widgets.Box([box, widgets.HTMLMath(rich(option))])

    def _field(self, position: int) -> Any:
        field = self.part["fields"][position]
        text = widgets.Text(placeholder=placeholder(self.part, position))
        echo = widgets.HTMLMath()

        def typed(change: Any) -> None:
            self.message.value = self.hint.value = ""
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

    def check(self, _: object = None) -> None:
        entry = [control.value for control in self.inputs]
        if self.part["kind"] == "choice":
            entry = [position for position, is_ticked in enumerate(entry) if is_ticked]
        status, message, hint = mark(self.part, entry)
        self.message.value = f'<b role="status">{SIGNS[status]} {escape(message)}</b>'
        self.hint.value = rich(hint)

    def clear(self) -> None:
        for control in self.inputs:
            control.value = False if self.part["kind"] == "choice" else ""
        self.message.value = self.hint.value = ""


class AnswerBox(widgets.VBox):  # type: ignore[misc]
    """An exercise's questions."""

    def __init__(self, label: str, parts: list[Part]) -> None:
        self.label = label
        self.parts = [PartView(part) for part in parts]
        self.button = widgets.Button(description="Clear", layout={"width": "auto"})
        self.button.on_click(self.clear)
        heading = widgets.Box(
            [widgets.HTML("<b>Your answer</b>"), self.button],
            layout={"justify_content": "space-between"},
        )
        frame = {"border": "1px solid #8888", "padding": "6px 12px", "max_width": "760px"}
        super().__init__([heading, *self.parts], layout=frame)

    def clear(self, _: object = None) -> None:
        for part in self.parts:
            part.clear()

    def __repr__(self) -> str:
        return self.label
