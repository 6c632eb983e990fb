"""How a model labels rows. Each method brings its own rule, which is saved with the model."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, spaced
from wearmap.errors import SettingError
from wearmap.features.plan import FeaturePlan
from wearmap.model.archive import Tagged
from wearmap.model.context import Context
from wearmap.model.projection import Projection
from wearmap.model.som import SelfOrganizingMap


@dataclass(frozen=True, eq=False)
class Points:
    """Rows at each stage of their way onto a map.

    Attributes:
        rows: (n_rows, n_features).
        projected: (n_rows, n_components).
        units: (n_rows,) the best unit of each.
    """

    rows: Floats
    projected: Floats
    units: Ints

    @classmethod
    def of(cls, rows: Floats, projection: Projection, som: SelfOrganizingMap) -> Self:
        projected = projection.transform(rows)
        return cls(rows, projected, som.best_units(projected))


class Labeller(Tagged):
    """Gives each row a position: an index into the contexts of its model.

    A subclass is a frozen dataclass with a `tag`, under which it is saved.
    """

    def label(self, points: Points, lengths: Ints) -> tuple[Ints, Floats | None]:
        """Each row's position and, if the rule gives one, its probability."""
        raise NotImplementedError

    def follow(
        self, points: Points, belief: Floats | None
    ) -> tuple[Ints, Floats | None, Floats | None]:
        """As `label`, from the past alone, and the `belief` to pass on with the next rows."""
        return *self.label(points, np.array([len(points.rows)])), None

    def typical_points(self, position: int, own_units: Floats, n_points: int) -> Floats:
        """Projected points that stand for a context, given the codebook vectors of its units."""
        return own_units.take(spaced(len(own_units), n_points), axis=0)

    def fits(self, n_contexts: int, n_units: int, n_components: int) -> bool:
        """Whether its arrays have the shapes that such a model needs."""
        return True

    @property
    def edited(self) -> bool:
        """Whether a user has taught or corrected it, so that learning on would undo their work."""
        return False

    @property
    def cuts(self) -> range:
        """The numbers of contexts that `cut` can give. Empty where there is no tree."""
        return range(0)

    def cut(
        self, n_contexts: int | None, plan: FeaturePlan, projection: Projection
    ) -> tuple["Partition", Floats]:
        """Another cut of the tree, and how many rows each present context shares with each new."""
        raise SettingError(
            "This model has no tree of contexts to cut. "
            "Fit one with wearmap discover --method temporal."
        )


@dataclass(frozen=True, eq=False)
class Partition:
    """The contexts that a method has found on a map: the fields of `ContextMap` that it decides."""

    contexts: tuple[Context, ...]
    labeller: Labeller
    unit_contexts: Ints
    counts: Floats
    transient: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
