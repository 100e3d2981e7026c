"""Link budgets, their units, and the harvester's curve."""

import dataclasses
import math
import random
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from ehlib import certify, equal, greedy, solve, source_only
from ehlib.radio import P2110B, Harvester, LinkBudget, path_loss_db, to_dbm, to_watts
from ehlib.variants import solve_variant

FIELD = LinkBudget(
    phases=10,
    source_energy=1e-12,
    relay_energy=10e-3,
    distance1=1,
    distance2=999,
    frequency=915e6,
    bandwidth=200e3,
    slot=10e-3,
    efficiency=0.5,
    source_gain_dbi=2,
    relay_gain_dbi=3,
    destination_gain_dbi=5,
    path_loss_exponent=3,
    noise_figure_db=6,
)
BENCH = FIELD.replace(distance2=8, source_energy=1e-6)
FIELDS = [field.name for field in dataclasses.fields(LinkBudget)]


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def decibels(ratio):
    return 10 * math.log10(ratio)


def test_path_loss_matches_the_figure_in_pysdr():
    assert round(path_loss_db(30e3, 1090e6), 1) == 122.7


@pytest.mark.parametrize("exponent", [1.6, 2, 3.5])
def test_the_exponent_applies_beyond_the_first_metre(exponent):
    at_one_metre = path_loss_db(1, 915e6)
    assert path_loss_db(100, 915e6, exponent) == close(at_one_metre + 20 * exponent)
    assert path_loss_db(0.5, 915e6, exponent) == close(at_one_metre - decibels(4))


@pytest.mark.parametrize(("watts", "dbm"), [(1, 30), (1e-3, 0), (1e-15, -120), (0, -math.inf)])
def test_dbm_and_watts(watts, dbm):
    assert to_dbm(watts) == pytest.approx(dbm)
    assert to_watts(dbm) == close(watts)


def test_the_budget_adds_up_in_decibels():
    link = FIELD.replace(distance1=10, distance2=1000, distance_direct=1000)
    assert decibels(link.gain1) == pytest.approx(2 + 3 - 31.68 - 30, abs=0.01)
    assert decibels(link.gain2) == pytest.approx(3 + 5 - 31.68 - 90, abs=0.01)
    assert decibels(link.gain_direct) == pytest.approx(2 + 5 - 31.68 - 90, abs=0.01)
    assert to_dbm(link.noise_power) == pytest.approx(-173.98 + 53.01 + 6, abs=0.01)
    s = link.scenario()
    assert s.beta == close(link.gain1 / 2)
    assert s.gamma_direct / s.gamma1 == close(link.gain_direct / link.gain1)
    assert FIELD.scenario().gamma_direct == 0


@pytest.mark.parametrize("slot", [1e-4, 0.5, 1, 30])
def test_a_slot_at_snr_3_carries_two_bits_a_second_a_hertz(slot):
    watts = 3 * FIELD.noise_power / FIELD.gain2
    link = FIELD.replace(slot=slot, source_energy=1, relay_energy=10 * watts * slot)
    best = solve(link.scenario())
    report = link.read(best)
    assert report.bits == close(10 * 2 * 200e3 * slot)
    assert best.throughput == close(report.bits)
    assert report.seconds == close(20 * slot)
    assert report.snr == close([3] * 10)
    assert report.relay_watts == close([watts] * 10)
    assert report.relay_dbm == close([decibels(watts * 1e3)] * 10)
    assert report.source_dbm == close([decibels(3e3 * link.noise_power / link.gain1)] * 10)
    assert report.incident_dbm == close([decibels(watts * 1e3 * link.gain1)] * 10)
    assert report.harvested_joules == close([0.5 * link.gain1 * watts * slot] * 10)


@pytest.mark.parametrize("policy", [solve, greedy, equal])
@pytest.mark.parametrize("direct", [None, 8.5])
def test_an_ideal_harvester_replays_the_plan(policy, direct):
    link = BENCH.replace(distance_direct=direct)
    plan = policy(link.scenario())
    replayed = link.replay(plan.source, plan.relay, Harvester([(-200, 0.5), (100, 0.5)]))
    assert replayed.bits == close(plan.throughput, 1e-9)
    assert replayed.harvested_joules == close(link.read(plan).harvested_joules, 1e-9)


def test_below_the_floor_the_source_has_only_its_store():
    link = FIELD.replace(distance1=5)
    plan = solve(link.scenario())
    real = link.replay(*plan.powers(), P2110B)
    assert real.harvested_joules == (0,) * 10
    assert real.source_watts == close([1e-10] + [0] * 9)
    assert real.bits == close(2000 * math.log2(1 + 1e-10 * link.gain1 / link.noise_power))
    assert "off" in repr(real)


def test_a_weaker_harvester_is_a_smaller_beta():
    plan = solve(BENCH.scenario())
    real = BENCH.replay(*plan.powers(), Harvester([(-200, 0.2), (100, 0.2)]))
    spent = np.multiply([real.source_watts, real.relay_watts], BENCH.slot)
    check = certify(BENCH.replace(efficiency=0.2).scenario(), *spent)
    assert check.feasible
    assert real.bits == close(check.throughput) and real.bits < plan.throughput


def test_a_harvest_cannot_be_spent_in_its_own_phase_nor_a_battery_overdrawn():
    link = FIELD.replace(phases=2, source_energy=0)
    real = link.replay([1, 1], [6e-3, 6e-3], P2110B)
    assert real.source_watts == close([0, P2110B.output(0.6 * link.gain1)])
    assert real.relay_watts == close([0.6, 0.4])


@pytest.mark.parametrize(
    ("dbm", "percent"),
    [(-12, 8.1), (-10, 34.8), (-6, 55.1), (-3, 51.9), (0, 59.4), (3, 62.7), (8, 54.2)]
    + [(-12.001, 0), (-11, 21.45), (10, 48.1), (20, 4.81)],
)
def test_the_p2110b_curve(dbm, percent):
    assert P2110B.output(to_watts(dbm)) == close(percent / 100 * to_watts(dbm))


def test_a_harvester_never_returns_more_than_it_receives():
    rng = random.Random(1)
    for _ in range(100):
        levels = sorted(rng.uniform(-40, 20) for _ in range(4))
        harvester = Harvester((level, rng.choice([0, 1, rng.random()])) for level in levels)
        for watts in [0, *map(to_watts, levels), *(10 ** rng.uniform(-9, 1) for _ in range(20))]:
            assert 0 <= harvester.output(watts) <= watts


@pytest.mark.parametrize(
    ("points", "error", "message"),
    [
        ([(0, 0.5), (3, 62.7)], ValueError, r"efficiency of points\[1\].*0 to 1"),
        ([(0, -0.1), (3, 0.5)], ValueError, r"efficiency of points\[0\]"),
        ([(3, 0.5), (3, 0.6)], ValueError, "points must rise"),
        ([(0, 0.5)], ValueError, "at least 2"),
        ([(0, 0.5, 1), (1, 0.5)], ValueError, r"points\[0\] must be a .* pair"),
        ([(math.nan, 0.5), (1, 0.5)], ValueError, r"points\[0\]"),
        ([0, 0.5], TypeError, r"points\[0\]"),
        (None, TypeError, "points"),
    ],
)
def test_a_bad_curve_is_refused(points, error, message):
    with pytest.raises(error, match=message):
        Harvester(points)


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("value", [math.nan, math.inf, -1e3, 1e200, "1", True])
def test_every_field_refuses_nonsense_by_name(name, value):
    with pytest.raises(TypeError if isinstance(value, str | bool) else ValueError, match=name):
        FIELD.replace(**{name: value})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"efficiency": 50}, "efficiency must be a number from 0 to 1"),
        ({"slot": 0}, "slot"),
        ({"bandwidth": 0}, "bandwidth"),
        ({"bandwidth": 2e9}, "bandwidth must be at most twice the frequency"),
        ({"noise_figure_db": -1}, "noise_figure_db"),
        ({"distance2": 0}, "distance2 must be at least one wavelength"),
        ({"distance1": 0.3}, r"distance1 .* 0\.328 m"),
        ({"frequency": 915}, "frequency 915 Hz"),
        ({"source_gain_dbi": 30}, "source_gain_dbi.*more power cannot arrive"),
        ({"distance_direct": 1001}, "distance_direct must be from 998 to 1000 m"),
        ({"distance1": 999, "distance_direct": 500}, "distance_direct .* as well as the relay"),
    ],
)
def test_an_impossible_link_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        FIELD.replace(**changes)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: FIELD.read(solve(BENCH.scenario())), ValueError, "another scenario"),
        (lambda: FIELD.read(source_only(FIELD.scenario())), TypeError, "harvester is in the relay"),
        (lambda: FIELD.read(FIELD.scenario()), TypeError, "must be a Schedule"),
        (
            lambda: to_dbm(np.broadcast_to(1.0, (30_000, 30_000))),
            ValueError,
            "watts must have at most 10,000,000",
        ),
        (
            lambda: path_loss_db(np.ones((30_000, 1)), np.full(30_000, 1e9)),
            ValueError,
            "distance and frequency must give at most 10,000,000",
        ),
        (lambda: FIELD.replay([0] * 9, [0] * 10, P2110B), ValueError, "source must have 10"),
        (lambda: FIELD.replay([0] * 10, [-1] * 10, P2110B), ValueError, r"relay\[0\]"),
        (lambda: FIELD.replay([0] * 10, [0] * 10, 0.5), TypeError, "harvester"),
        (lambda: path_loss_db(0, 915e6), ValueError, "distance"),
        (lambda: path_loss_db(1, 0), ValueError, "frequency"),
        (lambda: path_loss_db(1, 915e6, -2), ValueError, "exponent"),
        (lambda: to_dbm(-1), ValueError, "watts"),
        (lambda: to_dbm([1, -1]), ValueError, "watts .* got -1"),
        (lambda: to_dbm("1"), TypeError, "watts"),
        (lambda: to_dbm({1: 2}), TypeError, "watts"),
        (lambda: to_dbm([[1], [1, 2]]), TypeError, "watts"),
        (lambda: to_watts([True]), TypeError, "dbm"),
        (lambda: path_loss_db([1, 2], [1e9] * 3), ValueError, r"distance \(2,\), frequency \(3,"),
        (lambda: FIELD.read(solve_variant(BENCH.scenario())), ValueError, "another scenario"),
        (lambda: to_watts(math.nan), ValueError, "dbm"),
        (lambda: P2110B.output(-10), ValueError, "watts"),
    ],
)
def test_a_bad_argument_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_numpy_scalars_become_plain_numbers():
    link = FIELD.replace(phases=np.int64(10), distance1=np.float32(1))
    assert link == FIELD and type(link.distance1) is float and type(link.phases) is int


@pytest.mark.parametrize("f", [to_dbm, to_watts, P2110B.output, lambda d: path_loss_db(d, 3e11)])
def test_arrays_in_arrays_out(f):
    table = [[0.001, 2.0, 3.0], [4.0, 0.005, 6.0]]
    expected = [[f(x) for x in row] for row in table]
    assert type(expected[0][0]) is type(f(np.array(2.0))) is float
    for values in table, np.array(table), pd.DataFrame(table), iter(table):
        assert f(values).tolist() == expected
    assert f(pd.Series(table[0], index=[2, 1, 0])).tolist() == expected[0]
    assert f([]).shape == (0,)


def test_arrays_broadcast_and_may_hold_silence():
    losses = path_loss_db([[10], [100]], 915e6, [2, 3]) - path_loss_db(1, 915e6)
    assert losses.ravel() == close([20, 30, 40, 60])
    assert to_watts(to_dbm(np.float32([0, 1]))).tolist() == [0, 1]


def test_a_variant_is_read_with_its_own_gains():
    s = BENCH.scenario()
    assert BENCH.read(solve_variant(s)).snr == close(BENCH.read(solve(s)).snr, 1e-4)
    fades = np.linspace(0.5, 2, 10)
    plan = solve_variant(s, gamma1=s.gamma1 * fades, beta=s.beta * fades)
    report = BENCH.read(plan)
    assert report.bits == plan.throughput and report.snr == tuple(plan.snr)
    assert report.incident_watts == close(BENCH.gain1 * fades * plan.relay / BENCH.slot)
    assert report.harvested_joules == close(s.beta * fades * plan.relay)
    deaf = BENCH.replace(efficiency=0)
    report = deaf.read(solve_variant(deaf.scenario()))
    assert report.incident_watts == close(deaf.gain1 * np.array(report.relay_watts))


def test_a_readout_prints_decibels():
    link = FIELD.replace(phases=1, source_energy=1e-5, relay_energy=1e-3)
    report = link.read(solve(link.scenario()))
    ratios = (
        1e3 * report.source_watts[0],
        100,
        100 * link.gain1,
        0.1 * link.gain2 / link.noise_power,
    )
    assert repr(report).splitlines()[-1].split() == ["1", *(f"{decibels(x):.1f}" for x in ratios)]


def test_a_long_readout_shows_its_two_ends():
    link = FIELD.replace(phases=1000)
    lines = repr(link.read(solve(link.scenario()))).splitlines()
    assert lines[0].endswith("bits in 20 s") and len(lines) == 15
    assert lines[-1].split()[0] == "1000"


def test_the_standard_library_is_enough():
    code = f"""
import sys
sys.modules["numpy"] = None
from ehlib import solve
from ehlib.radio import P2110B, LinkBudget
link = {BENCH!r}
plan = solve(link.scenario())
assert 0 < link.replay(*plan.powers(), P2110B).bits != link.read(plan).bits
"""
    subprocess.run([sys.executable, "-c", code], check=True)
