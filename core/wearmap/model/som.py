"""The self-organizing map, trained in batch as SOM Toolbox 2.0 does by default (section 3.2)."""

import math
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints, blocks
from wearmap.model.grid import HexGrid
from wearmap.model.nearest import as_points, nearest, sum_by_label
from wearmap.progress import Progress, silent

FIRST_RADIUS, LAST_RADIUS = 3.0, 1.0

_LEAST_ROUGH_EPOCHS, _LEAST_FINE_EPOCHS = 5, 15
_ROWS_PER_BLOCK = 100_000


@dataclass(frozen=True, eq=False)
class SelfOrganizingMap:
    """A trained map. `codebook` is (n_units, n_components), in the order of the grid's units."""

    grid: HexGrid
    codebook: Floats

    def best_units(self, rows: Floats) -> Ints:
        """The unit nearest to each projected row."""
        return nearest(rows, self.codebook)

    def distances(self, rows: Floats, units: Ints) -> Floats:
        """How far each row lies from its unit."""
        distance = np.empty(len(rows), dtype=np.float32)
        for block in blocks(len(rows), _ROWS_PER_BLOCK):
            distance[block] = np.linalg.norm(rows[block] - self.codebook[units[block]], axis=1)
        return distance

    def quantization_error(self, rows: Floats) -> float:
        """The mean distance from a row to its best unit."""
        return float(self.distances(rows, self.best_units(rows)).mean(dtype=np.float64))

    def topographic_error(self, rows: Floats) -> float:
        """The share of rows whose two best units are not neighbours."""
        apart = 0
        for block in blocks(len(rows), _ROWS_PER_BLOCK):
            best = self.best_units(rows[block])
            second = nearest(rows[block], self.codebook, other_than=best)
            apart += int(np.sum(~self.grid.are_neighbours(best, second)))
        return apart / len(rows)

    def component_planes(self) -> Floats:
        """(n_components, rows, columns) each coordinate of the codebook, laid out on the grid."""
        return self.codebook.T.reshape(-1, self.grid.rows, self.grid.columns)


def train_map(
    rows: Floats, grid: HexGrid, radii: Floats | None = None, progress: Progress = silent
) -> SelfOrganizingMap:
    """Train on projected rows, for one epoch at each of `radii` (by default `radius_schedule`)."""
    rows = as_points(rows)
    radii = radius_schedule(len(rows), grid) if radii is None else radii
    codebook = linear_codebook(rows, grid)
    for epoch, radius in enumerate(radii):
        progress("Training the map", epoch / len(radii))
        codebook = batch_epoch(rows, codebook, grid, radius)
    return SelfOrganizingMap(grid, codebook)


def train_map_with_minisom(
    rows: Floats,
    grid: HexGrid,
    n_epochs: int = _LEAST_ROUGH_EPOCHS + _LEAST_FINE_EPOCHS,
    progress: Progress = silent,
) -> SelfOrganizingMap:
    """Train with MiniSom's batch algorithm, from the same start and over the same radii."""
    from minisom import MiniSom

    progress("Training the map with MiniSom", 0.0)
    som = MiniSom(
        grid.columns,
        grid.rows,
        rows.shape[1],
        sigma=min(FIRST_RADIUS, grid.columns, grid.rows),
        learning_rate=1.0,
        topology="hexagonal",
        sigma_decay_function="linear_decay_to_one",
    )
    order = minisom_order(grid)
    som.get_weights()[:] = linear_codebook(rows, grid)[order]
    som.train_batch_offline(rows.astype(np.float64), n_epochs)
    codebook = np.empty((grid.n_units, rows.shape[1]), dtype=np.float32)
    codebook[order] = som.get_weights()
    return SelfOrganizingMap(grid, codebook)


def minisom_order(grid: HexGrid) -> Ints:
    """(columns, rows) the unit of `grid` at each of MiniSom's places.

    MiniSom shifts every other row, counting from the last, to the left. With an even number of
    rows, that is this grid mirrored.
    """
    order = np.arange(grid.n_units).reshape(grid.rows, grid.columns).T
    return order if grid.rows % 2 else order[::-1]


def radius_schedule(n_rows: int, grid: HexGrid) -> Floats:
    """A rough phase that narrows the radius from 3 to 1, then a fine phase at 1.

    The toolbox's lengths shrink to 1 + 2 epochs on a day of data, too few for the error to
    settle, hence the floors.
    """
    units_per_row = min(grid.n_units / n_rows, 2.0)
    rough = max(_LEAST_ROUGH_EPOCHS, math.ceil(10 * units_per_row))
    fine = max(_LEAST_FINE_EPOCHS, math.ceil(40 * units_per_row))
    return np.append(np.linspace(FIRST_RADIUS, LAST_RADIUS, rough), [LAST_RADIUS] * fine)


def linear_codebook(rows: Floats, grid: HexGrid) -> Floats:
    """A flat sheet over the rows' first two principal axes, the first along the longer side."""
    spaced = rows[:: 1 + len(rows) // _ROWS_PER_BLOCK].astype(np.float64)
    mean = spaced.mean(axis=0)
    variances, axes = np.linalg.eigh((spaced - mean).T @ (spaced - mean) / len(spaced))
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(len(axes))])
    spans = (axes * np.sqrt(variances.clip(min=0))).T[::-1][:2]

    sheet = 2 * grid.positions / grid.positions.max(axis=0) - 1
    sheet = sheet[:, ::-1] if grid.rows > grid.columns else sheet
    return as_points(mean + sheet[:, : len(spans)] @ spans)


def batch_epoch(rows: Floats, codebook: Floats, grid: HexGrid, radius: float) -> Floats:
    """Move each unit to the mean of all rows, weighted by how near their best units are to it."""
    sums = sum_by_label(as_points(rows), nearest(rows, codebook), grid.n_units)
    smoothed = grid.smooth(sums, radius)
    totals, weights = smoothed[:, :-1], smoothed[:, -1:]
    moved = np.divide(totals, weights, out=codebook.astype(np.float64), where=weights > 1e-300)
    return as_points(moved)
