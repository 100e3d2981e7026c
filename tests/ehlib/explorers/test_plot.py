"""The plot that readers call, as a notebook gets it. The page's side is in test_homework.py."""

import io
import json
import math

import IPython.display
import matplotlib.image
import numpy as np
import pytest

from ehlib.explorers import plot


@pytest.fixture
def shown(monkeypatch):
    found = []
    monkeypatch.setattr(IPython.display, "display", found.append)
    return found


def test_each_curve_is_drawn_for_the_notebook_and_for_the_page(shown):
    plot(np.array([1, 10]), {"up": [1, 2], "$down_": (2, 1)}, xlabel="N", log_x=True)
    (panel,) = json.loads(shown[0]._repr_chart_())["panels"]
    assert [mark["paths"] for mark in panel["marks"]] == [[[[1, 1], [10, 2]]], [[[1, 2], [10, 1]]]]
    assert (panel["scales"][0]["label"], panel["scales"][0]["log"]) == ("N", True)
    pixels = matplotlib.image.imread(io.BytesIO(shown[0]._repr_png_()))[..., :3]
    colours = {
        bytes(pixel).hex() for pixel in (255 * pixels).round().astype("uint8").reshape(-1, 3)
    }
    assert {"0072b2", "e69f00"} <= colours


@pytest.mark.parametrize(("x", "y"), [([1], [1]), ([0, 1], [0, 0]), (range(3), [1e-12, 0, -1e-12])])
def test_a_flat_or_single_point_plot_has_axes(shown, x, y):
    plot(x, y)
    assert all(scale.low < scale.high for scale in shown[0].panel.scales())


@pytest.mark.parametrize(
    ("x", "y", "cause"),
    [
        ([1, 2], [1], "x has 2 values, but y has 1"),
        ([1], {"a": [math.nan]}, r"y\['a'\] has nan at index 0"),
        ([1], [0], "a logarithmic axis"),
        ([], [], "x has 0 values"),
        ([1], {}, "empty"),
        ([1], 3, "y must be a list"),
        ([1], [[1, 2]], "y must be a list"),
    ],
)
def test_what_cannot_be_plotted_is_named(x, y, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        plot(x, y, log_y=True)
