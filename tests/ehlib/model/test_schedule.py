"""A result's arrays, lists, table and plot."""

import pickle

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

from ehlib import Scenario, equal, greedy, solve, source_only
from ehlib.figures import plot_schedule, use_style

HALVES = Scenario(2, 0.5, 1, 1, 1, 0.5)


def test_batteries_over_time():
    best = solve(HALVES)
    assert best.source_battery == pytest.approx([1 / 2, 1 / 3, 1 / 6])
    assert best.relay_battery == pytest.approx([1, 1 / 3, 0])


@pytest.mark.parametrize("policy", [solve, greedy, equal])
@pytest.mark.parametrize("beta", [0.45, 0.52])
def test_lists_match_arrays(policy, beta):
    result = policy(Scenario(200, 1e-4, 1, 2, 1, beta))
    assert np.allclose(result.powers(), [result.source, result.relay], rtol=1e-14, atol=0)
    assert np.allclose(result.batteries(), [result.source_battery, result.relay_battery])


def test_arrays_cannot_be_changed_behind_the_throughput():
    with pytest.raises(ValueError, match="read-only"):
        solve(HALVES).relay[0] = 2


def test_results_survive_pickling():
    best = solve(HALVES)
    assert pickle.loads(pickle.dumps(best)) == best


def test_the_table():
    best = solve(HALVES)
    assert repr(best).splitlines() == [
        "optimum: throughput 0.5 bits, supplement 0.166667, level 0.5, regime tail",
        "phase  source power  relay power  source battery  relay battery       SNR",
        "    1           0.5     0.666667             0.5              1       0.5",
        "    2      0.333333     0.333333        0.333333       0.333333  0.333333",
    ]
    assert "<tr><td>1</td><td>0.5</td><td>0.666667</td>" in best._repr_html_()


def test_a_long_table_shows_its_ends():
    lines = repr(solve(HALVES.replace(phases=1000))).splitlines()
    assert [line.split()[0] for line in lines[7:10]] == ["6", "...", "995"]


def test_the_plot_stacks_the_supplement_on_the_first_relay_bar():
    ax = plot_schedule(solve(HALVES), Figure().subplots())
    heights = [bar.get_height() for bar in ax.patches]
    assert heights == pytest.approx([1 / 2, 1 / 3, 1 / 2, 1 / 3, 1 / 6])


def test_many_phases_are_drawn_as_steps():
    result = source_only(HALVES.replace(phases=100))
    source, relay = plot_schedule(result, Figure().subplots()).lines
    assert np.array_equal([source.get_ydata(), relay.get_ydata()], [result.source, result.relay])


@pytest.mark.parametrize("width", [3, 3.5, 4.5, 5.6])
def test_the_plot_fits_a_journals_column(width, tmp_path):
    with rc_context():
        use_style()
        figure = Figure(figsize=(width, 2.5))
        ax = plot_schedule(solve(HALVES), figure.subplots())
        figure.savefig(tmp_path / "column.pdf")
        figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert ax.bbox.x0 <= legend.x0 and legend.x1 <= ax.bbox.x1
    assert not any(legend.overlaps(bar.get_window_extent()) for bar in ax.patches)
    pdf = (tmp_path / "column.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
