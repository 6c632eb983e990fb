"""Rows that are unevenly spaced by design, so that their long steps are not gaps."""

import re
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats
from wearmap.readers.tables import names
from wearmap.timeline import DAY_S
from wearmap.timeline.arranging import LATE, typical_step

_ENOUGH_ROWS = 20_000
_STEP_COUNT = r"(?:(?:total|cumulative|num|n) )?steps?(?: count| total| value)?|step ?count"
_MOST_ADDED_ROWS = 5_000_000


@dataclass(frozen=True)
class SensorEvents:
    """The timing of a table with a row for each reading of any one sensor.

    Attributes:
        rate_hz: The mean number of rows a second.
        sensor_step_s: The time between the readings of the fastest sensor.
    """

    rate_hz: float
    sensor_step_s: float


def sensor_events(times: Floats, values: Floats) -> SensorEvents | None:
    """Recognise rows that each bring one sensor's reading, with the others empty or repeated.

    Args:
        times: (n_rows,) the time of each row.
        values: (n_rows, n_channels) the readings.

    Returns:
        Their timing; or None for other tables, and where the rows are even enough as they are.
    """
    # The sample is taken by time, as a table may hold one sensor after the other.
    steps = np.diff(times[:_ENOUGH_ROWS])
    if np.nanmax(np.abs(steps), initial=0) <= LATE * typical_step(times[:_ENOUGH_ROWS]):
        return None
    rows = np.argsort(times[: 100 * _ENOUGH_ROWS], kind="stable")[:_ENOUGH_ROWS]
    if len(rows := rows[np.isfinite(times[rows])]) < 50:
        return None
    times, values = times[rows], values[rows]
    is_new = np.isfinite(values) & (values != np.roll(values, 1, axis=0))
    busy = is_new[:, is_new.mean(axis=0) > 0.1].astype(np.float32)
    together = busy.T @ busy
    if not (together < 0.02 * np.diag(together)).any():
        return None
    sensor_step_s = float(np.fmin.reduce([typical_step(times[each > 0]) for each in busy.T]))
    steps = np.diff(np.unique(times))
    usual = steps[steps <= LATE * sensor_step_s]
    if not len(usual) or (usual > LATE * typical_step(times)).mean() < 0.02:
        return None
    return SensorEvents(float(f"{1 / usual.mean():.3g}"), sensor_step_s)


def counts_steps(channel: str) -> bool:
    """Whether a channel is named as a number of steps."""
    return bool(re.fullmatch(_STEP_COUNT, names.words(channel)))


def omitted_zero_times(times: Floats, values: Floats, channels: list[str]) -> Floats:
    """Find the epochs that a table of step counts leaves out because they had no steps.

    Args:
        times: (n_rows,) the time of each row.
        values: (n_rows, n_channels) the readings.
        channels: Their names.

    Returns:
        The times of the absent epochs. There are none if the table has other signals or writes
        its zeros, and none in a pause of over a day, when the device was hardly worn.
    """
    none = np.empty(0)
    if not all(map(counts_steps, channels)):
        return none
    known = np.unique(times[np.isfinite(times)].round(3))
    if len(known) < 10 or (values <= 0).any():
        return none
    epoch_s = np.diff(known).min()
    lengths = np.diff(known) / epoch_s
    if epoch_s < 10 or np.abs(lengths - lengths.round()).max() > 0.01:
        return none
    n_absent = np.where(np.diff(known) <= DAY_S, lengths.round() - 1, 0).astype(np.int64)
    if n_absent.sum() > _MOST_ADDED_ROWS:
        return none
    place = np.arange(n_absent.sum()) - np.repeat(np.cumsum(n_absent) - n_absent, n_absent)
    absent: Floats = np.repeat(known[:-1], n_absent) + (place + 1) * epoch_s
    return absent
