"""What `refresh` does for answer boxes: place their cells, and collect their definitions."""

from nbformat import NotebookNode, v4

from ehbook.site.textbook.anchors import EXERCISE
from ehlib.exercises import _store
from ehlib.exercises._checking import Part

DEFINITION, BOX = "answer", "answer-box"  # the tags of the author's cell and of the reader's
BOX_SOURCE = 'from ehlib.exercises import answer_box\n\nanswer_box("{}")'


class MisplacedAnswer(Exception):
    """A cell tagged `answer` is not where, or what, it should be."""


def _has(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _exercise(cell: NotebookNode) -> str | None:
    """The number of the exercise that this cell opens."""
    if cell.cell_type == "markdown" and cell.source.startswith("### "):
        name = EXERCISE.match(cell.source, 4)
        return name[0].split()[1] if name else None
    return None


def with_boxes(cells: list[NotebookNode]) -> list[NotebookNode]:
    """The cells, with a box just before each solution that defines its answers."""
    placed: list[NotebookNode] = []
    number, solution = None, None
    for cell in cells:
        if _has(cell, BOX):
            continue
        if opened := _exercise(cell):
            number, solution = opened, None
        elif cell.cell_type == "markdown" and cell.source.strip() == "#### Solution":
            solution = len(placed)
        elif _has(cell, DEFINITION):
            if number is None or solution is None:
                raise MisplacedAnswer(
                    f"a solution has one cell tagged {DEFINITION!r}, and nothing else has any:\n"
                    f"{cell.source}"
                )
            cell.metadata.tags = [DEFINITION, "remove-cell"]
            name = f"answer-box-{number.replace('.', '-')}"
            box = v4.new_code_cell(BOX_SOURCE.format(number), id=name, metadata={"tags": [BOX]})
            placed.insert(solution, box)
            solution = None
        placed.append(cell)
    return placed


def definitions(notebook: NotebookNode) -> dict[str, list[Part]]:
    """The parts that an executed notebook defined. Its outputs are made to say they are stored."""
    found, number = {}, None
    for cell in notebook.cells:
        number = _exercise(cell) or number
        outputs = [o for o in cell.get("outputs", []) if _store.KEY in o.get("metadata", {})]
        defined = [output.metadata[_store.KEY]["exercise"] for output in outputs]
        if defined != ([number] if _has(cell, DEFINITION) else []):
            raise MisplacedAnswer(
                f'`with questions("{number}")` belongs, once, in a cell tagged {DEFINITION!r}:\n'
                f"{cell.source}"
            )
        for name, output in zip(defined, outputs, strict=True):
            found[name] = output.metadata[_store.KEY]["parts"]
            output.data["text/plain"] = _store.status(name, current=True)
    return found
