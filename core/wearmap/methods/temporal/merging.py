"""Which two states to join next: those whose difference explains least."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.methods.temporal.constants import (
    ONE_OFF_DISCOUNT,
    ONE_OFF_SHARE,
    SWITCH_COST,
    SWITCH_CREDIT,
)
from wearmap.methods.temporal.densities import misfit, moments_by_state
from wearmap.model.markov import count_transitions


@dataclass(frozen=True, eq=False)
class Groups:
    """What merging needs to know of the states, without their rows.

    Attributes:
        moments: As from `moments_by_state`.
        switches: (n_states, n_states) the changes between each two, in either direction.
        weight: What one row's evidence counts for.
    """

    moments: Floats
    switches: Floats
    weight: float

    @classmethod
    def of(cls, projected: Floats, lengths: Ints, states: Ints, weight: float) -> Self:
        moments = moments_by_state(projected, states)
        counts = count_transitions(states, len(moments), lengths)
        return cls(moments, counts + counts.T, weight)

    def cheapest(
        self, families: Ints | None = None, one_off: Bools | None = None
    ) -> tuple[int, int, float]:
        """The pair, lower first, whose merge loses least, and that loss in nats.

        While any two states are of one family, only such pairs are looked at. The loss is
        discounted where either state is `one_off`.
        """
        first, second = np.triu_indices(len(self.moments), 1)
        if families is not None and (related := families[first] == families[second]).any():
            first, second = first[related], second[related]
        apart = misfit(self.moments)
        together = misfit(self.moments[first] + self.moments[second])
        losses = self.weight * (together - apart[first] - apart[second])
        losses -= SWITCH_CREDIT * SWITCH_COST * self.switches[first, second]
        if one_off is not None:
            losses[(one_off[first] | one_off[second]) & (losses > 0)] *= ONE_OFF_DISCOUNT
        best = losses.argmin()
        return int(first[best]), int(second[best]), float(losses[best])

    def joined(self, kept: int, joining: int) -> "Groups":
        """With `joining` added to `kept`, and the states after it moved down by one."""
        members = np.eye(len(self.moments))
        members[kept, joining] = 1
        members = np.delete(members, joining, axis=0)
        moments = np.tensordot(members, self.moments, axes=1)
        return Groups(moments, members @ self.switches @ members.T, self.weight)


def one_off_states(states: Ints, occasion: int | None) -> Bools | None:
    """(n_states,) whether most of each state lies within one run of `occasion` rows.

    It is None where the rows are too few for a context to be expected again.
    """
    if occasion is None or len(states) < 3 * occasion:
        return None
    one_off = np.zeros(states.max() + 1, dtype=bool)
    for state in range(len(one_off)):
        own = np.flatnonzero(states == state)
        within = np.searchsorted(own, own + occasion) - np.arange(len(own))
        one_off[state] = within.max() > ONE_OFF_SHARE * len(own)
    return one_off


def merge_order(groups: Groups, parents: Ints) -> Ints:
    """(n_leaves - 1, 2) the merges that join all leaves, those within a parent first."""
    leaves, merges = list(range(len(parents))), []
    while len(leaves) > 1:
        kept, joining, _ = groups.cheapest(parents[leaves])
        merges.append((leaves[kept], leaves.pop(joining)))
        groups = groups.joined(kept, joining)
    return np.array(merges, dtype=np.int32).reshape(-1, 2)
