"""What the challenge needs to know of a contest."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features import Rows
from wearmap.recording import Origin, Recording
from wearmap_studies.sources import Source

_MOST_FOLDS = 5
NEVER = -1


@dataclass(frozen=True, eq=False)
class Wearer:
    """A recording as rows.

    Attributes:
        labels: For each task, the class of each row or "". Empty for the data to be answered.
    """

    source: Source
    channels: tuple[str, ...]
    rows: Rows
    labels: Mapping[str, Sequence[str]]
    origin: Origin

    @classmethod
    def of(
        cls, source: Source, recording: Recording, rows: Rows, labels: Mapping[str, Sequence[str]]
    ) -> Self:
        assert recording.origin is not None
        return cls(source, recording.channels, rows, labels, recording.origin)


@dataclass(frozen=True)
class Answers:
    """A file in the contest's own form. `n_blind` of its lines had no signal to go by."""

    name: str
    lines: list[list[str]]
    n_blind: int

    @classmethod
    def of(cls, name: str, lines: list[list[str]], rows: Floats) -> Self:
        """`lines` begin with the header, and `rows` are those behind the rest."""
        return cls(name, lines, int(np.isnan(rows).all(axis=1).sum()))


Classifier: TypeAlias = Callable[[str, Floats], list[str]]
"""From a task and some rows, the class of each. A row of NaN gets the majority class."""


@dataclass(frozen=True)
class Contest:
    """A data set's own task.

    Attributes:
        text: What is asked, and how it is scored here.
        form: What must lie beside the training data for there to be an answer file.
        prepare: Makes the rows and the labels of one recording.
        folds: For each row of the training wearers, the part that holds it out, or `NEVER`.
        answer: Fills in whatever forms lie with the wearers.
    """

    format: str
    title: str
    text: str
    form: str
    prepare: Callable[[Source, Recording], Wearer]
    folds: Callable[[Sequence[Wearer]], Ints]
    answer: Callable[[Sequence[Wearer], Classifier], list[Answers]]


def labels_of_rows(recording: Recording, rows: Rows, track: str) -> list[str]:
    """The annotation at the first sample of each row, or ""."""
    annotations = recording.annotations[track]
    names = (*annotations.names, "")
    return [names[code] for code in annotations.codes[rows.first_sample].tolist()]


def other_people(wearers: Sequence[Wearer]) -> Ints:
    """Each person is held out once, in a few groups. Of a lone person, the later rows are."""
    if len(wearers) == 1:
        return later_time(wearers)
    return np.repeat(np.arange(len(wearers)) % _MOST_FOLDS, [len(each.rows) for each in wearers])


def later_time(wearers: Sequence[Wearer]) -> Ints:
    """The last third of each person's rows is held out."""
    sizes = (len(each.rows) for each in wearers)
    return np.concatenate([np.where(np.arange(size) >= size * 2 / 3, 0, NEVER) for size in sizes])


def asked_rows(found: Sequence[Floats | None], n_features: int) -> Floats:
    """The rows behind a form's lines, with NaN for the lines that have none."""
    rows = np.full((len(found), n_features), np.nan, dtype=np.float32)
    for at, row in enumerate(found):
        if row is not None:
            rows[at] = row
    return rows
