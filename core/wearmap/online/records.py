"""What a learner reports: the labels of its rows, and each change of its model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from wearmap.model.context_map import ContextMap, Placement


@dataclass(frozen=True)
class Update:
    """The record of one update.

    Attributes:
        generation: The number of updates that have succeeded, this one included.
        n_rows: How many rows had been classified when its model took over.
        n_trained: The number of rows that it learnt from.
        quantization_error, topographic_error: Of its map, on the rows that the map was trained on.
        new: The ids that it gave out.
        heirs: For each id that it retired, the id of the context that took its rows.
        recalibrated: Whether its model has another projection than the last.
        duration_s: How long it took.
        failure: Why it failed and the old model stayed, or None.
        parents: For each of `new` that came from a split, the context that was split.
        retrained: Whether it trained a new map. If not, only the contexts changed.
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
    parents: Mapping[int, int] = field(default_factory=dict)
    retrained: bool = True

    @classmethod
    def failed(cls, generation: int, n_rows: int, error: BaseException) -> Self:
        """The record of an update that raised `error`."""
        return cls(generation, n_rows, failure=f"{type(error).__name__}: {error}")

    def describe(self) -> str:
        """The update in a sentence."""
        if self.failure:
            return f"An update failed, and the model stays as it was: {self.failure}"
        events = [f"trained on {self.n_trained:,} rows"] * self.retrained
        events += ["recalibrated"] * self.recalibrated
        if born := [str(each) for each in self.new if each not in self.parents]:
            events.append(f"new context{'s' * (len(born) > 1)} {', '.join(born)}")
        events += [f"{part} splits from {parent}" for part, parent in self.parents.items()]
        events += [f"{gone} joins {heir}" for gone, heir in self.heirs.items()]
        return f"Generation {self.generation}: {'; '.join(events) or 'contexts refined'}."


@dataclass(frozen=True, eq=False)
class Classified:
    """A run of rows that one model classified, and the update that brought it in just before."""

    context_map: ContextMap | None
    generation: int
    placement: Placement
    update: Update | None
