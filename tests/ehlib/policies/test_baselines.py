"""GRE, EQ and SNo against their definitions."""

import pytest
from hypothesis import given

from ehlib import Scenario, equal, greedy, source_only
from tests.support.strategies import quick, scenarios


@pytest.mark.parametrize(
    ("policy", "case", "bits"),
    [
        (greedy, (6, 0.1, 1, 2, 1, 0.4), 0.498374),
        (equal, (6, 0.1, 1, 2, 1, 0.4), 0.281602),
        (source_only, (6, 0.1, 1, 2, 1, 0.4), 0.256727),
        (greedy, (3, 0.45, 1, 1, 1, 0.7), 0.609294),
        (equal, (400, 0.1, 1, 2, 1, 0.2), 0.237336),
        (source_only, (1, 1, 1, 2, 1, 0.4), 0.368483),
    ],
)
def test_named_cases(policy, case, bits):
    assert round(policy(Scenario(*case)).throughput, 6) == bits


@quick
@given(scenarios())
def test_greedy_and_equal_follow_their_rules(s):
    for policy in greedy, equal:
        battery, fuel, expected = s.source_energy, s.relay_energy, []
        for remaining in range(s.phases, 0, -1):
            power = min(s.gamma_star * battery, fuel) / (remaining if policy is equal else 1)
            battery, fuel = max(battery - power / s.gamma_star, 0) + s.beta * power, fuel - power
            expected.append(power)
        result = policy(s)
        assert result.relay == pytest.approx(expected, abs=1e-12 * s.relay_energy)
        assert result.source * s.gamma_star == pytest.approx(result.relay)


@quick
@given(scenarios())
def test_source_only_balances_its_hops(s):
    result = source_only(s)
    assert result.source.sum() == pytest.approx(s.source_energy + s.relay_energy)
    decoded = s.gamma1 * (1 - result.share) * result.source
    assert decoded == pytest.approx(s.gamma_direct * result.source + s.gamma2 * result.relay)
