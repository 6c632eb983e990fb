"""Raw samples at the scale of days: each minute's level, and how much it moved."""

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features.statistics import window_statistics

WINDOW_S = 60.0
LEAST_SAMPLES = 10
"""A window with fewer samples says too little about their spread."""

_PART_S = 2.0


def window_summaries(
    samples: Floats, first: Ints, stop: Ints, window_s: float, rate_hz: float
) -> Floats:
    """Each channel's mean, intensity and standard deviation in each window.

    The intensity is the mean standard deviation within parts of 2 s. Steady movement raises both
    it and the whole window's deviation, and a single change of posture only the latter. Neither
    depends much on the sampling rate.

    Args:
        samples: (n_samples, n_channels), NaN where a reading is missing.
        first, stop: (n_windows,) window `i` is `samples[first[i]:stop[i]]`.
        window_s, rate_hz: The nominal length of a window and rate of the samples.

    Returns:
        (n_windows, n_channels, 3), NaN where a window lacks the readings.

    Examples:
        >>> turning_over = np.repeat([[-1.0], [1.0]], 300, axis=0)
        >>> window_summaries(turning_over, np.array([0]), np.array([600]), 60, 10).tolist()
        [[[0.0, 0.0, 1.0]]]
    """
    n_parts = max(1, round(min(window_s / _PART_S, window_s * rate_hz / LEAST_SAMPLES)))
    edges = first[:, None] + (stop - first)[:, None] * np.arange(n_parts + 1) // n_parts
    means, _, deviations = (
        each.reshape(len(first), n_parts, samples.shape[1])
        for each in window_statistics(samples, edges[:, :-1].ravel(), edges[:, 1:].ravel())
    )
    level = _mean_of_parts(means)
    variance = _mean_of_parts(deviations**2 + (means - level[:, None]) ** 2)
    return np.stack([level, _mean_of_parts(deviations), np.sqrt(variance)], axis=2)


def _mean_of_parts(values: Floats) -> Floats:
    """As `np.nanmean` along the second axis, without its warning where all are missing."""
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        mean: Floats = values.sum(axis=1, where=known) / known.sum(axis=1)
    return mean
