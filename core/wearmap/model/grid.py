"""The hexagonal lattice of the map."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearmap.arrays import Bools, Floats, Ints

ROW_HEIGHT = 0.75**0.5


@dataclass(frozen=True)
class HexGrid:
    """Units are numbered row by row. Odd rows are shifted right by half a unit."""

    columns: int = 20
    rows: int = 23

    @property
    def n_units(self) -> int:
        return self.columns * self.rows

    @cached_property
    def positions(self) -> Floats:
        """(n_units, 2) the x and y of each unit. Neighbours are 1 apart."""
        row, column = np.divmod(np.arange(self.n_units), self.columns)
        return np.column_stack([column + 0.5 * (row % 2), row * ROW_HEIGHT])

    @cached_property
    def neighbour_pairs(self) -> Ints:
        """(n_pairs, 2) each pair of neighbours once, the lower unit first."""
        units = np.arange(self.n_units)
        offsets = {1, self.columns - 1, self.columns, self.columns + 1}
        pairs = np.concatenate([np.column_stack([units, units + each]) for each in sorted(offsets)])
        pairs = pairs[pairs[:, 1] < self.n_units]
        return pairs[self.are_neighbours(pairs[:, 0], pairs[:, 1])]

    def are_neighbours(self, first: Ints, second: Ints) -> Bools:
        """Whether each unit of `first` touches its counterpart in `second`."""
        offset = self.positions[first] - self.positions[second]
        return np.isclose(np.hypot(offset[..., 0], offset[..., 1]), 1)

    def borders(self, unit_labels: Ints) -> Floats:
        """(n_borders, 2, 2) the ends of each hexagon side that parts differently labelled units."""
        pairs = self.neighbour_pairs
        ends = self.positions[pairs[unit_labels[pairs[:, 0]] != unit_labels[pairs[:, 1]]]]
        across = ends[:, 1] - ends[:, 0]
        half_side = across[:, ::-1] * [1, -1] / (2 * 3**0.5)
        return np.stack([ends.mean(axis=1) - half_side, ends.mean(axis=1) + half_side], axis=1)

    def deepest_unit(self, region: Bools) -> int:
        """The unit that lies deepest within a region, where its number can be written."""
        depth = self.smooth(region[:, None].astype(np.float64), radius=1.5)[:, 0]
        return int(np.argmax(depth * region))

    def smooth(self, values: Floats, radius: float) -> Floats:
        """Sum (n_units, n) values around each unit, with the weight exp(-d^2 / 2 radius^2).

        The Gaussian factors into one along x and one along y, so no units x units table is needed.
        """
        row, column = np.arange(self.rows), np.arange(self.columns)
        x = np.concatenate([column, column + 0.5])
        along_x = np.exp(-((x[:, None] - x) ** 2) / (2 * radius**2))
        along_y = np.exp(-((ROW_HEIGHT * (row[:, None] - row)) ** 2) / (2 * radius**2))

        by_row = values.reshape(self.rows, self.columns, -1)
        spread = np.empty((self.rows, 2 * self.columns, values.shape[1]))
        spread[0::2] = along_x[:, : self.columns] @ by_row[0::2]
        spread[1::2] = along_x[:, self.columns :] @ by_row[1::2]
        summed = (along_y @ spread.reshape(self.rows, -1)).reshape(self.rows, 2, self.columns, -1)
        smoothed: Floats = summed[row, row % 2].reshape(values.shape)
        return smoothed


def hexagons(centres: Floats, width: float = 1.0) -> Floats:
    """(n, 6, 2) the corners of hexagons that tile when their centres are `width` apart."""
    angles = np.pi / 6 + np.arange(6) * np.pi / 3
    corners: Floats = np.column_stack([np.cos(angles), np.sin(angles)]) * (width / 3**0.5)
    return centres[:, None] + corners
