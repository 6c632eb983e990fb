"""A heavy-tailed density for each state, fitted from sums that add up when states merge."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.compiled import compiled
from wearmap.methods.temporal.constants import DEGREES_OF_FREEDOM, VARIANCE_FLOOR
from wearmap.model.nearest import as_points

_BLOCK = 256
_FARTHEST = 1e30


@dataclass(frozen=True, eq=False)
class Densities:
    """Student's t distributions, so that a stumble or a knock does not force a change of state.

    Attributes:
        means: (n_states, n_components).
        whiteners: (n_states, n_components, n_components) the inverse of the Cholesky factor of
            each state's scale matrix.
    """

    means: Floats
    whiteners: Floats

    @classmethod
    def of(cls, moments: Floats) -> Self:
        """From `moments_by_state`. Every state must have a row."""
        means, covariances = _mean_and_covariance(moments)
        return cls(means, np.linalg.inv(np.linalg.cholesky(covariances)))

    def __len__(self) -> int:
        return len(self.means)

    def __getitem__(self, states: Ints | Bools) -> "Densities":
        return Densities(self.means[states], self.whiteners[states])

    def draw(self, states: Ints, rng: np.random.Generator) -> Floats:
        """A point for each of `states`, as widely spread as the rows that it was fitted to."""
        precisions, axes = np.linalg.eigh(self.whiteners.swapaxes(1, 2) @ self.whiteners)
        spans = axes * np.sqrt((1 / precisions - VARIANCE_FLOOR).clip(min=0))[:, None]
        noise = rng.normal(size=(len(states), self.means.shape[1]))
        points: Floats = self.means[states] + np.einsum("nij,nj->ni", spans[states], noise)
        return points

    def scores(self, projected: Floats, weight: float = 1.0) -> Floats:
        """(n_rows, n_states) the log likelihood of each row, less a constant, times `weight`."""
        scores = np.empty((len(projected), len(self)), dtype=np.float32)
        means, whiteners = (
            np.array(each, np.float32, order="C") for each in (self.means, self.whiteners)
        )
        room = np.empty((means.shape[1], _BLOCK), dtype=np.float32)
        along, total = np.empty(_BLOCK, dtype=np.float32), np.empty(_BLOCK, dtype=np.float32)
        _squared_distances(as_points(projected), means, whiteners, scores, room, along, total)
        np.minimum(scores, _FARTHEST, out=scores)
        scores /= DEGREES_OF_FREEDOM
        np.log1p(scores, out=scores)
        scores *= -weight * (DEGREES_OF_FREEDOM + self.means.shape[1]) / 2
        scores += weight * np.log(self.whiteners.diagonal(axis1=1, axis2=2)).sum(axis=1)
        return scores


def moments_by_state(projected: Floats, states: Ints) -> Floats:
    """(n_states, n + 1, n + 1) the sum of the outer products of (row, 1), for each state."""
    size = projected.shape[1] + 1
    lower = np.zeros((int(states.max()) + 1, size, size))
    _add_lower_moments(as_points(projected), states.astype(np.int32), lower)
    return lower + np.tril(lower, -1).swapaxes(1, 2)


def misfit(moments: Floats) -> Floats:
    """(n_states,) the nats that a Gaussian takes to describe each state's rows, less a constant."""
    _, covariances = _mean_and_covariance(moments)
    nats: Floats = moments[:, -1, -1] * np.linalg.slogdet(covariances).logabsdet / 2
    return nats


def _mean_and_covariance(moments: Floats) -> tuple[Floats, Floats]:
    averages = moments / moments[:, -1:, -1:]
    means = averages[:, -1, :-1].copy()
    covariances = averages[:, :-1, :-1] - means[:, :, None] * means[:, None, :]
    return means, covariances + VARIANCE_FLOOR * np.eye(means.shape[1])


@compiled
def _add_lower_moments(rows: Floats, states: Ints, moments: Floats) -> None:
    size = rows.shape[1]
    for row in range(len(rows)):
        state = states[row]
        moments[state, size, size] += 1
        for i in range(size):
            value = np.float64(rows[row, i])
            moments[state, size, i] += value
            for j in range(i + 1):
                moments[state, i, j] += value * rows[row, j]


@compiled
def _squared_distances(
    rows: Floats,
    means: Floats,
    whiteners: Floats,
    distances: Floats,
    x: Floats,
    along: Floats,
    total: Floats,
) -> None:
    """Fill in the Mahalanobis `distances`. The arrays from `x` on are room to work in.

    The innermost loops run over a block of rows, so that the processor takes several at once.
    """
    n_states, size = means.shape
    for first in range(0, len(rows), _BLOCK):
        count = min(_BLOCK, len(rows) - first)
        for at in range(count):
            for i in range(size):
                x[i, at] = rows[first + at, i]
        for state in range(n_states):
            for at in range(count):
                total[at] = along[at] = 0
            for i in range(size):
                for j in range(i + 1):
                    factor, mean = whiteners[state, i, j], means[state, j]
                    for at in range(count):
                        along[at] += factor * (x[j, at] - mean)
                for at in range(count):
                    total[at] += along[at] * along[at]
                    along[at] = 0
            for at in range(count):
                distances[first + at, state] = total[at]
