"""How many contexts a cohort gets, where its model has a tree to cut.

What is left of people's differences blurs two similar contexts, so the search may join what each
person's own fit keeps apart, such as sitting and standing.
"""

from collections.abc import Sequence

import numpy as np

from wearmap.arrays import Ints
from wearmap.evaluation.agreement import adjusted_rand
from wearmap.features import Rows
from wearmap.model.context_map import ContextMap

_FINER_CUTS = 7
_LEAST_GAIN = 0.02
"""What each further context must add to the agreement."""


def best_cut(learnt: ContextMap, people: Sequence[tuple[Rows, Ints]]) -> int:
    """The number of contexts that best agrees with people's own states. It is never coarser.

    Args:
        learnt: The cohort's model, at the cut that the search found.
        people: Each one's adapted rows, and the state of each row in their own fit.
    """

    def merit(n_contexts: int) -> float:
        cut = learnt.cut(n_contexts)
        scores = [_agreement(cut.place(r.values, r.lengths).labels, own) for r, own in people]
        return float(np.mean(scores)) - _LEAST_GAIN * n_contexts

    found = len(learnt.contexts)
    finer = [each for each in learnt.cuts if found < each <= found + _FINER_CUTS]
    return max([found, *finer], key=merit) if finer and people else found


def _agreement(contexts: Ints, states: Ints) -> float:
    table = np.zeros((contexts.max() + 1, states.max() + 1), dtype=np.int64)
    np.add.at(table, (contexts, states), 1)
    return adjusted_rand(table)
