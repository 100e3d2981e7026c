"""Each named case of the fast solver is reached, and agrees with the plain solver."""

import math
import random

import pytest

from ehlib import Scenario, certify, plain, solve
from ehlib._fast import clipped, direct
from tests import stress

CASES = [
    ("ramp", (5, 0.01, 1, 2, 1, 0.75)),
    ("tail", (5, 0.1, 1, 2, 1, 0.4)),
    ("flat", (5, 1, 1, 4, 1, 0.25, 1)),
    ("flat", (5, 0.1, 2, 4, 1, 1, 2)),
    ("mixed_clipped", (5, 0.125, 1, 32, 1, 1, 16)),
    ("last_direct", (5, 0.1, 2, 2, 1, 1, 0.5)),
    ("last_mixed", (5, 0.1, 2, 2, 1, 1, 0.25)),
    ("last_clipped", (5, 0.5, 2, 2, 1, 0.5, 0.5)),
    ("last_clipped", (5, 0.1, 1, 2, 1, 1, 1.5)),
]


@pytest.mark.parametrize(("name", "fields"), CASES)
def test_a_case_sets_the_price_and_matches_the_plain_solver(monkeypatch, name, fields):
    s = Scenario(*fields)
    owner = direct.Cases if s.gamma_direct else clipped
    case, prices = getattr(owner, name), []

    def watched(*arguments):
        result = case(*arguments)
        prices.append(result.mu * s.gamma1 / s.gamma_star)
        return result

    monkeypatch.setattr(owner, name, watched)
    best, slow = solve(s), plain.solve(s)
    assert pytest.approx(best._relay_price, rel=1e-14) in prices
    assert best.throughput == pytest.approx(slow.throughput, rel=1e-12)
    assert best.snr == pytest.approx(slow.snr, rel=1e-5)


def test_a_direct_link_too_faint_to_change_gamma_star_still_carries_data():
    best = solve(Scenario(2, 1e20, 0, 1, 1, 0.5, 1e-17))
    assert best.snr == pytest.approx([500, 500]) and best.regime == "direct"


def test_faint_direct_links_from_rich_sources_are_certified():
    rng = random.Random(3)
    for s in (stress.scenario(rng, 50) for _ in range(200)):
        energy = min(s.source_energy * 10 ** rng.uniform(0, 30), 1e50)
        s = s.replace(source_energy=energy, gamma_direct=s.gamma1 * 10 ** rng.uniform(-40, -9))
        assert stress.relative_gap(s) < 1e-9, s


def test_the_level_is_the_highest_power_when_every_phase_is_clipped():
    assert solve(Scenario(4, 0.1, 1, 1, 1, 0.9)).level == pytest.approx(900 / 3439)
    assert solve(Scenario(3, 0, 0.07, 2, 1, 1)).level == pytest.approx(0.04)


def test_a_source_just_short_of_the_equal_split_does_not_get_it():
    s = Scenario(4, 0.125 * (1 - 1e-12), 1, 2, 1, 0.75)
    best = solve(s)
    assert best.regime == "ramp" and certify(s, *best.powers(), tolerance=1e-14).feasible


@pytest.mark.parametrize(
    ("r", "delta", "b", "e"),
    [
        (2, 0.5, 0.5, 2),  # flat
        (16, 0.5, 2, 1),  # mixed_clipped
        (1.5, 0.25, 0.3, 2),  # last_direct
        (1.5, 0.1, 0.3, 2),  # last_mixed
        (0.5, 0.9, 1.2, 2),  # last_clipped, with a direct-only last phase
        (0.5, 0.25, 1.5, 2),  # a mixed one
        (0.5, 0.05, 1.1, 2),  # a relayed one
    ],
)
def test_a_cases_prices_are_the_slopes_of_its_objective(r, delta, b, e):
    cases = direct.Cases(r, delta, 1 - delta)

    def part(b, e):
        return cases.rising(5, b, e) if r >= 1 else cases.falling(5, e, b + (r - 1) * e)

    def nats(b, e):
        return sum(
            math.log1p((delta * run.source + (1 - delta) * run.relay) * run.ratio**i)
            for run in part(b, e).runs
            for i in range(run.phases)
        )

    h = 1e-6
    assert part(b, e).Lambda == pytest.approx((nats(b + h, e) - nats(b - h, e)) / (2 * h))
    assert part(b, e).mu == pytest.approx((nats(b, e + h) - nats(b, e - h)) / (2 * h))
