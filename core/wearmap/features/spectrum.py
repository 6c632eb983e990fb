"""The paper's front end at high rate (section 3.1): a 64-point log spectrum per axis."""

import numpy as np

from wearmap.arrays import Floats

N_POINTS = 64
WINDOW_S = 8.0

_FLOOR = 1e-4


def log_spectra(windows: Floats) -> Floats:
    """Log magnitudes of (..., 64) windows, in the same shape.

    The mirrored half of the spectrum is kept, as in the paper, where two axes make 128
    dimensions. A floor relative to each window's size keeps rounding noise out of the
    logarithm, whatever the sensor's unit. A window of zeros gives -inf.
    """
    size = np.sqrt(np.mean(windows**2, axis=-1, keepdims=True))
    with np.errstate(divide="ignore", invalid="ignore"):
        half = np.log(np.abs(np.fft.rfft(windows)) + _FLOOR * size)
    return np.concatenate([half, half[..., -2:0:-1]], axis=-1)
