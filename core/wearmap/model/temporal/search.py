"""Finding the states, and the order in which they merge."""

from itertools import combinations

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features.plan import FeaturePlan
from wearmap.model.markov import count_transitions
from wearmap.model.temporal.chains import best_path
from wearmap.model.temporal.decoder import Decoder, fit_decoder


def find_states(
    projected: Floats, lengths: Ints, seeds: Ints, plan: FeaturePlan
) -> tuple[Decoder, Ints, Ints, int]:
    """The decoder, each row's state, the merges, and the number of contexts found."""
    states = seeds
    for _ in range(5):
        decoder = fit_decoder(projected, states, plan)
        states = best_path(decoder.scores(projected), lengths, decoder.switch_cost)
    used, states = np.unique(states, return_inverse=True)
    decoder = Decoder(
        decoder.means[used], decoder.whiteners[used], np.arange(len(used)), decoder.weight, 12.0
    )
    floor = (0.01 * projected.var(axis=0).mean() + 1e-9) * np.eye(projected.shape[1])
    rows = np.column_stack([np.ones(len(projected)), projected])
    moments = {at: rows[states == at].T @ rows[states == at] for at in range(len(used))}
    switches = count_transitions(states, len(used), lengths)
    switches += switches.T

    def cost(moment: Floats) -> float:
        n, mean = moment[0, 0], moment[0, 1:] / moment[0, 0]
        return float(n * np.linalg.slogdet(moment[1:, 1:] / n - np.outer(mean, mean) + floor)[1])

    merges, n_found = [], 1
    while len(moments) > 1:
        own = {at: cost(each) for at, each in moments.items()}
        loss, a, b = min(
            (decoder.weight * (cost(moments[a] + moments[b]) - own[a] - own[b]) / 2
             - 12 * switches[a, b], a, b)
            for a, b in combinations(moments, 2)
        )  # fmt: skip
        if loss > 40:
            n_found = max(n_found, len(moments))
        moments[a] = moments[a] + moments.pop(b)
        switches[a] += switches[b]
        switches[:, a] = switches[a]
        merges.append((a, b))
    return decoder, states, np.array(merges, dtype=np.int32).reshape(-1, 2), n_found
