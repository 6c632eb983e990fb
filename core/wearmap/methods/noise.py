"""Whether rows hold anything that lasts. If not, any contexts found in them are chance."""

import math

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features import FeaturePlan
from wearmap.model.projection import fit_scales

_MOST_VALUES = 500_000
_LEAST_PAIRS = 12
_MARGIN_SD = 2.0
_EXTREME_SD = 3.0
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
    first, second = scales.standardise(rows[earlier]), scales.standardise(rows[earlier + lag])
    return not (
        _levels_last(first, second, n_independent) or _extremes_last(first, second, n_independent)
    )


def _extremes_last(first: Floats, second: Floats, n_independent: float) -> bool:
    """Whether extreme values come in runs, as in one short stay within a long recording."""
    first_far, second_far = np.abs(first) > _EXTREME_SD, np.abs(second) > _EXTREME_SD
    seen = n_independent * np.mean(first_far & second_far, axis=0)
    expected = n_independent * first_far.mean(axis=0) * second_far.mean(axis=0)
    # The square root of a Poisson count has a standard deviation of 1/2.
    return bool(np.any(2 * (np.sqrt(seen) - np.sqrt(expected)) > _beyond_chance(len(seen))))


def _levels_last(first: Floats, second: Floats, n_independent: float) -> bool:
    """Whether the standardised rows are correlated with those one window later."""
    # Bounded, so that two outliers that happen to be neighbours prove nothing.
    first, second = np.tanh(first), np.tanh(second)
    first, second = first - first.mean(axis=0), second - second.mean(axis=0)
    sizes = np.linalg.norm(first, axis=0) * np.linalg.norm(second, axis=0)
    varying = sizes > 0
    if not varying.any():
        return True
    correlations = np.einsum("ij,ij->j", first, second)[varying] / sizes[varying]
    chance = _beyond_chance(len(correlations)) / math.sqrt(n_independent)
    one_lasts = correlations.max() >= min(chance, _SURE_CORRELATION)
    return bool(one_lasts or correlations.mean() >= _SURE_MEAN_CORRELATION)


def _beyond_chance(n_features: int) -> float:
    """In standard deviations. The largest of n standard normal values is about sqrt(2 ln n)."""
    return math.sqrt(2 * math.log(n_features + 1)) + _MARGIN_SD
