"""The paper's learner over rows: it classifies each at once, and retrains on another thread."""

import time
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Self

from wearmap.arrays import Floats, Ints
from wearmap.errors import SettingError
from wearmap.methods.tracker import Changes, Tracker
from wearmap.model.context_map import ContextMap, Placement
from wearmap.online.buffer import Buffer
from wearmap.online.records import Classified, Update
from wearmap.online.rules import Rules
from wearmap.online.update import ModelState, update

_DOUBTFUL_NOVELTY = 4.0
"""A row this many quantization errors from the map has its confidence halved."""


@dataclass(frozen=True, eq=False)
class LearnerState:
    """A learner, as it is saved.

    Attributes:
        filling: The rows since the last buffer was full.
        training: The full buffer whose model has not yet taken over.
        belief: What a causal filter carries from one row to the next.
        tracker: The method's own live learner, if it has one. That keeps the rows itself.
    """

    rules: Rules
    knowledge: ModelState
    filling: Buffer
    training: Buffer | None = None
    belief: Floats | None = None
    n_rows: int = 0
    tracker: Tracker | None = None

    @classmethod
    def initial(cls, rules: Rules, learnt: ContextMap | None = None) -> Self:
        """A learner that has seen no row, and knows the contexts of `learnt` if that is given."""
        nothing, tracker = Buffer.empty(len(rules.plan.features)), None
        if rules.method.tracker and not (learnt and learnt.labeller.edited):
            tracker = rules.start_tracker(learnt)
        return cls(rules, ModelState.initial(rules, learnt), nothing, tracker=tracker)

    @property
    def is_edited(self) -> bool:
        """Whether the user has taught or edited its model. An update would undo that."""
        learnt = self.knowledge.context_map
        return learnt is not None and learnt.labeller.edited


class Learner:
    """Learns from one full buffer at a time (section 3.5).

    A new model takes over a fixed number of rows after its buffer fills, and classification waits
    for it there if need be. So the labels never depend on how long training takes.

    Attributes:
        n_rows: How many rows it has classified.
        frozen: Whether it only classifies.
    """

    def __init__(self, state: LearnerState, *, frozen: bool = False) -> None:
        self.rules, self.n_rows, self.frozen = state.rules, state.n_rows, frozen
        self._model, self._belief, self._tracker = state.knowledge, state.belief, state.tracker
        self._filling, self._n_filled = [state.filling], len(state.filling)
        self._training = state.training
        self._result: Future[tuple[ModelState, Changes, float]] | None = None
        if (learnt := self.context_map) and learnt.next_id < self._model.registry.next_id:
            self.context_map = replace(learnt, next_id=self._model.registry.next_id)

    @property
    def state(self) -> LearnerState:
        self._filling = [Buffer.joined(self._filling)]
        buffers = self._filling[0], self._training
        return LearnerState(
            self.rules, self._model, *buffers, self._belief, self.n_rows, self._tracker
        )

    @property
    def context_map(self) -> ContextMap | None:
        """The model in use, or None before the first."""
        return self._model.context_map

    @context_map.setter
    def context_map(self, learnt: ContextMap | None) -> None:
        self._model = replace(self._model, context_map=learnt)

    @property
    def generation(self) -> int:
        """The number of updates that have succeeded."""
        return self._model.generation

    @property
    def n_filled(self) -> int:
        """The number of rows since the last buffer was full."""
        return self._n_filled

    @property
    def ages(self) -> Ints:
        """For each row that it learns from, how many rows had come after it at the last update."""
        return self._model.sample.age

    def learn(self, rows: Buffer) -> list[Classified]:
        """Classify each row from its past, and keep it for the next update."""
        runs, done = [], 0
        while done < len(rows):
            if self.frozen:
                return [self._classify(rows, None)]
            record = self.settle() if self._n_filled >= self.rules.delay_rows else None
            limit = self.rules.buffer_rows if self._training is None else self.rules.delay_rows
            run = rows[done : done + limit - self._n_filled]
            runs.append(self._classify(run, record))
            self._keep(run)
            done += len(run)
        return runs

    def settle(self) -> Update | None:
        """Wait for the update in progress, if there is one, and let its model take over."""
        if self._training is None or self.frozen:
            return None
        result = self._result or self._start(self._training)
        failure = result.exception()
        self._training = self._result = None
        if failure is not None:
            return Update.failed(self.generation, self.n_rows, failure)
        self._belief = None
        return self._adopt(*result.result())

    def catch_up(self) -> Update | None:
        """Bring the model as far up to date as the method allows, as at the end of a recording."""
        return self.settle()

    def wait(self) -> None:
        """Let the training thread end, and change nothing."""
        if self._result is not None:
            self._result.exception()

    def rename(self, names: Mapping[int, str]) -> None:
        """Name contexts by id. A named context is never retired."""
        if self.context_map is None:
            raise SettingError("There is no context to name before the first update.")
        named = {context for context, name in names.items() if name}
        self._model = replace(
            self._model,
            context_map=self.context_map.renamed(names),
            registry=self._model.registry.pinning(named),
        )

    def _adopt(self, model: ModelState, changes: Changes, duration_s: float) -> Update:
        """Go on with an update's result, under the names that the user has given so far."""
        old, learnt = self.context_map, model.context_map
        assert learnt is not None
        names = {each.id: each.name for each in old.contexts if each.name} if old else {}
        # A context can be named while it is being retired. Its heir then takes the name.
        inherited = {heir: names[gone] for gone, heir in changes.heirs.items() if gone in names}
        kept = {context: name for context, name in names.items() if context not in changes.heirs}
        self._model = model
        self.rename(inherited | kept)
        return Update(
            generation=self.generation,
            n_rows=self.n_rows,
            n_trained=len(self.ages),
            quantization_error=learnt.quantization_error,
            topographic_error=learnt.topographic_error,
            recalibrated=old is not None and learnt.projection is not old.projection,
            retrained=old is None or learnt.som is not old.som,
            duration_s=duration_s,
            **vars(changes),
        )

    def _classify(self, run: Buffer, record: Update | None) -> Classified:
        learnt = self.context_map
        self.n_rows += len(run)
        placement = Placement.nowhere(len(run)) if learnt is None else self._follow(learnt, run)
        return Classified(learnt, self.generation, placement, record)

    def _follow(self, learnt: ContextMap, run: Buffer) -> Placement:
        parts, first = [], 0
        for length in run.lengths:
            belief = None if run.begins[first] else self._belief
            part, self._belief = learnt.follow(run.rows[first : (first := first + length)], belief)
            parts.append(part)
        placement = Placement.joined(parts)
        if placement.confidence is None or not learnt.quantization_error:
            return placement
        # The model's probabilities assume that every row is of one of its contexts.
        novelty = placement.distances.astype(float) / learnt.quantization_error
        doubt = 1 + (novelty / _DOUBTFUL_NOVELTY) ** 4
        return replace(placement, confidence=placement.confidence / doubt)

    def _keep(self, run: Buffer) -> None:
        self._filling.append(run)
        self._n_filled += len(run)
        if self._n_filled == self.rules.buffer_rows:
            self._training = Buffer.joined(self._filling)
            self._filling, self._n_filled = [run[:0]], 0
            self._start(self._training)

    def _start(self, buffer: Buffer) -> Future[tuple[ModelState, Changes, float]]:
        thread = ThreadPoolExecutor(1, thread_name_prefix="wearmap-update")
        self._result = thread.submit(_timed_update, self._model, buffer, self.rules)
        thread.shutdown(wait=False)
        return self._result


def _timed_update(
    known: ModelState, buffer: Buffer, rules: Rules
) -> tuple[ModelState, Changes, float]:
    started = time.perf_counter()
    return *update(known, buffer, rules), time.perf_counter() - started
