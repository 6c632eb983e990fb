"""A recording's stays, day by day and hour by hour."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.labelling import Labelling, Stays
from wearmap.recording import EPOCH, Recording
from wearmap.timeline import DAY_S

_USUAL_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class Days:
    """The stays and the unworn time of one recording, cut at each midnight.

    Attributes:
        dates: The date of each day, or None where it is not known.
        day: (n_pieces,) the index in `dates` of each piece.
        start_s, end_s: (n_pieces,) seconds after that day's midnight.
        labels: (n_pieces,) the context of each piece, or `UNWORN`.
        offset_s: Seconds after midnight at the first sample. Without a clock it is 0, and a day is
            each 24 hours from the first sample.
    """

    dates: tuple[date | None, ...]
    day: Ints
    start_s: Floats
    end_s: Floats
    labels: Ints
    offset_s: float

    def minutes(self, ids: Sequence[int] | Ints) -> Floats:
        """(n_days, n_ids) the minutes of each day that have each of these labels."""
        minutes = np.zeros((len(self.dates), len(ids)))
        for column, label in enumerate(ids):
            own = self.labels == label
            np.add.at(minutes[:, column], self.day[own], (self.end_s - self.start_s)[own] / 60)
        return minutes


def split_days(labelling: Labelling) -> Days:
    """Cut a labelled recording into days.

    Args:
        labelling: One of a result's `labellings`.

    Returns:
        Every day from the first sample's to the last's, empty ones too.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day())  # From 7:00 to 7:00.
        >>> days = split_days(found.labellings[0])
        >>> days.minutes(found.context_map.ids).sum(axis=1).tolist()
        [1020.0, 420.0]
    """
    recording = labelling.recording
    offset_s = clock_offset_s(recording) or 0.0
    day, pieces = cut_every(labelling.stays_and_unworn, DAY_S, offset_s)
    last_s = offset_s + (recording.time_s[-1] if recording.n_samples else 0.0)
    n_days = max(int(last_s // DAY_S), int(day.max(initial=0))) + 1
    first = first_date(recording)
    dates = tuple(None if first is None else first + timedelta(n) for n in range(n_days))
    return Days(dates, day, pieces.start_s, pieces.end_s, pieces.labels, offset_s)


def clock_offset_s(recording: Recording) -> float | None:
    """Seconds after the wearer's midnight at the first sample, or None without a clock."""
    start = recording.start
    if start is None or recording.clips:
        return None
    return 3600 * start.hour + 60 * start.minute + start.second + start.microsecond / 1e6


def first_date(recording: Recording) -> date | None:
    """The wearer's date at the first sample, or None if at most the time of day is known."""
    start = recording.start
    return (
        None if start is None or recording.clips or start.date() == EPOCH.date() else start.date()
    )


def cut_every(stays: Stays, period_s: float, offset_s: float) -> tuple[Ints, Stays]:
    """Cut stays at each whole period. Gives each piece's period, and its times within that."""
    start_s, end_s = stays.start_s + offset_s, stays.end_s + offset_s
    first = (start_s // period_s).astype(np.int64)
    counts = np.maximum(np.ceil(end_s / period_s - 1e-9).astype(np.int64) - first, 1)
    stay = np.repeat(np.arange(len(stays)), counts)
    period = first[stay] + np.arange(len(stay)) - (np.cumsum(counts) - counts)[stay]
    starts, ends = ((each[stay] - period * period_s).clip(0, period_s) for each in (start_s, end_s))
    return period, Stays(starts, ends, stays.labels[stay])


def shortest_span(amounts: Floats) -> tuple[float, float]:
    """The shortest part of the day that holds four fifths of `amounts`, one for each equal slot.

    Gives its start and end in seconds after midnight. An earlier end lies on the next day.
    """
    n_slots = len(amounts)
    running = np.append(0, np.cumsum(np.tile(amounts, 2)))
    starts = np.arange(n_slots)
    stops = np.searchsorted(running, running[starts] + _USUAL_SHARE * amounts.sum() * (1 - 1e-9))
    best = np.lexsort((running[starts] - running[stops], stops - starts))[0]
    return float(best * DAY_S / n_slots), float(stops[best] % n_slots * DAY_S / n_slots)
