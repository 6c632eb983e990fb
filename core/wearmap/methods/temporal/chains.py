"""The recursions of a hidden Markov model in which every change of state costs the same.

With one cost for all changes, a step takes time in proportion to the number of states, rather
than to its square. `scores` is always (n_rows, n_states): log likelihoods, in nats. `lengths` is
the number of rows in each unbroken sequence, and `switch_cost` the cost of a change in nats.
"""

import math

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, blocks
from wearmap.compiled import compiled

_ROWS_PER_BLOCK = 20_000


def best_path(scores: Floats, lengths: Ints, switch_cost: float) -> Ints:
    """(n_rows,) the likeliest states (Viterbi). Each of the sequences starts afresh."""
    path, stayed = np.empty(len(scores), dtype=np.int32), np.empty(scores.shape, dtype=np.bool_)
    _viterbi(
        np.ascontiguousarray(scores, dtype=np.float32),
        np.ascontiguousarray(lengths, dtype=np.int64),
        float(switch_cost),
        path,
        stayed,
        np.empty(scores.shape[1]),
    )
    return path


def filter_forward(scores: Floats, belief: Floats, switch_cost: float) -> Floats:
    """(n_rows, n_states) each state's probability given the rows so far, from `belief` on."""
    return _filtered(scores, np.zeros(len(scores), dtype=np.bool_), belief, switch_cost)


def smooth(scores: Floats, lengths: Ints, switch_cost: float) -> Floats:
    """(n_rows, n_states) each state's probability given its whole sequence (forward-backward)."""
    begins = np.zeros(len(scores) + 1, dtype=np.bool_)
    begins[0] = begins[np.cumsum(lengths)] = True
    ends, leak = begins[1:], math.exp(-switch_cost)
    beliefs = np.empty(scores.shape, dtype=np.float32)
    parts = blocks(len(scores), _ROWS_PER_BLOCK)

    belief: Floats = np.ones(scores.shape[1])
    for part in parts:
        beliefs[part] = forward = _filtered(scores[part], begins[part], belief, switch_cost)
        belief = forward[-1]
    for part in reversed(parts):
        backward = _filtered(scores[part][::-1], ends[part][::-1], belief, switch_cost)[::-1]
        # What the rows after each row say of its state.
        later = np.vstack([backward[1:], belief]) * (1 - leak) + leak
        later[ends[part]] = 1
        later *= beliefs[part]
        beliefs[part], belief = later / later.sum(axis=1, keepdims=True), backward[0]
    return beliefs


def _filtered(scores: Floats, begins: Bools, belief: Floats, switch_cost: float) -> Floats:
    """Filter on from `belief`, but from no knowledge at each row that `begins` a sequence."""
    beliefs = np.array(scores, dtype=np.float64, order="C")
    _filter(beliefs, begins.copy(), np.array(belief, dtype=np.float64), math.exp(-switch_cost))
    return beliefs


@compiled
def _viterbi(
    scores: Floats, lengths: Ints, switch_cost: float, path: Ints, stayed: Bools, behind: Floats
) -> None:
    """Fill `path`. `behind` holds how far each state's best path lies behind the best of all."""
    n_states = scores.shape[1]
    first = 0
    for length in lengths:
        for state in range(n_states):
            behind[state] = 0
        for row in range(first, first + length):
            leader = 0
            for state in range(n_states):
                stays = stayed[row, state] = behind[state] >= -switch_cost
                behind[state] = (behind[state] if stays else -switch_cost) + scores[row, state]
                if behind[state] > behind[leader]:
                    leader = state
            path[row], lead = leader, behind[leader]
            for state in range(n_states):
                behind[state] -= lead
        for row in range(first + length - 1, first, -1):
            if stayed[row, path[row]]:
                path[row - 1] = path[row]
        first += length


@compiled
def _filter(scores: Floats, begins: Bools, belief: Floats, leak: float) -> None:
    """Replace each row's scores by the belief after it. `leak` is the odds of a change."""
    n_states = scores.shape[1]
    for row in range(len(scores)):
        best, total = scores[row, 0], 0.0
        for state in range(n_states):
            best = scores[row, state] if scores[row, state] > best else best
        for state in range(n_states):
            before = 1.0 if begins[row] else belief[state] * (1 - leak) + leak
            belief[state] = before * math.exp(scores[row, state] - best)
            total += belief[state]
        for state in range(n_states):
            belief[state] /= total
            scores[row, state] = belief[state]
