"""Every function that takes a sequence reads its values, or refuses it by name."""

import array
import collections
import itertools

import numpy as np
import pandas as pd
import pytest

from ehlib import Scenario, certify, clipped_schedule, dual_bound, solve, sweep, water_fill
from ehlib._model import checks
from ehlib.radio import P2110B, Harvester
from ehlib.variants import solve_variant
from tests.ehlib.radio.test_radio import BENCH

S = Scenario(3, 0.1, 2, 2, 1, 0.5)
LINK = BENCH.replace(phases=3)
VALUES = [0.75, 0.25, 0.5]
TAKERS = {
    "water_fill": lambda x: water_fill(x, 0.5),
    "certify source": lambda x: certify(S, x, VALUES).throughput,
    "certify relay": lambda x: certify(S, [1, 0, 1], x).throughput,
    "certify multipliers": lambda x: certify(S, VALUES, VALUES, (x, 0.1)).upper_bound,
    "dual_bound": lambda x: dual_bound(S, (x, 0.1)),
    "sweep": lambda x: sweep(solve, S, beta=x).tolist(),
    "sweep a link": lambda x: sweep(solve, LINK, efficiency=x).tolist(),
    "replay source": lambda x: LINK.replace(source_energy=9).replay(x, VALUES, P2110B),
    "replay relay": lambda x: LINK.replace(relay_energy=9).replay(VALUES, x, P2110B),
    "gamma1": lambda x: solve_variant(S, gamma1=x).powers(),
    "arrivals": lambda x: solve_variant(S, arrivals=x).powers(),
}
ORDERED = [
    tuple,
    iter,
    np.array,
    collections.deque,
    lambda x: array.array("d", x),
    lambda x: np.array(x, np.float32),
    lambda x: dict(enumerate(x)).values(),
    lambda x: pd.Series(x, index=[2, 0, 1]),
    lambda x: pd.Series(x, index=["source", "relay", "shape"], dtype="Float64"),
    lambda x: pd.DataFrame([x]).iloc[0],
    pd.Index,
]
REFUSED = [
    (pd.DataFrame([VALUES]), r"DataFrame of shape \(1, 3\)"),
    (pd.DataFrame(VALUES), r"DataFrame of shape \(3, 1\)"),
    (np.array([VALUES]), r"ndarray of shape \(1, 3\)"),
    ([VALUES] * 3, r"got \[0.75"),
    (dict(enumerate(VALUES)), "must be a sequence"),
    (dict.fromkeys(VALUES).keys(), "must be a sequence"),
    (set(VALUES), "must be a sequence"),
    ("101", "must be a"),
    (b"\x01\x00\x01", "must be a"),
    (np.array([1, 0, 1], "m8[ns]"), "must be a sequence"),
    (np.array([True, False, True]), "got True"),
    (np.ma.array(VALUES, mask=[0, 1, 0]), "got None"),
    (pd.Series([0.5, None, 0.5], dtype="Float64"), "got (nan|<NA>)"),
    (solve(S), "must be a"),
]


@pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)
def test_ordered_values_are_read_by_position(take):
    expected = take(VALUES)
    assert expected != take(sorted(VALUES))
    for make in ORDERED:
        assert take(make(VALUES)) == expected, make(VALUES)


@pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)
def test_anything_else_is_refused(take, monkeypatch):
    for values, message in REFUSED:
        with pytest.raises((TypeError, ValueError), match=message):
            take(values)
    monkeypatch.setattr(checks, "LONGEST", 100)
    with pytest.raises(ValueError, match="at most 100 values"):
        take(itertools.repeat(0.5))


def test_a_schedule_is_not_its_powers():
    with pytest.raises(TypeError, match="a whole schedule; pass its .source or .relay"):
        certify(S, solve(S), VALUES)


def test_a_harvester_reads_a_table_by_rows():
    points = [(-5, 0.1), (0, 0.4), (5, 0.5)]
    for table in pd.DataFrame(points), np.array(points), dict(points).items(), iter(points):
        assert Harvester(table) == Harvester(points)


def test_round_off_at_a_limit_or_a_whole_number_is_accepted():
    assert S.replace(beta=1 + 2e-16).beta == 1 and S.replace(beta=0.3 - 0.1 - 0.2).beta == 0
    assert [S.replace(phases=n).phases for n in (1 - 1e-16, 8 - 1e-15, 8 + 2e-15)] == [1, 8, 8]
    small = S.replace(relay_energy=0.3)
    assert clipped_schedule(small, 0.1 + 0.2, 1).supplement == 0.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: S.replace(phases=8 - 1e-10), "got 7.9999999999$"),
        (lambda: S.replace(beta=1 + 1e-10), "to 1, got 1.0000000001$"),
        (lambda: S.replace(source_energy=-1e-20), "got -1e-20$"),
        (lambda: clipped_schedule(S.replace(relay_energy=0.9999999), 1, 1), "0.9999999, got 1.0$"),
        (lambda: LINK.replace(frequency=9e8, distance1=0.3331), "0.3331 m.* is 0.333103 m$"),
        (lambda: LINK.replace(distance_direct=9.0000001), "to 9 m.* got 9.0000001 m$"),
        (lambda: LINK.replace(bandwidth=1830000001), "got 1830000001 Hz$"),
        (lambda: LINK.replace(source_gain_dbi=28.68), "got -0.00379 dB"),
        (lambda: Harvester([(1.0000002, 0), (1.0000001, 0)]), "1.0000001 dBm follows 1.0000002"),
    ],
)
def test_no_message_rounds_away_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
