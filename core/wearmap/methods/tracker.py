"""What the online learner asks of a method that revises its contexts from row to row."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

from wearmap.arrays import Bools, Floats, Ints
from wearmap.features import FeaturePlan
from wearmap.model.archive import Tagged
from wearmap.model.context_map import ContextMap

if TYPE_CHECKING:
    from wearmap.methods.base import Method


@dataclass(frozen=True)
class Changes:
    """What an update did to the contexts.

    Attributes:
        new: The ids that it gave out.
        heirs: For each id that it retired, the id of the context that took its rows.
        parents: For each new id that came from a split, the context that was split.
    """

    new: tuple[int, ...] = ()
    heirs: Mapping[int, int] = field(default_factory=dict)
    parents: Mapping[int, int] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.new or self.heirs)


@dataclass(frozen=True, eq=False)
class Followed:
    """The rows that a tracker has just labelled.

    Attributes:
        labels: The id of each row's context, or -1 before the first context.
        confidence: The probability of that context, or NaN.
        review_is_due: Whether `Tracker.review` should run before the last of them is reported.
    """

    labels: Ints
    confidence: Floats
    review_is_due: bool = False

    def __getitem__(self, rows: slice) -> "Followed":
        return Followed(self.labels[rows], self.confidence[rows])


@dataclass(frozen=True, eq=False)
class Review:
    """The outcome of a review.

    Attributes:
        tracker: The tracker to go on with.
        latest: The latest row, labelled again.
        context_map: The new model, if there is one. There is after any change of ids.
    """

    tracker: "Tracker"
    latest: Followed
    changes: Changes
    context_map: ContextMap | None


class Tracker(Tagged):
    """Labels rows as they come, under ids that last.

    A subclass is a frozen dataclass with a `tag`, and is saved with the stream. Its answers must
    not depend on how the rows are cut into calls.
    """

    @classmethod
    def usual_memory_rows(cls, plan: FeaturePlan) -> int:
        """How many rows it keeps, where the user does not say."""
        raise NotImplementedError

    @classmethod
    def start(cls, plan: FeaturePlan, memory_rows: int, learnt: ContextMap | None) -> Self:
        """A tracker that knows the contexts of a saved model, or none."""
        raise NotImplementedError

    def follow(self, rows: Floats, begins: Bools) -> tuple[Self, Followed]:
        """Label at least the first row, and stop after a row at which a review is due."""
        raise NotImplementedError

    def review(
        self, method: "Method", old: ContextMap | None, pinned: Collection[int], *, thorough: bool
    ) -> Review:
        """Revise the contexts. No `pinned` id is retired.

        A `thorough` review trains a new map, and may take as long as an offline fit of the memory.
        Any other puts changed contexts on the map of the `old` model.
        """
        raise NotImplementedError

    @property
    def ages(self) -> Ints:
        """For each row in its memory, how many rows have come since."""
        raise NotImplementedError
