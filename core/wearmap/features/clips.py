"""The temporal method's features of a clip: how each channel runs from its start to its end."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Literal, TypeAlias

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.channels import ChannelKind
from wearmap.features.statistics import window_statistics

ClipColumn: TypeAlias = tuple[str, Literal["level", "variation", "coupling"]]

PARTS = (1, 3, 6)
"""A clip is summarised as a whole, in thirds and in sixths."""

LENGTH = "clip length"

_ENVELOPE_S = 0.05
_LEAST_SPREAD = 1e-3
"""A share of the whole clip's spread. It keeps the logarithm of a still part finite."""


def clip_columns(channels: Sequence[str]) -> list[ClipColumn]:
    """The channel behind each column of `clip_features`, and what the column measures."""
    own: list[ClipColumn] = []
    for name in channels:
        own += [(name, "level"), (name, "variation")] * sum(PARTS)
    pairs: list[ClipColumn] = [(name, "coupling") for name, _ in combinations(channels, 2)]
    return [*own, *pairs, (LENGTH, "level")]


def clip_features(
    samples: Floats, first: Ints, stop: Ints, kinds: Sequence[ChannelKind], rate_hz: float
) -> Floats:
    """One row for each clip.

    A row has each channel's mean and log spread in each of the `PARTS`, then the correlation of
    each two channels, then the log of the clip's length. EMG is replaced by its envelope first,
    since its raw mean is the same at any effort.

    Args:
        samples: (n_samples, n_channels), NaN where a reading is missing.
        first, stop: (n_clips,) clip `i` is `samples[first[i]:stop[i]]`.
        kinds: What each channel measures.
        rate_hz: The rate of the samples.

    Returns:
        (n_clips, n_features), NaN where a clip lacks the readings for a feature.

    Examples:
        >>> ramp = np.arange(12.0)[:, None]
        >>> (row,) = clip_features(ramp, np.array([0]), np.array([12]), ["other"], rate_hz=12)
        >>> row[:8:2].tolist()  # The means of the whole and of its thirds.
        [5.5, 1.5, 5.5, 9.5]
    """
    muscles = np.flatnonzero([kind == "muscle" for kind in kinds])
    rows = np.empty((len(first), len(clip_columns(kinds))), dtype=np.float32)
    for row, begin, end in zip(rows, first, stop, strict=True):
        clip = samples[begin:end].astype(np.float64)
        for column in muscles:
            clip[:, column] = _envelope(clip[:, column], rate_hz)
        length = np.log(len(clip) / rate_hz) if np.isfinite(clip).any() else np.nan
        row[:] = np.concatenate([_parts(clip).ravel(), _correlations(clip), [length]])
    return rows


def _envelope(emg: Floats, rate_hz: float) -> Floats:
    """The rectified signal, smoothed."""
    from scipy.ndimage import uniform_filter1d

    known = np.isfinite(emg)
    envelope = np.full(len(emg), np.nan)
    if known.any():
        rectified = np.abs(emg[known] - emg[known].mean())
        envelope[known] = uniform_filter1d(rectified, max(1, round(_ENVELOPE_S * rate_hz)))
    return envelope


def _parts(clip: Floats) -> Floats:
    """(n_channels, n_parts, 2) the mean and the log spread."""
    edges = [np.linspace(0, len(clip), n + 1).round().astype(np.int64) for n in PARTS]
    first, stop = np.array([pair for each in edges for pair in pairwise(each)]).T.copy()
    mean, _, deviation = window_statistics(clip, first, stop)
    with np.errstate(divide="ignore"):
        spread = np.log(deviation + _LEAST_SPREAD * deviation[0])
    return np.stack([mean.T, spread.T], axis=2)


def _correlations(clip: Floats) -> Floats:
    known = np.isfinite(clip)
    mean = np.sum(clip, axis=0, where=known) / known.sum(axis=0).clip(min=1)
    centred = np.where(known, clip - mean, 0)
    size = np.linalg.norm(centred, axis=0)
    shapes = centred / np.where(size > 0, size, np.nan)
    correlations: Floats = (shapes.T @ shapes)[np.triu_indices(clip.shape[1], 1)]
    return correlations
