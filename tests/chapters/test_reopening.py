"""A reader comes back to a notebook, whose kernel has gone, and does as its notes say."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from book._tools.notebooks.controls import NEEDS_CELLS_ABOVE
from book._tools.notebooks.reader import for_reader
from ehlib._widgets import NOTE
from tests.chapters import rerun
from tests.support.contents import NOTEBOOKS, code_cells, read


def cells_with_controls(name):
    """The reader's cells that show a widget."""
    outputs = {cell.id: str(cell.outputs) for cell in code_cells(read(name))}
    notes = NOTE, "to use this explorer"
    cells = code_cells(for_reader(read(name)))
    return [cell for cell in cells if any(note in outputs.get(cell.id, "") for note in notes)]


@pytest.mark.slow
def test_each_cell_with_controls_runs_with_no_other_or_says_that_it_needs_them(tmp_path):
    cells = [cell for name in NOTEBOOKS for cell in cells_with_controls(name)]
    alone = [cell.source for cell in cells if not cell.source.startswith(NEEDS_CELLS_ABOVE)]
    (slider,) = [cell.source for cell in cells if cell.source not in alone]
    assert "interact(describe" in slider
    for call in "explore(", "answer_box(", "practice(":
        assert any(call in source for source in alone)

    notebook = new_notebook(cells=[new_code_cell(f"%reset -f\n{source}") for source in alone])
    assert rerun.execute(notebook, tmp_path) == []
    for cell in notebook.cells:
        assert rerun.WIDGET in str(cell.outputs) and NOTE in str(cell.outputs), cell.source


@pytest.mark.parametrize(
    ("source", "opening"),
    [
        ("show(np.pi)", "from a import draw as show\nimport numpy as np\n\n"),
        ("show(lambda x: np.sin(x))", "from a import draw as show\nimport numpy as np\n\n"),
        ("from b import show\nn = 2\nshow(range(n))", ""),
        ("show(link)", f"{NEEDS_CELLS_ABOVE}\n"),
        ("def f(x):\n    return link\nshow(f)", f"{NEEDS_CELLS_ABOVE}\n"),
    ],
)
def test_a_cell_gains_the_imports_that_it_uses_or_a_note(source, opening):
    first = new_code_cell(
        "%time 1\nimport numpy as np\nfrom a import draw as show, other\nlink = 1"
    )
    controls = new_code_cell(source, metadata={"tags": ["nbval-ignore-output"]})
    cells = for_reader(new_notebook(cells=[first, controls, new_code_cell(source)])).cells
    assert [cell.source for cell in cells[1:]] == [opening + source, source]
