"""Let a cell with controls be run first, or else say what it needs.

A saved notebook keeps no widget, so its cell is the first that a reader runs in a new kernel.
"""

import ast
import builtins

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from .names import names_in

NEEDS_CELLS_ABOVE = (
    "# This cell needs those above it. If its controls are missing or do not respond,\n"
    "# choose Run > Run All Cells."
)


def _has_controls(cell: NotebookNode) -> bool:
    """Answer boxes and practice are not among these, as their cells hold their own imports."""
    return "nbval-ignore-output" in cell.metadata.get("tags", [])


def _imports(source: str) -> dict[str, str]:
    """Each name that the code imports, with a statement that imports it alone."""
    found = {}
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            start = f"from {statement.module} " if isinstance(statement, ast.ImportFrom) else ""
            for alias in statement.names:
                name = alias.asname or alias.name.partition(".")[0]
                found[name] = f"{start}import {ast.unparse(alias)}"
    return found


def make_self_sufficient(cells: list[NotebookNode]) -> None:
    """Give each cell with controls the imports that it uses. If it needs more, it says so."""
    imported: dict[str, str] = {}
    for cell in cells:
        if cell.cell_type != "code":
            continue
        python = TransformerManager().transform_cell(cell.source)  # with no %magic left
        if _has_controls(cell) and (borrowed := names_in(python)[0] - set(vars(builtins))):
            if borrowed <= imported.keys():
                opening = "\n".join(sorted(imported[name] for name in borrowed)) + "\n"
            else:
                opening = NEEDS_CELLS_ABOVE
            cell.source = f"{opening}\n{cell.source}"
        imported |= _imports(python)
