"""A recording made ready to draw at any zoom, in a time that does not grow with its length."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, blocks
from wearmap.labelling import Stays, find_stays
from wearmap.progress import Progress, silent
from wearmap.recording import Recording

_FIRST_BLOCK, _NEXT_BLOCK = 8, 4
_FEW_POINTS = 4_000
_POINTS_AT_ONCE = 2**14
_SAMPLES_FOR_SCALE = 20_000


@dataclass(frozen=True, eq=False)
class Envelope:
    """Blocks of samples: when each starts (n,), and its (n, n_channels) summaries."""

    time_s: Floats
    lows: Floats
    means: Floats
    highs: Floats

    @property
    def is_summary(self) -> bool:
        """False where each block is one sample."""
        return self.lows is not self.highs

    def part(self, rows: slice, channels: list[int] | slice = slice(None)) -> "Envelope":
        if not self.is_summary:
            return Envelope(self.time_s[rows], *[self.means[rows, channels]] * 3)
        summaries = (each[rows, channels] for each in (self.lows, self.means, self.highs))
        return Envelope(self.time_s[rows], *summaries)

    def joined_at(self, firsts: Ints) -> "Envelope":
        """Larger blocks that begin at these indices. Missing readings are skipped."""
        known = np.isfinite(self.means)
        totals = np.add.reduceat(np.where(known, self.means, 0), firsts)
        with np.errstate(invalid="ignore"):
            means = totals / np.add.reduceat(known.astype(np.float32), firsts)
        lows, highs = np.fmin.reduceat(self.lows, firsts), np.fmax.reduceat(self.highs, firsts)
        return Envelope(self.time_s[firsts], lows, means, highs)

    def coarser(self, block: int, progress: Progress) -> "Envelope":
        parts = []
        for rows in blocks(len(self.time_s), _POINTS_AT_ONCE):
            progress("Preparing the signals", rows.start / len(self.time_s))
            parts.append(
                vars(self.part(rows).joined_at(np.arange(0, rows.stop - rows.start, block)))
            )
        return Envelope(
            **{name: np.concatenate([each[name] for each in parts]) for name in parts[0]}
        )


@dataclass(frozen=True, eq=False)
class Traces:
    """A recording with its envelopes.

    Attributes:
        ranges: (n_channels, 3) each channel's low end, median and high end, without spikes.
        annotations: The stays of each track.
    """

    recording: Recording
    ranges: Floats
    annotations: dict[str, Stays]
    _levels: tuple[Envelope, ...]

    @classmethod
    def of(cls, recording: Recording, progress: Progress = silent) -> Self:
        levels = [Envelope(recording.time_s, *[recording.samples] * 3)]
        while len(levels[-1].time_s) > _FEW_POINTS:
            levels.append(levels[-1].coarser(_NEXT_BLOCK if levels[1:] else _FIRST_BLOCK, progress))
        tracks = recording.annotations.items()
        stays = {name: find_stays(recording, track.codes) for name, track in tracks}
        return cls(recording, _usual_ranges(recording.samples), stays, tuple(levels))

    def envelope(
        self, start_s: float, end_s: float, n_columns: int, channels: list[int]
    ) -> Envelope:
        """A span with a block for each column or, where there is room, the samples themselves."""
        for level in self._levels:
            first, stop = np.searchsorted(level.time_s, (start_s, end_s))
            if stop - first <= 2 * _FIRST_BLOCK * n_columns:
                break
        near = level.part(slice(max(first - 1, 0), stop + 1), channels)
        if level is self._levels[0] and len(near.time_s) <= 2 * n_columns:
            return near
        # Columns are fixed in time, not on the screen, so that scrolling does not flicker.
        columns = near.time_s // ((end_s - start_s) / n_columns)
        return near.joined_at(np.flatnonzero(np.diff(columns, prepend=-np.inf)))

    def y_range(self, channel: int, gain: float) -> tuple[float, float]:
        """The readings at the bottom and top of a row. Gain magnifies about the median."""
        low, median, high = self.ranges[channel].tolist()
        return median - (median - low) / gain, median + (high - median) / gain

    def gaps(self, time_s: Floats, min_gap_s: float) -> Ints:
        """The points of a curve that follow a break in the recording, at least that long."""
        after = np.searchsorted(time_s, self.recording.time_s[self.recording.breaks])
        after = np.unique(after[(after > 0) & (after < len(time_s))])
        return after[time_s[after] - time_s[after - 1] > min_gap_s]

    def describe(self, channel: str, sample: int | None) -> str:
        """A channel's name, with its reading at a sample if it has one."""
        recording, column = self.recording, self.recording.channels.index(channel)
        if sample is None or np.isnan(value := recording.samples[sample, column]):
            return channel
        return f"{channel}: {value:.5g} {recording.units.get(channel, '')}".rstrip()

    def sample_at(self, time_s: float) -> int | None:
        """The sample in force at that time, or None in a gap."""
        recording = self.recording
        sample = max(int(np.searchsorted(recording.time_s, time_s, side="right")) - 1, 0)
        overdue = time_s - recording.time_s[sample] > 1 / recording.rate_hz
        return None if overdue and sample + 1 in recording.breaks else sample


def _usual_ranges(samples: Floats) -> Floats:
    """Leaves out rare spikes, which would flatten the rest. A constant lies in the middle."""
    ranges = np.tile([-1.0, 0.0, 1.0], (samples.shape[1], 1))
    # An odd stride cannot coincide with a rhythm of 2, 4 or 10 samples.
    for channel, values in enumerate(samples[:: len(samples) // _SAMPLES_FOR_SCALE | 1].T):
        if len(known := values[np.isfinite(values)].astype(np.float64)):
            low, median, high = np.percentile(known, (0.2, 50, 99.8))
            if low == high:
                low, high = known.min(), known.max()
            if low == high:
                low, high = median - 1 - abs(median), median + 1 + abs(median)
            ranges[channel] = low, median, high
    return ranges
