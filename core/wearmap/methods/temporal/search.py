"""Finding the states: from the map's clusters, by decoding and merging in turn."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features.plan import FeaturePlan
from wearmap.methods.noise import is_noise
from wearmap.methods.temporal.chains import best_path
from wearmap.methods.temporal.constants import REFITS, SWITCH_COST, TimeScale
from wearmap.methods.temporal.decoder import Decoder, stay_lengths
from wearmap.methods.temporal.densities import Densities, moments_by_state
from wearmap.methods.temporal.merging import Groups, discounts_by_day, merge_order
from wearmap.methods.temporal.postures import Postures
from wearmap.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class States:
    """What the search finds.

    Attributes:
        decoder: Its states are the contexts found, and each is its own position.
        leaves: (n_rows,) the leaf of each row.
        merges: (n_leaves - 1, 2) for each merge, a leaf from each of the groups that it joins.
    """

    decoder: Decoder
    leaves: Ints
    merges: Ints

    @property
    def n_found(self) -> int:
        return len(self.decoder.states)

    @property
    def labels(self) -> Ints:
        """(n_rows,) the state of each row."""
        return self.decoder.parents[self.leaves]


def find_states(
    projected: Floats,
    lengths: Ints,
    seeds: Ints,
    plan: FeaturePlan,
    progress: Progress = silent,
    *,
    rows: Floats | None = None,
) -> States:
    """Find the contexts in rows that are in time order.

    Args:
        projected: (n_rows, n_components).
        lengths: The number of rows in each unbroken sequence.
        seeds: (n_rows,) the first states, such as each row's cluster.
        plan: The recipe of the rows, which decides the constants.
        progress: Told how far the merging is.
        rows: (n_rows, n_features) before projection. They show noise, in which all states are
            merged, and changes of posture.

    Returns:
        The states, and the leaves within them.
    """
    scale = TimeScale.of(plan, len(projected))
    weight, lengths = 1 / scale.span, np.asarray(lengths, dtype=np.int64)
    noise = rows is not None and is_noise(rows, lengths, plan)
    postures = None if rows is None else Postures.of(rows, lengths, plan)
    progress("Merging states", 0.0)
    densities, finest = settle(projected, lengths, seeds, weight, REFITS)
    states, n_finest = finest, len(densities)
    while len(densities) > 1:
        progress("Merging states", 1 - len(densities) / n_finest)
        groups = Groups.of(projected, lengths, states, weight)
        factors = postures.factors(states) if postures else discounts_by_day(states, scale.day)
        kept, joining, loss = groups.cheapest(factors=factors)
        if loss > scale.least_loss(len(projected), len(densities)) and not noise:
            break
        merged = np.where(states == joining, kept, states)
        densities, states = settle(projected, lengths, merged, weight, 2 if plan.daily else 1)

    parts, parents, leaves = subdivide(projected, lengths, states, finest, weight)
    merges = merge_order(Groups.of(projected, lengths, leaves, weight), parents)
    return States(Decoder(densities, parts, parents, parents, weight, SWITCH_COST), leaves, merges)


def settle(
    projected: Floats, lengths: Ints, states: Ints, weight: float, refits: int
) -> tuple[Densities, Ints]:
    """Fit the densities and decode the rows in turn. A state that keeps no row is dropped."""
    _, states = _renumbered(states)
    for _ in range(refits):
        densities = Densities.of(moments_by_state(projected, states))
        path = best_path(densities.scores(projected, weight), lengths, SWITCH_COST)
        settled = np.array_equal(path, states)
        used, states = _renumbered(path)
        if settled:
            break
    return densities[used], states


def subdivide(
    projected: Floats, lengths: Ints, states: Ints, seeds: Ints, weight: float
) -> tuple[Densities, Ints, Ints]:
    """The leaves that last within each state: their densities and parents, and each row's."""
    parts: list[Densities] = []
    leaves = np.empty(len(states), dtype=np.int32)
    for state in range(states.max() + 1):
        inside = states == state
        stays = stay_lengths(inside, lengths)
        densities, own = settle(projected[inside], stays, seeds[inside], weight, REFITS)
        leaves[inside] = own + sum(map(len, parts))
        parts.append(densities)
    together = Densities(
        np.concatenate([each.means for each in parts]),
        np.concatenate([each.whiteners for each in parts]),
    )
    parents = np.repeat(np.arange(len(parts), dtype=np.int32), [len(each) for each in parts])
    return together, parents, leaves


def _renumbered(states: Ints) -> tuple[Ints, Ints]:
    """As `np.unique` with its inverse, in linear time."""
    occurs = np.bincount(states) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs, dtype=np.int32) - 1)[states]
