"""The ways in which the times of a diary can be read, and where each puts them in a recording."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
import polars as pl

from wearmap.arrays import Floats, Ints
from wearmap.errors import ReadError
from wearmap.readers.diary_columns import DiaryTable
from wearmap.readers.options import SECONDS_PER, ReadOptions
from wearmap.readers.tables import cells
from wearmap.readers.tables.clock import EXCEL_1970, SHORT_DATE
from wearmap.readers.tables.instants import Instants, parse_instants
from wearmap.recording import EPOCH, Recording
from wearmap.timeline import DAY_S

Axis: TypeAlias = Literal["elapsed", "file", "dated", "numbered days", "time of day"]
"""What times count from: the first sample, the 0 of the file's own clock, 1970, the first
midnight before the recording, or any midnight."""

_HOURS_AND_MINUTES = r"([01]?\d|2[0-4])[.,h]([0-5]\d)|([01]\d|2[0-4])([0-5]\d)"
_OTHER_SPELLINGS = {
    r"(?i)(^|\s)(\d\d?)\s*([ap]\.?m\b)": "$1$2:00 $3",
    r"(?i)(^|\s)(\d\d?)[.h](\d\d)(\s*[ap]\.?m\.?)?$": "$1$2:$3$4",
    r"(?i)\bnoon$": "12:00",
    r"(?i)\bmidnight$": "0:00",
}
_YEAR_1989_S = 6e8


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to read the times of a diary.

    Attributes:
        description: That way, in words.
        axis: What the times count from.
        starts: (n_rows,) seconds, NaN where they cannot be read.
        ends: (n_rows,) seconds, NaN likewise, and infinite for an entry that lasts until the next.
        unit: That of the times, if they are plain numbers.
    """

    description: str
    axis: Axis
    starts: Floats
    ends: Floats
    unit: str | None = None

    def within(self, recording: Recording, rows: Ints, labels: list[str]) -> tuple[Floats, Floats]:
        """The starts and ends of some rows on the recording's `time_s`; NaN if it has no clock."""
        starts, ends = self.starts[rows], self.ends[rows]
        zero_s = self._zero_s(recording)
        if self.axis == "time of day" and np.isfinite(zero_s):
            days = _days_of(starts - zero_s, ends - zero_s, labels, recording.duration_s)
            starts, ends = starts + days * DAY_S, ends + days * DAY_S
        starts, ends = starts - zero_s, ends - zero_s
        later = np.r_[np.unique(starts[np.isfinite(starts)]), recording.duration_s]
        following = later[np.searchsorted(later[:-1], starts, side="right")]
        return starts, np.where(np.isinf(ends), following, ends)

    def _zero_s(self, recording: Recording) -> float:
        """The time of the recording's first sample on this axis."""
        if self.axis == "elapsed":
            return 0.0
        if self.axis == "file":
            return recording.origin.first_time_s if recording.origin else np.nan
        if recording.start is None:
            return np.nan
        clock_s = (recording.start - EPOCH).total_seconds()
        return clock_s if self.axis == "dated" else clock_s % DAY_S


def readings_of(where: str, table: DiaryTable, options: ReadOptions) -> list[Reading]:
    """List the ways to read a diary's times, the likeliest first.

    Args:
        where: What messages call the diary.
        table: Its cells.
        options: The user's choices, of which the order of dates and the decimal mark count.

    Returns:
        At least one reading.
    """
    written = [cell for cell in (*table.starts, *table.ends) if cell]
    if sum(map(cells.is_number, written)) <= len(written) / 2:
        found = _spelt(table, [*table.starts, *table.ends], options.date_order)
    elif table.unit or not all(re.fullmatch(_HOURS_AND_MINUTES, cell) for cell in written):
        found = _counted(where, table, options.decimal)
    else:
        times = [re.sub(_HOURS_AND_MINUTES, r"\1\3:\2\4", x) for x in (*table.starts, *table.ends)]
        clock, counted = _spelt(table, times, None)[:1], _counted(where, table, options.decimal)
        is_padded = any(re.match(r"0\d", cell) for cell in written)
        found = clock + counted if is_padded else counted + clock
    return [_with_other_ends(where, table, each, options.decimal) for each in found]


def _counted(where: str, table: DiaryTable, decimal: str | None) -> list[Reading]:
    """The readings of times that are plain numbers."""
    numbers = _numbers(where, [*table.starts, *table.ends], decimal)
    first = np.nanmin(numbers, initial=np.inf)
    unit = table.unit or ("ms" if first > 1000 * _YEAR_1989_S else "s")

    def reading(description: str, axis: Axis, size_s: float, zero_s: float = 0) -> Reading:
        seconds = (numbers * size_s + zero_s).round(6 if size_s < DAY_S else 0)
        return Reading(description, axis, *_halves(seconds), unit)

    size_s = SECONDS_PER[unit]
    own_clock = reading(f"{unit} on the clock of the recording's file", "file", size_s)
    if first * size_s > _YEAR_1989_S:
        return [own_clock, reading(f"{unit} since 1970", "dated", size_s)]
    found = [reading(f"{unit} from the first sample", "elapsed", size_s), own_clock]
    if not table.unit and EXCEL_1970 < first < 3 * EXCEL_1970:
        found.insert(0, reading("Excel's serial days", "dated", DAY_S, -EXCEL_1970 * DAY_S))
    return found


def _spelt(table: DiaryTable, written: list[str], date_order: str | None) -> list[Reading]:
    """The readings of dates and times of day. `written` holds all starts, then all ends."""
    text = pl.Series(written, dtype=pl.String)
    for pattern, usual in _OTHER_SPELLINGS.items():
        text = text.str.replace(pattern, usual)
    if date_order == "ymd":
        text = text.str.replace(SHORT_DATE, "20$1")
    parts = parse_instants(text)
    if np.isfinite(parts.day_first).any() or np.isfinite(parts.month_first).any():
        is_date_alone = (~text.str.contains(":") & (text != "")).to_numpy()
        time_s = np.where(is_date_alone, 0, parts.time_s)
        return [
            _on_days(f"dates and times{order}", "dated", days_s, time_s)
            for order, days_s in _date_orders(parts, date_order).items()
        ]
    if table.days:
        days = pl.Series(table.days * 2).cast(pl.Float64, strict=False).to_numpy()
        days_s = (np.where(np.abs(days) < 1e6, days, np.nan) - 1) * DAY_S
        return [_on_days("times of day, on numbered days", "numbered days", days_s, parts.time_s)]
    of_day = _on_days("times of day", "time of day", np.zeros(len(text)), parts.time_s)
    elapsed_s = parse_instants(text, minutes_first=True).time_s
    elapsed = Reading("time from the first sample", "elapsed", *_halves(elapsed_s))
    if table.is_elapsed:
        return [elapsed]
    if text.str.contains(r"(?i)[ap]\.?m").any():
        return [of_day]
    has_fractions = text.str.contains(r":\d\d[.,]\d").any()
    return [elapsed, of_day] if has_fractions else [of_day, elapsed]


def _date_orders(parts: Instants, chosen: str | None) -> dict[str, Floats]:
    """The dates under each order that fits most of them, by how a note names that order."""
    orders = {"dmy": parts.day_first, "mdy": parts.month_first}
    n_fitting = {order: np.isfinite(days).sum() for order, days in orders.items()}
    possible = [order for order in orders if n_fitting[order] == max(n_fitting.values())]
    if len(possible) == 1 or np.array_equal(parts.day_first, parts.month_first, equal_nan=True):
        return {"": orders[possible[0]]}
    return {
        f" ({order})": orders[order] for order in orders if chosen not in orders or order == chosen
    }


def _on_days(description: str, axis: Axis, days_s: Floats, time_s: Floats) -> Reading:
    """An end that has no later date, and comes before its start, is on the next day."""
    (start_days, end_days), (starts, ends) = _halves(days_s), _halves(time_s)
    end_days = np.where(np.isnan(end_days), start_days, end_days)
    end_days = end_days + ((end_days == start_days) & (ends < starts)) * DAY_S
    return Reading(description, axis, start_days + starts, end_days + ends)


def _with_other_ends(
    where: str, table: DiaryTable, reading: Reading, decimal: str | None
) -> Reading:
    """Take the ends from the durations, if the diary has those. An end not written is infinite."""
    ends = reading.ends
    if any(":" in cell for cell in table.durations):
        ends = reading.starts + parse_instants(pl.Series(table.durations)).time_s
    elif table.durations:
        if not (unit := table.duration_unit or reading.unit):
            raise ReadError(
                f"{where}: the durations have no unit. Name their column 'duration (min)' or "
                "'duration (s)', or add a column of ends."
            )
        ends = reading.starts + _numbers(where, table.durations, decimal) * SECONDS_PER[unit]
    is_open = [not cell for cell in table.durations or table.ends]
    return replace(reading, ends=np.where(is_open, np.inf, ends))


def _halves(values: Floats) -> tuple[Floats, Floats]:
    """The starts and the ends, which are parsed together so that they are read alike."""
    return values[: len(values) // 2], values[len(values) // 2 :]


def _numbers(where: str, written: list[str], decimal: str | None) -> Floats:
    mark = cells.decimal_marks(where, {"time": written}, None, decimal)["time"]
    values = cells.numbers(pl.Series(written, dtype=pl.String), mark)[0].to_numpy()
    return np.where(np.abs(values) < 1e20, values, np.nan)


def _days_of(starts: Floats, ends: Floats, labels: list[str], duration_s: float) -> Floats:
    """How many days to add to each entry that has only times of day.

    The times count from the first sample, as if all lay on its day. In a recording of up to a
    day, an entry goes wherever most of it fits. In a longer one it follows the entry above,
    which it may overlap only under another label.
    """
    ends = np.where(np.isinf(ends), starts + 1, ends)
    if duration_s <= DAY_S:
        choices = np.array([0.0, -1.0, 1.0])
        shifts = choices[:, np.newaxis] * DAY_S
        overlaps = np.minimum(ends + shifts, duration_s) - np.maximum(starts + shifts, 0)
        best: Floats = choices[np.nan_to_num(overlaps).argmax(axis=0)]
        return best
    rows = np.flatnonzero(np.isfinite(starts + ends))
    days: Floats = np.floor(-ends / DAY_S) + 1  # The first day on which each ends in the recording.
    for above, row in pairwise(rows):
        earliest = ends[above] if labels[row] == labels[above] else starts[above]
        days[row] = days[above] + np.ceil((earliest - starts[row]) / DAY_S)
    return days
