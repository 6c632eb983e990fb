"""The temporal method's front end at high rate: the mean, and the log power in a few bands."""

import numpy as np

from wearmap.arrays import Floats

N_BANDS = 6
WINDOW_S = 2.0


def band_powers(windows: Floats, rate_hz: float) -> Floats:
    """From (..., n_points) windows to (..., 1 + N_BANDS): the mean, then each band."""
    mean = windows.mean(axis=-1, keepdims=True)
    power = np.abs(np.fft.rfft((windows - mean) * np.hanning(windows.shape[-1]))) ** 2
    edges = np.geomspace(1, power.shape[-1] - 1, N_BANDS + 1)[:-1].astype(int)
    with np.errstate(divide="ignore"):
        return np.concatenate([mean, np.log(np.add.reduceat(power, edges, axis=-1))], axis=-1)
