"""The U-matrix (section 3.3): ridges on it are the borders between clusters."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats
from wearmap.model.som import SelfOrganizingMap


@dataclass(frozen=True, eq=False)
class UMatrix:
    """A cell between each pair of neighbours holds their distance, and a unit the median of those.

    Attributes:
        values: (2 rows - 1, 2 columns - 1), so 45 x 39 for the paper's map.
        positions: The same shape by 2: each cell's x and y on the grid. Cells are 0.5 apart.
    """

    values: Floats
    positions: Floats


def u_matrix(som: SelfOrganizingMap) -> UMatrix:
    """Compute the U-matrix of a trained map."""
    grid = som.grid
    values = np.zeros((2 * grid.rows - 1, 2 * grid.columns - 1))
    positions = np.zeros((*values.shape, 2))
    row, column = np.divmod(np.arange(grid.n_units), grid.columns)
    first, second = grid.neighbour_pairs.T
    distances = np.linalg.norm(som.codebook[first] - som.codebook[second], axis=1)

    between = row[first] + row[second], column[first] + column[second]
    values[between] = distances
    positions[between] = (grid.positions[first] + grid.positions[second]) / 2

    owners = np.concatenate([first, second])
    order = np.argsort(owners, kind="stable")
    slots = np.arange(len(owners)) - np.searchsorted(owners[order], owners[order])
    around = np.full((grid.n_units, 6), np.nan)
    around[owners[order], slots] = np.tile(distances, 2)[order]
    values[2 * row, 2 * column] = np.nanmedian(around, axis=1)
    positions[2 * row, 2 * column] = grid.positions
    return UMatrix(values, positions)
