"""The paper's front end at low rate (section 3.1), and its counterpart for clips."""

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.compiled import compiled


def window_statistics(samples: Floats, first: Ints, stop: Ints) -> tuple[Floats, Floats, Floats]:
    """The mean, the mean absolute difference and the standard deviation of each window.

    Window `i` is `samples[first[i]:stop[i]]`. Missing samples are passed over, and a statistic
    with nothing to go on is NaN. Each result is (n_windows, n_channels).
    """
    mean, difference, deviation = _statistics(
        np.ascontiguousarray(samples, dtype=np.float32), first, stop
    )
    return mean, difference, deviation


@compiled
def _statistics(samples: Floats, first: Ints, stop: Ints) -> Floats:
    result = np.full((3, len(first), samples.shape[1]), np.nan)
    for window in range(len(first)):
        for channel in range(samples.shape[1]):
            count, origin, previous = 0, 0.0, 0.0
            total, squares, differences = 0.0, 0.0, 0.0
            for index in range(first[window], stop[window]):
                value = float(samples[index, channel])
                if not np.isfinite(value):
                    continue
                if count == 0:
                    origin = previous = value  # Sums about the origin keep their precision.
                count += 1
                total += value - origin
                squares += (value - origin) ** 2
                differences += abs(value - previous)
                previous = value
            if count > 0:
                result[0, window, channel] = origin + total / count
            if count > 1:
                result[1, window, channel] = differences / (count - 1)
                result[2, window, channel] = max(squares / count - (total / count) ** 2, 0.0) ** 0.5
    return result
