"""Moving the live contexts towards those that the offline search finds in the same rows.

The search gives a slightly different answer on each buffer. If the learner took each answer as it
is, ids would come and go. So the search only proposes splits and merges, and each must be clear.
"""

import numpy as np

from wearmap.arrays import Ints
from wearmap.methods.base import Method
from wearmap.methods.temporal.constants import REFITS
from wearmap.methods.temporal.decoder import stay_lengths
from wearmap.methods.temporal.densities import moments_by_state
from wearmap.methods.temporal.live_grouping import Grouping
from wearmap.methods.temporal.search import settle
from wearmap.model.fitting import MappedRows, build_model


def match_offline_search(
    grouping: Grouping, mapped: MappedRows, method: Method, spared: int
) -> None:
    """Split and merge by what the method finds in the grouping's rows. `spared` is not merged."""
    learnt = build_model(mapped, method.find_contexts(mapped), method.settings)
    found = mapped.placed_by(learnt).labels
    _split(grouping, found)
    _merge(grouping, found, spared)


def split_current(grouping: Grouping) -> None:
    """A quick search between the thorough ones: the latest row's context alone, cut across its
    widest direction and then decoded."""
    memory = grouping.memory
    own = memory.labels == memory.labels[-1]
    points = memory.projected[own] - memory.projected[own].mean(axis=0)
    widest = np.linalg.eigh(points.T @ points).eigenvectors[:, -1]
    halves = (points @ widest > 0).astype(np.int32)
    stays, found = stay_lengths(own, memory.lengths), np.zeros(len(memory), dtype=np.int32)
    _, found[own] = settle(memory.projected[own], stays, halves, 1 / grouping.scale.span, REFITS)
    _split(grouping, found)


def _split(grouping: Grouping, found: Ints) -> None:
    """Split the contexts whose rows fall into several of the `found` ones."""
    memory = grouping.memory
    for context in grouping.ids.tolist():
        own = (memory.labels == context) & memory.typical
        by_size = np.argsort(-np.bincount(found[own]), kind="stable")
        for part in by_size[1:]:
            rows = own & (found == part)
            if np.count_nonzero(rows) < 2 * grouping.scale.span:
                break
            moments = moments_by_state(memory.projected[rows], np.zeros(rows.sum(), np.int32))
            others = grouping.moments.copy()
            others[grouping.ids == context] -= moments
            wanted = len(grouping.ids) < (grouping.level or 0)
            needed = 0 if wanted else grouping.gain_to_open(grouping.live.split)
            if grouping.gains(others, moments).min() > needed:
                grouping.open((memory.labels == context) & (found == part), parent=context)


def _merge(grouping: Grouping, found: Ints, spared: int) -> None:
    """Merge the contexts that lie mostly within the same one of those `found`."""
    while len(grouping.ids) > (grouping.level or 1):
        positions = grouping.positions
        shared = np.zeros((len(grouping.ids), found.max() + 1))
        np.add.at(shared, (positions[positions >= 0], found[positions >= 0]), 1)
        homes = np.where(grouping.ids == spared, -1, shared.argmax(axis=1))
        losses = np.where(homes[:, None] == homes, grouping.losses(), np.inf)
        if not losses.min() < grouping.live.found_merge * grouping.least_loss(len(grouping.ids)):
            return
        first, second = np.unravel_index(losses.argmin(), losses.shape)
        grouping.merge_pair(int(first), int(second))
