"""The groups of a buffer's rows that may be contexts not yet known."""

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.model.markov import count_transitions
from wearmap.online.buffer import Buffer

_LEAST_STEPS, _LEAST_SHARE = 5, 0.02
_NEAR_CHANCE = 0.75
_LEAST_EXPECTED_SWITCHES = 5


def candidates(buffer: Buffer, labels: Ints, step: int) -> list[Floats]:
    """The rows under each label that the buffer gives enough evidence of, the largest first."""
    labels = _join_noise(labels, buffer.lengths, step)
    sizes = np.bincount(labels)
    enough = min(max(_LEAST_STEPS * step, _LEAST_SHARE * len(buffer)), sizes.max())
    by_size = np.argsort(-sizes, kind="stable")
    return [buffer.rows[labels == each] for each in by_size if sizes[each] >= enough]


def _join_noise(labels: Ints, lengths: Ints, step: int) -> Ints:
    """Join labels between which the rows switch nearly as often as a coin would.

    A buffer that holds one context is still cut into pieces, and where there are three or fewer,
    chance alone keeps their loops above alpha. Each piece would hold an id for ever.
    """
    while True:
        counts = count_transitions(labels, labels.max() + 1, lengths, step)
        stayed = np.diag(counts)[:, None]
        leaving, entering = stayed + counts, stayed + counts.T
        expected = (leaving * entering.T + leaving.T * entering) / (leaving + leaving.T).clip(min=1)
        switch_ratio = (counts + counts.T) / expected.clip(min=_LEAST_EXPECTED_SWITCHES)
        np.fill_diagonal(switch_ratio, 0)
        if switch_ratio.max() < _NEAR_CHANCE:
            return labels
        kept, joining = np.unravel_index(switch_ratio.argmax(), switch_ratio.shape)
        labels = np.where(labels == joining, kept, labels)
