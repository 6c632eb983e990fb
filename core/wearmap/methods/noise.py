"""Whether rows hold anything that lasts. If not, any contexts found in them are chance."""

import math

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features import FeaturePlan
from wearmap.model.projection import fit_scales

_MOST_VALUES = 500_000
_LEAST_PAIRS = 8
_MARGIN_SD = 2.0
_SURE_CORRELATION, _SURE_MEAN_CORRELATION = 0.5, 0.1
"""These count however few the rows are, so that a short recording is not mistaken for noise."""


def is_noise(rows: Floats, lengths: Ints, plan: FeaturePlan) -> bool:
    """Whether no feature is correlated beyond chance with itself one window later.

    Args:
        rows: (n_rows, n_features) in time order.
        lengths: The number of rows in each unbroken sequence.
        plan: The recipe of the rows.

    Returns:
        False also where there is too little order to tell, as among clips.

    Examples:
        >>> noise = np.random.default_rng(0).normal(size=(500, 1))
        >>> plan = FeaturePlan.for_rows(["x"])
        >>> is_noise(noise, np.array([500]), plan), is_noise(noise.cumsum(0), np.array([500]), plan)
        (True, False)
    """
    lag = math.ceil(plan.window_s / plan.hop_s - 1e-6)
    sequence = np.repeat(np.arange(len(lengths)), lengths)
    earlier = np.flatnonzero(sequence[:-lag] == sequence[lag:])
    stride = max(1, min(rows.size // _MOST_VALUES, len(earlier) // 500))
    n_independent, earlier = len(earlier) / max(lag, stride), earlier[::stride]
    if n_independent < _LEAST_PAIRS:
        return False

    scales = fit_scales(rows[earlier])
    # Bounded, so that two outliers that happen to be neighbours prove nothing.
    first, second = (np.tanh(scales.standardise(rows[each])) for each in (earlier, earlier + lag))
    first, second = first - first.mean(axis=0), second - second.mean(axis=0)
    sizes = np.linalg.norm(first, axis=0) * np.linalg.norm(second, axis=0)
    varying = sizes > 0
    if not varying.any():
        return False
    correlations = np.einsum("ij,ij->j", first, second)[varying] / sizes[varying]
    # The largest of n standard normal values is about sqrt(2 ln n).
    chance = (math.sqrt(2 * math.log(len(correlations) + 1)) + _MARGIN_SD) / n_independent**0.5
    none_lasts = correlations.max() < min(chance, _SURE_CORRELATION)
    return bool(none_lasts and correlations.mean() < _SURE_MEAN_CORRELATION)
