"""Even resampling, filtered so that fast movement does not alias into slow."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wearmap.arrays import Floats

REACH = 4
"""The half-length of the filter, in resampled points."""


def resample(
    time_s: Floats, samples: Floats, sample_rate_hz: float, ticks: range, rate_hz: float
) -> Floats:
    """The signal at the times `tick / rate_hz`, as (n_channels, n_ticks).

    Samples are interpolated onto a multiple of `rate_hz`, low-pass filtered, and decimated.
    Beyond the first and the last sample, the signal is taken to stay as it is.
    """
    factor = max(1, math.ceil(sample_rate_hz / rate_hz - 0.05))
    reach = REACH * factor if factor > 1 else 0
    fine = np.arange(ticks.start * factor - reach, (ticks.stop - 1) * factor + reach + 1)
    fine_s = fine / (rate_hz * factor)
    even = np.array([np.interp(fine_s, time_s, channel) for channel in samples.T])
    if factor == 1:
        return even

    taps = np.sinc(np.arange(-reach, reach + 1) * 0.9 / factor) * np.hamming(2 * reach + 1)
    spans = sliding_window_view(even, len(taps), axis=1)[:, ::factor]
    filtered: Floats = np.einsum("ctk,k->ct", spans, taps / taps.sum())
    return filtered
