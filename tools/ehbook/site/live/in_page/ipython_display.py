"""The page's ``IPython.display``. Formulas and Markdown are laid out, and all else is text."""

import builtins

display = vars(builtins)["display"]  # which running.py has put there


class Pretty:
    """Shown as it is written. HTML is too, since a cell's output may come from anyone's code."""

    def __init__(self, data: object = "", *_: object, **__: object) -> None:
        self.data = data

    def __repr__(self) -> str:
        return str(self.data)


class Markdown(Pretty):
    def _repr_markdown_(self) -> str:
        return str(self.data)


class Math(Pretty):
    def _repr_latex_(self) -> str:
        return str(self.data)


class Latex(Markdown):
    """Text with formulas between dollar signs."""


HTML = Code = JSON = SVG = Javascript = Image = Pretty


def clear_output(wait: bool = False) -> None:
    """The page keeps all that a cell has shown."""
