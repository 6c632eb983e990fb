"""What the rows show without any label: a space in which to compare them, and their states."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.methods.temporal import TemporalMethod
from wearmap.methods.temporal.constants import TimeScale
from wearmap.methods.temporal.densities import Densities, moments_by_state
from wearmap.methods.temporal.search import settle
from wearmap.model.fitting import MappedRows
from wearmap.model.projection import Projection
from wearmap.settings import ModelSettings

_REFITS = 3


@dataclass(frozen=True, eq=False)
class Structure:
    """The temporal method's view of the rows, whichever method found the contexts.

    It is worked out when first needed, and shared by all the results that edits derive from a fit.
    """

    mapped: MappedRows

    @cached_property
    def lengths(self) -> Ints:
        """The number of rows in each unbroken sequence."""
        return np.asarray(self.mapped.lengths, dtype=np.int64)

    @property
    def ordered(self) -> bool:
        """False for clips, where no row follows another."""
        return bool(self.lengths.max() > 1)

    @cached_property
    def span(self) -> float:
        """The number of rows that count as one observation."""
        return TimeScale.of(self.mapped.plan, len(self.mapped.rows)).span

    @cached_property
    def projection(self) -> Projection:
        """To components whose unit is the short-term change of the rows."""
        method = TemporalMethod(ModelSettings("temporal"))
        return method.project(self.mapped.rows, self.lengths, self.mapped.plan)

    @cached_property
    def projected(self) -> Floats:
        """(n_rows, n_components)."""
        return self.projection.transform(self.mapped.rows)

    @cached_property
    def states(self) -> Ints:
        """(n_rows,) the map's clusters, once smoothed in time. They are finer than contexts."""
        return settle(self.projected, self.lengths, self.mapped.clusters, 1 / self.span, _REFITS)[1]

    def runs(self, *values: Ints | Bools) -> tuple[Ints, Ints]:
        """The first row and the length of each run within a sequence in which no value changes."""
        firsts = np.cumsum(self.lengths)[:-1]
        for each in values:
            firsts = run_starts(each, firsts)
        return firsts, np.diff(firsts, append=len(values[0]))


@dataclass(frozen=True, eq=False)
class Clouds:
    """Groups of projected rows, each as its size, mean and covariance."""

    sizes: Floats
    means: Floats
    covariances: Floats

    @classmethod
    def of(cls, projected: Floats, groups: Ints, borrowed: float) -> "Clouds":
        """Every group must have a row. Each covariance also gets `borrowed` rows' worth of the
        average one, as a few rows say little about a shape."""
        moments = moments_by_state(projected, groups)
        sizes = moments[:, -1, -1]
        means = moments[:, -1, :-1] / sizes[:, None]
        scatter = moments[:, :-1, :-1] - moments[:, :-1, -1:] * means[:, None, :]
        average = scatter.sum(axis=0) / sizes.sum()
        return cls(sizes, means, (scatter + borrowed * average) / (sizes + borrowed)[:, None, None])

    def densities(self, floor: float) -> Densities:
        """A heavy-tailed density for each, with `floor` added to its variances."""
        widened = self.covariances + floor * np.eye(self.means.shape[1])
        return Densities(self.means, np.linalg.inv(np.linalg.cholesky(widened)))

    def distances(self, others: "Clouds", floor: float) -> Floats:
        """(n_clouds, n_others) the squared distance of each two means, in their mean covariance."""
        distances = np.empty((len(self.means), len(others.means)))
        widened = others.covariances / 2 + floor * np.eye(self.means.shape[1])
        for at, (mean, covariance) in enumerate(zip(self.means, self.covariances, strict=True)):
            offsets = others.means - mean
            whitened = np.linalg.solve(widened + covariance / 2, offsets[..., None])[..., 0]
            distances[at] = np.vecdot(offsets, whitened)
        return distances


def squared_distances(densities: Densities, points: Floats) -> Floats:
    """(n_densities, n_points) each point's distance from each density, in that one's spread."""
    pairs = zip(densities.means, densities.whiteners, strict=True)
    return np.array([np.sum(((points - mean) @ each.T) ** 2, axis=1) for mean, each in pairs])


def cross_table(first: Ints, second: Ints, weights: Floats | None = None) -> Floats:
    """How often each number in `first` meets each in `second`. Pairs with a -1 are left out."""
    shape = (int(first.max(initial=0)) + 1, int(second.max(initial=0)) + 1)
    both = (first >= 0) & (second >= 0)
    cells = first[both].astype(np.int64) * shape[1] + second[both]
    counts = np.bincount(cells, None if weights is None else weights[both], shape[0] * shape[1])
    return counts.reshape(shape).astype(np.float64)
