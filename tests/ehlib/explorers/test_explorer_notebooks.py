"""The notebook front end, on its own and in a real JupyterLab."""

import io
import sys

import matplotlib.pyplot as plt
import pytest
from PIL import Image

from ehlib import Scenario, solve
from ehlib._widgets import NOTE
from ehlib.explorers import explore
from ehlib.explorers._catalogue import NAMES, find
from ehlib.explorers._machinery import notebook
from tests.ehlib.explorers.front_ends import explorers_in_jupyterlab

REOPEN = """async () => {
  const panel = jupyterapp.shell.currentWidget;
  await panel.context.save();
  await panel.sessionContext.shutdown();
  await new Promise((done) => { panel.disposed.connect(done); panel.dispose(); });
  const kernelPreference = { shouldStart: false };
  await jupyterapp.commands.execute("docmanager:open", { path: "explore.ipynb", kernelPreference });
}"""


@pytest.fixture
def shown(monkeypatch):
    """Whatever explore() displays."""
    things = []
    monkeypatch.setattr(notebook, "display", things.append)
    monkeypatch.setattr("IPython.display.display", lambda thing, **_: things.append(thing))
    monkeypatch.delenv(notebook.STATIC, raising=False)
    return things


@pytest.mark.slow
@pytest.mark.filterwarnings("error", "ignore:The `ipykernel.comm.Comm`")  # ipywidgets 7 uses it
@pytest.mark.parametrize("name", NAMES)
def test_each_move_draws_one_picture_of_one_size(name, shown, capsys, monkeypatch):
    monkeypatch.setattr(notebook, "DPI", 40)
    explorer, figures = find(name), plt.get_fignums()
    assert explore(name) is None
    view, _ = shown
    first, drawn, draw = view.image.value, [], view.canvas.png
    view.canvas.png = lambda picture: drawn.append(draw(picture)) or drawn[-1]

    moves = 0
    for end in (-1, 0):
        for widget, control in zip(view.inputs, explorer.controls, strict=True):
            if not control.is_menu and moves < 3 and widget.index != end % len(control.stops):
                widget.index = end % len(control.stops)
                moves += 1
    assert len(drawn) == moves and view.image.value == drawn[-1] != first
    for button in view.buttons:
        button.click()
    assert len(drawn) == moves + len(view.buttons)

    assert drawn[-1] == first  # Reset is the last button, and leaves no trace of the others
    assert len({Image.open(io.BytesIO(png)).size for png in drawn}) == 1
    assert len(shown) == 2 and plt.get_fignums() == figures
    assert capsys.readouterr() == ("", "")


def test_a_kept_backdrop_gives_the_same_picture_as_a_fresh_one():
    explorer, canvas = find("supplement"), notebook.Canvas(2)
    canvas.png(explorer.picture())
    backdrop, moved = canvas.backdrop, explorer.picture(beta=0.76)
    assert canvas.png(moved) == notebook.Canvas(2).png(moved)
    assert canvas.backdrop is backdrop


def test_the_build_gets_a_described_picture_and_no_widget(shown, monkeypatch):
    monkeypatch.setenv(notebook.STATIC, "1")
    explore("regimes")
    (image,) = shown
    assert image.data.startswith(b"\x89PNG") and image.alt == find("regimes").alt


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, notebook.__name__)
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(ImportError, match="needs ipywidgets.*pip install"):
        explore("regimes")


def test_widgets_work_in_jupyterlab_and_say_what_to_do_once_their_kernel_has_gone(page, tmp_path):
    box = 'from ehlib.exercises import answer_box\nanswer_box("1.2")'
    with explorers_in_jupyterlab(page, tmp_path, ["regimes"], box) as (output, answers):
        output.get_by_text("0.556791 bits").wait_for()
        figure = output.locator("img")
        before, height = figure.screenshot(), output.bounding_box()["height"]

        output.locator(".noUi-handle").first.press("ArrowRight")
        best = solve(Scenario(6, 0.05, 1, 2, 1, beta=0.41))
        output.get_by_text(f"{best.throughput:.6f} bits").wait_for()

        assert figure.count() == 1 and figure.screenshot() != before
        assert output.bounding_box()["height"] == height
        assert output.locator(".jp-OutputArea-child").count() == 2  # the widget and its note

        field = answers.get_by_placeholder("A formula")
        field.fill("B log2(1 + γ₂ min(a, E))")
        answers.get_by_text("read as").locator("mjx-container").wait_for()
        field.press("Enter")
        answers.get_by_text("only half of a phase").wait_for()
        field.fill("B/2 * log2(1 + γ₂ min(a, E))")
        answers.get_by_role("button", name="Check").click()
        answers.get_by_text("Right.").wait_for()
        page.evaluate("jupyterapp.commands.execute('logconsole:open')")
        page.get_by_text("No log messages.").wait_for()

        page.evaluate(REOPEN)
        for reopened in (output, answers):
            reopened.get_by_text(NOTE).wait_for()
            assert reopened.locator("input, img").count() == 0
