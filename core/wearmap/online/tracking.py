"""The learner for a method that has a `Tracker`, and so changes its contexts at any row."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from wearmap.arrays import Ints
from wearmap.compiled import one_blas_thread
from wearmap.methods.tracker import Followed, Tracker
from wearmap.model.context_map import ContextMap, Placement
from wearmap.model.labeller import Points
from wearmap.online.buffer import Buffer
from wearmap.online.learner import Learner, LearnerState
from wearmap.online.records import Classified, Update
from wearmap.online.rules import Rules

_EARLY_SHARE = 1 / 4
"""The first map has seen only a few rows, so the next comes at this share of a buffer."""


def learner_for(state: LearnerState, *, frozen: bool = False) -> Learner:
    """The learner that the state's method calls for. A model that was edited stays as it is."""
    frozen = frozen or state.is_edited
    if frozen or state.rules.method.tracker is None:
        return Learner(state, frozen=frozen)
    return TrackingLearner(state)


@dataclass(frozen=True, eq=False)
class _Run:
    """The labels since an update. `first` indexes its first row among those being learnt."""

    learnt: ContextMap | None
    generation: int
    update: Update | None
    first: int
    parts: list[Followed] = field(default_factory=list)

    def classified(self, rows: Buffer) -> list[Classified]:
        """The run with its rows placed on the map, or nothing if it has no rows."""
        n_rows = sum(len(each.labels) for each in self.parts)
        if n_rows == 0:
            return []
        learnt, placement = self.learnt, Placement.nowhere(n_rows)
        if learnt is not None:
            own = rows.rows[self.first : self.first + n_rows]
            points = Points.of(own, learnt.projection, learnt.som)
            placement = Placement(
                np.concatenate([each.labels for each in self.parts]),
                points.units,
                learnt.som.distances(points.projected, points.units),
                np.concatenate([each.confidence for each in self.parts]),
            )
        return [Classified(learnt, self.generation, placement, self.update)]


class TrackingLearner(Learner):
    """Each change of the contexts is an update, and so is each full buffer.

    Updates run between two rows, on the caller's thread, so the labels never depend on timing.
    A state of format version 1 has no tracker. Its model labels the rest of its buffer first.
    """

    @property
    def n_filled(self) -> int:
        if self._tracker is None:
            return super().n_filled
        return self.n_rows % self.rules.buffer_rows

    @property
    def ages(self) -> Ints:
        return super().ages if self._tracker is None else self._tracker.ages

    def learn(self, rows: Buffer) -> list[Classified]:
        runs: list[Classified] = []
        if is_overdue := self._tracker is None:
            runs, rows = self._end_old_buffer(rows)
        run, done = _Run(self.context_map, self.generation, None, 0), 0
        while done < len(rows):
            assert self._tracker is not None
            n_left = 1 if is_overdue and not done else self._rows_until_thorough()
            ahead = slice(done, done + n_left)
            self._tracker, followed = self._tracker.follow(rows.rows[ahead], rows.begins[ahead])
            n_followed = len(followed.labels)
            # The row that calls for a review is labelled after it, and begins the update's run.
            run.parts.append(followed[:-1])
            self.n_rows, done, latest = self.n_rows + n_followed - 1, done + n_followed, None
            if followed.review_is_due or n_followed == n_left:
                with one_blas_thread():
                    latest, record = self._review(thorough=n_followed == n_left)
                if record is not None:
                    runs += run.classified(rows)
                    run = _Run(self.context_map, self.generation, record, done - 1)
            run.parts.append(latest or followed[-1:])
            self.n_rows += 1
        return runs + run.classified(rows)

    def settle(self) -> Update | None:
        """No update is ever in progress."""
        return None

    def catch_up(self) -> Update | None:
        if self._tracker is None or self.context_map is None:
            return None
        return self._review(thorough=True)[1]

    def _rows_until_thorough(self) -> int:
        size, learnt = self.rules.buffer_rows, self.context_map
        if learnt and learnt.settings.n_contexts != self.rules.settings.n_contexts:
            return 1
        from_saved_model = bool(self._model.registry.contexts)
        n_early = round(size * _EARLY_SHARE) - self.n_rows
        if n_early > 0 and learnt and not from_saved_model:
            return n_early
        return size - self.n_rows % size

    def _review(self, *, thorough: bool) -> tuple[Followed | None, Update | None]:
        """The latest row's label after a review, and the update if the review made one."""
        assert self._tracker is not None
        started, old = time.perf_counter(), self.context_map
        pinned = {each.id for each in self._model.registry.contexts if each.pinned}
        pinned |= {each.id for each in old.contexts if each.name} if old else set()
        try:
            review = self._tracker.review(self.rules.method, old, pinned, thorough=thorough)
        except Exception as error:  # The stream goes on with the contexts that it has.
            return None, Update.failed(self.generation, self.n_rows, error)
        self._tracker = review.tracker
        if review.context_map is None:
            return review.latest, None
        model = replace(self._model, context_map=review.context_map, generation=self.generation + 1)
        return review.latest, self._adopt(model, review.changes, time.perf_counter() - started)

    def _end_old_buffer(self, rows: Buffer) -> tuple[list[Classified], Buffer]:
        """Classify rows until the buffer is full, then start the tracker. Returns the rest too."""
        is_due = self._training is not None or self.context_map is None
        room = 0 if is_due else self.rules.buffer_rows - self._n_filled
        own, rest = rows[:room], rows[room:]
        runs = [self._classify(own, None)] if len(own) else []
        self._filling.append(own)
        self._n_filled += len(own)
        if len(rest):
            self._tracker = self._tracker_for_old_state()
            self._filling, self._n_filled, self._training = [own[:0]], 0, None
        return runs, rest

    def _tracker_for_old_state(self) -> Tracker:
        rules = self.rules
        if rules.memory_rows == rules.buffer_rows:  # The default of that version.
            self.rules = Rules.for_rows(rules.plan, rules.settings, rules.buffer_rows, None)
        tracker = self.rules.start_tracker(self.context_map)
        waiting = Buffer.joined([*filter(None, [self._training]), *self._filling])
        while len(waiting):
            tracker, followed = tracker.follow(waiting.rows, waiting.begins)
            waiting = waiting[len(followed.labels) :]
        return tracker
