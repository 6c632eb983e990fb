"""Puts the sparse, uneven readings of a fitness tracker on a grid of minutes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.errors import ReadError
from wearmap.notes import listed
from wearmap.readers.alignment import require_size
from wearmap.readers.options import ReadOptions
from wearmap.readers.selection import select_channels
from wearmap.readers.signals import Sensor, Signal
from wearmap.recording import Note

MINUTE_S = 60.0
LONGEST_REST_S = 24 * 3600
"""A tracker writes no steps while its wearer rests. A longer silence is a gap."""
LONGEST_BRIDGE_S = 15 * 60
"""At rest, a watch may measure the heart rate only every ten minutes."""


@dataclass(frozen=True, eq=False)
class Series:
    """Readings at any times, in any order.

    Attributes:
        signal: The name, unit and finite values.
        start_s: When each reading was taken, or began.
        end_s: For an amount such as steps, when each reading ended. None for a level.
        sources: For an amount, the number of the device behind each reading, if there are several.
    """

    signal: Signal
    start_s: Floats
    end_s: Floats | None = None
    sources: Ints | None = None


def on_minutes(
    where: str, series: Sequence[Series], options: ReadOptions
) -> tuple[Sensor, list[Note]]:
    """Give each minute the mean of each level, and its share of each amount.

    Args:
        where: The file, for messages.
        series: The readings.
        options: Which channels are asked for. Only those decide which minutes there are.

    Returns:
        A sensor with the minutes in which any channel has a value, and notes.
    """
    named = {each.signal.name: each for each in series if len(each.start_s)}
    if not named:
        raise ReadError(f"{where} holds no samples.")
    signals = [name for name, each in named.items() if each.signal.default] or list(named)
    kept, notes = select_channels(signals, [name for name in named if name not in signals], options)
    chosen = [named[name] for name in kept]
    amounts = [each for each in chosen if each.end_s is not None]

    # The grid keeps step with the first amount, which often covers exactly one minute.
    anchor_s = min(each.start_s.min() for each in amounts or chosen)
    first_s = min(each.start_s.min() for each in chosen)
    first_s = anchor_s - np.ceil((anchor_s - first_s) / MINUTE_S) * MINUTE_S
    last_s = max((each.start_s if each.end_s is None else each.end_s).max() for each in chosen)
    n_minutes = int((last_s - first_s) // MINUTE_S) + 1
    require_size(where, n_minutes, len(chosen), 1 / MINUTE_S, last_s - first_s)

    columns = [(_sums if each in amounts else _means)(each, first_s, n_minutes) for each in chosen]
    minutes = np.flatnonzero(np.any([np.isfinite(column) for column in columns], axis=0))
    if amounts:
        names = listed(each.signal.name for each in amounts)
        notes.append(Note(f"Summed {names} by the minute. A minute with no entry counts as 0."))
    if levels := [each.signal.name for each in chosen if each not in amounts]:
        notes.append(Note(f"Averaged {listed(levels)} by the minute, and bridged up to 15 min."))
    filled = [
        replace(each.signal, values=column[minutes], default=True)
        for each, column in zip(chosen, columns, strict=True)
    ]
    return Sensor(first_s + minutes * MINUTE_S, 1 / MINUTE_S, filled), notes


def _means(series: Series, first_s: float, n_minutes: int) -> Floats:
    minutes = ((series.start_s - first_s) // MINUTE_S).astype(np.int64)
    counts = np.bincount(minutes, minlength=n_minutes)
    read = np.flatnonzero(counts)
    means = np.bincount(minutes, series.signal.load())[read] / counts[read]
    bridged = np.interp(np.arange(n_minutes), read, means)
    return _blank_gaps(bridged, read, LONGEST_BRIDGE_S)


def _sums(series: Series, first_s: float, n_minutes: int) -> Floats:
    """Where a phone and a watch both count the same steps, the larger count holds."""
    assert series.end_s is not None
    starts = (series.start_s - first_s) / MINUTE_S
    ends = np.maximum((series.end_s - first_s) / MINUTE_S, starts + 1e-3).clip(max=n_minutes)
    values = series.signal.load()
    sources = np.zeros(len(values), dtype=np.int64) if series.sources is None else series.sources
    sums = np.full(n_minutes, -np.inf)
    for source in np.unique(sources):
        own = sources == source
        sums = np.maximum(sums, _spread(starts[own], ends[own], values[own], n_minutes))
    edges = np.bincount(starts.astype(np.int64), minlength=n_minutes + 1)
    edges -= np.bincount(np.ceil(ends).astype(np.int64), minlength=n_minutes + 1)
    return _blank_gaps(sums, np.flatnonzero(np.cumsum(edges)), LONGEST_REST_S)


def _spread(starts: Floats, ends: Floats, values: Floats, n_minutes: int) -> Floats:
    """Share out each amount evenly from its start to its end, which are counted in minutes."""
    per_minute = values / (ends - starts)
    changes = np.zeros(n_minutes + 2)
    # A rate that begins within a minute counts for the rest of that one, and fully from the next.
    for edges, rates in ((starts, per_minute), (ends, -per_minute)):
        whole, part = edges.astype(np.int64), edges % 1
        changes += np.bincount(whole, rates * (1 - part), len(changes))
        changes += np.bincount(whole + 1, rates * part, len(changes))
    return np.cumsum(changes)[:n_minutes].round(5) + 0.0


def _blank_gaps(column: Floats, read: Ints, longest_s: float) -> Floats:
    """Make the minutes missing before the first reading, after the last, and in long gaps."""
    edges = np.r_[-1, read, len(column)]
    is_gap = np.diff(edges) > longest_s / MINUTE_S
    is_gap[[0, -1]] = True
    for before, after in zip(edges[:-1][is_gap], edges[1:][is_gap], strict=True):
        column[before + 1 : after] = np.nan
    return column.astype(np.float32)
