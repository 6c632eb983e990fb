"""What the challenge needs to know of a contest."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.cohort.people import StoredRecording
from wearmap.features import Rows
from wearmap.recording import Origin, Recording
from wearmap.settings import FeatureSettings
from wearmap_studies.sources import Source

NEVER = -1
NOBODY = -1


@dataclass(frozen=True, eq=False)
class Wearer:
    """A recording, and the items in it that a contest labels: clips, minutes or sessions.

    Attributes:
        recording: What `teach` works on, without its annotations.
        rows: The paper's features of each item, for the baseline.
        start_s, end_s: (n_items,) the time that each item takes.
        labels: For each task, the class of each item or "". Empty for the data to be answered.
        subclasses: Each item's own annotation, where a class joins several. They are taught apart.
    """

    source: Source
    recording: Recording | StoredRecording
    channels: tuple[str, ...]
    origin: Origin
    rows: Rows
    start_s: Floats
    end_s: Floats
    labels: Mapping[str, Sequence[str]]
    subclasses: Sequence[str] = ()

    @classmethod
    def of(
        cls, source: Source, recording: Recording, rows: Rows, labels: Mapping[str, Sequence[str]]
    ) -> Self:
        """A wearer with an item for each of the rows."""
        assert recording.origin is not None
        start_s = recording.time_s.take(rows.first_sample, mode="clip")
        last_s = recording.time_s.take(rows.stop_sample - 1, mode="clip")
        end_s = np.maximum(last_s, start_s) + 1 / recording.rate_hz
        blank = replace(recording, name=source.key, annotations={})
        return cls(
            source, blank, recording.channels, recording.origin, rows, start_s, end_s, labels
        )

    def items_at(self, time_s: Floats) -> Ints:
        """The last item to begin by each of the times."""
        return (np.searchsorted(self.start_s, time_s, side="right") - 1).clip(min=0)


@dataclass(frozen=True, eq=False)
class Questions:
    """The lines of a contest's form. Each array has an entry for each line.

    Attributes:
        wearers: The index of the wearer whom it is about, or `NOBODY` if it has no signal.
        time_s: A moment in the item that it is about.
    """

    wearers: Ints
    time_s: Floats

    @classmethod
    def about(cls, wearers: Sequence[Wearer], items: Sequence[tuple[int, int] | None]) -> Self:
        """From the index of each line's wearer and item, or None."""
        numbers = [NOBODY if each is None else each[0] for each in items]
        times = [0.0 if each is None else wearers[each[0]].start_s[each[1]] for each in items]
        return cls(np.array(numbers, dtype=np.int64), np.array(times))

    @property
    def n_blind(self) -> int:
        """How many lines have no signal to go by."""
        return int(np.count_nonzero(self.wearers == NOBODY))


@dataclass(frozen=True)
class Answers:
    """A file in the contest's own form. `n_blind` of its lines had no signal to go by."""

    name: str
    lines: list[list[str]]
    n_blind: int


Answerer: TypeAlias = Callable[[str, Questions], list[str]]
"""From a task and some questions, the class of each. One with no signal gets the majority class."""


@dataclass(frozen=True)
class Contest:
    """A data set's own task.

    Attributes:
        text: What is asked, and how it is scored here.
        form: What must lie beside the training data for there to be an answer file.
        prepare: Makes the items and the labels of one recording.
        folds: For each item of the training wearers, the part that holds it out, or `NEVER`.
        answer: Fills in whatever forms lie with the wearers.
        features: Those for `teach`, where the temporal method's defaults do not suit the items.
        traits: Gives the same wearers with the items of a task about the person, such as gender.
            For that, the differences between people must stay in.
        target: The accuracy that all the labels should reach.
    """

    format: str
    title: str
    text: str
    form: str
    prepare: Callable[[Source, Recording], Wearer]
    folds: Callable[[Sequence[Wearer]], Ints]
    answer: Callable[[Sequence[Wearer], Answerer], list[Answers]]
    features: Callable[[Source], FeatureSettings | None] = lambda _: None
    traits: Callable[[Sequence[Wearer]], list[Wearer]] | None = None
    target: float | None = None


def labels_of_rows(recording: Recording, rows: Rows, track: str) -> list[str]:
    """The annotation at the first sample of each row, or ""."""
    annotations = recording.annotations[track]
    names = (*annotations.names, "")
    return [names[code] for code in annotations.codes[rows.first_sample].tolist()]


def other_people(wearers: Sequence[Wearer], most_folds: int | None = None) -> Ints:
    """Each person is held out once, alone or in a group. Of a lone person, the later items are."""
    if len(wearers) == 1:
        return later_time(wearers)
    folds = np.arange(len(wearers)) % (most_folds or len(wearers))
    return np.repeat(folds, [len(each.rows) for each in wearers])


def later_time(wearers: Sequence[Wearer]) -> Ints:
    """The last third of each person's items is held out."""
    sizes = (len(each.rows) for each in wearers)
    return np.concatenate([np.where(np.arange(size) >= size * 2 / 3, 0, NEVER) for size in sizes])
