"""What must hold of the optimum in every scenario."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ehlib import certify, clipped_schedule, equal, greedy, paper_opt, solve
from tests.stress import relative_gap
from tests.support.strategies import quick, scenarios


@quick
@given(scenarios())
def test_the_optimum_is_feasible_and_certified(s):
    assert relative_gap(s) < 1e-9


@quick
@given(scenarios())
def test_other_policies_are_feasible_and_no_better(s):
    for policy in paper_opt, greedy, equal:
        result = policy(s)
        assert certify(s, result.source, result.relay).feasible
        assert result.throughput <= solve(s).throughput * (1 + 1e-12)


@quick
@given(scenarios(), st.floats(0, 1))
def test_more_of_anything_never_hurts(s, step):
    changes = {
        "phases": s.phases + 1,
        "source_energy": s.source_energy + step,
        "relay_energy": s.relay_energy + step,
        "beta": min(s.beta + step, 1),
        "gamma_direct": s.gamma_direct + 0.9 * step * (s.gamma1 - s.gamma_direct),
    }
    for name, value in changes.items():
        assert solve(s.replace(**{name: value})).throughput >= solve(s).throughput * (1 - 1e-12)


@quick
@given(scenarios())
def test_the_supplement_and_the_level_fix_the_optimum(s):
    best = solve(s)
    rebuilt = clipped_schedule(s, best.supplement, best.level)
    assert rebuilt.throughput == pytest.approx(best.throughput, rel=1e-9, abs=0)
