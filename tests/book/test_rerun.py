"""rerun.py finds a cell that changes. tests/test_installing.py runs it on every notebook."""

import sys
from pathlib import Path

import nbformat
import pytest

from tests.support.contents import run

pytestmark = pytest.mark.slow
RERUN = sys.executable, Path(__file__).with_name("rerun.py")


def test_a_rebound_name_and_a_solution_that_needs_another_are_found_out(tmp_path):
    cells = {
        "binds": "import matplotlib.pyplot as plt\nx = 1",
        "prints": "print(x)",
        "returns": "x",
        "draws": "plt.plot([0, x])\nplt.show()",
        "raises": "assert x == 1",
        "rebinds": "x = 2",
    }
    cells = [nbformat.v4.new_code_cell(source, id=name) for name, source in cells.items()]
    for name, code in ("defines", "y = 1"), ("borrows", "y"):
        solution = f"<details>\n\n```python\n{code}\n```\n\n</details>"
        cells.append(nbformat.v4.new_markdown_cell(solution, id=name))
    notebook = nbformat.writes(nbformat.v4.new_notebook(cells=cells))
    (tmp_path / "page.ipynb").write_text(notebook, encoding="utf-8")
    result = run(*RERUN, "page.ipynb", cwd=tmp_path)
    blamed = {cell.id for cell in cells if f"cell {cell.id}," in result.stdout}
    assert (result.returncode, blamed) == (1, {"prints", "returns", "draws", "raises", "borrows"})
