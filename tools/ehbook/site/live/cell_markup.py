"""What the page's script is told about each code cell, and about each exercise's own cell.

The page runs every cell above the one that a reader asks for, except those that it *passes over*
since they need a library that it lacks. So no other cell may rely on one of those.
"""

import ast
import json
from dataclasses import dataclass
from functools import cached_property
from html import escape

from ehbook.notebooks.names import names_in

# What cannot run in the page, by the start of a module's name, and what a reader is told of it.
_ABSENT = {
    "matplotlib": "matplotlib",
    "ehlib.figures": "matplotlib",
    "scipy": "SciPy",
    "cvxpy": "CVXPY",
    "clarabel": "Clarabel",
    "ipywidgets": "ipywidgets",
}
NEEDS_NOTEBOOK = "needs-notebook"  # the tag of a cell that calls on a solver through ehlib


@dataclass(frozen=True)
class PageCell:
    """A code cell. If it is in a solution, `exercise` is that exercise's number."""

    id: str
    source: str
    tags: list[str]
    exercise: str
    is_figure: bool

    @cached_property
    def lacks(self) -> str:
        """What it needs that the page does not have. If anything, the page passes over it."""
        if NEEDS_NOTEBOOK in self.tags:
            return "SciPy or a convex solver"
        modules = ["matplotlib"] if self.is_figure else []
        for node in ast.walk(ast.parse(self.source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                modules += [start + alias.name for alias in node.names]
        found = (name for m in modules for start, name in _ABSENT.items() if m.startswith(start))
        return next(found, "")

    @cached_property
    def names(self) -> tuple[set[str], set[str]]:
        """The names that it reads, and those that it gives."""
        return names_in(self.source)


def _marker(kind: str, facts: dict[str, object]) -> str:
    return f'<span data-{kind}="{escape(json.dumps(facts))}" hidden></span>'


class PageCode:
    """The code cells of one page, in order. A reader's work is kept under the page's `name`."""

    def __init__(self, name: str, cells: list[PageCell]) -> None:
        self.name, self.cells = name, cells

    def _givers(self, target: PageCell) -> dict[str, PageCell]:
        """For each name that a cell reads, the last to give it in the chapter or its solution."""
        above = self.cells[: self.cells.index(target)]
        seen = [cell for cell in above if cell.exercise in ("", target.exercise)]
        return {name: cell for cell in seen for name in sorted(cell.names[1] & target.names[0])}

    def fault(self, cell: PageCell) -> str:
        """Why this cell would not give the book's result in the page, or nothing."""
        lost = [name for name, giver in self._givers(cell).items() if giver.lacks]
        if cell.lacks or not lost:
            return ""
        return (
            f"this cell uses {', '.join(lost)} from a cell that the page passes over. Move that "
            f"code to a cell which the page can run, or tag this one {NEEDS_NOTEBOOK}"
        )

    def cell_html(self, cell: PageCell) -> str:
        facts = {
            "page": self.name,
            "id": cell.id,
            "exercise": cell.exercise,
            "group": next((tag for tag in cell.tags if tag.startswith("derives-")), ""),
            "isModel": "model" in cell.tags,
            "lacks": cell.lacks,
        }
        return _marker("cell", facts)

    def work_html(self, exercise: str) -> str:
        """The names that the solution takes from the chapter are those to have at hand."""
        solution = [c for c in self.cells if c.exercise == exercise and not c.is_figure]
        givers = [pair for cell in solution for pair in self._givers(cell).items()]
        names = sorted({name for name, giver in givers if not (giver.exercise or giver.lacks)})
        lacks = next((cell.lacks for cell in solution if cell.lacks), "")
        facts = {"exercise": exercise, "names": [] if lacks else names, "lacks": lacks}
        return _marker("work", {**facts, "page": self.name})
