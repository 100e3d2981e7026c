"""The tabulated rules are the ones that their comments name, and pouring finds the level."""

import math

import numpy as np
import pytest

from ehlib._numerics import geometric


def test_the_nodes_are_gauss_legendre():
    nodes, weights = np.polynomial.legendre.leggauss(8)
    expected = np.column_stack([(1 + nodes) / 2, weights / 2])
    assert np.array(sorted(geometric._GAUSS)) == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("ends", [geometric._ENDS, geometric._SHORT_ENDS])
def test_the_end_weights_turn_the_integral_of_a_polynomial_into_its_sum(ends):
    for degree in range(2 * len(ends) + 1):  # one term, at 1/2, and the integral from 0 to 1
        total = 1 / (degree + 1)
        for i, weight in enumerate(ends):
            x = i + 0.5
            total += weight * ((1 - x) ** degree - (1 + x) ** degree + x**degree - (-x) ** degree)
        assert total == pytest.approx(0.5**degree, abs=1e-12)


@pytest.mark.parametrize("energy", [0.5, 5, 9, 17, 30, 100])
@pytest.mark.parametrize("free", [1, 3])
def test_pouring_spends_the_energy(energy, free):
    full, level = geometric.fill(1, math.log(2), 4, energy, free)
    ceilings = [1, 2, 4, 8]
    assert full == sum(c < level * (1 - 1e-12) for c in ceilings)
    assert sum(min(c, level) for c in ceilings) + free * level == pytest.approx(energy)
