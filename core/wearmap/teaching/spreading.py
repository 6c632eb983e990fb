"""From a few seconds of example to the whole stay around them.

An example is too short to show how much its activity varies. The stay that holds it is often ten
times as long, and the order of the rows tells where that stay begins and ends.
"""

import numpy as np

from wearmap.arrays import Ints, run_starts
from wearmap.methods.temporal import chains
from wearmap.methods.temporal.constants import VARIANCE_FLOOR
from wearmap.teaching import constants
from wearmap.teaching.labellers import RULED_OUT, Mixture
from wearmap.teaching.structure import Clouds, Structure, cross_table


def without_overhang(structure: Structure, given: Ints) -> Ints:
    """`given`, less the short ends of examples that reach into another state.

    People mark borders roughly, and one stray row must not name the whole of the next stay.
    """
    firsts, sizes = structure.runs(given)
    states = structure.states
    part_firsts, part_sizes = structure.runs(given * (int(states.max()) + 1) + states)
    own = np.searchsorted(firsts, part_firsts, side="right") - 1
    at_end = (part_firsts == firsts[own]) | (part_firsts + part_sizes == (firsts + sizes)[own])
    longest = np.minimum(constants.OVERHANG_SHARE * sizes, constants.OVERHANG * structure.span)
    return np.where(np.repeat(at_end & (part_sizes < longest[own]), part_sizes), -1, given)


def spread(structure: Structure, given: Ints) -> Ints:
    """(n_rows,) the label of each row that lies in the same stay as an example, and else -1.

    A state with examples of several labels is first divided between them.
    """
    mixture = _labels_and_free_states(structure, given)
    scores = mixture.scores(structure.projected)
    known = np.flatnonzero(given >= 0)
    labels, columns = np.unique(given[known], return_inverse=True)
    scores[known] = -RULED_OUT
    scores[known, columns] = 0
    path = chains.best_path(scores, structure.lengths, mixture.switch_cost)
    firsts, sizes = structure.runs(path)
    holds_example = np.repeat(np.logical_or.reduceat(given >= 0, firsts), sizes)
    return np.where(holds_example, labels.take(path, mode="clip"), -1)


def _labels_and_free_states(structure: Structure, given: Ints) -> Mixture:
    """A model with a state for each label, followed by one for each state that has no example."""
    states, projected = structure.states, structure.projected
    known = given >= 0
    whole = Clouds.of(projected, states, structure.span).densities(VARIANCE_FLOOR)
    table = cross_table(given, states)
    labels, own_states = np.nonzero(table)
    pairs = np.unique(given[known] * table.shape[1] + states[known], return_inverse=True)[1]
    shared = np.count_nonzero(table, axis=0)[own_states] > 1
    free = np.flatnonzero(~table.any(axis=0))

    densities = whole[np.concatenate([own_states, free])]
    densities.means[np.flatnonzero(shared)] = Clouds.of(projected[known], pairs, 0).means[shared]
    owners = np.concatenate([labels, len(table) + free])
    owners = np.searchsorted(owners[run_starts(owners)], owners)
    return Mixture(
        structure.projection,
        densities,
        owners,
        offsets=np.zeros(len(owners)),
        weight=1 / structure.span,
        switch_cost=constants.SWITCH_COST,
    )
