"""Scores against annotations, and names for contexts, as the studies take them."""

from collections.abc import Sequence

import numpy as np
from sklearn.metrics import adjusted_rand_score

from wearmap.arrays import Ints
from wearmap.evaluation import Correspondence, correspond
from wearmap.labelling import Labelling
from wearmap.recording import Recording


def scorable(labellings: Sequence[Labelling]) -> Correspondence | None:
    """Contexts against annotations, if there are two of those to tell apart."""
    table = correspond(labellings)
    return table if table and len(table.annotations) > 1 else None


def scored_codes(recording: Recording) -> Ints:
    """(n_samples,) each sample's annotation on the first track, or -1 if it has none to score."""
    track = recording.track()
    if track is None:
        return np.full(recording.n_samples, -1)
    unscored = [track.names.index(name) for name in track.unscored if name in track.names]
    return np.where(np.isin(track.codes, unscored), -1, track.codes)


def agreement(first: Ints, second: Ints) -> float:
    """The adjusted Rand index of two labellings, over the places where neither has -1."""
    both = (first >= 0) & (second >= 0)
    return float(adjusted_rand_score(first[both], second[both]))
