"""Finds the columns that hold a table's time, and turns them into seconds."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.errors import ReadError
from wearmap.readers.options import SECONDS_PER, ReadOptions
from wearmap.readers.tables import cells, names
from wearmap.readers.tables.grid import Grid, Kind, whole_block
from wearmap.readers.tables.instants import DAY_S, parse_instants
from wearmap.readers.timeline import typical_step
from wearmap.readers.wording import listed
from wearmap.recording import Note

_YEARS_S = (6e8, 4.2e9)
"""1989 to 2103: a number of seconds in this range is taken to count from 1970."""
EXCEL_1970 = 25569
_CALENDAR = ("year", "month", "day", "hour", "minute", "second")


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
    """

    columns: tuple[str, ...]
    description: str
    unit: str | None = None
    zero_s: float | None = None
    period_s: float | None = None
    minutes_first: bool = False
    doubts: tuple[Note, ...] = field(default=())

    @property
    def kinds(self) -> dict[str, Kind]:
        return dict.fromkeys(self.columns, "exact" if self.unit else "instant")

    @property
    def tells_time_of_day(self) -> bool:
        return self.zero_s is not None if self.unit else self.period_s in (None, DAY_S)

    @property
    def notes(self) -> list[Note]:
        return [Note(f"Time comes from {listed(self.columns)}: {self.description}."), *self.doubts]

    def times(self, frame: pl.DataFrame) -> Times:
        """The times of rows whose columns have the types of `kinds`."""
        columns = [frame[name] for name in self.columns]
        if self.unit:
            seconds = columns[0].to_numpy() * SECONDS_PER[self.unit] + (self.zero_s or 0)
            if self.unit == "d":
                seconds = seconds.round(3)  # As Excel does.
            seconds[~(np.abs(seconds) < 1e11)] = np.nan
            return Times(seconds, seconds)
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


def find_clock(grid: Grid, options: ReadOptions) -> Clock | None:
    """The table's clock, judged from its first rows."""
    spelt = _spelt_columns(grid)
    if options.time_column is not None:
        name = names.resolve(grid.where, options.time_column, grid.names, "--time-column")
        if name is None:
            return None
        clock = _spelt_clock(grid, spelt, name, options) or _numeric_clock(grid, name, options)
        if clock is None:
            raise ReadError(
                f"{grid.where}: the column {name!r} holds no times that wearmap knows. "
                "Name another with --time-column, or give --time-column none and --rate."
            )
        return clock

    found = [_spelt_clock(grid, spelt, name, options) for name in spelt]
    found += [_calendar_clock(grid)]
    found += [
        _numeric_clock(grid, name, options)
        for name in grid.names
        if name not in spelt and _could_count_time(grid, name)
    ]
    clocks = [clock for clock in found if clock]
    # Of several, the finest; of those, one that tells the time of day.
    return max(clocks, key=lambda clock: _merit(grid, clock), default=None)


def _any(seconds: Floats) -> bool:
    return bool(np.isfinite(seconds).any())


def _spelt_columns(grid: Grid) -> dict[str, tuple[bool, bool, float]]:
    """The columns of dates or times: whether each has dates, has times, and its period."""
    found = {}
    for column in grid.head:
        text = column.drop_nulls()
        few = text.gather_every(len(text) // 20 + 1).to_list()
        compact = names.mentions_time(column.name) and text.str.contains(_COMPACT).all()
        n_spelt = sum(cells.is_value(cell) and not cells.is_number(cell) for cell in few)
        if few and (n_spelt > len(few) / 2 or compact):
            parts = parse_instants(text)
            dated = (np.isfinite(parts.day_first) | np.isfinite(parts.month_first)).mean() > 0.5
            timed = np.isfinite(parts.time_s).mean() > 0.5 and not (
                dated and np.nanmax(parts.time_s) == 0
            )
            if dated or timed:
                found[column.name] = bool(dated), bool(timed), parts.period_s
    return found


_COMPACT = r"^(?:19|20)\d\d[01]\d[0-3]\d(?:[0-2]\d[0-5]\d[0-5]\d)?$"


def _spelt_clock(
    grid: Grid, spelt: dict[str, tuple[bool, bool, float]], name: str, options: ReadOptions
) -> Clock | None:
    if name not in spelt:
        return None
    dated, timed, period_s = spelt[name]
    if dated and timed:
        return Clock((name,), "dates and times")
    partners = [other for other, kind in spelt.items() if kind[:2] == (timed, dated)]
    if partners:
        return Clock((name, partners[0]) if dated else (partners[0], name), "dates, and times")
    if dated:
        return Clock((name,), "dates")
    if options.time_unit == "s" or period_s != DAY_S:
        return Clock((name,), "minutes and seconds", period_s=3600, minutes_first=True)
    short = grid.head[name].str.contains(r"^\d+:\d\d$").all()
    hint = " in hours and minutes (--time-unit s reads minutes and seconds)" if short else ""
    return Clock((name,), f"the time of day{hint}", period_s=DAY_S)


def _calendar_clock(grid: Grid) -> Clock | None:
    by_word = {names.words(name): name for name in grid.names}
    if not all(word in by_word for word in _CALENDAR[:5]):
        return None
    return Clock(tuple(by_word[word] for word in _CALENDAR if word in by_word), "the calendar")


def _joined(parts: list[pl.Series]) -> pl.Series:
    text = [part.cast(pl.String).str.strip_chars().str.strip_suffix(".0") for part in parts]
    joined = text[0]
    for glue, part in zip("-- ::", text[1:], strict=False):
        joined = joined + glue + part
    return joined


def _head_numbers(grid: Grid, name: str) -> Floats:
    values = cells.numbers(grid.head[name], grid.marks[name])[0].to_numpy()
    finite: Floats = values[np.isfinite(values)]
    return finite


def _could_count_time(grid: Grid, name: str) -> bool:
    values = _head_numbers(grid, name)
    if len(values) <= grid.head.height / 2:
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(values)
        steps = steps[steps != 0] * (1 if (steps > 0).sum() >= (steps < 0).sum() else -1)
    one_way = len(steps) > 0 and (steps > 0).mean() > 0.9
    if names.is_time(name):
        # "T" is as often a temperature, and "ms" an interval.
        return one_way or (len(name) > 2 and len(steps) > 0)
    if not one_way or names.is_id(name) or names.is_counter(name):
        return False
    if names.mentions_time(name) or _epoch_unit(values):
        return True
    first = not grid.header.named and name == grid.names[0]
    even = (np.abs(steps / np.median(steps) - 1) < 0.3).mean() > 0.8 and len(steps) > len(
        values
    ) / 2
    return bool(first and even and not (np.median(steps) == 1 and values.min() in (0, 1)))


def _epoch_unit(values: Floats) -> str | None:
    middle = np.quantile(values, 0.5, method="lower")
    units = ("s", "ms", "us", "ns")
    return next((u for u in units if _YEARS_S[0] < middle * SECONDS_PER[u] < _YEARS_S[1]), None)


def _numeric_clock(grid: Grid, name: str, options: ReadOptions) -> Clock | None:
    values = _head_numbers(grid, name)
    values = values[np.abs(values) < 1e20]
    if not len(values):
        return None
    step, middle = typical_step(values), np.median(values)
    stated = grid.header.units[grid.names.index(name)] if grid.header.units else ""
    unit = options.time_unit or names.time_unit(f"{name} {stated}")
    # An uptime in small units also passes through the range of years, but in huge steps.
    epoch = _epoch_unit(values)
    if epoch and unit in (None, epoch) and not step * SECONDS_PER[epoch] > DAY_S / 20 > 0 * step:
        return Clock((name,), f"{epoch} since 1970, in UTC", epoch, 0.0)
    if epoch and unit in (None, epoch) and round(step * SECONDS_PER[epoch]) % 3600 == 0:
        return Clock((name,), f"{epoch} since 1970, in UTC", epoch, 0.0)
    is_serial = step < 9e-4 or (step < 0.011 and abs(step * 1440 - round(step * 1440)) < 0.01)
    if EXCEL_1970 < middle < 80000 and (unit == "d" or (unit is None and is_serial)):
        return Clock((name,), "Excel's serial days", "d", -EXCEL_1970 * DAY_S)
    if unit:
        return Clock((name,), f"counted in {unit}", unit)
    unit, sure = _likeliest_unit(step, options.rate_hz)
    text = f"{name!r} names no unit and steps by {step:.6g}: taken as {unit}. See --time-unit."
    return Clock((name,), f"counted in {unit}", unit, doubts=() if sure else (Note(text, True),))


def _likeliest_unit(step: float, rate_hz: float | None) -> tuple[str, bool]:
    for unit, seconds in SECONDS_PER.items():
        if rate_hz and abs(step * seconds * rate_hz - 1) < 0.1:
            return unit, True
    if not step >= 1000 or step in (1800, 3600):
        return "s", not step >= 4 or round(step) % 30 == 0
    if step < 2500 or round(step, -2) % 30000 == 0 < 1e6 - step:
        return "ms", False
    return "us" if step < 2e6 else "ns", False


def _merit(grid: Grid, clock: Clock) -> tuple[float, bool, bool]:
    times = clock.times_of_head(grid)
    n_distinct = max(len(np.unique(each)) for each in (times.day_first, times.month_first))
    dated = clock.tells_time_of_day and not clock.period_s
    return round(n_distinct / max(grid.head.height, 1), 1), dated, clock.tells_time_of_day
