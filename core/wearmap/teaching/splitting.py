"""Finding the two lasting parts of one context."""

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.methods.temporal.constants import REFITS, SWITCH_COST
from wearmap.methods.temporal.decoder import stay_lengths
from wearmap.methods.temporal.densities import misfit, moments_by_state
from wearmap.methods.temporal.search import settle
from wearmap.teaching.labellers import Mixture
from wearmap.teaching.structure import Structure

_DIRECTIONS = 3


def find_parts(structure: Structure, inside: Bools) -> Mixture | None:
    """A model of two states for the rows `inside`, the larger first; None if they are all alike.

    The rows are cut in two across each of their widest directions, and each cut is smoothed in
    time. The one that describes the rows best is kept.
    """
    projected, weight = structure.projected[inside], 1 / structure.span
    lengths = stay_lengths(inside, structure.lengths)
    best, least = None, np.inf
    for halves in _first_cuts(projected):
        densities, parts = settle(projected, lengths, halves, weight, REFITS)
        nats = misfit(moments_by_state(projected, parts)).sum()
        if len(densities) == 2 and nats < least:
            best, least = densities[np.argsort(-np.bincount(parts), kind="stable")], nats
    if best is None:
        return None
    return Mixture(structure.projection, best, np.arange(2), np.zeros(2), weight, SWITCH_COST)


def _first_cuts(projected: Floats) -> list[Ints]:
    if len(projected) < 2:
        return []
    centred = projected - projected.mean(axis=0, dtype=np.float64)
    axes = np.linalg.eigh(centred.T @ centred).eigenvectors[:, -_DIRECTIONS:]
    return list((centred @ axes > 0).T.astype(np.int32))
