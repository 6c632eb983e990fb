"""Changes of posture that were seen to happen, as evidence that two still states differ.

Sitting and standing may lie only 15 degrees apart, as may two ways of sitting an hour apart. But
where one stay follows the other directly, the device has had no time to shift, so the turn was the
wearer's.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.features import FeaturePlan
from wearmap.methods.temporal import constants
from wearmap.methods.temporal.turning import device_axes, gravity_and_swing


@dataclass(frozen=True, eq=False)
class Postures:
    """What the first accelerometer shows in each row.

    Attributes:
        gravity: (n_rows, 3) its means, or 0 where they are missing.
        still: (n_rows,) whether it hardly moves.
        lengths: The number of rows in each unbroken sequence.
        hop_s: The time from one row to the next.
    """

    gravity: Floats
    still: Bools
    lengths: Ints
    hop_s: float

    @classmethod
    def of(cls, rows: Floats, lengths: Ints, plan: FeaturePlan) -> Self | None:
        """From rows in time order. None unless they hold the bands of three axes."""
        if not (devices := device_axes(plan)):
            return None
        gravity, swing = gravity_and_swing(rows, devices[0])
        return cls(np.nan_to_num(gravity), swing < constants.STILL_G, lengths, plan.hop_s)

    def factors(self, states: Ints) -> Floats:
        """(n_states, n_states) how much the difference between each two states counts."""
        ends = np.cumsum(self.lengths)
        first = run_starts(states, ends[:-1])
        sizes = np.diff(first, append=len(states))
        kept = (sizes * self.hop_s >= constants.POSTURE_S) & (
            np.add.reduceat(self.still, first, dtype=np.int64) > sizes / 2
        )
        directions = np.add.reduceat(self.gravity, first, dtype=np.float64)[kept]
        directions /= np.linalg.norm(directions, axis=1, keepdims=True).clip(min=1e-30)
        first, sizes = first[kept], sizes[kept]

        direct = (first[1:] - first[:-1] - sizes[:-1]) * self.hop_s <= constants.POSTURE_S
        direct &= np.diff(np.searchsorted(ends, first, side="right")) == 0
        turned = np.vecdot(directions[:-1], directions[1:]) < np.cos(
            np.radians(constants.POSTURE_DEG)
        )
        before, after = states[first[:-1][direct & turned]], states[first[1:][direct & turned]]
        factors = np.ones((states.max() + 1,) * 2)
        factors[before, after] = factors[after, before] = constants.POSTURE_FACTOR
        return factors
