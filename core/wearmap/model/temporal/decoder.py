"""From projected rows to contexts, by a density for each state and a cost for each change."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.compiled import compiled
from wearmap.features.plan import FeaturePlan
from wearmap.model.nearest import as_points
from wearmap.model.temporal import chains


@dataclass(frozen=True, eq=False)
class Decoder:
    """A hidden Markov model whose states are grouped into contexts.

    Its answers are positions: indices into the contexts of the map that holds it.

    Attributes:
        means: (n_states, n_components).
        whiteners: (n_states, n_components, n_components) the inverse of the Cholesky factor of
            each state's covariance.
        owners: (n_states,) the position of the context to which each state belongs.
        weight: What one row's evidence counts for. Rows that overlap repeat each other.
        switch_cost: The evidence, in nats, that a change of state needs.
    """

    means: Floats
    whiteners: Floats
    owners: Ints
    weight: float
    switch_cost: float

    def scores(self, projected: Floats) -> Floats:
        """(n_rows, n_states) the weighted log likelihood of each row in each state."""
        return _scores(as_points(projected), self.means, self.whiteners, self.weight)

    def decode(self, projected: Floats, lengths: Ints | None = None) -> tuple[Ints, Floats]:
        """Each row's position and its probability, given both the past and the future."""
        lengths = np.asarray([len(projected)] if lengths is None else lengths, dtype=np.int64)
        scores = self.scores(projected)
        positions = self.owners[chains.best_path(scores, lengths, self.switch_cost)]
        return positions, self._held(chains.smooth(scores, lengths, self.switch_cost), positions)

    def filter(self, projected: Floats, state: Floats | None) -> tuple[Ints, Floats, Floats]:
        """Each row's position and its probability given the past alone, and the state to pass on.

        `state` is None at the start and after a break. Rows may come in chunks of any size.
        """
        n_states = len(self.means)
        state = np.full(n_states, 1 / n_states) if state is None else state
        beliefs = chains.filter_forward(self.scores(projected), state, self.switch_cost)
        positions = self.owners[beliefs.argmax(axis=1)]
        return positions, self._held(beliefs, positions), beliefs[-1] if len(beliefs) else state

    def _held(self, beliefs: Floats, positions: Ints) -> Floats:
        held = np.zeros(len(positions), dtype=np.float32)
        for state, owner in enumerate(self.owners):
            held += beliefs[:, state] * (positions == owner)
        return held.clip(max=1)


def fit_decoder(projected: Floats, positions: Ints, plan: FeaturePlan) -> Decoder:
    """A decoder with a state for each position that occurs. The rows may be in any order."""
    owners = np.unique(positions).astype(np.int32)
    rows = projected.astype(np.float64)
    floor = (0.01 * rows.var(axis=0).mean() + 1e-9) * np.eye(rows.shape[1])
    groups = [rows[positions == owner] for owner in owners]
    means = np.array([group.mean(axis=0) for group in groups])
    covariances = np.array([np.atleast_2d(np.cov(group.T, bias=True)) + floor for group in groups])
    whiteners = np.linalg.inv(np.linalg.cholesky(covariances))
    return Decoder(means, whiteners, owners, min(1.0, plan.hop_s / plan.window_s), 12.0)


@compiled
def _scores(rows: Floats, means: Floats, whiteners: Floats, weight: float) -> Floats:
    n_states, n_components = means.shape
    scores = np.empty((len(rows), n_states), dtype=np.float32)
    for state in range(n_states):
        height = np.log(np.diag(whiteners[state])).sum()
        for row in range(len(rows)):
            squared = 0.0
            for i in range(n_components):
                along = 0.0
                for j in range(i + 1):
                    along += whiteners[state, i, j] * (rows[row, j] - means[state, j])
                squared += along * along
            scores[row, state] = weight * (height - squared / 2)
    return scores
