"""Time when the device was not worn, which would otherwise pass for sleep.

Two rules apply to rows of about a minute:

- Activity counts: 90 minutes of zeros (after Choi et al. 2011). Their rule lets two minutes of
  movement pass within those 90. A sleeper can be that quiet, so here such a knock only joins
  further zeros to a spell that is long enough. A heart rate shows that the device is worn.
- Raw acceleration: 60 minutes in which every axis has a standard deviation under 13 mg (after
  van Hees et al. 2013). Gravity gives the unit.

Under either, a temperature like that of skin shows that the device is worn.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.channels import ChannelKind, is_zero_in_sleep, sensor_axes
from wearmap.features.plan import FeaturePlan

_ZERO_COUNTS_S = 90 * 60.0
_STILL_ACCELERATION_S = 60 * 60.0
_STILL_G = 0.013
_SKIN_CELSIUS = (30.0, 42.0)
_KNOCK_S = 2 * 60.0
_STILL_BESIDE_KNOCK_S = 30 * 60.0


@dataclass(frozen=True, eq=False)
class Stillness:
    """Which rows show a device that lies still.

    Attributes:
        still: (n_rows,) whether each row does.
        least_s: How long that must last for the device to count as not worn.
    """

    still: Bools
    least_s: float

    @classmethod
    def of(cls, rows: Floats, plan: FeaturePlan) -> Self:
        """Judge each of the plan's `rows` alone. None is still where neither rule applies."""
        if not plan.skips_unworn:
            return cls(np.zeros(len(rows), dtype=bool), np.inf)
        sensors = sensor_axes(plan.channels, plan.channel_kinds) if plan.kind == "summary" else []
        # An accelerometer's axes are summarised unless the user has called them slow.
        axes = [[plan.channels[at] for at in sensor] for sensor in sensors]
        degrees, (coolest, warmest) = _levels(rows, plan, "temperature"), _SKIN_CELSIUS
        off_skin = ~((degrees >= coolest) & (degrees <= warmest)).any(axis=1)
        if axes := [names for names in axes if set(names) <= set(plan.fast_channels)]:
            still = [_acceleration_is_still(rows, plan, names) for names in axes]
            return cls(np.logical_and.reduce(still) & off_skin, _STILL_ACCELERATION_S)
        return cls(_counts_are_zero(rows, plan) & off_skin, _ZERO_COUNTS_S)


def unworn_rows(rows: Floats, stretches: Ints, plan: FeaturePlan) -> Bools:
    """Whether each row lies in a spell without wear.

    Args:
        rows: (n_rows, n_features) in time order.
        stretches: (n_rows,) the number of each row's stretch. No spell crosses a break.
        plan: The recipe of the rows.

    Returns:
        (n_rows,), all False unless `plan.skips_unworn`.
    """
    stillness = Stillness.of(rows, plan)
    if not stillness.still.any():
        return stillness.still
    breaks = run_starts(stretches)
    still, still_s = stillness.still, _run_lengths(stillness.still, breaks) * plan.hop_s
    knock = ~still & (still_s <= _KNOCK_S)
    long = still & (still_s >= _STILL_BESIDE_KNOCK_S)
    proven = np.flatnonzero(still & (still_s >= stillness.least_s))

    unworn = np.zeros(len(rows), dtype=bool)
    starts = run_starts(long | knock, breaks)
    for spell in np.unique(np.searchsorted(starts, proven, side="right")):
        stop = starts[spell] if spell < len(starts) else len(rows)
        inside = starts[spell - 1] + np.flatnonzero(long[starts[spell - 1] : stop])
        unworn[inside[0] : inside[-1] + 1] = True
    return unworn


def unworn_so_far(rows: Floats, plan: FeaturePlan, n_still: int) -> tuple[Bools, int]:
    """The same rules from the past alone, so a spell counts only once it has lasted long enough.

    Args:
        rows: (n_rows, n_features) the next rows of one stretch, at least one.
        plan: The recipe of the rows.
        n_still: How many rows just before these were still.

    Returns:
        Whether each row is not worn, and `n_still` for the next call.
    """
    stillness = Stillness.of(rows, plan)
    numbers = np.arange(1, len(rows) + 1)
    counts = numbers - np.maximum.accumulate(np.where(stillness.still, -n_still, numbers))
    return counts * plan.hop_s >= stillness.least_s, int(counts[-1])


def _acceleration_is_still(rows: Floats, plan: FeaturePlan, axes: list[str]) -> Bools:
    means = np.array([plan.level_columns[name] for name in axes])
    gravity = np.linalg.norm(rows[:, means], axis=1)
    deviations = rows[:, means + 2]  # A summary is a mean, an intensity and a deviation.
    still: Bools = deviations.max(axis=1) < _STILL_G * gravity
    return still


def _counts_are_zero(rows: Floats, plan: FeaturePlan) -> Bools:
    if all(map(is_zero_in_sleep, _channels(plan, "activity"))):
        return np.zeros(len(rows), dtype=bool)
    counts, hearts = _levels(rows, plan, "activity"), _levels(rows, plan, "heart")
    zero: Bools = (np.fmax.reduce(np.abs(counts), axis=1) == 0) & ~(hearts > 0).any(axis=1)
    return zero


def _channels(plan: FeaturePlan, kind: ChannelKind) -> list[str]:
    return [
        name for name, own in zip(plan.channels, plan.channel_kinds, strict=True) if own == kind
    ]


def _levels(rows: Floats, plan: FeaturePlan, kind: ChannelKind) -> Floats:
    """(n_rows, n) the means of the channels of one kind."""
    return rows[:, [plan.level_columns[name] for name in _channels(plan, kind)]]


def _run_lengths(values: Bools, breaks: Ints) -> Ints:
    """(n,) the length of the run in which each value lies."""
    lengths = np.diff(run_starts(values, breaks), append=len(values))
    return np.repeat(lengths, lengths)
