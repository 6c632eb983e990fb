"""How a table tells the time, and how its cells become seconds."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.notes import listed
from wearmap.readers.options import SECONDS_PER
from wearmap.readers.tables.grid import Grid, Kind, whole_block
from wearmap.readers.tables.instants import parse_instants, with_colons
from wearmap.recording import Note
from wearmap.timeline import DAY_S

EXCEL_1970 = 25569
SHORT_DATE = r"^\s*(\d\d[-/.]\d\d?[-/.]\d\d?\b)"


@dataclass(frozen=True, eq=False)
class Times:
    """(n_rows,) seconds, NaN for none, under each reading of 01/02/2024; and the first offset."""

    day_first: Floats
    month_first: Floats
    offset_s: float = 0.0


@dataclass(frozen=True)
class Clock:
    """How a table tells the time.

    Attributes:
        columns: One column; or a date and a time; or year, month, day, hour, minute, second.
        description: The spelling, in words.
        unit: For a numeric column, its unit. Otherwise None.
        zero_s: For a numeric column, the time of its 0 in seconds since 1970, where known.
        period_s: For times with no date, when they start over.
        minutes_first: Whether 12:30 counts minutes and seconds.
        year_first: Whether 24-03-14 is in 2024.
        ends_in_half: Whether one more column follows those, with AM or PM.
        digits: For a time without colons, its number of digits: 6 for HHMMSS, 4 for HHMM.
        date_order: "dmy" or "mdy", if something other than the dates themselves shows it.
        in_utc: Whether the times are in UTC, so that they need not be the wearer's time of day.
        guess_notes: What was guessed.
    """

    columns: tuple[str, ...]
    description: str
    unit: str | None = None
    zero_s: float | None = None
    period_s: float | None = None
    minutes_first: bool = False
    year_first: bool = False
    ends_in_half: bool = False
    digits: int = 0
    date_order: str | None = None
    in_utc: bool = False
    guess_notes: tuple[Note, ...] = ()

    @property
    def kinds(self) -> dict[str, Kind]:
        return dict.fromkeys(self.columns, "exact" if self.unit else "instant")

    @property
    def tells_time_of_day(self) -> bool:
        return self.zero_s is not None if self.unit else self.period_s in (None, DAY_S)

    @property
    def notes(self) -> list[Note]:
        return [
            Note(f"Time comes from {listed(self.columns)}: {self.description}."),
            *self.guess_notes,
        ]

    def times(self, frame: pl.DataFrame) -> Times:
        """The times of rows whose columns have the types of `kinds`."""
        columns = [frame[name] for name in self.columns]
        if self.unit:
            seconds = columns[0].to_numpy() * SECONDS_PER[self.unit] + (self.zero_s or 0)
            if self.unit == "d":
                seconds = seconds.round(3)  # As Excel does.
            seconds[~(np.abs(seconds) < 1e11)] = np.nan
            return Times(seconds, seconds)
        if self.digits:
            at = -2 if self.ends_in_half else -1
            columns[at] = with_colons(columns[at], self.digits)
        if self.ends_in_half:
            columns[-2:] = [columns[-2].cast(pl.String) + " " + columns[-1].cast(pl.String)]
        if self.year_first:
            columns[0] = columns[0].cast(pl.String).str.replace(SHORT_DATE, "20$1")
        if len(columns) > 2:
            columns = [_joined(columns)]
        time = parse_instants(columns[-1], self.minutes_first)
        if self.period_s:
            return Times(time.time_s, time.time_s)
        day = time if len(columns) == 1 else parse_instants(columns[0])
        # Some programs leave out the time at midnight.
        since_s = (np.nan_to_num(time.time_s) if day is time else time.time_s) - time.offset_s
        if day is time and columns[0].dtype == pl.String:
            has_time = columns[0].str.contains(":").fill_null(False).to_numpy()
            since_s[np.isnan(time.time_s) & has_time] = np.nan
        day_first = day.day_first + since_s
        same = np.array_equal(day.day_first, day.month_first, equal_nan=True)
        offset_s = float(time.offset_s[np.nanargmin(day_first)]) if _any(day_first) else 0.0
        return Times(day_first, day_first if same else day.month_first + since_s, offset_s)

    def times_of_head(self, grid: Grid) -> Times:
        return self.times(grid.typed(whole_block(grid.head, 1), self.kinds).cells)


def _any(seconds: Floats) -> bool:
    return bool(np.isfinite(seconds).any())


def _joined(parts: list[pl.Series]) -> pl.Series:
    text = [part.cast(pl.String).str.strip_chars().str.strip_suffix(".0") for part in parts]
    joined = text[0]
    for glue, part in zip("-- ::", text[1:], strict=False):
        joined = joined + glue + part
    return joined
