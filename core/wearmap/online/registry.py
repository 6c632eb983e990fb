"""The contexts that a learner knows, under ids that last.

The training sample forgets sleep by the next evening, and every recalibration moves the axes. So
each context keeps a few of its own feature rows, from which its centre can always be found again.
"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, spaced
from wearmap.model.context_map import ContextMap
from wearmap.model.projection import Projection

MOST_CONTEXTS = 40
N_EXEMPLARS = 200

_WEIGHT_KEPT = 0.98
"""What each update leaves of a context's counts."""
_FAR = 0.6
"""Centres this far apart, as a share of the spread of all the data, are different contexts."""
_CLEAR_GAP = 6.0
"""So are centres that lie this many of their own standard deviations apart."""
_MERGE_BELOW = 0.6
"""The `separation` under which contexts merge. It is well below the 1 that a new context needs."""


@dataclass(frozen=True, eq=False)
class ContextRecord:
    """What the registry keeps of one context.

    Attributes:
        exemplars: Up to `N_EXEMPLARS` feature rows, drawn evenly from all that it has had.
        n_rows, n_stays: How many it has had, the older ones fading over some fifty updates.
        pinned: Whether it has a name or comes from a saved model, and so is never retired.
    """

    id: int
    exemplars: Floats
    n_rows: float = 0.0
    n_stays: float = 0.0
    pinned: bool = False

    def joined(self, rows: Floats, n_rows: float, n_stays: float, rng: np.random.Generator) -> Self:
        """This context with more rows, of which `rows` are a fair sample."""
        if n_rows == 0:
            return self
        total = self.n_rows + n_rows
        room = min(N_EXEMPLARS, len(self.exemplars) + len(rows))
        n_new = min(len(rows), int(room * n_rows / total + rng.random()))
        kept = rng.permutation(self.exemplars)[: room - n_new]
        exemplars = np.concatenate([kept, rows[spaced(len(rows), n_new)]])
        return replace(self, exemplars=exemplars, n_rows=total, n_stays=self.n_stays + n_stays)


@dataclass(frozen=True, eq=False)
class Registry:
    """The known contexts by rising id, and the id that the next new one will get."""

    contexts: tuple[ContextRecord, ...] = ()
    next_id: int = 0

    @classmethod
    def of(cls, learnt: ContextMap, n_rows: float, hop_s: float) -> Self:
        """The contexts of a saved model, as if seen over `n_rows`."""
        contexts = []
        for at, context in enumerate(learnt.contexts):
            units = learnt.som.codebook[learnt.unit_contexts == context.id]
            points = learnt.labeller.typical_points(at, units, N_EXEMPLARS)
            exemplars = learnt.projection.inverse(points)
            own = max(1.0, context.share * n_rows)
            n_stays = own * hop_s / (context.stay_s or hop_s)
            contexts.append(
                ContextRecord(context.id, exemplars.astype(np.float32), own, n_stays, True)
            )
        return cls(tuple(contexts), max(learnt.next_id, int(learnt.ids.max()) + 1))

    @property
    def ids(self) -> Ints:
        return np.array([each.id for each in self.contexts], dtype=np.int32)

    def clouds(self, projection: Projection) -> list[Floats]:
        """The exemplars of each context, projected."""
        return [projection.transform(each.exemplars) for each in self.contexts]

    def centres(self, projection: Projection) -> Floats:
        """(n_contexts, n_components)."""
        means = [cloud.mean(axis=0) for cloud in self.clouds(projection)]
        return np.reshape(means, (-1, projection.n_components))

    def overview(self, recent: Floats, size: int) -> Floats:
        """About `size` rows that stand for all that has been seen, `recent` included."""
        groups = [(each.exemplars, each.n_rows) for each in self.contexts]
        groups.append((recent, len(recent)))
        total = sum(weight for _, weight in groups)
        return np.concatenate(
            [rows[spaced(len(rows), round(size * weight / total))] for rows, weight in groups]
        )

    def pinning(self, ids: set[int]) -> Self:
        contexts = (replace(each, pinned=each.pinned or each.id in ids) for each in self.contexts)
        return replace(self, contexts=tuple(contexts))

    def admitting(self, candidates: list[Floats], projection: Projection) -> Self:
        """Give a new id to each group of rows that lies apart from every context before it."""
        contexts, clouds = list(self.contexts), self.clouds(projection)
        for rows in candidates:
            exemplars = rows[spaced(len(rows), min(len(rows), N_EXEMPLARS))]
            cloud = projection.transform(exemplars)
            if all(separation(cloud, other, projection) > 1 for other in clouds):
                contexts.append(
                    ContextRecord(self.next_id + len(contexts) - len(self.contexts), exemplars)
                )
                clouds.append(cloud)
        next_id = self.next_id + len(contexts) - len(self.contexts)
        return replace(self, contexts=tuple(contexts), next_id=next_id)

    def absorbing(
        self, rows: Floats, positions: Ints, n_stays: Ints, rng: np.random.Generator
    ) -> Self:
        """Let what is known fade a little, and add each row to the context at its position.

        A new context that wins no row is dropped.
        """
        contexts = []
        for at, known in enumerate(self.contexts):
            own = rows[positions == at]
            faded = replace(
                known, n_rows=known.n_rows * _WEIGHT_KEPT, n_stays=known.n_stays * _WEIGHT_KEPT
            )
            if known.n_rows == 0 and len(own):
                faded = replace(faded, exemplars=own[:0])
            contexts.append(faded.joined(own, len(own), float(n_stays[at]), rng))
        return replace(self, contexts=tuple(each for each in contexts if each.n_rows > 0))

    def merging(
        self, projection: Projection, rng: np.random.Generator
    ) -> tuple[Self, dict[int, int]]:
        """Retire the contexts that lie too close to another. Returns the heir of each, too.

        The first buffer is often all of one kind, and its contexts turn out to be close once
        the scale of a whole day is known.
        """
        contexts = {each.id: each for each in self.contexts}
        clouds = dict(zip(contexts, self.clouds(projection), strict=True))
        gaps = {
            (a, b): separation(clouds[a], clouds[b], projection)
            for a, b in combinations(contexts, 2)
            if not (contexts[a].pinned and contexts[b].pinned)
        }
        heirs: dict[int, int] = {}
        while gaps and (min(gaps.values()) < _MERGE_BELOW or len(contexts) > MOST_CONTEXTS):
            pair = (contexts[each] for each in min(gaps, key=gaps.__getitem__))
            gone, heir = sorted(pair, key=lambda each: (each.pinned, each.n_rows, -each.id))
            del contexts[gone.id]
            contexts[heir.id] = heir.joined(gone.exemplars, gone.n_rows, gone.n_stays, rng)
            clouds[heir.id] = projection.transform(contexts[heir.id].exemplars)
            heirs = {old: heir.id if new == gone.id else new for old, new in heirs.items()}
            heirs[gone.id] = heir.id
            gaps = {
                (a, b): separation(clouds[a], clouds[b], projection) if heir.id in (a, b) else gap
                for (a, b), gap in gaps.items()
                if gone.id not in (a, b)
            }
        return replace(self, contexts=tuple(contexts.values())), heirs


def separation(first: Floats, second: Floats, projection: Projection) -> float:
    """Above 1 where two clouds of projected rows are different contexts.

    They are if their centres are far apart for the spread of all the data, or if a clear gap
    lies between them and they are not very close.
    """
    offset = first.mean(axis=0) - second.mean(axis=0)
    distance = float(np.linalg.norm(offset))
    if distance == 0:
        return 0.0
    far = distance / (_FAR * projection.spread)
    spreads = [np.var(np.sum(cloud * offset, axis=1)) for cloud in (first, second)]
    width = np.sqrt(np.mean(spreads)) / distance
    gap = distance / (_CLEAR_GAP * width) if width > 0 else np.inf
    return float(max(far, min(gap, _CLEAR_GAP * far)))
