"""The temporal method's front end at high rate: posture, rhythm, and how channels move together."""

import numpy as np
from scipy.fft import rfft

from wearmap.arrays import Floats

N_BANDS = 6
WINDOW_S = 2.0
RATE_HZ = 32.0
"""Body movement has little power above 15 Hz, and one rate makes all devices alike."""

ROOT = 6
"""A band's level is this root of its power."""

_PARTNERS = 5


def coupled_pairs(n_channels: int) -> list[tuple[int, int]]:
    """The channels that are compared: all of a six-axis sensor, yet few among very many."""
    return [
        (first, first + gap) for gap in range(1, _PARTNERS + 1) for first in range(n_channels - gap)
    ]


def band_features(windows: Floats) -> Floats:
    """The rows of (n_windows, n_channels, n_points).

    A row has each channel's mean and its level in `N_BANDS` bands of geometric width. Then, for
    each of `coupled_pairs`, the real and the imaginary part of their coherency: how far they move
    in step, and how far the first leads the second by a quarter of a cycle.
    """
    n_windows, n_channels, n_points = windows.shape
    taper = np.sin(np.pi * (np.arange(n_points) + 0.5) / n_points) ** 2
    taper /= taper.sum()
    # Relative to its first point, a constant channel is exactly 0, with no rounding noise.
    moves = windows - windows[..., :1]
    offset = np.einsum("wcp,p->wc", moves, taper)[..., None]
    spectra = rfft((moves - offset) * taper)[..., 1:]
    power = spectra.real**2 + spectra.imag**2

    edges = np.geomspace(1, power.shape[-1], N_BANDS + 1)[:-1].round().astype(int) - 1
    # A root compresses like a logarithm, but does not magnify the faint noise of stillness.
    levels = np.add.reduceat(power, edges, axis=-1) ** (1 / ROOT)
    own = np.concatenate([windows[..., :1] + offset, levels], axis=-1)

    size = np.sqrt(power.sum(axis=-1, keepdims=True))
    shapes = spectra * (1 / np.where(size > 0, size, 1))
    coherency = np.empty((n_windows, len(coupled_pairs(n_channels))), dtype=np.complex128)
    for at, (first, second) in enumerate(coupled_pairs(n_channels)):
        coherency[:, at] = np.vecdot(shapes[:, second], shapes[:, first])
    return np.hstack([own.reshape(n_windows, -1), coherency.view(np.float64)])
