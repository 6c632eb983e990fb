"""How unlike each context the latest rows are.

A few rows cannot give a new context its covariance, or show the projection a new direction. So
this test takes each feature alone, and needs only a few rows of each context.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.compiled import compiled
from wearmap.methods.temporal.live_constants import (
    BEYOND_REACH,
    BORROWED_OBSERVATIONS,
    VARIANCE_SHARE,
)

_LEAST_CHANGE = 0.01


@dataclass(frozen=True, eq=False)
class NoveltyTest:
    """Where each context's features usually lie.

    Attributes:
        means, variances: (n_contexts, n_features).
        n_rows: How many consecutive rows are averaged before they are judged.
        limit: The novelty above which rows do not fit a context.
    """

    means: Floats
    variances: Floats
    n_rows: int
    limit: float

    @classmethod
    def of(
        cls, points: Floats, positions: Ints, change: Floats, span: float, n_rows: int, limit: float
    ) -> Self:
        """From rows and the position of each one's context, where -1 leaves a row out.

        `change` is the short-term variance of each feature, and `span` rows are one observation.
        """
        counts = np.bincount(positions + 1)[1:, None]
        sums, squares = np.zeros((2, len(counts), points.shape[1]))
        _add_up(np.ascontiguousarray(points), positions.astype(np.int32), sums, squares)
        means, n_observations = sums / counts, counts / span
        own = (squares / counts - means**2).clip(min=0)
        variances = own + (change - own) / (1 + n_observations / BORROWED_OBSERVATIONS)
        floor = VARIANCE_SHARE * max(change.mean(), _LEAST_CHANGE)
        return cls(means, variances + floor, n_rows, limit)

    def novelty(self, points: Floats) -> Floats:
        """(n, n_contexts) the mean squared z-score of each run of `n_rows` consecutive points.

        It is about 1 or less within a context. Fewer points than `n_rows` are one run. A run is no
        more novel than its last point, or each step from one known context to another would be.
        """
        count = min(self.n_rows, len(points))
        n_runs = len(points) - count + 1
        averages = np.mean([points[at : at + n_runs] for at in range(count)], axis=0)
        return np.minimum(self.of_each(averages), self.of_each(points[-n_runs:]))

    def is_familiar(self, points: Floats) -> bool:
        """Whether the last points lie so far within the limit that a newer test would agree."""
        return bool(self.novelty(points[-self.n_rows :]).min() < self.limit / 3)

    def of_each(self, points: Floats) -> Floats:
        """(n_points, n_contexts) the novelty of each point alone."""
        scores: Floats = np.mean((points[:, None] - self.means) ** 2 / self.variances, axis=2)
        return scores

    def reach(self, points: Floats, positions: Ints) -> Floats:
        """(n_contexts,) the novelty beyond which one row is plainly not of a context.

        It is infinite for a context that lies within the reach of another. An odd row could then
        end a stay in it at once, and the rows after that could not bring it back as fast.
        """
        reach = BEYOND_REACH * self.highest(points, positions)
        n_holders = np.sum(self.of_each(self.means) <= reach, axis=1)
        return np.where(n_holders == 1, reach, np.inf)

    def highest(self, points: Floats, positions: Ints) -> Floats:
        """(n_contexts,) the novelty of the most novel of each context's own points; at least 1."""
        deviations = (points - self.means[positions]) ** 2 / self.variances[positions]
        highest = np.ones(len(self.means))
        np.maximum.at(highest, positions, deviations.mean(axis=1))
        return highest


def short_term_change(points: Floats, lag: int) -> Floats:
    """(n_features,) half the mean squared difference between rows that lie `lag` apart."""
    lag = min(lag, len(points) - 1)
    change: Floats = np.mean((points[lag:] - points[:-lag]) ** 2, axis=0).astype(np.float64) / 2
    return change


@compiled
def _add_up(points: Floats, positions: Ints, sums: Floats, squares: Floats) -> None:
    for row in range(len(points)):
        at = positions[row]
        if at >= 0:
            for feature in range(points.shape[1]):
                value = np.float64(points[row, feature])
                sums[at, feature] += value
                squares[at, feature] += value * value
