"""Any size and any units: extreme scenarios, checked at 50 digits and by the certificate."""

import itertools
import math
import random

import mpmath as mp
import numpy as np
import pytest

from ehlib import Scenario, certify, equal, greedy, paper_opt, solve, source_only
from ehlib._numerics.geometric import samples
from tests import stress

pytestmark = pytest.mark.filterwarnings("error")

POLICIES = solve, paper_opt, greedy, equal, source_only


def extremes(phases):
    """The corners of the supported range, with and without a direct link."""
    loop_gains = 1e-9, 0.8, 1 - 1e-6, 1 + 1e-6, 1.5, 1e6
    for snr, r, ratio, delta in itertools.product((1e-9, 1e9), loop_gains, (1e-9, 1e9), (0, 0.5)):
        gamma1 = 2 * r / (1 - delta)
        yield Scenario(phases, ratio * snr, snr, gamma1, 1, 0.5, delta * gamma1)


@pytest.mark.parametrize("seed", range(4))
def test_random_scenarios_are_certified(seed):
    rng = random.Random(seed)
    for s in (stress.scenario(rng) for _ in range(400)):
        assert stress.relative_gap(s) < 1e-9, s


@pytest.mark.parametrize("policy", POLICIES)
def test_units_do_not_matter(policy):
    rng = random.Random(7)
    for s in (stress.scenario(rng) for _ in range(100)):
        for k in 1e-12, 3e-5, 7e3, 1e12:
            # Rounding the gains would disturb γ₁ − γ₁′, so a strong direct link gets powers of 2.
            k = 2.0 ** round(math.log2(k)) if s.gamma_direct > 0.999 * s.gamma1 else k
            energies = s.source_energy * k, s.relay_energy * k
            scaled = Scenario(
                s.phases, *energies, s.gamma1 / k, s.gamma2 / k, s.beta, s.gamma_direct / k
            )
            assert policy(scaled).throughput == pytest.approx(policy(s).throughput, rel=1e-9, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("phases", [1, 2, 10, 3000])
def test_every_policy_is_feasible_at_the_extremes(phases):
    for s in extremes(phases):
        assert stress.relative_gap(s) < 1e-9, s
        for result in paper_opt(s), greedy(s), equal(s):
            assert certify(s, result.source, result.relay).feasible, s


def test_nothing_overflows_at_a_million_phases():
    for s in extremes(10**6):
        best = solve(s)
        assert np.log1p(best.snr).sum() / math.log(4) == pytest.approx(best.throughput, rel=1e-9)
        for policy in paper_opt, greedy:
            assert 0 < policy(s).throughput <= best.throughput * (1 + 1e-9), s
        assert 0 < source_only(s).throughput < math.inf


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [(1e-9, 1, 2, 1, 0.5 - 5e-7), (1e-9, 1e9, 2e6, 1, 0.5), (1e-9, 1, 3, 1, 0.5 + 5e-7, 1)]
)
def test_a_million_phases_are_certified(case):
    s = Scenario(10**6, *case)
    assert stress.relative_gap(s) < 1e-9
    assert 0 < equal(s).throughput <= solve(s).throughput


def test_the_limits_of_the_fields_give_feasible_schedules():
    energies, gains = (0, 5e-324, 1e-90, 1e-52, 1, 1e50), (1e-50, 1, 1e50)
    for *fields, delta in itertools.product(
        (1, 2, 9), energies, energies, gains, gains, (5e-324, 1e-60, 1), (0, 1e-200, 0.5)
    ):
        s = Scenario(*fields, delta * fields[3])
        best = solve(s)
        c = certify(s, *best.powers())
        assert c.feasible and c.gap <= 1e-9 * c.throughput + 1e-50, s


def bracket_at_50_digits(s):
    """A feasible schedule's throughput and a dual bound, sharing no arithmetic with ehlib."""
    best = solve(s)
    causality, budget = certify(s, best.source, best.relay).multipliers
    g1, g2, g0, beta = map(mp.mpf, (s.gamma1, s.gamma2, s.gamma_direct, s.beta))
    unit = 1 / mp.log(4)

    source, relay = ([mp.mpf(p) for p in powers] for powers in best.powers())
    # Shrink both nodes' powers until the schedule is feasible exactly, not just to rounding.
    shrink = min(1, s.relay_energy / mp.fsum(relay))
    relay = [shrink * p for p in relay]
    received = itertools.accumulate((beta * p for p in relay), initial=mp.mpf(s.source_energy))
    shrink = min(1, *map(mp.fdiv, received, itertools.accumulate(source)))
    source = [shrink * p for p in source]
    snrs = (min(g1 * p1, g0 * p1 + g2 * p2) for p1, p2 in zip(source, relay, strict=True))
    low = unit * mp.fsum(map(mp.log1p, snrs))

    assert min(causality) >= 0
    prices = [mp.fsum(causality[j:]) for j in range(s.phases + 1)]
    budget = max(mp.mpf(budget), beta * prices[1])
    high = prices[0] * s.source_energy + budget * s.relay_energy
    for price, following in itertools.pairwise(prices):
        relayed = price / g1 + (budget - beta * following) * (1 - g0 / g1) / g2
        cost = min(relayed, price / g0) if g0 else relayed
        snr = max(unit / cost - 1, 0)
        high += unit * mp.log1p(snr) - cost * snr
    return low, high


@pytest.mark.parametrize("phases", [2, 7, 120])
def test_hard_cases_at_50_digits(phases):
    with mp.workdps(50):
        for s in extremes(phases):
            low, high = bracket_at_50_digits(s)
            bits = solve(s).throughput
            assert low <= high, s
            assert abs(bits / low - 1) < 1e-11 and abs(bits / high - 1) < 1e-11, s


@pytest.mark.parametrize("growth", [1e-12, 1e-4, 0.0099, 0.02, 0.149, 0.5])
@pytest.mark.parametrize("count", [1, 17, 29, 300])
@pytest.mark.parametrize("first", [1e-12, 0.3, 1e9])
def test_the_summation_rule_matches_the_sum(growth, count, first):
    for step in growth, -growth:
        exact = math.fsum(math.log1p(first * math.exp(step * i)) for i in range(count))
        found = math.fsum(weight * math.log1p(x) for x, weight in samples(first, step, count))
        assert found == pytest.approx(exact, rel=1e-12, abs=0)
