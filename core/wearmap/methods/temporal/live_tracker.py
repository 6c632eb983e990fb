"""The temporal method online: labels from the past alone, and contexts that open at once.

A filter labels each row. Every observation or two, and at once when the rows stop fitting every
context, a review labels the latest rows again in hindsight, and may open, split or merge contexts.
A thorough review also runs the offline search on the memory, to split and merge as it would.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.features import FeaturePlan
from wearmap.methods.base import Method
from wearmap.methods.temporal import live_constants as constants
from wearmap.methods.temporal.constants import TimeScale
from wearmap.methods.temporal.densities import Densities
from wearmap.methods.temporal.live_filter import LiveFilter
from wearmap.methods.temporal.live_grouping import Grouping
from wearmap.methods.temporal.live_matching import match_offline_search, split_current
from wearmap.methods.temporal.live_memory import Memory
from wearmap.methods.temporal.live_model import SavedChanges, live_partition, on_map_of, on_new_map
from wearmap.methods.temporal.live_novelty import NoveltyTest, short_term_change
from wearmap.methods.tracker import Changes, Followed, Review, Tracker
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import build_model
from wearmap.model.projection import Projection

_LEAST_ROWS = 4
_DRAWN_SHARE = 1 / 7
"""A saved model fills this share of the memory: in daily life, a day."""


@dataclass(frozen=True)
class Newborn:
    """The context that was opened last.

    Attributes:
        born_at, grown_at: The numbers of its first row, and of the first that it need not label.
        known_at: The number of rows at which it has enough to be put into the model properly.
    """

    id: int = -1
    born_at: int = 0
    grown_at: int = 0
    known_at: int = 0


@dataclass(frozen=True, eq=False)
class LiveTracker(Tracker, tag="temporal"):
    """The temporal method's live learner.

    Attributes:
        n_rows: How many rows it has labelled.
        next_id: The id that the next new context will get.
        change: The short-term variance of each column of `memory.judged`.
        refit_at: The value of `n_rows` from which the projection is due to be fitted again.
        filter: None before the first context.
        saved: The changes of context that the model it started from had seen.
    """

    plan: FeaturePlan
    memory_rows: int
    memory: Memory
    n_rows: int = 0
    next_id: int = 0
    projection: Projection | None = None
    change: Floats | None = None
    refit_at: int = 0
    filter: LiveFilter | None = None
    newborn: Newborn = field(default_factory=Newborn)
    saved: SavedChanges | None = None

    @classmethod
    def usual_memory_rows(cls, plan: FeaturePlan) -> int:
        return round(constants.live_scale(plan).memory * TimeScale.of(plan).span)

    @classmethod
    def start(cls, plan: FeaturePlan, memory_rows: int, learnt: ContextMap | None) -> Self:
        rows = np.empty((0, len(plan.features)), dtype=np.float32)
        blank = cls(plan, memory_rows, Memory.of(rows, np.empty(0, dtype=bool), 0))
        return blank if learnt is None else blank._knowing(learnt)

    def follow(self, rows: Floats, begins: Bools) -> tuple[Self, Followed]:
        n_due = self._next_review - self.n_rows
        fresh = Memory.of(rows[:n_due], begins[:n_due], self.n_rows)
        live_filter, confidence = self.filter, np.full(len(fresh), np.nan, dtype=np.float32)
        turns_novel = False
        if live_filter is not None and self.projection is not None:
            fresh = fresh.under(self.projection, by_feature=self._live.by_feature)
            test = live_filter.test
            novelty = test.novelty(np.vstack([self.memory.judged[-test.n_rows :], fresh.judged]))
            is_novel = novelty.min(axis=1) > test.limit
            onsets = is_novel[1:] & ~is_novel[:-1] & (fresh.numbers >= self.newborn.grown_at)
            if turns_novel := bool(onsets.any()):
                fresh = fresh[: int(onsets.argmax()) + 1]
            live_filter, beliefs = live_filter.followed(fresh)
            novelty = novelty[1 : len(fresh) + 1]
            fresh.labels[:], confidence = self._labels(live_filter, fresh.numbers, beliefs, novelty)
        memory, n_rows = self.memory + fresh, self.n_rows + len(fresh)
        is_due = turns_novel or (len(fresh) == n_due and len(memory) >= _LEAST_ROWS)
        tracker = replace(self, memory=memory, n_rows=n_rows, filter=live_filter)
        return tracker, Followed(fresh.labels, confidence, is_due)

    def review(
        self, method: Method, old: ContextMap | None, pinned: Collection[int], *, thorough: bool
    ) -> Review:
        if old is None:
            return self._first_review(method)
        refit = self.n_rows >= self.refit_at
        tracker = self._refitted(method) if refit else self
        grouping = tracker._grouping(pinned, method.settings.n_contexts)
        tracker = tracker._revised(grouping, all_rows=refit)
        spared = tracker.newborn.id if tracker._has_newborn else -1
        mapped = None
        if thorough:
            assert tracker.projection is not None
            mapped = on_new_map(tracker.memory, self.plan, tracker.projection, method)
            match_offline_search(grouping, mapped, method, spared)
        if thorough or not self._has_newborn:
            grouping.merge_alike(spared)
        tracker, latest = tracker._concluded(grouping)
        changes, learnt = grouping.changes, None
        if mapped is not None:
            partition = live_partition(mapped, tracker.memory, self.saved, divided=True)
            learnt = build_model(mapped, partition, method.settings)
        elif changes or self.n_rows == tracker.newborn.known_at:
            mapped = on_map_of(tracker.memory, old)
            partition = live_partition(mapped, tracker.memory, self.saved, divided=False)
            learnt = replace(old, **vars(partition))
        return Review(tracker, latest, changes, learnt and replace(learnt, next_id=tracker.next_id))

    @property
    def ages(self) -> Ints:
        numbers = self.memory.numbers
        return self.n_rows - 1 - numbers[numbers >= 0]

    def _first_review(self, method: Method) -> Review:
        """All the rows so far become the first context."""
        memory = replace(self.memory, labels=np.zeros_like(self.memory.labels))
        tracker = replace(self, memory=memory, next_id=1)._refitted(method)
        tracker = tracker._with_newborn(0, len(memory), self._live.first_youth)
        tracker, latest = tracker._concluded(tracker._grouping((), None))
        assert tracker.projection is not None
        mapped = on_new_map(tracker.memory, self.plan, tracker.projection, method)
        partition = live_partition(mapped, tracker.memory, None, divided=False)
        learnt = build_model(mapped, partition, method.settings)
        return Review(tracker, latest, Changes(new=(0,)), replace(learnt, next_id=1))

    def _knowing(self, learnt: ContextMap) -> Self:
        """With a saved model's contexts. Its projection stays until as many real rows have come
        as were drawn from it."""
        n_drawn = round(_DRAWN_SHARE * self.memory_rows)
        memory = Memory.drawn_from(learnt, n_drawn, self._rows(constants.KEPT_PER_CONTEXT))
        memory = memory.under(learnt.projection, by_feature=self._live.by_feature)
        tracker = replace(
            self,
            memory=memory,
            next_id=max(learnt.next_id, int(learnt.ids.max()) + 1),
            projection=learnt.projection,
            change=np.ones(memory.judged.shape[1]),
            refit_at=len(memory),
            saved=SavedChanges.of(learnt),
        )
        return replace(tracker, filter=tracker._filter_for(tracker._grouping((), None)))

    def _refitted(self, method: Method) -> Self:
        """With the memory cut to its size, and a projection fitted to it."""
        memory = self.memory.thinned(self.memory_rows, self._rows(constants.KEPT_PER_CONTEXT))
        projection = method.project(memory.rows, memory.lengths, self.plan)
        memory = memory.under(projection, by_feature=self._live.by_feature)
        change = short_term_change(memory.judged, self._scale.lag)
        refit_at = self.n_rows + round(constants.GROWTH_BEFORE_REFIT * len(memory))
        return replace(self, memory=memory, projection=projection, change=change, refit_at=refit_at)

    def _revised(self, grouping: Grouping, *, all_rows: bool) -> Self:
        """Label the grouping's rows again, and open a context if the last of them call for one."""
        newborn = self.newborn
        if self.n_rows <= newborn.grown_at and newborn.id in grouping.ids:
            age = self.n_rows - newborn.born_at
            grouping.describe_by_last(newborn.id, min(age, max(self._probe, age // 2 + 1)))
            grouping.undo_if_known(newborn.id, self._novelty_test(grouping))
        if self._has_newborn:
            return self
        grouping.decode(len(self.memory) if all_rows else self._rows(constants.REVISED))
        is_familiar = (
            not all_rows and self.filter and self.filter.test.is_familiar(self.memory.judged)
        )
        length = 0 if is_familiar else grouping.novel_tail(self._novelty_test(grouping))
        length = length or grouping.distinct_tail()
        if not length:
            if self.n_rows % self._rows(constants.REVISED) < self._period:
                split_current(grouping)
            return self
        return self._with_newborn(grouping.open(slice(-length, None)), length, self._live.youth)

    def _with_newborn(self, context: int, n_rows: int, youth: float) -> Self:
        """The context holds the last `n_rows`. Once it is grown, the projection takes it in."""
        born_at = self.n_rows - n_rows
        ends = (born_at + self._rows(each) for each in (youth, constants.ENOUGH_TO_DESCRIBE))
        grown_at, known_at = (each + -each % self._period for each in ends)
        newborn = Newborn(context, born_at, grown_at, max(known_at, self._next_review))
        keeps_saved_projection = self.saved is not None and self.n_rows < -self.memory.numbers[0]
        refit_at = self.refit_at if keeps_saved_projection else min(self.refit_at, grown_at)
        return replace(self, newborn=newborn, refit_at=refit_at)

    def _concluded(self, grouping: Grouping) -> tuple[Self, Followed]:
        """With the contexts that a review has left, and the latest row's label among them."""
        latest = grouping.memory[-self._rows(constants.REVISED) :]
        live_filter, beliefs = self._filter_for(grouping).followed(latest)
        novelty = live_filter.test.novelty(latest.judged[-self._probe :])
        followed = Followed(*self._labels(live_filter, latest.numbers[-1:], beliefs[-1:], novelty))
        memory, next_id = grouping.memory, grouping.next_id
        return replace(self, memory=memory, next_id=next_id, filter=live_filter), followed

    def _labels(
        self, live_filter: LiveFilter, numbers: Ints, beliefs: Floats, novelty: Floats
    ) -> tuple[Ints, Floats]:
        """The id and the confidence of the rows with these numbers."""
        positions, is_newborn = beliefs.argmax(axis=1), live_filter.ids == self.newborn.id
        if is_newborn.any():
            positions[numbers < self.newborn.grown_at] = is_newborn.argmax()
        return live_filter.ids[positions], live_filter.confidence(positions, beliefs, novelty)

    def _grouping(self, pinned: Collection[int], level: int | None) -> Grouping:
        return Grouping(self.memory, self.next_id, (self._scale, self._live), pinned, level)

    def _filter_for(self, grouping: Grouping) -> LiveFilter:
        span, test, reach = self._scale.span, self._novelty_test(grouping), None
        if self._live.eagerness <= 1:
            positions = np.searchsorted(grouping.ids, grouping.memory.labels)
            reach = test.reach(grouping.memory.judged, positions)
        return LiveFilter(
            ids=grouping.ids,
            sizes=grouping.sizes / span,
            densities=Densities.of(grouping.moments),
            test=test,
            weight=self._live.eagerness / span,
            belief=np.ones(len(grouping.ids)),
            reach=reach,
        )

    def _novelty_test(self, grouping: Grouping) -> NoveltyTest:
        """The last observation is left out, so that it is not compared with itself."""
        assert self.change is not None
        span, positions = self._scale.span, grouping.positions
        latest = positions[-self._scale.lag :]
        latest[grouping.sizes[latest] > 2 * len(latest)] = -1
        limit = self._live.novelty * (1 + constants.EARLY_CAUTION * span / len(positions))
        return NoveltyTest.of(self.memory.judged, positions, self.change, span, self._probe, limit)

    def _rows(self, n_observations: float) -> int:
        return max(1, round(n_observations * self._scale.span))

    @property
    def _has_newborn(self) -> bool:
        return self.n_rows < self.newborn.grown_at

    @property
    def _next_review(self) -> int:
        return (self.n_rows // self._period + 1) * self._period

    @property
    def _period(self) -> int:
        return self._rows(self._live.period)

    @property
    def _probe(self) -> int:
        return min(max(2, self._rows(self._live.probe)), len(self.memory))

    @property
    def _scale(self) -> TimeScale:
        return TimeScale.of(self.plan)

    @property
    def _live(self) -> constants.LiveScale:
        return constants.live_scale(self.plan)
