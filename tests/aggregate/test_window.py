"""The pieces of the engine's grids, each against a closed form."""

import numpy as np
import pytest

import lossmodels_edu as lm
from lossmodels_edu.aggregate.window import Window, interpolate, join_cells


def exponential_moments(step, cells):
    """The integrals of u**j exp(-step (k + u)) over u from 0 to 1, for j = 0, 1, 2."""
    m0 = -np.expm1(-step) / step
    m1 = (m0 - np.exp(-step)) / step
    m2 = (2 * m1 - np.exp(-step)) / step
    return np.outer([m0, m1, m2], np.exp(-step * np.arange(cells)))


def test_cell_moments_match_the_closed_form():
    X = lm.Exponential(1)
    found = Window(0.3, 0, 64).cell_moments(X._total_sf, X._mesh, 40)
    np.testing.assert_allclose(found, exponential_moments(0.3, 40), rtol=1e-11)


def test_joined_cells_are_those_of_a_step_twice_as_long():
    joined = join_cells(exponential_moments(0.3, 40))
    np.testing.assert_allclose(joined, exponential_moments(0.6, 20), rtol=1e-12)


def test_an_odd_last_cell_is_joined_to_an_empty_one():
    level = np.outer([1, 1 / 2, 1 / 3], np.ones(3))  # sf is 1 over three cells, then 0
    expected = [[1, 1 / 2], [1 / 2, 1 / 8], [1 / 3, 1 / 24]]
    np.testing.assert_allclose(join_cells(level), expected)


@pytest.mark.parametrize("shape", [(7,), (3, 5)])
def test_each_curve_is_interpolated_exactly_if_it_is_a_cubic(shape):
    rng = np.random.default_rng(1)
    cubics = [np.polynomial.Polynomial(rng.normal(size=4)) for _ in range(3)]
    sizes = [9, 14, 30]
    curves = [cubic(np.arange(size)) for cubic, size in zip(cubics, sizes, strict=True)]
    position = rng.uniform(-3, 33, (3, *shape))
    found = interpolate(curves, position)
    for cubic, size, at, values in zip(cubics, sizes, position, found, strict=True):
        np.testing.assert_allclose(values, cubic(np.clip(at, 1, size - 3)), atol=1e-9)
