"""A recording made ready to draw at any zoom, in a time that does not grow with its length."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, blocks
from wearmap.labelling import Stays, find_stays
from wearmap.progress import Progress, silent
from wearmap.recording import Recording

_FIRST_BLOCK, _NEXT_BLOCK = 8, 4
_FEW_POINTS = 4_000
_POINTS_AT_ONCE = 2**16
_SAMPLES_FOR_SCALE = 20_000


@dataclass(frozen=True, eq=False)
class _Level:
    """The start, and each channel's lowest and highest sample, of every block of samples."""

    time_s: Floats
    lows: Floats
    highs: Floats

    def coarser(self, block: int, progress: Progress) -> "_Level":
        lows, highs = [], []
        for part in blocks(len(self.time_s), _POINTS_AT_ONCE):
            progress("Preparing the signals", part.start / len(self.time_s))
            first = np.arange(0, part.stop - part.start, block)
            lows.append(np.fmin.reduceat(self.lows[part], first))
            highs.append(np.fmax.reduceat(self.highs[part], first))
        return _Level(self.time_s[::block].copy(), np.concatenate(lows), np.concatenate(highs))


@dataclass(frozen=True, eq=False)
class Traces:
    """A recording with its envelopes.

    Attributes:
        floor, ceiling: (n_channels,) the range that holds nearly all of each channel.
        annotations: The stays of each track.
    """

    recording: Recording
    floor: Floats
    ceiling: Floats
    annotations: dict[str, Stays]
    _levels: tuple[_Level, ...]

    @classmethod
    def of(cls, recording: Recording, progress: Progress = silent) -> Self:
        levels = [_Level(recording.time_s, recording.samples, recording.samples)]
        while len(levels[-1].time_s) > _FEW_POINTS:
            levels.append(levels[-1].coarser(_NEXT_BLOCK if levels[1:] else _FIRST_BLOCK, progress))
        tracks = recording.annotations.items()
        stays = {name: find_stays(recording, track.codes) for name, track in tracks}
        return cls(recording, *_usual_range(recording.samples), stays, tuple(levels))

    def lines(
        self, start_s: float, end_s: float, n_columns: int, channels: list[int]
    ) -> tuple[Floats, Floats]:
        """The times (n,) and heights (n, channels), from 0 to 1, of lines `n_columns` wide.

        Where samples crowd, a line runs through the lowest and highest of each column.
        NaN cuts it.
        """
        for level in self._levels:
            first, stop = np.searchsorted(level.time_s, (start_s, end_s))
            if stop - first <= 2 * _FIRST_BLOCK * n_columns:
                break
        near = slice(max(first - 1, 0), stop + 1)
        time_s, lows = level.time_s[near], level.lows[near][:, channels]
        column_s = (end_s - start_s) / n_columns
        if level is self._levels[0] and len(time_s) <= 2 * n_columns:
            values, least_gap_s = lows, 0.0
        else:
            # Columns are fixed in time, not on the screen, so that scrolling does not shimmer.
            starts = np.flatnonzero(np.diff(time_s // column_s, prepend=-np.inf))
            values = np.empty((2 * len(starts), len(channels)), dtype=np.float32)
            values[0::2] = np.fmin.reduceat(lows, starts)
            values[1::2] = np.fmax.reduceat(level.highs[near][:, channels], starts)
            time_s, least_gap_s = np.repeat(time_s[starts], 2), 2 * column_s

        heights = (values - self.floor[channels]) / (self.ceiling - self.floor)[channels]
        cuts = np.searchsorted(time_s, self.recording.time_s[self.recording.breaks])
        cuts = np.unique(cuts[(cuts > 0) & (cuts < len(time_s))])
        cuts = cuts[time_s[cuts] - time_s[cuts - 1] > least_gap_s]
        return np.insert(time_s, cuts, time_s[cuts]), np.insert(heights, cuts, np.nan, axis=0)

    def describe(self, channel: int, sample: int | None) -> str:
        """A channel's name and the range of its lane, with its reading at a sample."""
        value = np.nan if sample is None else self.recording.samples[sample, channel]
        reading = "" if np.isnan(value) else f": {value:.5g}"
        shown = f"Drawn from {self.floor[channel]:.4g} to {self.ceiling[channel]:.4g}"
        return f"{self.recording.channels[channel]}{reading}\n{shown}"

    def sample_at(self, time_s: float) -> int | None:
        """The sample in force at that time, or None in a gap."""
        recording = self.recording
        sample = max(int(np.searchsorted(recording.time_s, time_s, side="right")) - 1, 0)
        overdue = time_s - recording.time_s[sample] > 1 / recording.rate_hz
        return None if overdue and sample + 1 in recording.breaks else sample


def _usual_range(samples: Floats) -> tuple[Floats, Floats]:
    """Leaves out the rare spike, which would flatten the rest. A constant lies in the middle."""
    ranges = np.tile([-1.0, 1.0], (samples.shape[1], 1))
    # An odd stride cannot fall into step with a rhythm of 2, 4 or 10 samples.
    for channel, values in enumerate(samples[:: len(samples) // _SAMPLES_FOR_SCALE | 1].T):
        if len(known := values[np.isfinite(values)].astype(np.float64)):
            low, high = np.percentile(known, (0.2, 99.8))
            low, high = (low, high) if low < high else (known.min(), known.max())
            ranges[channel] = (
                (low, high) if low < high else (low - 1 - abs(low), low + 1 + abs(low))
            )
    return ranges[:, 0], ranges[:, 1]
