"""Turn what a cell prints and displays into outputs for the page, as it happens."""

import io
import sys
from collections.abc import Callable
from typing import Any

MAX_CHARACTERS = 20_000  # of one cell's output, so that an endless loop cannot fill the memory
CUT = "\n… (the rest is left out)"
_LEAST_COST = 100  # in characters, of a displayed value, which is more work than a printed line

Output = dict[str, Any]  # globals.d.ts lists its fields, as `Shown`


def _latex(value: object) -> object:
    if method := getattr(value, "_repr_latex_", None):
        return method()
    # After sympy.init_printing(), which replaces this hook, a notebook typesets lists too.
    is_collection = isinstance(value, list | tuple | dict | set)
    if is_collection and sys.displayhook is not sys.__displayhook__ and "sympy" in sys.modules:
        return sys.modules["sympy"].latex(value)
    return None


def _output(value: object) -> Output:
    if not isinstance(value, type):
        if chart := getattr(value, "_repr_chart_", None):
            return {"chart": chart(), "text": repr(value)}
        if markdown := getattr(value, "_repr_markdown_", None):
            return {"markdown": str(markdown())[:MAX_CHARACTERS], "text": repr(value)}
        if isinstance(latex := _latex(value), str) and len(latex) <= MAX_CHARACTERS:
            return {"tex": latex.strip().strip("$"), "text": repr(value)[:MAX_CHARACTERS]}
    return {"text": repr(value)}


class Screen(io.StringIO):
    """`sys.stdout` and `sys.stderr`. It sends what it is given to the cell that is running."""

    def __init__(self) -> None:
        super().__init__()
        self.send: Callable[[Output], None] = lambda output: None
        self._room = 0

    def begin(self, send: Callable[[Output], None], is_shown: bool) -> None:
        """Start on a cell. If it is not shown, what it prints and displays is dropped."""
        self.send, self._room = send, MAX_CHARACTERS * is_shown

    def _cut(self, text: str, cost: int) -> str:
        kept = text if cost < self._room else text[: self._room] + CUT
        self._room -= cost
        return kept

    def write(self, text: str) -> int:
        if text and self._room > 0:
            self.send({"printed": self._cut(text, len(text))})
        return len(text)

    def display(self, *values: object) -> None:
        for value in values:
            if self._room > 0:
                output = _output(value)
                cost = max(len(output["text"]), _LEAST_COST)
                self.send(output | {"text": self._cut(output["text"], cost)})


def display(*values: object, **_: object) -> None:
    """Show each value, as a notebook does."""
    if isinstance(sys.stdout, Screen):
        sys.stdout.display(*values)
    else:
        print(*map(repr, values), sep="\n")
