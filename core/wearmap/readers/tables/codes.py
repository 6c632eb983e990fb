"""Numbers that stand for "no reading", such as -999, 4095 or a heart rate of 0."""

import re
from collections.abc import Iterator

import numpy as np

from wearmap.arrays import Bools, Floats
from wearmap.channels import ChannelKind
from wearmap.notes import counted
from wearmap.recording import Note

_SPELLINGS = (-999, -9999, -99999)
"""These are how a program writes a missing value, so a short run is filled as an empty cell is."""
_FULL_SCALES = (255, 1023, 4095, 9999, 32767, 65535, 99999, 2**31, 2**32, -32768)
_HIGHEST_HEART_RATE = 222
_ENOUGH_VALUES = 1_000_000


def blank_codes(
    values: Floats, kinds: dict[str, ChannelKind]
) -> tuple[dict[str, Bools], list[Note]]:
    """Replace the codes for "no reading" by NaN, in place.

    A number is a code only where no true reading of its channel comes near it.

    Args:
        values: (n_rows, n_channels) the readings.
        kinds: What each channel measures, in the order of the columns.

    Returns:
        By channel, (n_rows,) where a sensor had no reading for three rows or more, which is not
        to be filled; and notes.
    """
    no_reading: dict[str, Bools] = {}
    notes = []
    for (name, kind), channel in zip(kinds.items(), values.T, strict=True):
        for code in _codes_in(channel, name, kind):
            coded = channel == code
            channel[coded] = np.nan
            if code not in _SPELLINGS:
                no_reading[name] = _in_long_runs(coded) | no_reading.get(name, False)
            text = f"Took {code:.10g} in {name!r} as missing ({counted(coded.sum(), 'time')})."
            notes.append(Note(text, alters_data=True))
    return no_reading, notes


def _codes_in(channel: Floats, name: str, kind: ChannelKind) -> Iterator[float]:
    """The caller blanks each code before the next is looked for."""
    low, high = np.fmin.reduce(channel, initial=np.inf), np.fmax.reduce(channel, initial=-np.inf)
    if low in _SPELLINGS and np.fmin.reduce(channel[channel != low], initial=0) > low / 4:
        yield float(low)
    for code in (float(high), float(low)):
        if code in _FULL_SCALES and _is_full_scale_code(channel, code, kind):
            yield code
    # A heart rate, a beat interval and an oxygen saturation never come near 0.
    if low <= 0 and (kind == "heart" or re.search(r"(?i)sp_?o2", name)):
        rest = channel[np.isfinite(channel) & (channel != 0) & (channel != -1)]
        if len(rest) and np.quantile(rest, 0.02) > np.median(rest) / 4 > 0:
            yield from (code for code in (0, -1) if (channel == code).any())


def _is_full_scale_code(channel: Floats, code: float, kind: ChannelKind) -> bool:
    """A light sensor in the sun truly reaches its full scale, and a count may be 255 by chance."""
    rest = channel[(channel != code) & np.isfinite(channel)]
    if kind == "light" or len(np.unique(rest[:_ENOUGH_VALUES])) <= 2:
        return False
    if kind == "heart":
        return bool((rest / code).max() < _HIGHEST_HEART_RATE / 255)
    if abs(code) < 4095 and (kind == "activity" or np.count_nonzero(channel == code) < 3):
        return False
    return bool((rest / code).max() < 0.75)


def _in_long_runs(flags: Bools) -> Bools:
    middles = np.r_[False, flags[:-2] & flags[1:-1] & flags[2:], False][: len(flags)]
    in_runs: Bools = middles | np.roll(middles, 1) | np.roll(middles, -1)
    return in_runs
