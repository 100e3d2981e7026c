"""What a Scenario accepts, and what it says when it refuses."""

import dataclasses
import doctest
import importlib
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from ehlib import Scenario, solve

BASE = Scenario(6, 0.1, 1.0, 2.0, 1.0, 0.4)
FIELDS = [field.name for field in dataclasses.fields(Scenario)]


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("value", [math.nan, math.inf, -1, 1e60, 10**400])
def test_numbers_out_of_range(name, value):
    with pytest.raises(ValueError, match=rf"^{name} must be a .*number from .* got \S+"):
        BASE.replace(**{name: value})


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize(
    "value", ["1", bytearray(b"1"), None, True, 1j, [1], np.ones(1), np.str_("1")]
)
def test_values_that_are_not_numbers(name, value):
    with pytest.raises(TypeError, match=rf"^{name} must be a .*number from .* got .*"):
        BASE.replace(**{name: value})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"phases": 2.5}, "phases must be a whole number from 1 to 10,000,000, got 2.5"),
        ({"phases": 0}, "phases must be a whole number from 1 to 10,000,000, got 0"),
        ({"phases": 10**7 + 1}, "to 10,000,000, got 10000001"),
        ({"beta": 1.5}, "beta must be a number from 0 to 1, got 1.5"),
        ({"gamma1": 0}, "gamma1 must be .* got 0.0$"),
        ({"gamma2": 0}, "gamma2 must be .* got 0.0$"),
        ({"bandwidth": 0}, "bandwidth must be .* got 0.0$"),
        ({"gamma_direct": 2}, r"gamma_direct must be below gamma1 \(2.0\), got 2.0"),
        ({"gamma1": -3}, "got -3.0; gains are linear, not dB"),
        ({"gamma2": -3}, "got -3.0; gains are linear, not dB"),
        ({"gamma_direct": -3}, "got -3.0; gains are linear, not dB"),
    ],
)
def test_messages(change, message):
    with pytest.raises(ValueError, match=message):
        BASE.replace(**change)


def test_other_kinds_of_number_become_plain_ones():
    s = Scenario(np.int8(6), Fraction(1, 10), np.float32(1), np.array(2), 1, np.float64(0.4), -0.0)
    assert repr(s) == repr(BASE)
    assert {s} == {BASE, BASE.replace(phases=6.0)}


def test_a_misspelt_field():
    with pytest.raises(TypeError, match="'gama1' is not a field; choose from phases, "):
        BASE.replace(gama1=3)


def test_a_scenario_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        BASE.beta = 0.5


def test_derived_ratios():
    s = Scenario(6, 0.1, 1, 3, 2, 0.5, 1)
    assert (s.gamma, s.gamma_star, s.loop_gain) == (1.5, 1.0, 0.75)


def test_the_most_phases():
    best = solve(BASE.replace(phases=10**7, source_energy=1))
    assert best.throughput == pytest.approx(1e7 * math.log1p(1e-7) / math.log(4), rel=1e-12)


def test_the_mathematics_needs_the_standard_library_alone():
    program = """
import sys
from ehlib import *
for direct in 0, 1:
    s = Scenario(6, 0.1, 1, 2, 1, 0.4, direct)
    for policy in solve, paper_opt, greedy, equal:
        assert certify(s, *policy(s).powers()).feasible and repr(policy(s))
    assert source_only(s).throughput > 0
print(sorted({"numpy", "sympy", "matplotlib", "tqdm", "scipy", "cvxpy"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b"[]"


@pytest.mark.parametrize(
    "module",
    [
        "_fast.clipped",
        "_fast.direct",
        "_fast.solver",
        "_numerics.geometric",
        "_numerics.roots",
        "_policies.grid",
        "_policies.rule",
    ],
)
def test_docstring_examples(module):
    results = doctest.testmod(importlib.import_module(f"ehlib.{module}"))
    assert results.attempted and not results.failed
