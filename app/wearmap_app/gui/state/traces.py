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

    def part(self, rows: slice, channels: slice = slice(None)) -> "Envelope":
        summaries = (each[rows, channels] for each in (self.lows, self.means, self.highs))
        return Envelope(self.time_s[rows], *summaries)

    def joined_at(self, firsts: Ints) -> "Envelope":
        """Larger blocks, which begin at these. A missing reading counts for nothing."""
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
        floor, ceiling: (n_channels,) the range that holds nearly all of each channel.
        annotations: The stays of each track.
    """

    recording: Recording
    floor: Floats
    ceiling: Floats
    annotations: dict[str, Stays]
    _levels: tuple[Envelope, ...]

    @classmethod
    def of(cls, recording: Recording, progress: Progress = silent) -> Self:
        levels = [Envelope(recording.time_s, *[recording.samples] * 3)]
        while len(levels[-1].time_s) > _FEW_POINTS:
            levels.append(levels[-1].coarser(_NEXT_BLOCK if levels[1:] else _FIRST_BLOCK, progress))
        tracks = recording.annotations.items()
        stays = {name: find_stays(recording, track.codes) for name, track in tracks}
        return cls(recording, *_usual_range(recording.samples), stays, tuple(levels))

    def envelope(self, start_s: float, end_s: float, n_columns: int, channels: slice) -> Envelope:
        """A span with a block for each column or, where there is room, the samples themselves."""
        for level in self._levels:
            first, stop = np.searchsorted(level.time_s, (start_s, end_s))
            if stop - first <= 2 * _FIRST_BLOCK * n_columns:
                break
        near = level.part(slice(max(first - 1, 0), stop + 1), channels)
        if level is self._levels[0] and len(near.time_s) <= 2 * n_columns:
            return near
        # Columns are fixed in time, not on the screen, so that scrolling does not shimmer.
        columns = near.time_s // ((end_s - start_s) / n_columns)
        return near.joined_at(np.flatnonzero(np.diff(columns, prepend=-np.inf)))

    def heights(self, values: Floats, channels: slice) -> Floats:
        """Readings on the scale of their lanes, from 0 to 1 but for spikes."""
        return (values - self.floor[channels]) / (self.ceiling - self.floor)[channels]

    def cuts(self, time_s: Floats, least_gap_s: float) -> Ints:
        """The points of a line that follow a break in the recording, and a gap that shows."""
        cuts = np.searchsorted(time_s, self.recording.time_s[self.recording.breaks])
        cuts = np.unique(cuts[(cuts > 0) & (cuts < len(time_s))])
        return cuts[time_s[cuts] - time_s[cuts - 1] > least_gap_s]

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
