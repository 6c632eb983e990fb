"""The first-order Markov model (section 3.4)."""

import numpy as np

from wearmap.arrays import Floats, Ints


def count_transitions(
    states: Ints, n_states: int, lengths: Ints | None = None, step: int = 1
) -> Floats:
    """(n_states, n_states) how often each state is followed by each other, `step` rows later.

    `lengths` cuts the rows into sequences, and nothing is counted from one to the next.
    """
    origins, targets = states[:-step].astype(np.int64), states[step:]
    if lengths is not None:
        sequence = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        within = sequence[:-step] == sequence[step:]
        origins, targets = origins[within], targets[within]
    counts = np.bincount(origins * n_states + targets, minlength=n_states**2)
    return counts.reshape(n_states, n_states).astype(np.float64)


def transition_matrix(counts: Floats) -> Floats:
    """Scale each row to sum to 1. The row of a state that was never followed by any stays 0."""
    totals = counts.sum(axis=1, keepdims=True)
    matrix: Floats = np.divide(counts, totals, out=np.zeros(counts.shape), where=totals > 0)
    return matrix


def exit_matrix(transitions: Floats) -> Floats:
    """The probability of each successor, given that the state is left."""
    return transition_matrix(transitions * (1 - np.eye(len(transitions))))
