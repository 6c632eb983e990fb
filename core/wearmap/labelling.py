"""A recording with the context of each of its rows, samples and stays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.features import Rows
from wearmap.model.context_map import Placement
from wearmap.recording import Recording

UNWORN = -2
"""The label of time when the device was off the body."""


@dataclass(frozen=True, eq=False)
class Stays:
    """The unbroken runs of one context, in time order.

    Attributes:
        start_s, end_s: (n_stays,) seconds since the recording's first sample.
        labels: (n_stays,) the context of each.

    Examples:
        >>> stays = Stays(np.array([0.0, 60.0]), np.array([60.0, 90.0]), np.array([4, 2]))
        >>> stays.labels_at(np.array([10.0, 60.0, 100.0])).tolist()
        [4, 2, -1]
    """

    start_s: Floats
    end_s: Floats
    labels: Ints

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, which: slice | Bools | Ints) -> "Stays":
        return Stays(self.start_s[which], self.end_s[which], self.labels[which])

    @property
    def duration_s(self) -> Floats:
        """(n_stays,) the length of each."""
        return self.end_s - self.start_s

    @property
    def changes(self) -> Ints:
        """The stays that lead straight into another context, with no gap between them."""
        joined = self.start_s[1:] == self.end_s[:-1]
        return np.flatnonzero(joined & (self.labels[1:] != self.labels[:-1]))

    def index_at(self, time_s: Floats) -> Ints:
        """The index of the stay that holds each of the times, or -1 where none does."""
        index = np.searchsorted(self.start_s, time_s, side="right") - 1
        return np.where(time_s < np.append(self.end_s, -np.inf)[index], index, -1)

    def labels_at(self, time_s: Floats) -> Ints:
        """The context at each of the times, or -1 where there is none."""
        labels: Ints = np.append(self.labels, -1)[self.index_at(time_s)]
        return labels


@dataclass(frozen=True, eq=False)
class Labelling:
    """The result of a model on one recording.

    Attributes:
        recording: What was labelled.
        rows: Its feature rows.
        placement: The context of each row, and its place on the map.
        sample_counts: (n_samples,) where `recording` keeps only some of its samples, to save
            memory, how many each stands for.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> (labelling,) = wearmap.discover(simulate_day()).labellings
        >>> len(labelling.labels), float(labelling.stays.duration_s.sum())
        (1440, 86400.0)
    """

    recording: Recording
    rows: Rows
    placement: Placement
    sample_counts: Ints | None = None

    @property
    def n_samples(self) -> int:
        """The number of samples that were labelled or left out."""
        counts = self.sample_counts
        return self.recording.n_samples if counts is None else int(counts.sum())

    def count_samples(self, first: Ints, stop: Ints) -> Ints:
        """Count samples, as `sample_counts` weighs them.

        Args:
            first: The first sample of each span of `recording`.
            stop: The sample after the last of each.

        Returns:
            The number of samples that each span stands for.
        """
        if self.sample_counts is None:
            return stop - first
        before = np.append(0, np.cumsum(self.sample_counts))
        counts: Ints = before[stop] - before[first]
        return counts

    @cached_property
    def labels(self) -> Ints:
        """(n_samples,) the context of each sample, or -1 where there is no usable signal."""
        return self.rows.to_samples(self.placement.labels, self.recording.n_samples)

    @cached_property
    def stay_samples(self) -> tuple[Ints, Ints, Ints]:
        """Each stay's first sample, the sample after its last, and its context."""
        # From the rows, because `labels` takes 240 MB for a week at 100 Hz.
        rows = self.rows
        used = (rows.stop_sample > rows.first_sample) & (self.placement.labels >= 0)
        first, stop = rows.first_sample[used], rows.stop_sample[used]
        labels = self.placement.labels[used].astype(np.int32)
        begins = np.isin(first, self.recording.breaks)
        begins[1:] |= (labels[1:] != labels[:-1]) | (first[1:] != stop[:-1])
        begins[:1] = True
        return first[begins], stop[np.roll(begins, -1)], labels[begins]

    @cached_property
    def stays(self) -> Stays:
        """The unbroken runs of one context."""
        return timed_stays(self.recording, *self.stay_samples)

    @cached_property
    def unworn(self) -> Stays:
        """The times when the device was off the body, each labelled `UNWORN`."""
        first, stop = self.rows.unworn.T
        return timed_stays(self.recording, first, stop, np.full(len(first), UNWORN))

    @cached_property
    def stays_and_unworn(self) -> Stays:
        """`stays` and `unworn` together, in time order."""
        stays, unworn = self.stays, self.unworn
        both = Stays(
            np.append(stays.start_s, unworn.start_s),
            np.append(stays.end_s, unworn.end_s),
            np.append(stays.labels, unworn.labels),
        )
        return both[np.argsort(both.start_s, kind="stable")]


def find_stays(recording: Recording, labels: Ints) -> Stays:
    """The runs in a label per sample, such as a context or an annotation. -1 makes no stay."""
    first = run_starts(labels, recording.breaks)
    stop = np.append(first[1:], len(labels))[: len(first)]
    known = labels[first] >= 0
    return timed_stays(recording, first[known], stop[known], labels[first][known])


def timed_stays(recording: Recording, first: Ints, stop: Ints, labels: Ints) -> Stays:
    """Spans of samples as stays. Each lasts until the next sample, unless its stretch ends."""
    time_s = recording.time_s
    ends_stretch = np.isin(stop, recording.breaks) | (stop == recording.n_samples)
    end_s = np.where(
        ends_stretch,
        time_s.take(stop - 1, mode="clip") + 1 / recording.rate_hz,
        time_s.take(stop, mode="clip"),
    )
    return Stays(time_s[first], end_s, labels)
