"""The rows that the live learner remembers: in time order, and bounded in number."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.model.context_map import ContextMap
from wearmap.model.projection import Projection


@dataclass(frozen=True, eq=False)
class Memory:
    """The latest rows whole, and before them the last few of each context that has been absent.

    Each array has an entry per row.

    Attributes:
        projected: The row under the learner's projection. It has no columns before there is one.
        judged: What its novelty is judged on: its standardised features, or `projected`.
        begins: Whether the row begins a sequence.
        numbers: The row's number in the stream. Rows drawn from a saved model have negative ones.
        labels: The id of its context, as far as is known now.
        typical: Whether it lies near the middle of that context. Only such rows describe a
            context, which would otherwise widen with each change until it held its neighbours.
    """

    rows: Floats
    projected: Floats
    judged: Floats
    begins: Bools
    numbers: Ints
    labels: Ints
    typical: Bools

    def __post_init__(self) -> None:
        if any(len(each) != len(self.rows) for each in vars(self).values()):
            raise ValueError("the arrays of the live learner's memory do not fit together")

    @classmethod
    def of(cls, rows: Floats, begins: Bools, first: int) -> Self:
        """Consecutive rows, numbered from `first`, that are not yet projected or labelled."""
        numbers, labels = first + np.arange(len(rows)), np.full(len(rows), -1, dtype=np.int32)
        return cls(rows, rows[:, :0], rows[:, :0], begins, numbers, labels, labels < 0)

    @classmethod
    def drawn_from(cls, learnt: ContextMap, n_rows: int, n_least: int) -> Self:
        """About `n_rows` that stand for a saved model, which keeps none: a sequence of at least
        `n_least` for each context."""
        parts = []
        for at, context in enumerate(learnt.contexts):
            units = learnt.som.codebook[learnt.unit_contexts == context.id]
            size = max(round(context.share * n_rows), n_least)
            parts.append(learnt.projection.inverse(learnt.labeller.typical_points(at, units, size)))
        labels = np.repeat(learnt.ids, [len(each) for each in parts])
        rows, begins = np.concatenate(parts).astype(np.float32), np.diff(labels, prepend=-1) != 0
        return replace(cls.of(rows, begins, -len(rows)), labels=labels)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rows: slice | Bools) -> Self:
        return type(self)(*(each[rows] for each in vars(self).values()))

    def __add__(self, later: Self) -> Self:
        pairs = zip(vars(self).values(), vars(later).values(), strict=True)
        return type(self)(*map(np.concatenate, pairs))

    @property
    def lengths(self) -> Ints:
        """The number of rows in each sequence."""
        edges: Ints = np.concatenate([[0], np.flatnonzero(self.begins[1:]) + 1, [len(self)]])
        return edges[1:] - edges[:-1]

    def under(self, projection: Projection, *, by_feature: bool) -> Self:
        """The same rows under another projection."""
        projected = projection.transform(self.rows)
        judged = projection.standardise(self.rows).astype(np.float32) if by_feature else projected
        return replace(self, projected=projected, judged=judged)

    def thinned(self, n_latest: int, n_each: int) -> Self:
        """The last `n_latest` rows, and the last `n_each` typical rows of each context."""
        kept = np.arange(len(self)) >= len(self) - n_latest
        if kept.all():
            return self
        for context in np.unique(self.labels):
            kept[np.flatnonzero((self.labels == context) & self.typical)[-n_each:]] = True
        after_gap = np.append(False, ~kept[:-1])
        return replace(self, begins=self.begins | after_gap)[kept]
