"""The learner over rows: classifies each at once, and retrains on another thread."""

import time
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Self

from wearmap.arrays import Floats
from wearmap.errors import SettingError
from wearmap.model.context_map import ContextMap, Placement
from wearmap.online.buffer import Buffer
from wearmap.online.rules import Rules
from wearmap.online.update import Changes, Knowledge, update


@dataclass(frozen=True)
class Update:
    """The record of one update.

    Attributes:
        generation: The number of updates that have succeeded, this one included.
        n_rows: How many rows had been classified when its model took over.
        n_trained: The size of the training sample.
        quantization_error, topographic_error: Of its map, on that sample.
        new: The ids that it gave out.
        heirs: For each id that it retired, the id of the context that took its rows.
        recalibrated: Whether it fitted the projection anew.
        duration_s: How long it took.
        failure: Why it failed and the old model stayed, or None.
    """

    generation: int
    n_rows: int
    n_trained: int = 0
    quantization_error: float | None = None
    topographic_error: float | None = None
    new: tuple[int, ...] = ()
    heirs: Mapping[int, int] = field(default_factory=dict)
    recalibrated: bool = False
    duration_s: float = 0.0
    failure: str | None = None

    def describe(self) -> str:
        """The update in a sentence."""
        if self.failure:
            return f"An update failed, and the model stays as it was: {self.failure}"
        events = [f"trained on {self.n_trained:,} rows"] + ["recalibrated"] * self.recalibrated
        if self.new:
            events.append(f"new contexts {', '.join(map(str, self.new))}")
        events += [f"{gone} joins {heir}" for gone, heir in self.heirs.items()]
        return f"Generation {self.generation}: {'; '.join(events)}."


@dataclass(frozen=True, eq=False)
class Classified:
    """A run of rows that one model classified, and the update that brought it in just before."""

    context_map: ContextMap | None
    generation: int
    placement: Placement
    update: Update | None


@dataclass(frozen=True, eq=False)
class LearnerState:
    """A learner at rest.

    Attributes:
        filling: The rows since the last buffer was full.
        training: The full buffer whose model has not yet taken over.
        belief: What a causal filter carries from one row to the next.
    """

    rules: Rules
    knowledge: Knowledge
    filling: Buffer
    training: Buffer | None = None
    belief: Floats | None = None
    n_rows: int = 0

    @classmethod
    def initial(cls, rules: Rules, learnt: ContextMap | None = None) -> Self:
        nothing = Buffer.empty(len(rules.plan.features))
        return cls(rules, Knowledge.initial(rules, learnt), nothing)


class Learner:
    """A new model takes over a fixed number of rows after its buffer fills, and classification
    waits for it there if need be. So the labels never depend on how long training takes."""

    def __init__(self, state: LearnerState, *, frozen: bool = False) -> None:
        self.rules, self.knowledge, self.n_rows = state.rules, state.knowledge, state.n_rows
        self._frozen, self._belief = frozen, state.belief
        self._filling, self.n_filled = [state.filling], len(state.filling)
        self._training = state.training
        self._result: Future[tuple[Knowledge, Changes, float]] | None = None

    @property
    def state(self) -> LearnerState:
        self._filling = [Buffer.joined(self._filling)]
        return LearnerState(
            self.rules,
            self.knowledge,
            self._filling[0],
            self._training,
            self._belief,
            self.n_rows,
        )

    def learn(self, rows: Buffer) -> list[Classified]:
        """Classify each row from its past, and keep it for the next update."""
        runs, done = [], 0
        while done < len(rows):
            if self._frozen:
                return [self._classify(rows, None)]
            record = self.settle() if self.n_filled >= self.rules.delay_rows else None
            limit = self.rules.buffer_rows if self._training is None else self.rules.delay_rows
            run = rows[done : done + limit - self.n_filled]
            runs.append(self._classify(run, record))
            self._keep(run)
            done += len(run)
        return runs

    def settle(self) -> Update | None:
        """Wait for the update in progress, if there is one, and let its model take over."""
        if self._training is None:
            return None
        result = self._result or self._start(self._training)
        failure = result.exception()
        self._training = self._result = None
        if failure is not None:
            cause = f"{type(failure).__name__}: {failure}"
            return Update(self.knowledge.generation, self.n_rows, failure=cause)

        knowledge, changes, duration_s = result.result()
        assert knowledge.context_map is not None
        old = self.knowledge.context_map
        names = {each.id: each.name for each in old.contexts if each.name} if old else {}
        # A context can be named while it is being retired. Its heir then takes the name.
        inherited = {heir: names[gone] for gone, heir in changes.heirs.items() if gone in names}
        kept = {context: name for context, name in names.items() if context not in changes.heirs}
        self.knowledge, self._belief = knowledge, None
        self.rename(inherited | kept)
        return Update(
            generation=knowledge.generation,
            n_rows=self.n_rows,
            n_trained=len(knowledge.sample),
            quantization_error=knowledge.context_map.quantization_error,
            topographic_error=knowledge.context_map.topographic_error,
            new=changes.new,
            heirs=changes.heirs,
            recalibrated=changes.recalibrated,
            duration_s=duration_s,
        )

    def wait(self) -> None:
        """Let the training thread end, and change nothing."""
        if self._result is not None:
            self._result.exception()

    def rename(self, names: Mapping[int, str]) -> None:
        """Name contexts by id. A named context is never retired."""
        known = self.knowledge
        if known.context_map is None:
            raise SettingError("There is no context to name before the first update.")
        named = {context for context, name in names.items() if name}
        self.knowledge = replace(
            known,
            context_map=known.context_map.renamed(names),
            registry=known.registry.pinning(named),
        )

    def _classify(self, run: Buffer, record: Update | None) -> Classified:
        known = self.knowledge
        learnt = known.context_map
        self.n_rows += len(run)
        placement = Placement.nowhere(len(run)) if learnt is None else self._follow(learnt, run)
        return Classified(learnt, known.generation, placement, record)

    def _follow(self, learnt: ContextMap, run: Buffer) -> Placement:
        parts, first = [], 0
        for length in run.lengths:
            belief = None if run.begins[first] else self._belief
            part, self._belief = learnt.follow(run.rows[first : (first := first + length)], belief)
            parts.append(part)
        return Placement.joined(parts)

    def _keep(self, run: Buffer) -> None:
        self._filling.append(run)
        self.n_filled += len(run)
        if self.n_filled == self.rules.buffer_rows:
            self._training = Buffer.joined(self._filling)
            self._filling, self.n_filled = [run[:0]], 0
            self._start(self._training)

    def _start(self, buffer: Buffer) -> Future[tuple[Knowledge, Changes, float]]:
        thread = ThreadPoolExecutor(1, thread_name_prefix="wearmap-update")
        self._result = thread.submit(_timed_update, self.knowledge, buffer, self.rules)
        thread.shutdown(wait=False)
        return self._result


def _timed_update(
    known: Knowledge, buffer: Buffer, rules: Rules
) -> tuple[Knowledge, Changes, float]:
    started = time.perf_counter()
    return *update(known, buffer, rules), time.perf_counter() - started
