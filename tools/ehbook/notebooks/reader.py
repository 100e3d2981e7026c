"""The reader's edition of a notebook: what the site shows, with room to work."""

import copy
import re

from nbformat import NotebookNode, v4

from . import set_up, solutions
from .checks import is_for_authors, without_assertions
from .controls import make_self_sufficient

_SECTION = re.compile(r"#{1,3} ")  # a heading that ends a solution
_CAPTION = re.compile(r"\*\*(Figure [\w.]+?)\.?\*\*")


def for_reader(source: NotebookNode) -> NotebookNode:
    """A copy with none of the authors' checks, each solution folded, and a cell to work in."""
    notebook = copy.deepcopy(source)
    cells = [cell for cell in notebook.cells if not is_for_authors(cell)]
    for cell in cells:
        if cell.cell_type == "code":
            cell.source = without_assertions(cell.source)
    cells = _with_work_cells(_with_folded_solutions([cell for cell in cells if cell.source]))
    make_self_sufficient(cells)
    for cell, following in zip(cells, [*cells[1:], cells[-1]], strict=True):
        _dress(cell, following)
    notebook.cells = cells
    return notebook


def _with_folded_solutions(cells: list[NotebookNode]) -> list[NotebookNode]:
    groups: list[list[NotebookNode]] = []  # a solution's cells, or any other cell alone
    for cell in cells:
        starts_section = cell.cell_type == "markdown" and _SECTION.match(cell.source)
        if groups and _is_solution(groups[-1][0]) and not starts_section:
            groups[-1].append(cell)
        else:
            groups.append([cell])
    return [solutions.as_one_cell(g) if _is_solution(g[0]) else g[0] for g in groups]


def _is_solution(cell: NotebookNode) -> bool:
    return bool(cell.source.strip() == solutions.HEADING)


def _with_work_cells(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Put an empty cell between each exercise's question and its answer box."""
    placed = []
    for cell in cells:
        if "answer-box" in cell.metadata.get("tags", []):
            placed.append(v4.new_code_cell(id=cell.id.replace("answer-box", "work")))
        placed.append(cell)
    return placed


def _dress(cell: NotebookNode, following: NotebookNode) -> None:
    """Keep only the metadata that folds a cell. Its first line shows, so that names it."""
    is_folded = "hide-input" in cell.metadata.get("tags", [])
    if is_folded:
        caption = _CAPTION.match(following.source)
        title = f"Code for {caption[1]}" if caption else "Code for what follows"
        cell.source = f"# {title}. Click to unfold it.\n# @title {title}\n{cell.source}"
    # "@title" and "cellView" are how Colab folds a cell.
    folded = {"jupyter": {"source_hidden": True}, "cellView": "form"}
    cell.metadata = folded if is_folded or set_up.is_set_up(cell) else {}
    if cell.cell_type == "code":
        for counted in cell, *(output for output in cell.outputs if "execution_count" in output):
            counted.execution_count = None
