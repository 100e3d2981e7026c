"""What the page's script is told about each code cell, and about each exercise's own cell."""

import json
import sys
from dataclasses import dataclass
from html import escape

from .in_page.needs import Step, needed, steps_of

# What cannot run in the page, by the start of a module's name, and what a reader is told of it.
_ABSENT = {
    "matplotlib": "matplotlib",
    "ehlib.figures": "matplotlib",
    "scipy": "SciPy",
    "cvxpy": "CVXPY",
    "clarabel": "Clarabel",
    "ipywidgets": "ipywidgets",
    "IPython": "IPython",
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


def _marker(kind: str, facts: dict[str, object]) -> str:
    return f'<span data-{kind}="{escape(json.dumps(facts))}" hidden></span>'


class PageCode:
    """The code cells of one page, in order."""

    def __init__(self, cells: list[PageCell]) -> None:
        self.cells = {cell.id: cell for cell in cells}

    def _steps(self, target: PageCell) -> list[Step]:
        """A cell sees the chapter above it, and its own solution, but no other."""
        visible = {
            c.id: c.source for c in self.cells.values() if c.exercise in ("", target.exercise)
        }
        above = list(visible)[: list(visible).index(target.id) + 1]
        return needed({cell: visible[cell] for cell in above}, [target.id])

    def _lacks(self, steps: list[Step]) -> str:
        """What these steps need that the page does not have, or nothing."""
        for step in steps:
            is_import = bool(step.imports) and len(step.statements or []) == 1
            if NEEDS_NOTEBOOK in self.cells[step.cell].tags and not is_import:
                return "SciPy or a convex solver"
        modules = sorted(module for step in steps for module in step.imports)
        found = (name for m in modules for start, name in _ABSENT.items() if m.startswith(start))
        return next(found, "")

    def cell_html(self, cell: PageCell) -> str:
        steps = self._steps(cell)
        modules = {module for step in steps for module in step.imports}
        packages = {"sympy" if m == "ehlib.symbolic" else m.partition(".")[0] for m in modules}
        facts = {
            "id": cell.id,
            "exercise": cell.exercise,
            "group": next((tag for tag in cell.tags if tag.startswith("derives-")), ""),
            "isModel": "model" in cell.tags,
            "needs": list(dict.fromkeys(step.cell for step in steps if step.cell != cell.id)),
            "libraries": sorted(packages & {"numpy", "sympy"}),
            "lacks": self._lacks(steps),
        }
        return _marker("cell", facts)

    def work_html(self, exercise: str) -> str:
        """The names that the solution takes from the chapter are those to have at hand."""
        solution = [c for c in self.cells.values() if c.exercise == exercise and not c.is_figure]
        own = [step for cell in solution for step in steps_of(cell.id, cell.source)]
        read = set[str]().union(*(step.reads | step.reads_later for step in own))
        read = read.difference(*(step.binds for step in own), dir(sys.modules["builtins"]))
        lacks = next(filter(None, (self._lacks(self._steps(cell)) for cell in solution)), "")
        names = [] if lacks else sorted(read)  # some of them would not work in the page
        return _marker("work", {"exercise": exercise, "names": names, "lacks": lacks})
