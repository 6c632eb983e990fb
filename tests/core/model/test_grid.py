import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from wearmap.model.grid import HexGrid
from wearmap.model.som import SelfOrganizingMap
from wearmap.model.umatrix import u_matrix

SHAPES = [(2, 2), (3, 3), (4, 3), (3, 4), (4, 4), (20, 23)]


def neighbours(grid, unit):
    return sorted({int(a + b - unit) for a, b in grid.neighbour_pairs if unit in (a, b)})


def test_neighbours_of_an_odd_row_lie_to_the_right_and_of_an_even_row_to_the_left():
    grid = HexGrid(4, 4)
    assert neighbours(grid, 5) == [1, 2, 4, 6, 9, 10]
    assert neighbours(grid, 9) == [4, 5, 8, 10, 12, 13]
    assert neighbours(grid, 0) == [1, 4]
    assert neighbours(grid, 7) == [3, 6, 11]


@pytest.mark.parametrize("shape", SHAPES)
def test_neighbours_are_the_units_one_apart(shape):
    grid = HexGrid(*shape)
    touching = np.argwhere(np.triu(np.isclose(cdist(grid.positions, grid.positions), 1)))
    assert sorted(grid.neighbour_pairs.tolist()) == touching.tolist()
    columns, rows = shape
    assert len(touching) == rows * (columns - 1) + (rows - 1) * (2 * columns - 1)


@pytest.mark.parametrize("shape", SHAPES)
def test_smoothing_weighs_units_by_a_gaussian_of_their_distance(shape):
    grid = HexGrid(*shape)
    values = np.random.default_rng(0).random((grid.n_units, 3))
    weights = np.exp(-cdist(grid.positions, grid.positions, "sqeuclidean") / (2 * 1.7**2))
    assert_allclose(grid.smooth(values, 1.7), weights @ values)


def test_the_u_matrix_holds_distances_between_units_and_their_medians_on_them():
    som = SelfOrganizingMap(HexGrid(2, 2), np.array([[0.0], [1], [4], [10]]))
    assert u_matrix(som).values.tolist() == [[2.5, 1, 3], [4, 3, 9], [4, 6, 7.5]]


@pytest.mark.parametrize("shape", SHAPES)
def test_every_cell_of_the_u_matrix_is_filled(shape):
    grid = HexGrid(*shape)
    cells = u_matrix(SelfOrganizingMap(grid, grid.positions))
    assert cells.values.shape == (2 * grid.rows - 1, 2 * grid.columns - 1)
    assert_allclose(cells.values, 1)
