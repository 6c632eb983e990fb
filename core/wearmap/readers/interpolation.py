"""Gives a signal a value at each time of a recording, where it has readings near enough."""

import numpy as np

from wearmap.arrays import Floats, blocks
from wearmap.readers.signals import Sensor, Signal
from wearmap.recording import longest_dropout_s

_SAMPLES_AT_ONCE = 2**16


def fill_channel(
    channel: Floats, time_s: Floats, sensor: Sensor, signal: Signal
) -> tuple[int, int]:
    """Write a signal's value at each time. Gives the numbers filled in and left missing."""
    is_own_clock = sensor.time_s is time_s
    values = channel if is_own_clock else np.empty(len(sensor.time_s), dtype=np.float32)
    if _decode(signal, values) and is_own_clock:
        return 0, 0
    is_read = np.isfinite(values)
    if not is_read.any():
        channel[:] = np.nan
        return 0, len(channel)
    known_s, values = sensor.time_s[is_read], values[is_read]
    # A code or a flag has no values between its steps.
    is_held = signal.kind == "posture" or not signal.default
    for part in blocks(len(time_s), _SAMPLES_AT_ONCE):
        channel[part] = _interpolate(time_s[part], known_s, values, sensor.rate_hz, is_held)
    n_missing = int(np.isnan(channel).sum())
    return (int((~is_read).sum()) - n_missing if is_own_clock else 0), n_missing


def _decode(signal: Signal, values: Floats) -> bool:
    """Write the signal's readings into `values`. Gives whether none is missing."""
    stop, is_complete = 0, True
    for part in signal.parts():
        first, stop = stop, stop + len(part)
        with np.errstate(over="ignore", invalid="ignore"):
            values[first:stop] = part
        is_complete &= bool(np.isfinite(values[first:stop]).all())
    return is_complete


def _interpolate(
    time_s: Floats, known_s: Floats, values: Floats, rate_hz: float, is_held: bool
) -> Floats:
    """Bridge a short dropout. Beside a long one, a reading holds for a step of its sensor."""
    first, stop = np.searchsorted(known_s, time_s[[0, -1]])
    near = slice(max(first - 1, 0), stop + 1)
    longest_s = longest_dropout_s(rate_hz) + 1e-6
    is_within = known_s[near][0] <= time_s[0] and time_s[-1] <= known_s[near][-1]
    if is_within and not is_held and np.diff(known_s[near]).max(initial=0) <= longest_s:
        return np.interp(time_s, known_s[near], values[near])

    known_s, values = np.r_[-np.inf, known_s[near], np.inf], np.pad(values[near], 1, mode="edge")
    before = np.searchsorted(known_s, time_s + 1e-6) - 1
    since_s, until_s = time_s - known_s[before], known_s[before + 1] - time_s
    is_bridged = since_s + until_s <= longest_s
    between = values[before] if is_held else np.interp(time_s, known_s[1:-1], values[1:-1])
    step_s = 1 / rate_hz - 1e-6
    is_near = [is_bridged, since_s < step_s, until_s < step_s]
    return np.select(is_near, [between, values[before], values[before + 1]], np.nan)
