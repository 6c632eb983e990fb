"""The contexts of the remembered rows while one review revises them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.methods.temporal.chains import best_path
from wearmap.methods.temporal.constants import SWITCH_COST, TimeScale
from wearmap.methods.temporal.densities import Densities, misfit, moments_by_state
from wearmap.methods.temporal.live_constants import MOST_CONTEXTS, TAILS, LiveScale
from wearmap.methods.temporal.live_memory import Memory
from wearmap.methods.temporal.live_novelty import NoveltyTest
from wearmap.methods.tracker import Changes


class Grouping:
    """Decodes, opens, splits and merges contexts, and keeps a record of their ids.

    Every decision weighs the nats that keeping two groups of rows apart would gain, as the offline
    search does. Opening a context takes more than keeping one, so that ids do not come and go.

    Attributes:
        ids: The contexts, rising.
        moments: For each, those of its typical rows, as from `moments_by_state`.
        level: The number of contexts that the user wants, if any.
    """

    def __init__(
        self,
        memory: Memory,
        next_id: int,
        scales: tuple[TimeScale, LiveScale],
        pinned: Collection[int],
        level: int | None,
    ) -> None:
        self.memory = replace(memory, labels=memory.labels.copy(), typical=memory.typical.copy())
        self.scale, self.live = scales
        self.next_id, self.pinned, self.level = next_id, pinned, level
        self._first_new = next_id
        self._heirs: dict[int, int] = {}
        self._parents: dict[int, int] = {}
        self._count()

    @property
    def changes(self) -> Changes:
        """What has happened to the ids, as someone who sees only the result would put it."""
        new = tuple(each for each in self.ids.tolist() if each >= self._first_new)
        heirs = {gone: heir for gone, heir in self._heirs.items() if gone < self._first_new}
        parents = {each: self._parents.get(each, each) for each in new}
        return Changes(new, heirs, {part: old for part, old in parents.items() if part != old})

    @property
    def positions(self) -> Ints:
        """Where each row's context stands in `ids`, or -1 for a row that is not typical."""
        return np.where(self.memory.typical, np.searchsorted(self.ids, self.memory.labels), -1)

    @property
    def sizes(self) -> Floats:
        """The number of typical rows in each context."""
        return self.moments[:, -1, -1]

    def least_loss(self, n_contexts: int) -> float:
        """The offline search's threshold, in nats, for keeping two of so many contexts apart."""
        scale, live = self.scale, self.live
        n_rows = max(len(self.memory), round(live.least_memory * scale.span))
        least, most = (scale.least_gain * size for size in (live.least_size, live.most_size))
        return min(max(scale.least_loss(n_rows, n_contexts), least), most)

    def decode(self, n_latest: int) -> None:
        """Label the latest rows again in hindsight. A context that keeps none is retired."""
        latest, densities = self.memory[-n_latest:], Densities.of(self.moments)
        old_ids, old_labels = self.ids, latest.labels.copy()
        scores = densities.scores(latest.projected, 1 / self.scale.span)
        path = best_path(scores, latest.lengths, SWITCH_COST)
        latest.labels[:] = self.ids[path]
        latest.typical[:] = _distances(latest.projected, densities, path) < self.live.outlier
        if n_latest >= len(self.memory):
            latest.labels[:] = _with_ids_by_overlap(old_labels, latest.labels, old_ids)
        while lost := set(self.pinned) & set(old_ids[self._n_rows(old_ids) == 0].tolist()):
            own = np.isin(old_labels, list(lost))
            latest.labels[own] = old_labels[own]
        self._count()
        for gone in sorted(set(old_ids.tolist()) - set(self.ids.tolist())):
            self.merge(gone, int(np.bincount(latest.labels[old_labels == gone]).argmax()))

    def describe_by_last(self, context: int, n_typical: int) -> None:
        """Describe a context by its last rows, since its first ones show the change itself."""
        self.memory.typical[self.memory.labels == context] = False
        self.memory.typical[-n_typical:] = True
        self._count()

    def undo_if_known(self, newborn: int, test: NoveltyTest) -> None:
        """Merge a new context into an older one that the last rows fit well. It was then opened
        only by the change that led there."""
        (novelty,) = test.novelty(self.memory.judged[-test.n_rows :])
        novelty[self.ids == newborn] = np.inf
        if novelty.min() < self.live.known_again and newborn not in self.pinned:
            self.merge(newborn, int(self.ids[novelty.argmin()]))

    def open(self, rows: Bools | slice, parent: int | None = None) -> int:
        """Give some rows a new id, and return it. They must not be all of a context's."""
        context, self.next_id = self.next_id, self.next_id + 1
        self.memory.labels[rows] = context
        if parent is None:
            self.memory.typical[rows] = True
        else:
            self._parents[context] = parent
        self._count()
        return context

    def merge(self, gone: int, heir: int) -> None:
        """Retire one context, and give its rows to another."""
        self.memory.labels[self.memory.labels == gone] = heir
        for record in (self._heirs, self._parents):
            record.update({key: heir for key, value in record.items() if value == gone})
        self._heirs[gone] = heir
        self._count()

    def merge_pair(self, first: int, second: int) -> None:
        """Merge the contexts at two positions. The pinned one keeps its id, or else the larger."""
        gone, heir = sorted(
            (first, second), key=lambda at: (self.ids[at] in self.pinned, self.sizes[at], -at)
        )
        self.merge(int(self.ids[gone]), int(self.ids[heir]))

    def merge_alike(self, spared: int = -1) -> None:
        """Merge contexts that differ too little, or that are more than are wanted."""
        while len(self.ids) > 1:
            losses = self.losses()
            losses[self.ids == spared] = losses[:, self.ids == spared] = np.inf
            loss = losses.min()
            too_many = len(self.ids) > (self.level or MOST_CONTEXTS)
            alike = self.level is None and loss < self.live.merge * self.least_loss(len(self.ids))
            if not (np.isfinite(loss) and (too_many or alike)):
                return
            first, second = np.unravel_index(losses.argmin(), losses.shape)
            self.merge_pair(int(first), int(second))

    def losses(self) -> Floats:
        """(n_contexts, n_contexts) the nats that each merge would lose; inf where none may be.

        A small context counts as if it had grown to a fair size, since it may be new or rare.
        """
        first, second = np.triu_indices(len(self.ids), 1)
        smaller = np.minimum(self.sizes[first], self.sizes[second]) / self.scale.span
        gains = self.gains(self.moments[first], self.moments[second])
        losses = np.full((len(self.ids), len(self.ids)), np.inf)
        losses[first, second] = gains * np.maximum(1, self.live.fair_size / smaller.clip(min=1))
        pinned = np.array([each in self.pinned for each in self.ids.tolist()])
        losses[np.ix_(pinned, pinned)] = np.inf
        return losses

    def gains(self, first: Floats, second: Floats) -> Floats:
        """The nats gained by keeping groups of rows with these moments apart, pair by pair."""
        together, *apart = (
            misfit(each.reshape(-1, *each.shape[-2:])).reshape(each.shape[:-2])
            for each in (first + second, first, second)
        )
        gains: Floats = (together - apart[0] - apart[1]) / self.scale.span
        return gains

    def gain_to_open(self, share: float) -> float:
        """What a new context must gain: a `share` of the least loss and, where there is no room
        for one more, clearly more than the merge that would make room."""
        needed = share * self.least_loss(len(self.ids) + 1)
        if len(self.ids) >= (self.level or MOST_CONTEXTS):
            return max(needed, 2 * float(self.losses().min()))
        return needed

    def novel_tail(self, test: NoveltyTest) -> int:
        """How many of the last rows are so novel that they open a context at once, or 0."""
        tail, before = self.memory[-test.n_rows :], self.memory[: -test.n_rows]
        (novelty,) = test.novelty(tail.judged)
        has_room = self.level is None or len(self.ids) < self.level
        if novelty.min() <= test.limit or tail.begins[1:].any() or not has_room:
            return 0
        if len(before) > self.live.experienced * self.scale.span:
            older = before[: -2 * self.scale.lag]
            positions = np.searchsorted(self.ids, older.labels)
            if np.any(novelty <= test.highest(older.judged, positions)):
                return 0
        return len(tail) if np.isin(tail.labels, before.labels).all() else 0

    def distinct_tail(self) -> int:
        """How many of the last rows differ enough from every context to open one, or 0."""
        memory, span = self.memory, self.scale.span
        current = memory.labels[-1]
        ends = np.flatnonzero((memory.labels[:-1] != current) | memory.begins[1:])
        stay = len(memory) - (ends[-1] + 1 if len(ends) else 0)
        lengths = sorted({min(round(span * each), stay) for each in TAILS if stay >= max(2, span)})
        if not lengths:
            return 0
        # One pass gives the moments of the typical and the other rows between each two lengths.
        rings = np.searchsorted(lengths, np.arange(lengths[-1], 0, -1))
        groups = 2 * rings + ~memory.typical[-lengths[-1] :]
        parts = np.zeros((2 * len(lengths), *self.moments.shape[1:]))
        parts[: groups.max() + 1] = moments_by_state(memory.projected[-lengths[-1] :], groups)
        typical, tails = parts[::2].cumsum(axis=0), (parts[::2] + parts[1::2]).cumsum(axis=0)
        is_current = (self.ids == current)[:, None, None]
        others = self.moments - is_current * typical[:, None]
        possible = np.flatnonzero(others[:, self.ids == current, -1, -1].ravel() >= span)
        if len(possible) == 0:
            return 0
        gains = self.gains(others[possible], tails[possible, None]).min(axis=1)
        is_distinct = gains.max() > self.gain_to_open(self.live.birth)
        return lengths[possible[gains.argmax()]] if is_distinct else 0

    def _n_rows(self, ids: Ints) -> Ints:
        return np.bincount(self.memory.labels, minlength=self.next_id)[ids]

    def _count(self) -> None:
        """Find `ids` and `moments` anew. A context with no typical row is described by all."""
        labels, typical = self.memory.labels, self.memory.typical
        self.ids: Ints = np.flatnonzero(np.bincount(labels)).astype(np.int32)
        for context in self.ids[np.bincount(labels, typical)[self.ids] == 0]:
            typical[labels == context] = True
        self.moments: Floats = moments_by_state(self.memory.projected, self.positions + 1)[1:]


def _with_ids_by_overlap(before: Ints, after: Ints, ids: Ints) -> Ints:
    """`after`, with ids exchanged wherever that leaves more rows under the id they had `before`.

    A new context can take over most of an old one's rows. The old id then goes with them.
    """
    positions = np.searchsorted(ids, after)
    pairs = np.searchsorted(ids, before) * len(ids) + positions
    shared = np.bincount(pairs, minlength=len(ids) ** 2).reshape(len(ids), -1)
    order = np.arange(len(ids))
    while True:
        kept = shared[:, order]
        gains = kept + kept.T - np.add.outer(np.diag(kept), np.diag(kept))
        if gains.max() <= 0:
            return ids[np.argsort(order)][positions]
        pair = list(np.unravel_index(gains.argmax(), gains.shape))
        order[pair] = order[pair[::-1]]


def _distances(points: Floats, densities: Densities, states: Ints) -> Floats:
    """The squared Mahalanobis distance of each point from its own state."""
    distances = np.empty(len(points))
    for state in np.unique(states):
        own = states == state
        whitened = (points[own] - densities.means[state]) @ densities.whiteners[state].T
        distances[own] = np.sum(whitened**2, axis=1)
    return distances
