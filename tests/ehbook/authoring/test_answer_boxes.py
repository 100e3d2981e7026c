"""How `refresh` places answer boxes and stores their definitions."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ehbook.authoring import refresh
from ehbook.authoring.answer_boxes import MisplacedAnswer, definitions, with_boxes
from ehlib.exercises import _store

EXERCISE, SOLUTION = map(new_markdown_cell, ["### Exercise 9.9: add", "#### Solution"])


def definition():
    source = (
        "from ehlib.exercises import questions\n\n"
        'with questions("9.9") as ask:\n    ask.number("The sum", total, hint="Count.")'
    )
    return new_code_cell(source, metadata={"tags": ["answer"]})


@pytest.mark.slow
def test_refresh_places_the_box_and_stores_the_solutions_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(_store, "FOLDER", tmp_path / "stored")
    monkeypatch.setattr(refresh, "BOOK", tmp_path)
    path, cells = tmp_path / "sums.ipynb", [EXERCISE, SOLUTION, new_code_cell("total = 2 + 3")]
    path.write_text(nbformat.writes(new_notebook(cells=[*cells, definition()])), encoding="utf-8")
    refresh.prepare_kernels()
    refresh.refresh(path)

    cells = nbformat.reads(path.read_text(encoding="utf-8"), 4).cells
    *_, box, solution, _, defining = cells
    assert box.source.endswith('answer_box("9.9")') and solution.source == SOLUTION.source
    assert "remove-cell" in defining.metadata.tags and not defining.outputs[0].metadata
    assert defining.outputs[0].data["text/plain"] == _store.status("9.9", current=True)
    assert _store.find("9.9")[0]["value"] == [[5]]
    assert len(with_boxes(cells)) == len(cells) and len(with_boxes(cells[:-1])) == len(cells) - 2


@pytest.mark.parametrize("before", [[], [EXERCISE], [EXERCISE, SOLUTION, definition()]])
def test_a_definition_belongs_once_in_a_solution(before):
    with pytest.raises(MisplacedAnswer, match="one cell tagged 'answer'"):
        with_boxes([*before, definition()])


@pytest.mark.parametrize(("number", "tags"), [("9.8", ["answer"]), ("9.9", [])])
def test_a_definition_must_be_tagged_and_name_its_own_exercise(number, tags):
    metadata = {_store.KEY: {"exercise": number, "parts": []}}
    output = nbformat.v4.new_output("display_data", {"text/plain": ""}, metadata=metadata)
    cell = new_code_cell(outputs=[output], metadata={"tags": tags})
    with pytest.raises(MisplacedAnswer, match='questions\\("9.9"\\)'):
        definitions(new_notebook(cells=[EXERCISE, SOLUTION, cell]))
