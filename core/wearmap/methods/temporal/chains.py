"""The recursions of a hidden Markov model in which every change of state costs the same.

With one cost for all changes, a step takes time in proportion to the number of states, rather
than to its square. `scores` is always (n_rows, n_states): log likelihoods, in nats.
"""

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.compiled import compiled


@compiled
def best_path(scores: Floats, lengths: Ints, switch_cost: float) -> Ints:
    """The likeliest state of each row (Viterbi). Each of the sequences starts afresh."""
    n_rows, n_states = scores.shape
    stayed = np.empty((n_rows, n_states), dtype=np.bool_)
    path = np.empty(n_rows, dtype=np.int32)
    behind = np.empty(n_states)
    first = 0
    for length in lengths:
        behind[:] = 0
        for row in range(first, first + length):
            leader = 0
            for state in range(n_states):
                stayed[row, state] = behind[state] >= -switch_cost
                behind[state] = max(behind[state], -switch_cost) + scores[row, state]
                if behind[state] > behind[leader]:
                    leader = state
            path[row], lead = leader, behind[leader]
            for state in range(n_states):
                behind[state] -= lead
        for row in range(first + length - 1, first, -1):
            if stayed[row, path[row]]:
                path[row - 1] = path[row]
        first += length
    return path


@compiled
def filter_forward(scores: Floats, belief: Floats, switch_cost: float) -> Floats:
    """Each state's probability given the rows so far, carrying on from `belief`."""
    beliefs = np.empty(scores.shape)
    for row in range(len(scores)):
        _update(belief, scores[row], switch_cost, beliefs[row])
        belief = beliefs[row]
    return beliefs


@compiled
def smooth(scores: Floats, lengths: Ints, switch_cost: float) -> Floats:
    """Each state's probability given the whole of its sequence (forward-backward)."""
    n_states = scores.shape[1]
    beliefs = np.empty(scores.shape, dtype=np.float32)
    belief, leak = np.empty(n_states), np.exp(-switch_cost)
    first = 0
    for length in lengths:
        belief[:] = 1 / n_states
        for row in range(first, first + length):
            _update(belief, scores[row], switch_cost, belief)
            for state in range(n_states):
                beliefs[row, state] = belief[state]
        belief[:] = 1 / n_states
        for row in range(first + length - 1, first, -1):
            _update(belief, scores[row], switch_cost, belief)
            total = 0.0
            for state in range(n_states):
                total += beliefs[row - 1, state] * (belief[state] * (1 - leak) + leak)
            for state in range(n_states):
                beliefs[row - 1, state] *= (belief[state] * (1 - leak) + leak) / total
        first += length
    return beliefs


@compiled
def _update(belief: Floats, scores: Floats, switch_cost: float, out: Floats) -> None:
    """Let `belief` leak to the other states for one step, then weigh it by a row's scores."""
    leak, best, total = np.exp(-switch_cost), -np.inf, 0.0
    for state in range(len(scores)):
        best = max(best, scores[state])
    for state in range(len(scores)):
        out[state] = (belief[state] * (1 - leak) + leak) * np.exp(scores[state] - best)
        total += out[state]
    for state in range(len(scores)):
        out[state] /= total
