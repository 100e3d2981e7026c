"""``solve`` against reference values, a general solver and cases known by hand."""

import csv
import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest

from ehlib import Scenario, certify, solve
from tests.support.referee import original

with (Path(__file__).parents[2] / "reference-optima.csv").open(
    encoding="utf-8", newline=""
) as file:
    # Interior-point solves of the original problem, with a duality gap under 1e-12.
    REFERENCE = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]


def certified(s):
    best = solve(s)
    c = certify(s, best.source, best.relay)
    assert c.feasible
    assert c.throughput == pytest.approx(best.throughput, rel=1e-12, abs=0)
    assert 0 <= c.gap <= 1e-9 * best.throughput
    return best


def test_the_reference_is_whole():
    assert len(REFERENCE) == 120


@pytest.mark.parametrize("row", REFERENCE)
def test_reference_optima(row):
    *fields, bits = row.values()
    assert certified(Scenario(*fields)).throughput == pytest.approx(bits, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("case", "bits", "regime"),
    [
        ((6, 0.01, 1, 2, 1, 0.75), 0.630776, "ramp"),
        ((4, 0.1, 1, 1, 1, 0.9), 0.527689, "tail"),
        ((6, 0.1, 1, 2, 1, 0.4), 0.619556, "tail"),
        ((4, 1, 1, 2, 1, 0.5, 1), 1.397930, "direct"),
        ((3, 0.45, 1, 1, 1, 0.7), 0.613747, "tail"),
        ((400, 0.1, 1, 2, 1, 0.2), 0.432479, "tail"),
        ((1, 1, 1, 2, 1, 0.4), 0.5, "equal"),
        ((1, 0.1, 1, 2, 1, 0.4), 0.131517, "source-limited"),
    ],
)
def test_named_cases(case, bits, regime):
    best = certified(Scenario(*case))
    assert (round(best.throughput, 6), best.regime) == (bits, regime)


def test_the_counterexample_to_proposition_4():
    best = solve(Scenario(4, 0.1, 1, 1, 1, 0.9))
    assert best.relay == pytest.approx(np.array([1000, 900, 810, 729]) / 3439, rel=1e-13)


def test_the_counterexample_to_remark_3():
    best = solve(Scenario(2, 0.5, 1, 1, 1, 0.5))
    found = best.source[0], best.relay[1], best.supplement, best.level, best.throughput
    assert found == pytest.approx((1 / 2, 1 / 3, 1 / 6, 1 / 2, 1 / 2), rel=1e-13)


def test_the_substitution_is_exact_when_the_source_is_short():
    best = solve(Scenario(4, 0.1, 1, 2, 1, 0.5, 0.5))
    substituted = solve(Scenario(4, 0.1, 1, 2, 2 / 1.5, 0.5))
    assert best.throughput == pytest.approx(substituted.throughput, rel=1e-13)
    assert best.modes() == ["relayed"] * 4


def test_the_regime_agrees_with_the_modes_on_a_boundary():
    best = certified(Scenario(2, 0.025, 0.125, 8, 1, 0.0625, 4))
    assert (best.regime, best.modes()) == ("tail", ["relayed"] * 2)


def test_round_off_does_not_show_in_round_scenarios():
    energies, betas = (0.05, 0.1, 0.3, 0.41, 0.5, 1, 2), (0.1, 0.25, 0.5, 0.75, 1)
    for phases, energy, beta, direct in itertools.product(
        (2, 3, 4, 5, 10), energies, betas, (0, 0.5, 1, 1.5)
    ):
        best = certified(Scenario(phases, energy, 1, 2, 1, beta, direct))
        assert not any(0 < power < 1e-11 for power in [*best.relay, best.supplement]), best.scenario
        assert (best.regime == "direct") == (set(best.modes()) != {"relayed"}), best.scenario
        if not direct:
            assert (best.regime == "equal") == np.allclose(best.source, 0.5 / phases), best.scenario


def test_a_direct_link_gives_relayed_then_mixed_then_direct_phases():
    best = certified(Scenario(6, 4, 1, 2, 1, 0.5, 1.2))
    assert best.modes() == ["relayed"] * 2 + ["mixed"] + ["direct"] * 3
    assert best.snr == pytest.approx([best.level] * 6)


@pytest.mark.parametrize("seed", range(60))
def test_cvxpy_agrees_on_the_original_problem(seed):
    rng = random.Random(seed)
    gamma1, gamma2 = 10 ** rng.uniform(-0.5, 1.5), 10 ** rng.uniform(-0.5, 1)
    direct = gamma1 * rng.uniform(0, 0.95) * (seed % 2)
    s = Scenario(
        rng.randint(1, 15), 10 ** rng.uniform(-2.5, 0.3), 1, gamma1, gamma2, rng.random(), direct, 3
    )
    bits = original(s, s.source_energy, s.relay_energy, s.beta).solve("CLARABEL")
    assert solve(s).throughput == pytest.approx(bits, rel=2e-6, abs=2e-6)


@pytest.mark.parametrize(
    ("case", "snrs"),
    [
        ((1, 0.1, 1, 2, 1, 0.4), [0.2]),
        ((1, 3, 1, 2, 1, 0.4, 0.5), [2.5]),
        ((2, 0, 1, 2, 1, 0.25), [0, 1 / 3]),
        ((2, 0.1, 1, 2, 1, 1), [0.2, 2 / 3]),
        ((4, 0.1, 1, 2, 1, 0), [0.05] * 4),
        ((4, 5, 1, 2, 1, 0), [0.25] * 4),
        ((4, 5, 1, 2, 1, 0, 1), [1.5] * 4),
        ((3, 1, 0, 2, 1, 0.5), [0] * 3),
        ((3, 1, 0, 2, 1, 0.5, 0.6), [0.2] * 3),
        ((3, 0, 0, 2, 1, 0.5, 0.6), [0] * 3),
        ((3, 0, 1, 2, 1, 0), [0] * 3),
        ((1, 0, 1, 2, 1, 0.5), [0]),
    ],
)
def test_edge_cases_known_by_hand(case, snrs):
    assert certified(Scenario(*case)).snr == pytest.approx(snrs, rel=1e-13, abs=0)


@pytest.mark.parametrize("phases", [1, 2, 3, 8, 500])
@pytest.mark.parametrize("direct", [0, 0.3, 1.5])
def test_nothing_jumps_at_a_loop_gain_of_one(phases, direct):
    beta = 0.25 / (2 - direct)
    bits = [
        certified(Scenario(phases, 1e-4, 1, 2, 0.25, beta * (1 + nudge), direct)).throughput
        for nudge in (-1e-12, 0, 1e-12)
    ]
    assert bits == pytest.approx([bits[1]] * 3, rel=1e-9)


@pytest.mark.parametrize("beta", [0.25, 0.5, 0.75])
@pytest.mark.parametrize("k", range(6))
def test_nothing_jumps_on_a_threshold(beta, k):
    r = 2 * beta
    if r < 1:
        threshold = (6 - k * r) / 12  # k = 5 is Remark 1's
    else:
        threshold = 1 / (2 * ((6 - k) * r**k + sum(r**j for j in range(k))))
    energies = math.nextafter(threshold, 0), threshold, math.nextafter(threshold, 1)
    bits = [certified(Scenario(6, energy, 1, 2, 1, beta)).throughput for energy in energies]
    assert bits == pytest.approx([bits[1]] * 3, rel=1e-13)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param((2, 0.06, 1, 1, 1, 1, 0.97), id="all fuel goes in phase 1"),
        pytest.param((2, 1e-5, 0.07, 2, 1, 0.6, 1.9), id="the same with a falling loop"),
        pytest.param((6, 1e-11, 0.012, 1.2, 1, 0.97, 0.24), id="every phase in the tail"),
        pytest.param((316, 0.003, 0.53, 460, 1, 1, 360), id="a long plateau at loop gain 100"),
        pytest.param((3, 3e6, 27, 1, 1, 0.82, 5e-9), id="a faint direct link"),
        pytest.param((4, 5e-8, 0.015, 16, 1, 1, 15 - 7e-13), id="a direct link at loop gain 1"),
        pytest.param((3, 0, 1, 1e-20, 1e20, 1e-20), id="a vanishing harvest"),
    ],
)
def test_corners(case):
    assert certified(Scenario(*case)).throughput > 0


def test_anything_but_a_scenario_is_refused():
    with pytest.raises(TypeError, match="scenario must be a Scenario, got tuple"):
        solve((6, 0.1, 1, 2, 1, 0.4))
