"""Parts of a recording, for fitting on some of it and testing on the rest."""

from dataclasses import replace

import numpy as np

from wearmap.arrays import Bools, Ints
from wearmap.recording import Recording


def excerpt(recording: Recording, kept: Bools) -> Recording:
    """The samples that `kept` marks, at their own times, with a break wherever some are missing."""
    index = np.flatnonzero(kept)
    jumps = (np.diff(index) > 1) | (np.diff(stretch_numbers(recording)[index]) > 0)
    return replace(
        recording,
        samples=recording.samples[index],
        time_s=recording.time_s[index],
        breaks=np.flatnonzero(jumps) + 1,
        annotations={
            name: replace(track, codes=track.codes[index])
            for name, track in recording.annotations.items()
        },
        unworn=None if recording.unworn is None else recording.unworn[index],
        file_rows=None,
        origin=None,
    )


def stretch_numbers(recording: Recording) -> Ints:
    """(n_samples,) the stretch, or the clip, that each sample lies in, from 0."""
    return np.searchsorted(recording.breaks, np.arange(recording.n_samples), side="right")


def worn_h(recording: Recording) -> float:
    """The length of all the stretches, without the gaps between them."""
    time_s, step_s = recording.time_s, 1 / recording.rate_hz
    spans_s = (time_s[each.stop - 1] - time_s[each.start] + step_s for each in recording.stretches)
    return float(sum(spans_s)) / 3600
