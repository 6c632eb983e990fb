"""The paper's baseline: a map that is learnt without labels, with its units named from a few."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.model.grid import HexGrid
from wearmap.model.nearest import nearest
from wearmap.model.projection import Projection, fit_projection
from wearmap.model.som import SelfOrganizingMap, train_map
from wearmap.settings import ModelSettings


@dataclass(frozen=True, eq=False)
class UnitMap:
    """Steps 2 and 3 of the method, without the clusters."""

    projection: Projection
    som: SelfOrganizingMap

    @classmethod
    def fit(cls, rows: Floats, n_components: int) -> Self:
        projection = fit_projection(rows, n_components)
        grid = HexGrid(*ModelSettings().map_shape)
        return cls(projection, train_map(projection.transform(rows), grid))

    def units(self, rows: Floats) -> Ints:
        return self.som.best_units(self.projection.transform(rows))


def name_units(codebook: Floats, units: Ints, labels: Ints) -> Ints:
    """(n_units,) the commonest of the labels on each unit, or on the nearest that has any."""
    votes = np.zeros((len(codebook), labels.max() + 1))
    np.add.at(votes, (units, labels), 1)
    voted = np.flatnonzero(votes.any(axis=1))
    names: Ints = votes[voted].argmax(axis=1)[nearest(codebook, codebook[voted])]
    names[voted] = votes[voted].argmax(axis=1)  # Units can coincide.
    return names
