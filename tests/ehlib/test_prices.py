"""What energy is worth at each node, against slopes worked by hand and measured on `solve`."""

import math
import random

import pytest

from ehlib import Scenario, solve
from ehlib.prices import energy_prices

BITS = 1 / math.log(4)  # in a nat


def test_a_kink_by_hand():
    # The SNRs are (1, 1/2), whose marginal values are 1/2 and 2/3, and there is no supplement.
    # The limits are x1 ≤ a, x1 + x2 + α ≤ E and x1/2 + x2 ≤ a + α/2, and all three are tight.
    # The best change to the SNRs for each unit of change in an energy:
    moves = {
        "source": (-2, 2),
        "relay": (0, 1 / 3),  # the other 2/3 is a supplement
        "source_loss": (1, 0),
        "relay_loss": (2, -1),
    }
    by_hand = {name: BITS * (x1 / 2 + x2 * 2 / 3) for name, (x1, x2) in moves.items()}
    prices = energy_prices(Scenario(2, 1, 1.5, 1, 1, 0.5))
    assert prices._asdict() == pytest.approx(by_hand, rel=1e-4)


def test_a_rich_source_by_hand():
    prices = energy_prices(Scenario(4, 10, 2, gamma1=1, gamma2=3, beta=0.5, bandwidth=5))
    assert prices.source == prices.source_loss == 0
    assert (prices.relay, prices.relay_loss) == pytest.approx([5 * BITS * 3 / 2.5] * 2, rel=1e-5)


def test_an_empty_node_by_hand():
    # One phase, whose SNR is the lesser of 2·P10 and 3·P20.
    no_source, no_relay = (
        energy_prices(Scenario(1, *held, 2, 3, 0.5)) for held in [(0, 1), (1, 0)]
    )
    assert no_source[:2] == pytest.approx((2 * BITS, 0)) and math.isnan(no_source.source_loss)
    assert no_relay[:2] == pytest.approx((0, 3 * BITS)) and math.isnan(no_relay.relay_loss)
    assert energy_prices(Scenario(1, 0, 0, 2, 3, 0.5))[:2] == pytest.approx((0, 0))


@pytest.mark.parametrize("seed", range(60))
def test_against_the_slopes_of_the_optimum_in_any_units(seed):
    rng = random.Random(seed)
    unit, gamma1 = 10 ** rng.uniform(-12, 3), 10 ** rng.uniform(-1, 2)
    s = Scenario(
        phases=rng.choice([1, 2, 3, 8, 60]),
        source_energy=unit * rng.choice([0, 1, 1, 1]) * 10 ** rng.uniform(-2, 1),
        relay_energy=unit * 10 ** rng.uniform(-1, 1),
        gamma1=gamma1 / unit,
        gamma2=10 ** rng.uniform(-1, 1) / unit,
        beta=rng.random(),
        gamma_direct=rng.choice([0, rng.random()]) * gamma1 / unit,
    )
    prices, step = energy_prices(s), 1e-8 * unit
    for node in "source", "relay":
        richer = s.replace(**{f"{node}_energy": getattr(s, f"{node}_energy") + step})
        slope = (solve(richer).throughput - solve(s).throughput) / step
        assert getattr(prices, node) * unit == pytest.approx(slope * unit, rel=1e-4, abs=1e-5)


def test_anything_else_is_not_a_scenario():
    with pytest.raises(TypeError, match="scenario must be a Scenario, got Optimum"):
        energy_prices(solve(Scenario(2, 1, 1, 1, 1, 0.5)))
