"""Sweeps over grids of scenarios."""

from functools import partial

import numpy as np
import pytest
import tqdm

from ehlib import Scenario, clipped_schedule, greedy, solve, sweep
from ehlib._model import progress as bars
from ehlib.variants import solve_variant
from tests.ehlib.radio.test_radio import BENCH

S = Scenario(6, 0.1, 1, 2, 1, 0.4)


def test_axes_come_in_the_order_given():
    betas = np.linspace(0, 1, 4)
    expected = [[greedy(S.replace(beta=b, phases=n)).throughput for n in (1, 5)] for b in betas]
    assert sweep(greedy, S, beta=betas, phases=[1, 5]).tolist() == expected


def test_paired_fields_share_the_axis_of_the_first():
    near, energies = np.array([1, 2, 3]), [1e-6, 1e-3]
    axes = {"distance1": near, "source_energy": energies, "distance2": 9 - near}
    links = [BENCH.replace(distance1=metres, distance2=9 - metres) for metres in near]
    expected = [
        [solve(link.replace(source_energy=joules).scenario()).throughput for joules in energies]
        for link in links
    ]
    assert sweep(solve, BENCH, paired=["distance2", "distance1"], **axes).tolist() == expected


def test_paired_gains_are_checked_in_their_pairs():
    gains = {"gamma1": [1, 4], "gamma_direct": [0.5, 2]}
    found = sweep(solve, S, paired=list(gains), **gains)
    assert found[1] == solve(S.replace(gamma1=4, gamma_direct=2)).throughput


def test_other_values():
    regimes, relay = sweep(solve, S, value=("regime", "relay"), source_energy=[0.1, 5])
    assert regimes.tolist() == ["tail", "equal"]
    assert relay.shape == (2, 6) and relay[1] == pytest.approx(1 / 6)
    assert sweep(solve, S, value=("level",), source_energy=[5])[0] == pytest.approx([1 / 6])


def test_round_off_in_an_axis():
    assert (
        sweep(solve, S, phases=np.geomspace(1, 256, 9))[3] == solve(S.replace(phases=8)).throughput
    )


def test_the_policys_own_arguments_vary_too():
    found = sweep(solve_variant, S, capacity=[0.1, None], phases=[2, 6])
    assert found[0, 1] == solve_variant(S, capacity=0.1).throughput < found[1, 1]
    assert found[1, 0] == solve_variant(S.replace(phases=2)).throughput
    found = sweep(lambda s, **changes: solve_variant(s, **changes), S, arrivals=np.eye(6))
    assert found[5] == solve_variant(S, arrivals=[0] * 5 + [1]).throughput < found[0]
    found = sweep(clipped_schedule, S, supplement=[0.1], level=[0.2])
    assert found == clipped_schedule(S, 0.1, 0.2).throughput


def test_a_link_budget_gives_the_fields():
    found = sweep(solve_variant, BENCH, distance1=[1, 2], capacity=[1e-6])
    far = BENCH.replace(distance1=2).scenario()
    assert found[0, 0] > found[1, 0] == solve_variant(far, capacity=1e-6).throughput
    with pytest.raises(ValueError, match="distance1 must be at least one wavelength"):
        sweep(solve, BENCH, distance1=[0.1])
    with pytest.raises(TypeError, match="'beta' is not a field; choose from .*distance1"):
        sweep(solve, BENCH, beta=[0.1])


@pytest.mark.parametrize("thing", [solve(S), {"phases": 6}, None])
def test_anything_else_is_not_a_scenario(thing):
    with pytest.raises(TypeError, match="scenario must be a Scenario"):
        sweep(solve, thing, phases=[1])


def test_too_many_points_are_refused_at_once():
    values = np.linspace(0.1, 1, 10_000)
    with pytest.raises(ValueError, match="most 100,000,000 .* 1,000,000,000,000.* not paired"):
        sweep(pytest.fail, S, beta=values, gamma1=values, gamma2=values)


def test_no_axis_and_an_empty_one():
    assert sweep(solve, S) == solve(S).throughput
    assert sweep(solve, S, beta=[], phases=[1, 2]).shape == (0, 2)


@pytest.mark.parametrize(
    ("axes", "error", "message"),
    [
        ({"gain": [1]}, TypeError, "'gain' is not a field; choose from phases, "),
        ({"beta": 0.5}, TypeError, "beta must be a sequence of numbers"),
        ({"beta": {0.1, 0.2}}, TypeError, "beta must be a sequence of numbers"),
        ({"beta": np.array(0.5)}, TypeError, "beta must be a sequence of numbers"),
        ({"beta": [0], "paired": ["beta", "phases"]}, ValueError, "paired must list some of"),
        ({"beta": [0], "paired": True}, ValueError, r"the fields \['beta'\], got True"),
        ({"beta": [0], "phases": [1, 2], "paired": ["beta", "phases"]}, ValueError, "equally many"),
        (
            {"gamma1": [1], "gamma_direct": [1], "paired": ["gamma1", "gamma_direct"]},
            ValueError,
            "must be below gamma1",
        ),
        ({"value": None}, TypeError, "value must be an attribute's name"),
        ({"beta": [0.5, 2]}, ValueError, "beta must be a number from 0 to 1, got 2.0"),
        ({"gamma1": [3, 1], "gamma_direct": [0, 1.5]}, ValueError, "must be below gamma1"),
    ],
)
def test_bad_axes_fail_before_any_work(axes, error, message):
    with pytest.raises(error, match=message):
        sweep(pytest.fail, S, **axes)


@pytest.mark.parametrize("name", ["thruput", "modes"])
def test_a_value_that_the_result_does_not_hold(name):
    with pytest.raises(ValueError, match=f"Optimum has none called '{name}'"):
        sweep(solve, S, value=name, phases=[1])


def test_arrays_of_different_lengths():
    with pytest.raises(ValueError, match="'relay' changes its length"):
        sweep(solve, S, value="relay", phases=[1, 2])


@pytest.mark.parametrize(
    ("quiet", "progress", "shown"), [(0, True, True), (0, False, False), (600, True, False)]
)
def test_only_a_long_sweep_shows_a_bar(quiet, progress, shown, monkeypatch, capsys):
    monkeypatch.setattr(tqdm, "tqdm", partial(tqdm.tqdm, disable=False))  # despite TQDM_DISABLE
    monkeypatch.setattr(bars, "_QUIET_SECONDS", quiet)
    sweep(solve, S, progress=progress, phases=[1, 2, 3])
    assert ("/3" in capsys.readouterr().err) == shown
