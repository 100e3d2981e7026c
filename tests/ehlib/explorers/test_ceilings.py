"""The explorer "ceilings" pours as Theorem 9.1 does, and its advice points to the optimum."""

import itertools

import pytest

from ehlib import Scenario, solve
from ehlib.explorers._catalogue.ceilings import EXPLORER, MOST, E, draw, pour

SETTINGS = list(itertools.product((6, 8, 12), (0.1, 0.5, 5), (0.8, 0.95, 1, 1.3, 2)))


def test_the_best_supplement_is_on_the_slider_and_pours_the_optimum():
    for N, a, r in SETTINGS:
        best = solve(Scenario(N, a / 2, E, 2, 1, r / 2))
        ceilings, w, ratio = pour(N, a, r, best.supplement)
        assert best.supplement < MOST and ratio <= 1 + 1e-9
        assert [min(w, c) for c in ceilings] == pytest.approx(2 * best.source)


def test_the_advice_points_towards_the_best_supplement():
    for (N, a, r), step in itertools.product(SETTINGS, (-0.1, 0.1)):
        alpha = solve(Scenario(N, a / 2, E, 2, 1, r / 2)).supplement + step
        if alpha >= 0:
            advice = ("D < v",) if step > 0 else ("D > v", "The ceilings cannot hold")
            assert draw(alpha, r, a, N).message.startswith(advice)


def test_it_shows_what_the_chapters_prompts_ask_about():
    assert EXPLORER.picture().message.startswith("D > v")
    assert EXPLORER.picture(supplement=1.5).message.startswith("The ceilings cannot hold")
    assert EXPLORER.picture(**EXPLORER.presets["Rich source"]).message.startswith("This is the")
