"""From a few seconds of example to the whole stay around them.

An example is too short to show how much its activity varies. The stay that holds it is often ten
times as long, and the order of the rows tells where that stay begins and ends.
"""

import numpy as np

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.methods.temporal import chains
from wearmap.methods.temporal.constants import VARIANCE_FLOOR
from wearmap.teaching import constants
from wearmap.teaching.labellers import Mixture
from wearmap.teaching.structure import Clouds, Structure, cross_table

_RULED_OUT = 1e3
"""The score, in nats below the best, of a state that an example contradicts."""


def without_overhang(structure: Structure, given: Ints) -> Ints:
    """`given`, less the short ends of examples that reach into another state.

    People mark borders roughly, and one stray row must not name the whole of the next stay.
    """
    firsts, sizes = structure.runs(given)
    part_firsts, part_sizes = structure.runs(given, structure.states)
    own = np.searchsorted(firsts, part_firsts, side="right") - 1
    at_end = (part_firsts == firsts[own]) | (part_firsts + part_sizes == (firsts + sizes)[own])
    longest = np.minimum(constants.OVERHANG_SHARE * sizes, constants.OVERHANG * structure.span)
    return np.where(np.repeat(at_end & (part_sizes < longest[own]), part_sizes), -1, given)


def beliefs_given(structure: Structure, mixture: Mixture, projected: Floats, given: Ints) -> Floats:
    """(n_rows, n_states) each state's probability. Where `given` is not -1, it is the state.

    A row near in time to an example leans to that example's state.
    """
    scores, rows = mixture.scores(projected), np.arange(len(given))
    ends = np.cumsum(structure.lengths)
    firsts, stops = (
        np.repeat(each, structure.lengths) for each in (ends - structure.lengths, ends)
    )
    previous = np.maximum.accumulate(np.where(given >= 0, rows, -1))
    following = np.minimum.accumulate(np.where(given >= 0, rows, len(rows))[::-1])[::-1]
    for nearest, exists in ((previous, previous >= firsts), (following, following < stops)):
        distances = np.abs(nearest - rows)[exists] / (constants.NEAR * structure.span)
        leaning = constants.LEANING * mixture.weight * np.exp(-distances)
        scores[rows[exists], given[nearest[exists]]] += leaning
    known = np.flatnonzero(given >= 0)
    scores[known] = -_RULED_OUT
    scores[known, given[known]] = 0
    return chains.smooth(scores, structure.lengths, mixture.switch_cost)


def spread(structure: Structure, given: Ints) -> Ints:
    """(n_rows,) the label of each row that lies in the same stay as an example, and else -1.

    A state with examples of several labels is first divided between them.
    """
    mixture, labels = _labels_and_free_states(structure, given), np.unique(given[given >= 0])
    columns = np.where(given >= 0, labels.searchsorted(given), -1)
    path = beliefs_given(structure, mixture, structure.projected, columns).argmax(axis=1)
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
        weight=constants.EVIDENCE / structure.span,
        switch_cost=constants.SWITCH_COST,
    )
