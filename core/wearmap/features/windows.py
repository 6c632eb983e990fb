"""The rows of one stretch. Each depends on its own window alone, so a stream gets the same."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wearmap.arrays import Floats, Ints
from wearmap.features.bands import band_features
from wearmap.features.clips import clip_features
from wearmap.features.plan import FeaturePlan
from wearmap.features.resampling import resample
from wearmap.features.spectrum import log_spectra
from wearmap.features.statistics import window_statistics
from wearmap.features.summaries import window_summaries
from wearmap.timeline import DAY_S


@dataclass(frozen=True)
class Windows:
    """The plan's windows over a stretch: number `i` starts `i` hops after its first sample."""

    plan: FeaturePlan
    sample_rate_hz: float

    def count(self, last_s: float) -> int:
        """How many windows fit in a stretch that ends with a sample at `last_s`."""
        needed_s = self.plan.window_s if self.plan.resamples else self.plan.window_s / 2
        spare_s = last_s + 1.25 / self.sample_rate_hz - needed_s
        return max(0, math.floor(spare_s / self.plan.hop_s) + 1)

    def edges_s(self, numbers: range) -> tuple[Floats, Floats]:
        """Where the windows start and end. Edges lie between samples, so jitter is harmless."""
        start_s = np.arange(numbers.start, numbers.stop) * self.plan.hop_s
        start_s = start_s - 0.5 / self.sample_rate_hz
        return start_s, start_s + self.plan.window_s

    def reach_s(self, numbers: range) -> tuple[float, float]:
        """The span that the rows depend on, along with one sample on either side of it."""
        plan = self.plan
        last_s = (numbers.stop - 1) * plan.hop_s + plan.window_s - 1.5 / self.sample_rate_hz
        slack_s = plan.margin_s + 2 / self.sample_rate_hz if plan.resamples else 0.0
        return numbers.start * plan.hop_s - slack_s - 0.5 / self.sample_rate_hz, last_s + slack_s

    def rows(self, time_s: Floats, samples: Floats, numbers: range) -> Floats:
        """The rows of those windows, without the clock. `samples` has the plan's channels."""
        plan = self.plan
        start_s, end_s = self.edges_s(numbers)
        first, stop = np.searchsorted(time_s, start_s), np.searchsorted(time_s, end_s)
        if not (plan.resamples and plan.fast_channels):
            return summarise(plan, samples, first, stop)

        hop = round(plan.hop_s * plan.rate_hz)
        ticks = range(numbers.start * hop, (numbers.stop - 1) * hop + plan.window_ticks)
        fast, slow = _split(plan, samples)
        even = resample(time_s, fast, self.sample_rate_hz, ticks, plan.rate_hz)
        windows = sliding_window_view(even, plan.window_ticks, axis=1)[:, ::hop].swapaxes(0, 1)
        spectra = log_spectra(windows) if plan.kind == "spectrum" else band_features(windows)
        levels, _, _ = window_statistics(slow, first, stop)
        return np.hstack([spectra.reshape(len(numbers), -1), levels], dtype=np.float32)


def summarise(plan: FeaturePlan, samples: Floats, first: Ints, stop: Ints) -> Floats:
    """The rows of the kinds that need no resampling, one per `samples[first[i]:stop[i]]`."""
    if plan.kind == "clip-parts":
        return clip_features(samples, first, stop, plan.channel_kinds, plan.rate_hz)
    if plan.kind == "summary":
        own = window_summaries(samples, first, stop, plan.window_s, plan.rate_hz)
    else:
        mean, difference, deviation = window_statistics(samples, first, stop)
        # Scaled up from the mean, so that a few missing samples do not look like stillness.
        variation = difference * max(1.0, plan.window_s * plan.rate_hz - 1)
        if plan.kind == "clip":
            with np.errstate(divide="ignore"):
                variation = np.log(deviation)
        own = np.stack([mean, variation], axis=2)
    fast, slow = _split(plan, own)
    return np.hstack(
        [fast.reshape(len(first), fast.shape[1] * own.shape[2]), slow[..., 0]], dtype=np.float32
    )


def with_clock(rows: Floats, clock_s: Floats) -> Floats:
    """Add the time of day, in seconds since any midnight, as a point on a circle."""
    angle = 2 * np.pi * (clock_s % DAY_S) / DAY_S
    return np.column_stack([rows, np.sin(angle), np.cos(angle)]).astype(np.float32)


def _split(plan: FeaturePlan, columns: Floats) -> tuple[Floats, Floats]:
    fast = np.isin(plan.channels, plan.fast_channels)
    return columns[:, fast], columns[:, ~fast]
