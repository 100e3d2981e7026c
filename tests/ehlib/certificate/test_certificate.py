"""The certificate finds what is broken, and its bound holds whatever it is told."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ehlib import Scenario, certify, dual_bound, greedy, solve
from ehlib._certificate import duality
from tests.support.strategies import quick, scenarios

S = Scenario(3, 1, 2, 1, 1, 0.5)


def test_a_feasible_schedule_gets_its_true_gap():
    s = Scenario(6, 0.1, 1, 2, 1, 0.4)
    c = certify(s, *greedy(s).powers())
    assert (c.feasible, round(c.throughput, 6), round(c.upper_bound, 6)) == (
        True,
        0.498374,
        0.619556,
    )
    assert repr(c).endswith("at most 19.6% short.")


@pytest.mark.parametrize(
    ("source", "relay", "broken"),
    [
        ([1, 0.5, 0.25], [1, 0.5, 0.5], []),
        ([1.25, 0, 0], [1, 0, 0], [("causality", 1, 0.25)]),
        ([1, 0.75, 0], [1, 1, 0], [("causality", 2, 0.25)]),
        ([0, 0, 0], [1, 1.5, 1], [("budget", 2, 1.5)]),
        ([-1, 1, 1], [0, 0, 0], [("source power", 1, 1), ("causality", 3, 1)]),
        ([0, 0, 0], [0, 0, -0.5], [("relay power", 3, 0.5)]),
    ],
)
def test_violations(source, relay, broken):
    c = certify(S, source, relay)
    assert (list(c.violations), c.feasible) == (broken, not broken)


def test_violations_read_as_sentences():
    assert repr(certify(S, [1.25, 0, 0], [1, 2, 0])).splitlines()[1:] == [
        "Phase 1: the source has spent 0.25 more than it has received (energy causality).",
        "Phase 2: the relay's energy runs out; by the end it is 1 over its budget.",
    ]


@pytest.mark.parametrize("relay_energy", [1e-9, 1, 1e3])
def test_the_tolerance_is_relative_to_each_battery(relay_energy):
    s = Scenario(2, 1e-9, relay_energy, 1e12, 1e12, 1e-6)
    assert certify(s, [1e-9, 0], [relay_energy, 0]).feasible
    assert not certify(s, [1.01e-9, 0], [relay_energy, 0]).feasible
    assert not certify(s, [1e-9, 0], [1.01 * relay_energy, 0]).feasible
    assert certify(s, [1.01e-9, 0], [relay_energy, 0], tolerance=0.02).feasible


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ([1, 2], ValueError, "source must have 3 values, one for each phase, got 2"),
        ([0, math.nan, 0], ValueError, r"source\[1\] must be a finite number, got nan"),
        (np.array([0, 0, np.inf]), ValueError, r"source\[2\] must be a finite number, got inf"),
        ([0, 1e308, 1e308], ValueError, r"source\[1\] must be a number from"),
        ([0, "1", 0], TypeError, r"source\[1\] must be a finite number, got '1'"),
        (
            np.zeros((3, 1)),
            TypeError,
            r"source must be a sequence of numbers, got ndarray of shape \(3, 1\)",
        ),
        ("123", TypeError, "source must be a sequence of numbers"),
        (solve(S), TypeError, "got a whole schedule; pass its .source or .relay"),
        (0.5, TypeError, "source must be a sequence of numbers, got 0.5"),
    ],
)
def test_bad_schedules(source, error, message):
    with pytest.raises(error, match=message):
        certify(S, source, [0, 0, 0])


def test_the_callers_list_is_left_alone():
    source = [-1.0, 0.0, 0.0]
    certify(S, source, [0, 0, 0])
    assert source == [-1.0, 0.0, 0.0]


def test_bad_multipliers():
    with pytest.raises(TypeError, match="multipliers must be a pair"):
        dual_bound(S, 1.0)
    with pytest.raises(ValueError, match=r"multipliers\[0\] must have 3 values"):
        dual_bound(S, ([1], 1))


@quick
@given(scenarios(), st.data())
def test_any_multipliers_give_a_valid_bound(s, data):
    value = st.floats(-3, 3) | st.floats(allow_nan=False, allow_infinity=False)
    causality = data.draw(st.lists(value, min_size=s.phases, max_size=s.phases))
    assert dual_bound(s, (causality, data.draw(value))) >= solve(s).throughput


@quick
@given(scenarios(), st.randoms(use_true_random=False))
def test_nearly_optimal_multipliers_give_a_valid_bound(s, rng):
    best = solve(s)
    causality, budget = certify(s, *best.powers()).multipliers
    nudged = [value * rng.uniform(0.99, 1.01) for value in [*causality, budget]]
    assert certify(s, *best.powers(), (nudged[:-1], nudged[-1])).upper_bound >= best.throughput


@pytest.mark.parametrize("direct", [0, 1])
def test_a_faulty_solver_shows_as_a_gap(monkeypatch, direct):
    s = Scenario(6, 0.1, 1, 2, 1, 0.4, direct)
    faulty = solve(s.replace(relay_energy=0.99))
    monkeypatch.setattr(duality, "solve", lambda _: faulty)
    c = certify(s, faulty.source, faulty.relay)
    assert c.feasible and c.upper_bound >= solve(s).throughput and c.gap > 1e-3


@pytest.mark.parametrize(
    ("loss", "verdict"), [(1e-10, "Feasible and optimal:"), (1e-8, "Feasible:")]
)
def test_only_a_gap_under_a_billionth_reads_as_optimal(loss, verdict):
    source, relay = solve(S).powers()
    assert repr(certify(S, [p * (1 - loss) for p in source], relay)).startswith(verdict)


@pytest.mark.parametrize(("excess", "feasible"), [(5e-10, True), (2e-9, False)])
def test_the_default_tolerance_is_a_billionth(excess, feasible):
    assert certify(S, [1 + excess, 0, 0], [0, 0, 0]).feasible == feasible
    assert certify(S, [0, 0, 0], [2 * (1 + excess), 0, 0]).feasible == feasible
    assert certify(S, [0, 0, 0], [-2 * excess, 0, 0]).feasible == feasible
    assert certify(S, [-2 * excess, 0, 0], [0, 0, 0]).feasible == feasible


def test_violations_come_in_order_of_phase():
    found = certify(S, [1.25, 0, -1], [1, -1, 0]).violations
    assert [(v.phase, v.constraint) for v in found] == [
        (1, "causality"),
        (2, "relay power"),
        (3, "source power"),
    ]


def test_a_long_list_of_violations_is_cut_short():
    lines = repr(certify(S.replace(phases=7), [2] * 7, [0] * 7)).splitlines()
    assert len(lines) == 7 and lines[-1] == "... and 2 more."


def test_the_bound_adds_only_round_off_to_the_optimum():
    c = certify(S, *solve(S).powers())
    assert 0 < c.gap < 1e-13 * c.throughput


def test_many_tiny_powers_add_up():
    s = S.replace(phases=2001, beta=0)
    source = [1] + [1e-16] * 2000  # each is lost if it is added to 1 alone
    assert not certify(s, source, [0] * 2001, tolerance=1e-13).feasible
