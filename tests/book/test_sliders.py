"""The sliders that Chapter 2 teaches the reader to build, dragged in a real JupyterLab."""

from ehlib import Scenario, solve
from tests.ehlib.explorers.front_ends import explorers_in_jupyterlab
from tests.support.contents import code_cells, read


def test_the_chapters_sliders_solve_the_link_again_as_they_move(page, tmp_path):
    sources = [cell.source for cell in code_cells(read("02-quick-start"))]
    needed = ("import Scenario", "link = Scenario(", "def describe(", "def name_regime(")
    before = [next(source for source in sources if words in source) for words in needed]
    sliders = [source for source in sources if "interact(" in source]
    with explorers_in_jupyterlab(page, tmp_path, [], *before, *sliders) as (*_, taught, exercise):
        taught.get_by_text("beta = 0.40: tail, 0.619556 bits").wait_for()
        taught.locator(".noUi-handle").press("ArrowRight")
        bits = solve(Scenario(6, 0.1, 1, 2, 1, beta=0.41)).throughput
        taught.get_by_text(f"beta = 0.41: tail, {bits:.6f} bits").wait_for()
        assert taught.inner_text().count("relay's powers") == 1
        assert "function" not in taught.inner_text()

        exercise.get_by_text("tail").wait_for()
        phases, beta = exercise.locator(".widget-readout").all()
        for readout, number in ((beta, "0.46"), (phases, "8")):
            readout.fill(number)
            readout.press("Enter")
        exercise.get_by_text("equal").wait_for()
