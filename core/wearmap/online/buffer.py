"""The geometric-decay buffer (section 3.5 and Figure 9)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, spaced


@dataclass(frozen=True, eq=False)
class Buffer:
    """Consecutive rows. Each array has an entry per row.

    Attributes:
        begins: Whether the row begins a sequence, so that no transition leads to it.
    """

    rows: Floats
    begins: Bools

    @classmethod
    def empty(cls, n_features: int) -> Self:
        return cls(np.empty((0, n_features), dtype=np.float32), np.empty(0, dtype=bool))

    @classmethod
    def joined(cls, parts: "list[Buffer]") -> Self:
        rows, begins = zip(*((each.rows, each.begins) for each in parts), strict=True)
        return cls(np.concatenate(rows), np.concatenate(begins))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rows: slice) -> "Buffer":
        return Buffer(self.rows[rows].copy(), self.begins[rows].copy())

    @property
    def lengths(self) -> Ints:
        """The number of rows in each sequence."""
        edges: Ints = np.union1d(np.flatnonzero(self.begins), [0, len(self)])
        return edges[1:] - edges[:-1]


@dataclass(frozen=True, eq=False)
class TrainingSample:
    """What a map is trained on: the last buffer whole, and ever less of each one before it.

    Thinned rows are no longer consecutive, so each keeps the row that came one step before it.
    Transitions are thus counted at the true step, and decay as the rows do.

    Attributes:
        previous: The row one step before each of `rows`, where `follows` says that there is one.
        age: How many rows had come after each when the sample was made.
    """

    rows: Floats
    previous: Floats
    follows: Bools
    age: Ints

    @classmethod
    def empty(cls, n_features: int) -> Self:
        nothing = Buffer.empty(n_features)
        return cls(nothing.rows, nothing.rows, nothing.begins, np.empty(0, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.rows)

    def renewed(self, recent: Buffer, n_new: int, step: int, keep: float) -> "TrainingSample":
        """Keep a share of these rows at equal spacing, and add the last `n_new` of `recent`."""
        kept = spaced(len(self), int(len(self) * keep))
        new = np.arange(len(recent) - n_new, len(recent))
        before = (new - step).clip(min=0)
        sequence = np.cumsum(recent.begins)
        follows = (new >= step) & (sequence[before] == sequence[new])
        return TrainingSample(
            np.concatenate([self.rows[kept], recent.rows[new]]),
            np.concatenate([self.previous[kept], recent.rows[before]]),
            np.concatenate([self.follows[kept], follows]),
            np.concatenate([self.age[kept] + n_new, np.arange(n_new)[::-1]]),
        )
