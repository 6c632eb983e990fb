"""Numbers that stand for "no reading", such as -999, 4095 or a heart rate of 0."""

import re

import numpy as np

from wearmap.arrays import Bools, Floats
from wearmap.channels import ChannelKind
from wearmap.readers.wording import counted
from wearmap.recording import Note

_SPELLINGS = (-999, -9999, -99999)
"""These are how a program writes a missing value, so a short run is filled as an empty cell is."""
_FULL_SCALES = (255, 1023, 4095, 9999, 32767, 65535, 99999, 2**31, 2**32, -32768)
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
        for find in (_missing_spelling, _full_scale, _no_pulse):
            if (code := find(channel, name, kind)) is None:
                continue
            coded = channel == code
            channel[coded] = np.nan
            if code not in _SPELLINGS:
                no_reading[name] = _in_long_runs(coded) | no_reading.get(name, False)
            text = f"Took {code:.10g} in {name!r} as missing ({counted(coded.sum(), 'time')})."
            notes.append(Note(text, alters_data=True))
    return no_reading, notes


def _missing_spelling(channel: Floats, name: str, kind: ChannelKind) -> float | None:
    if (low := float(np.fmin.reduce(channel))) not in _SPELLINGS:
        return None
    return low if np.fmin.reduce(channel[channel != low], initial=0) > low / 4 else None


def _full_scale(channel: Floats, name: str, kind: ChannelKind) -> float | None:
    """All bits set. A light sensor in the sun truly gets there, and so may a count by chance."""
    for code in (float(np.fmax.reduce(channel)), float(np.fmin.reduce(channel))):
        if code not in _FULL_SCALES or kind == "light":
            continue
        rest = channel[(channel != code) & np.isfinite(channel)]
        is_chance = (
            abs(code) < 4095
            and kind != "heart"
            and (kind == "activity" or np.count_nonzero(channel == code) < 3)
        )
        is_far = len(np.unique(rest[:_ENOUGH_VALUES])) > 2 and (rest / code).max() < (
            0.87 if kind == "heart" else 0.75
        )
        if is_far and not is_chance:
            return code
    return None


def _no_pulse(channel: Floats, name: str, kind: ChannelKind) -> float | None:
    """A heart rate, a beat interval and an oxygen saturation are never 0 or -1."""
    if kind != "heart" and not re.search(r"(?i)sp_?o2", name):
        return None
    if (low := float(np.fmin.reduce(channel))) not in (0, -1):
        return None
    rest = channel[channel > low]
    return low if len(rest) and np.quantile(rest, 0.02) > np.median(rest) / 4 > 0 else None


def _in_long_runs(flags: Bools) -> Bools:
    middles = np.r_[False, flags[:-2] & flags[1:-1] & flags[2:], False][: len(flags)]
    in_runs: Bools = middles | np.roll(middles, 1) | np.roll(middles, -1)
    return in_runs
