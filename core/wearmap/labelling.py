"""A recording with the context of each of its rows, samples and stays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.features import Rows
from wearmap.model.context_map import Placement
from wearmap.recording import Recording


@dataclass(frozen=True, eq=False)
class Stays:
    """The unbroken runs of one context, in time order. Each array has an entry per stay."""

    start_s: Floats
    end_s: Floats
    labels: Ints

    def __len__(self) -> int:
        return len(self.labels)


@dataclass(frozen=True, eq=False)
class Labelling:
    """The result of a model on one recording. `placement` has an entry for each of `rows`."""

    recording: Recording
    rows: Rows
    placement: Placement

    @cached_property
    def labels(self) -> Ints:
        """(n_samples,) the context of each sample, or -1 where there is no usable signal."""
        return self.rows.to_samples(self.placement.labels, self.recording.n_samples)

    @cached_property
    def stays(self) -> Stays:
        return find_stays(self.recording, self.labels)


def find_stays(recording: Recording, labels: Ints) -> Stays:
    """The runs in a label per sample, such as a context or an annotation. -1 makes no stay."""
    first = run_starts(labels, recording.breaks)
    stop = np.append(first[1:], len(labels))[: len(first)]
    time_s = recording.time_s
    # A stay lasts until the next begins, unless the stretch ends with it.
    ends_stretch = np.isin(stop, recording.breaks) | (stop == len(labels))
    end_s = np.where(
        ends_stretch, time_s[stop - 1] + 1 / recording.rate_hz, time_s.take(stop, mode="clip")
    )
    known = labels[first] >= 0
    return Stays(time_s[first][known], end_s[known], labels[first][known])
