"""Which two states to join next: those whose difference explains least."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.methods.temporal.constants import (
    LEAST_DISCOUNT,
    SWITCH_COST,
    SWITCH_CREDIT,
    USUAL_OVERLAP,
    USUAL_SHARED_DAYS,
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
        self, families: Ints | None = None, factors: Floats | None = None
    ) -> tuple[int, int, float]:
        """The pair, lower first, whose merge loses least, and that loss in nats.

        While any two states are of one family, only such pairs are looked at. A pair's loss is
        multiplied by its entry in the (n_states, n_states) `factors`.
        """
        first, second = np.triu_indices(len(self.moments), 1)
        if families is not None and (related := families[first] == families[second]).any():
            first, second = first[related], second[related]
        apart = misfit(self.moments)
        together = misfit(self.moments[first] + self.moments[second])
        losses = self.weight * (together - apart[first] - apart[second])
        losses -= SWITCH_CREDIT * SWITCH_COST * self.switches[first, second]
        if factors is not None:
            losses *= np.where(losses > 0, factors[first, second], 1)
        best = losses.argmin()
        return int(first[best]), int(second[best]), float(losses[best])

    def joined(self, kept: int, joining: int) -> "Groups":
        """With `joining` added to `kept`, and the states after it moved down by one."""
        members = np.eye(len(self.moments))
        members[kept, joining] = 1
        members = np.delete(members, joining, axis=0)
        moments = np.tensordot(members, self.moments, axes=1)
        return Groups(moments, members @ self.switches @ members.T, self.weight)


def discounts_by_day(states: Ints, day: int | None) -> Floats | None:
    """How much the difference between each two states counts, given the days on which they occur.

    Args:
        states: (n_rows,) in time order.
        day: The number of rows in a day, or None if the rows are not of daily life.

    Returns:
        (n_states, n_states) from `LEAST_DISCOUNT` to 1. None if there are not two days to compare.
    """
    if day is None or (n_days := round(len(states) / day)) < 2:
        return None
    days = np.array_split(states, n_days)
    counts = np.array([np.bincount(each, minlength=states.max() + 1) for each in days])
    shares = counts / counts.sum(axis=0)
    overlaps = np.minimum(shares[:, :, None], shares[:, None]).sum(axis=0)
    usual = min(USUAL_OVERLAP, USUAL_SHARED_DAYS / n_days)
    discounts: Floats = (overlaps / usual).clip(LEAST_DISCOUNT, 1)
    return discounts


def merge_order(groups: Groups, parents: Ints) -> Ints:
    """(n_leaves - 1, 2) the merges that join all leaves, those within a parent first."""
    leaves, merges = list(range(len(parents))), []
    while len(leaves) > 1:
        kept, joining, _ = groups.cheapest(parents[leaves])
        merges.append((leaves[kept], leaves.pop(joining)))
        groups = groups.joined(kept, joining)
    return np.array(merges, dtype=np.int32).reshape(-1, 2)
