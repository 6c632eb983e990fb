"""Finds the columns that hold a table's time, from its first rows."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from wearmap.errors import ReadError
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, names
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.instants import parse_instants, with_colons
from wearmap.readers.tables.numeric_clock import (
    could_count_time,
    is_mostly_monotonic,
    numeric_clock,
)
from wearmap.timeline import DAY_S

_CALENDAR = ("year", "month", "day", "hour", "minute", "second")
_HALVES = ({"am"}, {"pm"}, {"am", "pm"})
_PACKED = r"^(?:[0-9]{0,2}[0-5][0-9][0-5][0-9]|[0-9]?[0-5][0-9]|[0-9])(?:[.,][0-9]+)?$"
_COMPACT = r"^(?:19|20)\d\d[01]\d[0-3]\d(?:[0-2]\d[0-5]\d[0-5]\d)?$"


class _Spelling(NamedTuple):
    dated: bool
    timed: bool
    period_s: float
    digits: int = 0


def find_clock(grid: Grid, options: ReadOptions) -> Clock | None:
    """The table's clock, judged from its first rows."""
    clock = _chosen_or_best(grid, options)
    if clock is None or clock.unit:
        return clock
    after = grid.names[grid.names.index(clock.columns[-1]) + 1 :][:1]
    if after and set(grid.head[after[0]].str.to_lowercase()) - {None} in _HALVES:
        clock = replace(clock, columns=(*clock.columns, *after), ends_in_half=True)
    in_utc = grid.head[clock.columns[-1]].str.contains(r"\d ?(?:Z|UTC)$").any()
    return replace(clock, year_first=options.date_order == "ymd", in_utc=in_utc)


def _chosen_or_best(grid: Grid, options: ReadOptions) -> Clock | None:
    spelt = _spelt_columns(grid)
    if options.time_unit:
        spelt = {name: each for name, each in spelt.items() if not each.digits}
    if options.time_column is not None:
        name = names.resolve(grid.where, options.time_column, grid.names, "--time-column")
        if name is None:
            return None
        clock = _spelt_clock(grid, spelt, name, options) or numeric_clock(grid, name, options)
        if clock is None:
            raise ReadError(
                f"{grid.where}: the column {name!r} holds no times that wearmap knows. "
                "Name another with --time-column, or give --time-column none and --rate."
            )
        return clock

    dates_first = sorted(spelt, key=lambda name: not spelt[name].dated)
    found = [_spelt_clock(grid, spelt, name, options) for name in dates_first]
    found += [_calendar_clock(grid)]
    found += [
        numeric_clock(grid, name, options)
        for name in grid.names
        if name not in spelt and could_count_time(grid, name, options)
    ]
    taken = {options.label_column, *(options.channels or ())}
    clocks = [clock for clock in found if clock and taken.isdisjoint(clock.columns)]
    # Prefer a clock that keeps rising, then the finest, then one that tells the time of day.
    best = max(clocks, key=lambda clock: _rank(grid, clock), default=None)
    return best and replace(best, date_order=_order_by_other_clock(grid, best, clocks))


def _order_by_other_clock(grid: Grid, clock: Clock, clocks: list[Clock]) -> str | None:
    """Seconds since 1970 in another column show whether 05/03/24 is in March or in May."""
    counted = [other for other in clocks if other.zero_s is not None and not other.period_s]
    if clock.unit or not counted:
        return None
    own, known = clock.times_of_head(grid), counted[0].times_of_head(grid).day_first
    readings = {"dmy": own.day_first, "mdy": own.month_first}
    fitting = [order for order, each in readings.items() if (abs(each - known) < DAY_S).any()]
    return fitting[0] if len(fitting) == 1 else None


def _spelt_columns(grid: Grid) -> dict[str, _Spelling]:
    """The columns of dates or of times."""
    found = {}
    for column in grid.head:
        text = column.drop_nulls()
        few = text.gather_every(len(text) // 20 + 1).to_list()
        compact = names.mentions_time(column.name) and text.str.contains(_COMPACT).all()
        n_spelt = sum(cells.is_value(cell) and not cells.is_number(cell) for cell in few)
        if few and (n_spelt > len(few) / 2 or compact):
            parts = parse_instants(text)
            dated = (np.isfinite(parts.day_first) | np.isfinite(parts.month_first)).mean() > 0.5
            all_midnight = dated and not (parts.time_s > 0).any()
            timed = np.isfinite(parts.time_s).mean() > 0.5 and not all_midnight
            # A pace or a duration is spelt like a time of day, but does not keep rising.
            is_clock = names.mentions_time(column.name) or is_mostly_monotonic(parts.time_s)
            if dated or (timed and is_clock):
                found[column.name] = _Spelling(bool(dated), bool(timed), parts.period_s)
        elif few and _may_be_packed(column.name) and (digits := _packed_digits(text)):
            found[column.name] = _Spelling(False, True, DAY_S, digits)
    return found


def _may_be_packed(name: str) -> bool:
    return names.is_time(name) and len(name) > 2 and not names.time_unit(name)


def _packed_digits(text: pl.Series) -> int:
    """6 for times written as HHMMSS, 4 for HHMM, and 0 for numbers that simply count."""
    fits = text.str.contains(_PACKED)
    if fits.sum() < max(2, 0.98 * len(text)):  # One damaged cell must not change the reading.
        return 0
    text = text.filter(fits)
    values = text.str.replace(",", ".").cast(pl.Float64).to_numpy()
    if values.max() >= 240_000:
        return 0
    for digits in (4, 6) if values.max() < 2400 else (6,):
        seconds = parse_instants(with_colons(text, digits)).time_s
        steps = np.diff(seconds) % DAY_S
        usual = np.median(steps[steps > 0]) if (steps > 0).any() else np.nan
        # From 80059 to 80100 the number jumps, and the time takes its usual step.
        carries = (np.diff(values // 100) != 0) & (np.diff(values) != np.median(np.diff(values)))
        is_even = (steps[carries] < 1.5 * usual).mean() > 0.8 if carries.any() else False
        is_padded = text.str.contains(rf"^0\d{{{digits - 1}}}\b").all() and values.min() >= 100
        if is_even or is_padded or names.words(text.name).endswith("hhmmss"[:digits]):
            return digits
    return 0


def _spelt_clock(
    grid: Grid, spelt: dict[str, _Spelling], name: str, options: ReadOptions
) -> Clock | None:
    if name not in spelt:
        return None
    dated, timed, period_s, digits = spelt[name]
    if dated and timed:
        return Clock((name,), "dates and times")
    partners = [other for other, kind in spelt.items() if kind[:2] == (timed, dated)]
    if partners:
        day = name if dated else _nearest(grid, partners, name)
        time = _nearest(grid, partners, day) if dated else name
        return Clock((day, time), "dates, and times", digits=spelt[time].digits)
    if dated:
        return Clock((name,), "dates")
    if digits:
        return Clock(
            (name,), f"the time of day as {'HHMMSS'[:digits]}", None, None, DAY_S, digits=digits
        )
    if options.time_unit == "s" or period_s != DAY_S:
        return Clock((name,), "minutes and seconds", period_s=3600, minutes_first=True)
    short = grid.head[name].str.contains(r"^\d+:\d\d$").all()
    hint = " in hours and minutes (--time-unit s reads minutes and seconds)" if short else ""
    return Clock((name,), f"the time of day{hint}", period_s=DAY_S)


def _nearest(grid: Grid, columns: list[str], to: str) -> str:
    """Of two at the same distance, the later: a time follows its date."""
    return min(columns, key=lambda each: abs(grid.names.index(each) - grid.names.index(to) - 0.1))


def _calendar_clock(grid: Grid) -> Clock | None:
    by_word = {names.words(name): name for name in grid.names}
    if not all(word in by_word for word in _CALENDAR[:5]):
        return None
    return Clock(tuple(by_word[word] for word in _CALENDAR if word in by_word), "the calendar")


def _rank(grid: Grid, clock: Clock) -> tuple[bool, float, bool, bool]:
    times = clock.times_of_head(grid)
    n_distinct = max(len(np.unique(each)) for each in (times.day_first, times.month_first))
    dated = clock.tells_time_of_day and not clock.period_s
    fineness = round(n_distinct / max(grid.head.height, 1), 1)
    return is_mostly_monotonic(times.day_first) or dated, fineness, dated, clock.tells_time_of_day
