"""The temporal method's projection for days of life.

Left to themselves, a few violent minutes own the variance, ten readings of one sensor outvote
another, and every drift of temperature or turn in bed looks like a new context. So amounts are
put on a logarithmic scale, each kind of signal gets a fixed share of the variance, and of the
device's orientation only its tilt from upright is kept. Principal components follow.
"""

import numpy as np
from numpy.typing import NDArray

from wearmap.arrays import Bools, Floats, Ints
from wearmap.channels import sensor_axes
from wearmap.features import FeaturePlan
from wearmap.methods.temporal import constants
from wearmap.model.projection import Projection, fit_projection, fit_scales, principal_axes

_AMOUNTS = ("movement", "light", "conductance")
_GROUPS = {"activity": "movement", "acceleration": "orientation", "rotation": "other"}
_MOVING_QUANTILE = 0.75
_MOST_ROWS = 50_000
"""The shape of the features is judged on about this many rows at most."""


def fit_daily_projection(
    rows: Floats,
    lengths: Ints,
    plan: FeaturePlan,
    n_components: int,
    overview: Floats | None = None,
) -> Projection:
    """Fit the projection of daily life.

    Args:
        rows: (n_rows, n_features) in time order.
        lengths: The number of rows in each unbroken sequence.
        plan: The recipe of the rows, which tells what each feature measures.
        n_components: How many components to keep at most.
        overview: Rows in any order, which replace `rows` wherever order does not matter.

    Returns:
        A projection whose unit is the least difference that counts in daily life.
    """
    overview = rows if overview is None else overview
    sample = overview[:: len(overview) // _MOST_ROWS + 1]
    groups = _groups(plan)
    knees = np.array([_knee(values, group) for values, group in zip(sample.T, groups, strict=True)])
    scales = fit_scales(overview, knees)
    groups[scales.constant] = "unused"
    tilts = _replace_orientation(sample, scales, plan, groups)
    groups[(groups == "other") & _drifts(rows, lengths, scales)] = "drift"
    groups[(groups == "other") & (knees > 0)] = "movement"

    groups = np.append(groups, ["orientation"] * len(tilts))
    _, members, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    shares = np.array([constants.DAILY_SHARES.get(each, 0.0) for each in groups]) / sizes[members]
    if not shares.any():
        return fit_projection(overview, n_components)
    weights = np.sqrt(shares / shares.sum() / constants.DAILY_RESOLUTION)

    def weigh(block: Floats) -> Floats:
        standard = scales.standardise(block)
        weighed: Floats = np.hstack([standard, standard @ tilts.T]) * weights
        return weighed

    axes = principal_axes(overview, weigh, n_components)[0] * weights
    n_features = rows.shape[1]
    return scales.with_components(axes[:, :n_features] + axes[:, n_features:] @ tilts, overview)


def _groups(plan: FeaturePlan) -> NDArray[np.str_]:
    """(n_features,) the key in `DAILY_SHARES` of each feature, or "other" where it is unknown."""
    kinds = dict(zip(plan.channels, plan.channel_kinds, strict=True))
    groups = []
    for feature in plan.features:
        kind = kinds.get(feature.channel, "other")
        if feature.measures == "clock":
            groups.append("clock")
        elif feature.measures == "variation":
            groups.append(kind if kind in constants.DAILY_SHARES else "movement")
        elif kind in ("rotation", "muscle", "waveform") and feature.channel in plan.fast_channels:
            groups.append("unused")  # Such a signal swings about a mean that says nothing.
        else:
            groups.append(kind if kind in constants.DAILY_SHARES else _GROUPS.get(kind, "other"))
    return np.array(groups, dtype="U12")


def _knee(values: Floats, group: str) -> float:
    """The value above which a feature is compressed like a logarithm, or 0 to leave it linear."""
    values = values[np.isfinite(values)].astype(np.float64)
    if len(values) == 0 or values.min() < -0.1 * values.std():
        return 0.0
    skewed = np.mean((values - values.mean()) ** 3) > values.std() ** 3
    if group not in _AMOUNTS and not (group == "other" and skewed):
        return 0.0
    # Below its resting level a sensor shows only its own noise, which must not be magnified.
    resting = max(0.0, np.quantile(values, constants.RESTING_QUANTILE))
    return float(constants.RESTING_WEIGHT * resting + constants.LEAST_KNEE * np.abs(values).mean())


def _replace_orientation(
    rows: Floats, scales: Projection, plan: FeaturePlan, groups: NDArray[np.str_]
) -> Floats:
    """(n_tilts, n_features) each accelerometer's tilt from upright, from standardised rows.

    Upright is where gravity points while the wearer moves most. Turning over in bed is a rotation
    about that direction, so it leaves the tilt as it is. A device with no such direction, as a
    phone that is carried in any way, gives no tilt. The axes become "unused" in `groups`.
    """
    standard, tilts = scales.standardise(rows), []
    if (groups == "movement").any():
        movement = standard[:, groups == "movement"].mean(axis=1)
        moving = movement >= np.quantile(movement, _MOVING_QUANTILE)
        for sensor in sensor_axes(plan.channels, plan.channel_kinds):
            columns = [plan.level_columns[plan.channels[at]] for at in sensor]
            gravity = scales.unstandardise(standard[moving])[:, columns]
            upright = gravity.mean(axis=0)
            steadiness = np.linalg.norm(upright) / (np.linalg.norm(gravity, axis=1).mean() or 1.0)
            tilt = np.zeros(len(groups))
            tilt[columns] = upright * scales.scale[columns]
            groups[columns] = "unused"
            if steadiness >= constants.LEAST_STEADINESS and (spread := (standard @ tilt).std()):
                tilts.append(tilt / spread)
    return np.reshape(tilts, (-1, len(groups)))


def _drifts(rows: Floats, lengths: Ints, scales: Projection) -> Bools:
    """(n_features,) whether each hardly changes from one row to the next, like a temperature."""
    sequence = np.repeat(np.arange(len(lengths)), lengths)
    earlier = np.flatnonzero(sequence[:-1] == sequence[1:])[:: len(rows) // _MOST_ROWS + 1]
    changes = scales.standardise(rows[earlier + 1]) - scales.standardise(rows[earlier])
    drifts: Bools = np.sum(changes**2, axis=0) / 2 < constants.DRIFT_CHANGE * len(earlier)
    return drifts
