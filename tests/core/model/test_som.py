import numpy as np
import pytest
from minisom import MiniSom
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from wearmap.model.grid import HexGrid
from wearmap.model.nearest import nearest
from wearmap.model.som import (
    SelfOrganizingMap,
    batch_epoch,
    linear_codebook,
    minisom_order,
    radius_schedule,
    train_map,
    train_map_with_minisom,
)


def cloud(n_rows, n_dimensions, seed=0):
    spreads = np.linspace(3, 0.5, n_dimensions)
    return (np.random.default_rng(seed).normal(size=(n_rows, n_dimensions)) * spreads).astype("f4")


@pytest.mark.parametrize("n_dimensions", [1, 2, 5, 6, 13])
@pytest.mark.parametrize("n_rows", [0, 1, 257, 9000])
def test_the_nearest_and_the_second_nearest_vector_are_found(n_rows, n_dimensions):
    rows, vectors = cloud(n_rows, n_dimensions), cloud(460, n_dimensions, seed=1)
    distances = cdist(rows, vectors, "sqeuclidean")
    best = nearest(rows, vectors)
    second = nearest(rows, vectors, other_than=best)
    found = np.take_along_axis(distances, np.column_stack([best, second]), axis=1)
    assert_allclose(found, np.sort(distances, axis=1)[:, :2], atol=1e-4)
    assert (best != second).all()


def test_a_batch_epoch_equals_a_naive_loop():
    grid, rows, codebook = HexGrid(4, 5), cloud(300, 3), cloud(20, 3, seed=1)
    totals, weights = np.zeros((20, 3)), np.zeros((20, 1))
    for row in rows:
        best = np.argmin(np.linalg.norm(codebook - row, axis=1))
        for unit in range(20):
            apart = np.linalg.norm(grid.positions[unit] - grid.positions[best])
            weight = np.exp(-(apart**2) / (2 * 1.5**2))
            totals[unit] += weight * row
            weights[unit] += weight
    assert_allclose(batch_epoch(rows, codebook, grid, 1.5), totals / weights, atol=1e-5)


def test_best_units_and_quantization_error_agree_with_minisom():
    rows = cloud(500, 5)
    som = train_map(rows, HexGrid(6, 7))
    oracle = MiniSom(7, 6, 5)
    oracle.get_weights()[:] = som.codebook.reshape(7, 6, 5)
    winners = [np.ravel_multi_index(oracle.winner(row), (7, 6)) for row in rows]
    assert som.best_units(rows).tolist() == winners
    assert som.quantization_error(rows) == pytest.approx(oracle.quantization_error(rows), rel=1e-5)


def test_the_topographic_error_counts_rows_whose_two_best_units_are_apart():
    # On a 2x2 map, only units 0 and 3 do not touch.
    som = SelfOrganizingMap(HexGrid(2, 2), np.array([[0.0], [10], [20], [1]]))
    assert som.topographic_error(np.array([[0.4], [14], [9], [19]])) == 0.25


def test_the_first_sheet_spans_a_standard_deviation_along_two_axes():
    codebook = linear_codebook(cloud(20_000, 3), HexGrid()).reshape(23, 20, 3)
    assert_allclose(codebook.max(axis=(0, 1)), [3, 1.75, 0], atol=0.08)
    assert np.ptp(codebook[:, 0, 0]) > 5.8  # The first axis runs along the 23 rows.


def test_the_schedule_is_long_enough_for_the_error_to_settle():
    rows, grid = cloud(5000, 5), HexGrid()
    radii = radius_schedule(len(rows), grid)
    assert (radii[0], radii[-1]) == (3, 1)
    longer = train_map(rows, grid, np.append(radii, [1] * 30))
    assert train_map(rows, grid).quantization_error(rows) < 1.02 * longer.quantization_error(rows)


@pytest.mark.parametrize("shape", [(5, 5), (5, 6), (6, 5), (6, 6)])
def test_minisoms_units_lie_as_ours_do(shape):
    grid = HexGrid(*shape)
    x, y = MiniSom(*shape, 1, topology="hexagonal").get_euclidean_coordinates()
    theirs, ours = (
        np.column_stack([x.ravel(), y.ravel()]),
        grid.positions[minisom_order(grid).ravel()],
    )
    assert_allclose(cdist(theirs, theirs), cdist(ours, ours), atol=0.01)


def test_minisom_trains_a_map_about_as_good_as_ours():
    rows, grid = cloud(300, 2), HexGrid(5, 6)
    theirs, ours = train_map_with_minisom(rows, grid), train_map(rows, grid)
    assert theirs.quantization_error(rows) == pytest.approx(ours.quantization_error(rows), rel=0.2)
    assert not np.allclose(theirs.codebook, ours.codebook)
