"""The paper's front end at low rate (section 3.1), and its counterpart for clips."""

import math

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.compiled import compiled


def window_statistics(samples: Floats, first: Ints, stop: Ints) -> tuple[Floats, Floats, Floats]:
    """The mean, the mean absolute difference and the standard deviation of each window.

    Window `i` is `samples[first[i]:stop[i]]`. Missing samples are passed over, and a statistic
    with too few samples is NaN. Each result is (n_windows, n_channels).
    """
    mean, difference, deviation = result = np.full((3, len(first), samples.shape[1]), np.nan)
    first, stop = (np.ascontiguousarray(each, dtype=np.int64) for each in (first, stop))
    _fill_statistics(np.ascontiguousarray(samples.T, dtype=np.float32), first, stop, result)
    return mean, difference, deviation


@compiled
def _fill_statistics(channels: Floats, first: Ints, stop: Ints, result: Floats) -> None:
    for window in range(len(first)):
        for channel in range(len(channels)):
            count, origin, previous = 0, 0.0, 0.0
            total, squares, differences = 0.0, 0.0, 0.0
            for index in range(first[window], stop[window]):
                value = float(channels[channel, index])
                if not math.isfinite(value):
                    continue
                if count == 0:
                    origin = previous = value  # Sums relative to this stay precise.
                count += 1
                total += value - origin
                squares += (value - origin) * (value - origin)
                differences += abs(value - previous)
                previous = value
            if count > 0:
                result[0, window, channel] = origin + total / count
            if count > 1:
                variance = squares / count - (total / count) * (total / count)
                result[1, window, channel] = differences / (count - 1)
                result[2, window, channel] = math.sqrt(variance) if variance > 0 else 0.0
