"""The ways in which the times of a diary can be read, and where each puts them in a recording."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import polars as pl

from wearmap.arrays import Floats, Ints
from wearmap.errors import ReadError
from wearmap.readers.diary_columns import DiaryTable
from wearmap.readers.options import SECONDS_PER, ReadOptions
from wearmap.readers.tables import cells
from wearmap.readers.tables.clock import SHORT_DATE
from wearmap.readers.tables.instants import DAY_S, parse_instants
from wearmap.recording import EPOCH, Recording

Axis: TypeAlias = Literal["elapsed", "file", "dated", "numbered days", "time of day"]
"""What times count from: the first sample, the 0 of the file's own clock, 1970, the first
midnight before the recording, or any midnight."""

_HOURS_AND_MINUTES = r"([01]?\d|2[0-4])[.,h]([0-5]\d)|([01]\d|2[0-4])([0-5]\d)"
_YEAR_1989_S = 6e8


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to read the times of a diary.

    Attributes:
        description: That way, in words.
        axis: What the times count from.
        starts: (n_rows,) seconds, NaN where they cannot be read.
        ends: (n_rows,) seconds, NaN likewise, and infinite for an entry that lasts until the next.
    """

    description: str
    axis: Axis
    starts: Floats
    ends: Floats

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
        options: The user's choices, of which only the order of dates counts.

    Returns:
        At least one reading.
    """
    written = [cell for cell in (*table.starts, *table.ends) if cell]
    if sum(map(cells.is_number, written)) <= len(written) / 2:
        return _spelt(where, table, table.starts, table.ends, options)
    found = _counted(where, table)
    if not table.unit and all(re.fullmatch(_HOURS_AND_MINUTES, cell) for cell in written):
        starts, ends = (
            [re.sub(_HOURS_AND_MINUTES, r"\1\3:\2\4", cell) for cell in column]
            for column in (table.starts, table.ends)
        )
        clock = _spelt(where, table, starts, ends, options)[:1]
        is_padded = any(re.match(r"0\d", cell) for cell in written)
        return clock + found if is_padded else found + clock
    return found


def _counted(where: str, table: DiaryTable) -> list[Reading]:
    starts, ends = _numbers(table.starts, table.ends)
    unit = table.unit or ("ms" if np.nanmin(starts, initial=np.inf) > 1000 * _YEAR_1989_S else "s")
    starts, ends = starts * SECONDS_PER[unit], ends * SECONDS_PER[unit]
    ends = _ends(where, table, starts, ends, table.duration_unit or unit)
    own_clock = Reading(f"{unit} on the clock of the recording's file", "file", starts, ends)
    if np.nanmin(starts, initial=np.inf) > _YEAR_1989_S:
        return [own_clock, Reading(f"{unit} since 1970", "dated", starts, ends)]
    return [Reading(f"{unit} from the first sample", "elapsed", starts, ends), own_clock]


def _spelt(
    where: str,
    table: DiaryTable,
    start_cells: list[str],
    end_cells: list[str],
    options: ReadOptions,
) -> list[Reading]:
    text = pl.Series([*start_cells, *end_cells], dtype=pl.String)
    text = text.str.replace(r"(?i)(^|\s)(\d\d?)\s*([ap]\.?m\b)", "$1$2:00 $3")
    text = text.str.replace(r"(^|\s)(\d\d?)[.h](\d\d)$", "$1$2:$3")
    text = text.str.replace(r"(?i)\bnoon$", "12:00").str.replace(r"(?i)\bmidnight$", "0:00")
    if options.date_order == "ymd":
        text = text.str.replace(SHORT_DATE, "20$1")
    parts = parse_instants(text)

    def reading(
        description: str, axis: Axis, seconds: Floats, days: Floats | None = None
    ) -> Reading:
        starts, ends = np.split(seconds, 2)
        start_days, end_days = np.split(np.zeros_like(seconds) if days is None else days, 2)
        # An end without a date of its own is on the next day if it comes before the start.
        passes_midnight = (ends < starts) & (axis != "elapsed") & ~(end_days > start_days)
        end_days = np.where(np.isnan(end_days), start_days, end_days)
        passes_midnight &= end_days == start_days
        starts, ends = starts + start_days, ends + end_days + passes_midnight * DAY_S
        return Reading(
            description, axis, starts, _ends(where, table, starts, ends, table.duration_unit)
        )

    orders = {"dmy": parts.day_first, "mdy": parts.month_first}
    fits = {order: int(np.isfinite(days).sum()) for order, days in orders.items()}
    if max(fits.values()):
        is_date_alone = ~text.str.contains(":").to_numpy()
        time_s = np.where(is_date_alone & (text != "").to_numpy(), 0, parts.time_s)
        possible = [order for order in orders if fits[order] == max(fits.values())]
        if options.date_order in possible or np.array_equal(*orders.values(), equal_nan=True):
            possible = [options.date_order if options.date_order in possible else possible[0]]
        return [
            reading(
                "dates and times" + (f" ({each})" if possible[1:] else ""),
                "dated",
                time_s,
                orders[each],
            )
            for each in possible
        ]
    if table.days:
        days = (_numbers(table.days)[0] - 1) * DAY_S
        return [
            reading(
                "times of day, on numbered days", "numbered days", parts.time_s, np.tile(days, 2)
            )
        ]
    elapsed = reading(
        "time from the first sample", "elapsed", parse_instants(text, minutes_first=True).time_s
    )
    if table.is_elapsed or text.str.contains(r":\d\d[.,]\d").any():
        return (
            [elapsed]
            if table.is_elapsed
            else [elapsed, reading("times of day", "time of day", parts.time_s)]
        )
    of_day = reading("times of day", "time of day", parts.time_s)
    return [of_day] if text.str.contains(r"(?i)[ap]\.?m").any() else [of_day, elapsed]


def _numbers(*columns: list[str]) -> list[Floats]:
    joined = [cell for column in columns for cell in column]
    # Times are too small for thousands separators, so a comma is a decimal mark.
    mark = "," if any("," in cell for cell in joined) and "." not in "".join(joined) else "."
    values = cells.numbers(pl.Series(joined, dtype=pl.String), mark)[0].to_numpy()
    return np.split(np.where(np.abs(values) < 1e20, values, np.nan), len(columns))


def _ends(where: str, table: DiaryTable, starts: Floats, ends: Floats, unit: str | None) -> Floats:
    """The ends, taken from the durations if need be, and infinite where none is written."""
    if table.durations:
        if any(":" in cell for cell in table.durations):
            lengths = parse_instants(pl.Series(table.durations)).time_s
        elif unit:
            lengths = _numbers(table.durations)[0] * SECONDS_PER[unit]
        else:
            raise ReadError(
                f"{where}: the durations have no unit. Name their column 'duration (min)' or "
                "'duration (s)', or add a column of ends."
            )
        ends = starts + lengths
    return np.where([not cell for cell in table.durations or table.ends], np.inf, ends)


def _days_of(starts: Floats, ends: Floats, labels: list[str], duration_s: float) -> Floats:
    """The day of each entry that has only times of day, given here from the first sample's.

    In a recording of up to a day, each lies wherever most of it fits. In a longer one, each
    follows the one above it, which it may overlap only under another label.
    """
    ends = np.where(np.isinf(ends), starts, ends)
    if duration_s <= DAY_S:
        shifts = np.array([0, -1, 1])[:, np.newaxis] * DAY_S
        overlaps = np.minimum(ends + shifts, duration_s) - np.maximum(starts + shifts, 0)
        return np.array([0.0, -1.0, 1.0])[np.nan_to_num(overlaps).argmax(axis=0)]
    days = np.zeros(len(starts))
    above = None
    for row in np.flatnonzero(np.isfinite(starts + ends)):
        if above is None:
            days[row] = (
                np.floor(-ends[row] / DAY_S) + 1
                if ends[row] > starts[row]
                else np.ceil(-starts[row] / DAY_S)
            )
        else:
            earliest = (ends if labels[row] == labels[above] else starts)[above] + days[
                above
            ] * DAY_S
            days[row] = np.ceil((earliest - starts[row]) / DAY_S)
        above = row
    return days
