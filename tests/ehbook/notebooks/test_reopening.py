"""A reader comes back to a notebook, whose kernel has gone, and does as its notes say."""

import os
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from ehbook import ARCHIVE
from ehbook.commands import lab
from ehbook.notebooks.controls import NEEDS_CELLS_ABOVE
from ehbook.notebooks.reader import for_reader
from ehlib._widgets import KEEP_NOTHING, NOTE
from tests.book import rerun
from tests.ehlib.explorers.front_ends import draw_every_cell, jupyterlab
from tests.support.contents import NOTEBOOKS, code_cells, read


def cells_with_controls(name):
    """The reader's cells that show a widget."""
    outputs = {cell.id: str(cell.outputs) for cell in code_cells(read(name))}
    notes = NOTE, "to use this explorer"
    cells = code_cells(for_reader(read(name)))
    return [cell for cell in cells if any(note in outputs.get(cell.id, "") for note in notes)]


@pytest.mark.exhaustive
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


class Student:
    """Works on one of the reader's notebooks at a time, in a real JupyterLab."""

    def __init__(self, page, folder, address, token):
        self.page, self.folder, self.address, self.token = page, folder, address, token
        self.days = 0

    def open(self, name):
        path = self.folder / f"{name}.ipynb"
        if not path.exists():
            path.write_text(nbformat.writes(for_reader(read(name))), encoding="utf-8")
        self.days += 1
        workspace = f"lab/workspaces/day{self.days}"
        self.page.goto(f"{self.address}{workspace}/tree/{path.name}?token={self.token}")
        self.page.get_by_text("| Idle").wait_for()

    def cell(self, code):
        return self.page.locator(".jp-CodeCell", has=self.page.locator(".cm-line", has_text=code))

    def run(self, code):
        self.cell(code).locator(".jp-InputPrompt").click()
        self.page.keyboard.press("ControlOrMeta+Enter")
        return self.cell(code).locator(".jp-Cell-outputArea")

    def leave(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        self.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


@pytest.fixture
def student(new_page, tmp_path):
    draw_every_cell(tmp_path)
    page = new_page(viewport={"width": 1280, "height": 900})
    with jupyterlab(tmp_path) as server:
        yield Student(page, tmp_path, *server)
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


def test_the_next_day_each_note_is_true_and_the_answer_is_there(student):
    student.open("02-quick-start")
    box = student.run('answer_box("2.1")')
    field = box.get_by_placeholder("4 numbers")
    field.fill("0.3, 0.15, 0.075, 0.0375")
    field.press("Enter")
    expect(box).to_contain_text("✓ Right.")
    student.leave()

    student.open("02-quick-start")
    expect(student.run('explore("scheduler")').locator("img")).to_be_visible()
    expect(box).to_contain_text(NOTE)
    student.run('answer_box("2.1")')
    expect(field).to_have_value("0.3, 0.15, 0.075, 0.0375")
    expect(box).to_contain_text("✓ Right.")

    slider = student.cell("interact(describe")
    expect(slider).to_contain_text("choose Run > Run All Cells")
    student.page.get_by_role("menuitem", name="Run", exact=True).click()
    student.page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    expect(slider).to_contain_text("beta = 0.40: tail")
    expect(student.cell('answer_box("2.5")').get_by_role("button", name="Clear")).to_be_attached()
    expect(field).to_have_value("0.3, 0.15, 0.075, 0.0375")


def test_the_next_day_practice_has_its_numbers_and_its_answers(student):
    student.open("practice")
    view = student.run("practice()")
    questions, sets = view.locator("select").first, view.locator("select").last
    field = view.get_by_placeholder("A number").first
    field.fill("-1111")
    field.press("Enter")
    expect(view).to_contain_text("✗")
    view.get_by_role("button", name="New numbers").click()
    expect(field).to_have_value("")
    expect(sets).not_to_have_value("Set 1")
    field.fill("-2222")
    field.press("Enter")
    expect(view).to_contain_text("✗")
    newer = sets.input_value()
    student.leave()

    student.open("practice")
    student.run("practice()")
    expect(field).to_have_value("-2222")
    expect(sets).to_have_value(newer)
    questions.select_option(index=1)
    expect(sets).to_have_value("Set 1")
    questions.select_option(index=0)
    expect(sets).to_have_value(newer)
    sets.select_option("Set 1")
    expect(field).to_have_value("-1111")


@pytest.mark.parametrize(("options", "keeps"), [([], True), (["--sources"], False)])
def test_lab_keeps_a_readers_answers_and_none_among_the_sources(
    options, keeps, tmp_path, monkeypatch
):
    with zipfile.ZipFile(tmp_path / ARCHIVE, "w") as archive:
        archive.writestr("01-model.ipynb", "a new edition")
    answers = tmp_path / "notebooks/my-answers/1.1.json"
    answers.parent.mkdir(parents=True)
    answers.write_bytes(b"mine")
    monkeypatch.setattr(lab, "SITE", tmp_path)
    monkeypatch.setattr(lab, "COPIES", tmp_path / "notebooks")
    monkeypatch.setattr(lab.outputs, "site_is_current", lambda _: True)
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", lambda _: None)
    monkeypatch.setattr("sys.argv", ["lab", *options])
    monkeypatch.setenv(KEEP_NOTHING, "")
    assert lab.main() == 0
    assert (not os.environ[KEEP_NOTHING]) == keeps and answers.read_bytes() == b"mine"
