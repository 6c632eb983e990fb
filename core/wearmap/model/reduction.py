"""Elimination of transient states (section 3.4 and Figure 6)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.model.markov import transition_matrix


@dataclass(frozen=True, eq=False)
class Reduction:
    """A transition graph before and after elimination.

    Attributes:
        before: (n_clusters, n_clusters) transition probabilities.
        survivors: The clusters that remain, in index order.
        after: (n_survivors, n_survivors) the probabilities between them.
    """

    before: Floats
    survivors: Ints
    after: Floats

    @property
    def eliminated(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.before)), self.survivors)


def eliminate_transient(transitions: Floats, alpha: float = 0.3) -> Reduction:
    """Remove, in index order, each state whose loop probability is below `alpha`.

    What led to a removed state passes on to its successors, which can lift the loop of a later
    state above `alpha`. States with no transitions at all go first, whatever `alpha` is, unless
    none has any: then there is no order to judge by. The last state is never removed.
    """
    return _reduce(transitions, lambda state, loop: loop < alpha)


def remove_states(transitions: Floats, states: Ints) -> Reduction:
    """The same reduction again, from the states that it removed."""
    return _reduce(transitions, lambda state, loop: state in states)


def _reduce(transitions: Floats, is_transient: Callable[[int, float], bool]) -> Reduction:
    matrix: Floats = np.array(transitions, dtype=np.float64)
    if not matrix.any():
        return Reduction(matrix, np.arange(len(matrix)), matrix)

    alive = np.array([row.any() or not is_transient(at, -1) for at, row in enumerate(matrix)])
    matrix = transition_matrix(matrix * alive)
    for state in np.flatnonzero(alive).tolist():
        if not is_transient(state, matrix[state, state]) or alive.sum() == 1:
            continue
        alive[state] = False
        matrix[state, state] = 0
        leaving = matrix[state].sum()
        if leaving > 0:
            matrix += np.outer(matrix[:, state], matrix[state] / leaving)
        # Figure 6 prints P(r,c) <- 0 here, which would undo its own update.
        matrix[:, state] = matrix[state] = 0
        if leaving == 0:  # A dead end passes nothing on, so its predecessors' rows fall short.
            matrix = transition_matrix(matrix)

    after = matrix[np.ix_(alive, alive)]
    after += np.diag(~after.any(axis=1))
    return Reduction(np.array(transitions, dtype=np.float64), np.flatnonzero(alive), after)
