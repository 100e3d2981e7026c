"""The step-by-step water-filling rules."""

import math

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ehlib import Scenario, best_with_supplement, certify, clipped_schedule, solve, water_fill
from tests.support.strategies import quick, scenarios


def test_boyd_and_vandenberghes_example():
    floors = np.array([0.8, 1.0, 1.2])
    powers = water_fill(floors, 1)
    assert np.round(powers, 3).tolist() == [0.533, 0.333, 0.133]
    assert round(np.log(floors + powers).sum(), 3) == 0.863


def test_a_high_floor_stays_dry():
    assert water_fill([5, 1, 2], 2) == [0, 1.5, 0.5]
    assert water_fill([1e9, 2e9], 1e-9) == [1e-9, 0]


def test_a_dead_channel_gets_no_power():
    assert water_fill([1, math.inf, 2], 1) == [1, 0, 0]
    assert water_fill(np.array([np.inf, 1, 1]), 4) == [0, 2, 2]
    for floors in [math.inf, math.inf], [1, -math.inf], [1, math.nan]:
        with pytest.raises(ValueError, match="floors"):
            water_fill(floors, 1)


@quick
@given(scenarios(), st.floats(0, 1), st.floats(0, 100))
def test_the_rule_is_always_feasible(s, share, level):
    schedule = clipped_schedule(s, round(share, 6) * s.relay_energy, round(level, 6))
    assert certify(s, schedule.source, schedule.relay).feasible


@pytest.mark.parametrize("beta", [0, 0.1, 0.4, 0.5, 0.9])
@pytest.mark.parametrize("supplement", [0, 0.05, 0.3, 1])
def test_the_best_for_a_supplement(beta, supplement):
    s = Scenario(6, 0.1, 1, 2, 1, beta)
    p = cp.Variable(6, nonneg=True)
    harvest = s.loop_gain * (supplement + cp.cumsum(p) - p)
    constraints = [p[0] <= 0.2, cp.cumsum(p) <= 0.2 + harvest, cp.sum(p) <= 1 - supplement]
    nats = cp.Problem(cp.Maximize(cp.sum(cp.log1p(p))), constraints).solve("CLARABEL")
    assert best_with_supplement(s, supplement).throughput == pytest.approx(
        nats / np.log(4), abs=1e-6
    )


@quick
@given(scenarios())
def test_the_optimal_supplement_gives_the_optimum(s):
    best = solve(s.replace(gamma_direct=0))
    found = best_with_supplement(best.scenario, best.supplement)
    assert found.throughput == pytest.approx(best.throughput, rel=1e-9)


def test_bad_arguments():
    s = Scenario(6, 0.1, 1, 2, 1, 0.4)
    with pytest.raises(ValueError, match="supplement must be a number from 0 to 1, got 2.0"):
        clipped_schedule(s, 2, 1)
    with pytest.raises(ValueError, match="gamma_direct must be 0"):
        best_with_supplement(s.replace(gamma_direct=1), 0)
    with pytest.raises(ValueError, match="floors must hold at least one"):
        water_fill([], 1)
