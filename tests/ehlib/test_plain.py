"""The plain solver: right to the corners of its range, and short enough to print."""

import ast
import itertools
import math
import random
import sys
from pathlib import Path

import pytest

from ehlib import Scenario, Schedule, certify, plain, solve

SOURCE = Path(plain.__file__).read_text(encoding="utf-8")
LOW, HIGH = 1e-5 * (1 + 1e-12), 1e5 * (1 - 1e-12)


def case(phases, r, source, relay, delta=0.0, unit=1.0):
    """The scenario with the loop gain r, whose batteries are worth the given SNRs."""
    gamma1 = (r or 1) * unit
    return Scenario(phases, source / gamma1, relay / unit, gamma1, unit, int(r > 0), delta * gamma1)


def assert_optimal(s):
    found = plain.solve(s)
    assert certify(s, *found.powers(), tolerance=1e-12).feasible, s
    assert found.throughput == pytest.approx(solve(s).throughput, rel=1e-9, abs=0), s


def test_it_returns_the_schedule_of_chapter_9():
    found = plain.solve(Scenario(2, 0.5, 1, 1, 1, 0.5))
    source, relay = found.powers()
    assert type(found) is Schedule
    assert [*source, *relay, found.supplement] == pytest.approx([1 / 2, 1 / 3, 2 / 3, 1 / 3, 1 / 6])


def test_it_returns_the_schedule_of_chapter_10():
    source, relay = plain.solve(Scenario(4, 1, 1, 2, 1, 0.5, 1)).powers()
    assert [*source, *relay] == pytest.approx([1 / 3] * 3 + [1 / 2] + [1 / 3] * 3 + [0], abs=1e-7)


@pytest.mark.parametrize("unit", [1e-40, 1, 1e40])
def test_the_corners_of_its_range_with_no_direct_link(unit):
    sizes = 0, LOW, 1, HIGH
    for corner in itertools.product((1, 2, 50), sizes, sizes, sizes):
        assert_optimal(case(*corner, unit=unit))


@pytest.mark.parametrize("delta", [1e-100, 0.999])
def test_the_corners_of_its_range_with_a_direct_link(delta):
    sizes = 0, LOW, HIGH
    for corner in itertools.product(sizes, repeat=3):
        assert_optimal(case(2, *corner, delta))


@pytest.mark.parametrize("corner", list(itertools.product((LOW, HIGH), repeat=3)))
def test_the_corners_with_a_direct_link_and_fifty_phases(corner):
    assert_optimal(case(50, *corner, 0.999 if corner[0] == HIGH else 1e-6))


@pytest.mark.parametrize(("direct", "count", "most"), [(False, 200, 50), (True, 25, 8)])
def test_random_scenarios(direct, count, most):
    rng = random.Random(9)
    for _ in range(count):
        span = rng.choice([1, 5])
        sizes = [10 ** rng.uniform(-span, span) for _ in range(3)]
        assert_optimal(case(rng.randint(1, most), *sizes, direct * rng.uniform(0, 0.999)))


def test_the_level_of_algorithm_9_1_is_a_price_when_every_phase_is_clipped():
    s = Scenario(2, 0, 1, 8, 8 / 6.1, 0.5)
    _, w = plain.solve_relayed(s)
    mu = certify(s, *solve(s).powers()).multipliers[1] * math.log(4)
    assert w > solve(s).level and 1 / (1 / s.gamma2 + w) == pytest.approx(mu)


@pytest.mark.parametrize(
    "beyond",
    [
        (51, 1, 1, 1),
        (5, 1, 1, 1, 0.9991),
        *((5, *sizes) for x in (0.99e-5, 1.01e5) for sizes in [(x, 1, 1), (1, x, 1), (1, 1, x)]),
    ],
)
def test_beyond_its_range_it_points_to_solve(beyond):
    with pytest.raises(ValueError, match=r"N ≤ 50.*use ehlib\.solve for Scenario\(phases="):
        plain.solve(case(*beyond))


def test_the_rule_has_one_peak_in_the_level():
    rng = random.Random(2)
    for _ in range(100):
        delta = rng.uniform(0.01, 0.99)
        s = case(rng.randint(1, 8), *(10 ** rng.uniform(-1, 1) for _ in range(3)), delta)
        alpha = rng.random() ** 3 * s.relay_energy

        def y(w, s=s, alpha=alpha, delta=delta):
            return [p + delta * q for p, q in plain.rule(s, alpha, w)]

        values = [sum(map(math.log1p, y(max(y(math.inf)) * i / 40))) for i in range(41)]
        rises = [after > before for before, after in itertools.pairwise(values)]
        assert rises == sorted(rises, reverse=True) and len(set(values)) == 41, s


def test_a_tie_sends_the_search_away_from_a_flat_stretch_on_the_right():
    assert plain.peak(lambda x: -min(abs(x - 0.1), 0.1), 0, 1) == pytest.approx(0.1)


def test_anything_but_a_scenario_is_refused():
    with pytest.raises(TypeError, match="scenario must be a Scenario, got tuple"):
        plain.solve((6, 0.1, 1, 2, 1, 0.4))


def test_it_fits_the_page():
    lines = SOURCE.splitlines()
    assert len(lines) <= 120 and max(map(len, lines)) <= 79


def test_it_stands_on_the_standard_library_and_the_model():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    for module in modules:
        assert module.startswith("ehlib._model.") or module.split(".")[0] in sys.stdlib_module_names
    assert plain.__all__ == ["solve"]
