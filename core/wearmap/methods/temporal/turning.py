"""How rows would change if a loose device shifted, so that the projection can discount that.

A phone settles anew in its pocket with each stay. That moves power from one axis to another, and
would make each walk a context of its own. So the rows of movement are turned about each axis, and
what this changes is counted as change within a context. Still rows are not turned, since direction
is all that tells their postures apart. A device that is fixed to the body keeps nearly one
direction while its wearer moves, and needs none of this.
"""

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.channels import body_part, sensor_axes
from wearmap.features import FeaturePlan
from wearmap.features.bands import N_BANDS, ROOT, coupled_pairs
from wearmap.methods.temporal import constants

_MOST_ROWS = 400
_LEAST_MOVING_ROWS = 10


def changes_by_turning(rows: Floats, plan: FeaturePlan) -> Floats:
    """The changes to expect from the shifting of each loose accelerometer and its gyroscope.

    Args:
        rows: (n_rows, n_features) in any order.
        plan: The recipe of the rows. Only "bands" rows can be turned.

    Returns:
        (n, n_features) in the features' own units, scaled so that `changes.T @ changes` is their
        covariance. It is empty if no sensor is loose.
    """
    changes = [np.empty((0, rows.shape[1]))]
    rows = rows[:: len(rows) // _MOST_ROWS + 1].astype(np.float64)
    for axes in device_axes(plan):
        columns = _own_columns(axes)
        gravity, swing = gravity_and_swing(rows, axes)
        # Beyond a swing of 1 g, the means no longer show gravity.
        chosen = (swing > constants.MOVING_G) & (swing < 1)
        chosen &= np.isfinite(rows[:, columns]).all(axis=(1, 2))
        moving = rows[chosen]
        if angle := _tolerated_angle(gravity[chosen]):
            for axis in np.eye(3):
                forth, back = (turn_rows(moving, plan, axes, way * axis) for way in (angle, -angle))
                change = np.nan_to_num(forth - back) / (2 * np.sqrt(3 * len(moving)))
                change[:, columns[:3, 0]] *= constants.POSTURE_TURN_SHARE
                changes.append(change)
    return np.concatenate(changes)


def turn_rows(rows: Floats, plan: FeaturePlan, axes: Ints, rotation: Floats) -> Floats:
    """Nearly the rows that a turned device would have given.

    Means and coherencies turn exactly. For the bands' levels, two axes are taken to be as coherent
    in each band as they are overall.

    Args:
        rows: (n_rows, n_features) of the kind "bands".
        plan: Their recipe.
        axes: The positions in `plan.fast_channels` of the device's axes, in threes.
        rotation: (3,) the axis of the turn, whose length is the angle in radians.

    Returns:
        (n_rows, n_features).
    """
    from scipy.spatial.transform import Rotation

    matrix = np.kron(np.eye(len(axes) // 3), Rotation.from_rotvec(rotation).as_matrix())
    columns, (first, second, pair_columns) = _own_columns(axes), _pairs(plan, axes)
    coherency = np.tile(np.eye(len(axes), dtype=np.complex128), (len(rows), 1, 1))
    coherency[:, first, second] = rows[:, pair_columns] + 1j * rows[:, pair_columns + 1]
    coherency[:, second, first] = coherency[:, first, second].conj()
    amplitudes = rows[:, columns[:, 1:]].clip(min=0) ** (ROOT / 2)

    turned = rows.copy()
    turned[:, columns[:, 0]] = rows[:, columns[:, 0]] @ matrix.T
    parts = matrix[:, None] * amplitudes.swapaxes(1, 2)[:, None]  # (row, axis, band, old axis)
    power = np.sum(parts @ coherency.real[:, None] * parts, axis=-1)
    turned[:, columns[:, 1:]] = power.clip(min=0) ** (1 / ROOT)

    sizes = np.linalg.norm(amplitudes, axis=2)
    cross = matrix @ (coherency * sizes[:, :, None] * sizes[:, None]) @ matrix.T
    sizes = np.sqrt(cross.diagonal(axis1=1, axis2=2).real.clip(min=1e-30))
    pairs = cross[:, first, second] / (sizes[:, first] * sizes[:, second])
    pairs /= np.maximum(1, np.abs(pairs))  # Needed where rows are not as they were measured.
    turned[:, pair_columns], turned[:, pair_columns + 1] = pairs.real, pairs.imag
    return turned


def device_axes(plan: FeaturePlan) -> list[Ints]:
    """Each three-axis accelerometer's positions among the fast channels, then its gyroscope's."""
    if plan.kind != "bands":
        return []
    names = plan.fast_channels
    kinds = [plan.channel_kinds[plan.channels.index(name)] for name in names]
    gyroscopes = {
        body_part(names[axes[0]]): axes
        for axes in sensor_axes(names, kinds, "rotation")
        if len(axes) == 3
    }
    return [
        np.array(axes + gyroscopes.pop(body_part(names[axes[0]]), ()))
        for axes in sensor_axes(names, kinds)
        if len(axes) == 3
    ]


def gravity_and_swing(rows: Floats, axes: Ints) -> tuple[Floats, Floats]:
    """The (n_rows, 3) means of the first three `axes`, and the size of their movement in g."""
    columns = _own_columns(axes[:3])
    gravity = rows[:, columns[:, 0]]
    # The lowest band is left out, as it also holds changes of posture.
    power = np.sum(rows[:, columns[:, 2:]] ** ROOT, axis=(1, 2))
    with np.errstate(divide="ignore", invalid="ignore"):
        return gravity, np.sqrt(power) / np.linalg.norm(gravity, axis=1)


def _tolerated_angle(gravity: Floats) -> float:
    """In radians, from how far the (n_rows, 3) means stray from their usual direction."""
    if len(gravity) < _LEAST_MOVING_ROWS:
        return 0.0
    directions = gravity / np.linalg.norm(gravity, axis=1, keepdims=True)
    usual = np.median(directions, axis=0)
    cosines = directions @ usual / (np.linalg.norm(usual) or 1.0)
    straying_deg = np.degrees(np.median(np.arccos(cosines.clip(-1, 1))))
    return float(np.radians(np.interp(straying_deg, constants.LOOSE_DEG, (0, constants.TURN_DEG))))


def _own_columns(axes: Ints) -> Ints:
    """(n_axes, 1 + N_BANDS) the columns of each axis's mean and levels."""
    columns: Ints = axes[:, None] * (1 + N_BANDS) + np.arange(1 + N_BANDS)
    return columns


def _pairs(plan: FeaturePlan, axes: Ints) -> Ints:
    """(3, n_pairs) the two positions in `axes` of each coupled pair, and its first column."""
    n_fast, positions = len(plan.fast_channels), {axis: at for at, axis in enumerate(axes.tolist())}
    pairs = [
        (positions[first], positions[second], n_fast * (1 + N_BANDS) + 2 * number)
        for number, (first, second) in enumerate(coupled_pairs(n_fast))
        if first in positions and second in positions
    ]
    return np.array(pairs, dtype=np.int64).reshape(-1, 3).T
