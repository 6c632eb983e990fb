"""Fills short dropouts, and carries slow channels onto every sample of a fast recording."""

from collections.abc import Mapping

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.notes import Note, counted, duration, listed
from wearmap.timeline.arranging import LATE, Timeline
from wearmap.timeline.rates import HIGH_RATE_HZ, longest_dropout_s


def fill_dropouts(
    timeline: Timeline,
    channels: tuple[str, ...],
    unworn: Bools | None = None,
    unfilled: Mapping[str, Bools] | None = None,
) -> tuple[list[str], list[Note]]:
    """Fill the timeline's samples in place.

    Args:
        timeline: The samples and their times.
        channels: The name of each column of the samples.
        unworn: (n_samples,) the samples that stay missing in every channel.
        unfilled: By channel, (n_samples,) more that stay missing. A slower sensor has none, as
            its code for "no reading" only pads the rows between its readings.

    Returns:
        The channels that are too slow to show the rhythm of a movement, and notes.
    """
    slower: dict[str, float] = {}
    filled: dict[str, int] = {}
    left: dict[str, int] = {}
    usual_s = longest_dropout_s(timeline.rate_hz)
    for name, channel in zip(channels, timeline.samples.T, strict=True):
        if not len(holes := np.flatnonzero(np.isnan(channel))):
            continue
        own_step_s = _own_step_s(timeline.time_s, holes)
        is_slower = own_step_s > LATE / timeline.rate_hz
        longest_s = longest_dropout_s(1 / own_step_s) if is_slower else usual_s
        for kept in (unworn, None if is_slower else (unfilled or {}).get(name)):
            holes = holes if kept is None else holes[~kept[holes]]
        if not len(holes):
            continue
        n_filled = _fill(channel, holes, timeline, longest_s)
        if is_slower:
            slower[name] = 1 / own_step_s
        elif n_filled:
            filled[name] = n_filled
        if n_filled < len(holes):
            left[name] = len(holes) - n_filled

    notes = []
    if slower:
        notes.append(Note(f"Interpolated {listed(slower, 4)} from a slower rate.", True))
    if filled:
        text = f"{counted(sum(filled.values()), 'missing value')} in {listed(filled, 3)}"
        notes.append(Note(f"Filled {text} (dropouts of up to {duration(usual_s)}).", True))
    if left:
        text = f"{counted(sum(left.values()), 'value')} of {listed(left, 3)}"
        notes.append(Note(f"Left {text} missing, in dropouts too long to fill.", True))
    return [name for name, rate_hz in slower.items() if rate_hz < HIGH_RATE_HZ], notes


def _own_step_s(time_s: Floats, holes: Ints) -> float:
    """The usual time between the readings of a channel that is mostly empty, else 0."""
    if not len(time_s) * 0.45 < len(holes) < len(time_s) - 2:
        return 0.0
    return float(np.median(np.diff(np.delete(time_s, holes))))


def _fill(channel: Floats, holes: Ints, timeline: Timeline, longest_s: float) -> int:
    """Interpolate within a stretch, and hold the nearest reading at either end of one."""
    time_s, edges = timeline.time_s, np.r_[0, timeline.breaks, len(channel)]
    begins_run = np.r_[True, np.diff(holes) > 1] | np.isin(holes, edges)
    starts = np.flatnonzero(begins_run)
    sizes = np.diff(starts, append=len(holes))
    first, last = holes[starts], holes[starts] + sizes - 1
    has_before, has_after = ~np.isin(first, edges), ~np.isin(last + 1, edges)
    span_s = time_s[last + has_after] - time_s[first - has_before]
    fillable = (has_before | has_after) & (span_s <= longest_s + 1e-6)

    before = np.repeat(np.where(has_before, first - 1, last + 1)[fillable], sizes[fillable])
    after = np.repeat(np.where(has_after, last + 1, first - 1)[fillable], sizes[fillable])
    holes = holes[np.repeat(fillable, sizes)]
    width = time_s[after] - time_s[before]
    share = (time_s[holes] - time_s[before]) / np.where(width > 0, width, np.inf)
    channel[holes] = channel[before] * (1 - share) + channel[after] * share
    return int(np.isfinite(channel[holes]).sum())
