"""Gives every data row of a table its time: from its clock, or else from the rate."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from wearmap.arrays import Bools, Floats
from wearmap.errors import ReadError
from wearmap.notes import quoted
from wearmap.progress import Progress
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import titles
from wearmap.readers.tables.clock import SHORT_DATE, Clock, Times
from wearmap.readers.tables.grid import Block, Fault, Grid, Kind
from wearmap.readers.tables.rollover import carried_on
from wearmap.recording import Note
from wearmap.timeline import DAY_S
from wearmap.timeline.arranging import typical_step

_SOON_S = 60
"""A first time below this counts from the start of the recording."""


@dataclass(frozen=True, eq=False)
class TimedRows:
    """The data rows of a table.

    Attributes:
        cells: The columns other than the clock's.
        times: (n_rows,) seconds, NaN for a row that is left out.
        rate_hz: The rate, if it was given rather than left to the times.
        offset_s: If the times tell the time of day, what makes them the wearer's own.
    """

    cells: pl.DataFrame
    times: Floats
    rate_hz: float | None
    offset_s: float | None
    notes: list[Note]


def read_timed(
    grid: Grid,
    clock: Clock | None,
    kinds: dict[str, Kind],
    options: ReadOptions,
    progress: Progress,
    stated_hz: float | None = None,
) -> TimedRows:
    """Read the wanted columns. Times are converted block by block, as their text is bulky.

    Args:
        grid: The table.
        clock: How it tells the time, or None if its rows follow one another at a fixed rate.
        kinds: The columns to read, and as what.
        options: The user's choices. Their rate overrules the clock.
        progress: Told how far the reading is.
        stated_hz: The rate that the file's format states. The clock overrules it.

    Returns:
        The rows, with their times.
    """
    if clock is None:
        if stated_hz:
            return _evenly_spaced(grid, kinds, stated_hz, [], progress)
        rate_hz, note = stated_rate(grid, options)
        return _evenly_spaced(grid, kinds, rate_hz, [note], progress)
    frames, parts = [], []
    for block in grid.blocks(kinds, progress):
        times = clock.times(block.cells)
        timeless = np.isnan(times.day_first) & np.isnan(times.month_first)
        for fault in timeless_rows(block, clock, timeless):
            grid.report(fault)
        rest = pl.DataFrame([each for each in block.cells if each.name not in clock.columns])
        if block.blank.any():
            rest = rest.filter(~block.blank) if rest.width else rest
            times = _without(times, block.blank)
        frames.append(rest)
        parts.append(times)
    _require_rows(grid, sum(len(part.day_first) for part in parts))
    whole = _concatenated(parts)
    del parts
    seconds, unknown_date = settle_dates(grid, clock, whole, options)
    if not options.date_order and not clock.unit:
        _refuse_days_read_as_years(grid, clock, seconds)
    notes = clock.notes + ([unknown_date] if unknown_date else [])
    seconds, rollover_notes = carried_on(clock, seconds, whole.offset_s)
    notes += rollover_notes
    if options.rate_hz and not rate_agrees(seconds, options.rate_hz):
        notes.append(rate_overruled(options.rate_hz))
        known = np.isfinite(seconds)
        first_s = seconds[known][0] if known.any() else 0
        seconds = np.where(known, first_s + np.arange(len(known)) / options.rate_hz, np.nan)
    offset_s = whole.offset_s if clock.tells_time_of_day else None
    agreed_hz = stated_hz if stated_hz and rate_agrees(seconds, stated_hz) else None
    cells = pl.concat(frames, rechunk=False)
    return TimedRows(cells, seconds, options.rate_hz or agreed_hz, offset_s, notes)


def timeless_rows(block: Block, clock: Clock, timeless: Bools) -> list[Fault]:
    """A fault for each well-formed row whose time cannot be read."""
    rows = np.flatnonzero(timeless & ~block.blank & ~block.malformed)
    texts = block.cells[clock.columns[-1]].gather(rows).cast(pl.String)
    causes = (f"has the time {quoted(text)}" if text else "has no time" for text in texts)
    return [
        Fault(line, cause, noun="untimed row")
        for line, cause in zip(block.lines[rows].tolist(), causes, strict=True)
    ]


def rate_agrees(times: Floats, rate_hz: float) -> bool:
    """Whether the times fit a rate, perhaps with several rows to each tick of a coarse clock."""
    times = times[:1_000_000][np.isfinite(times[:1_000_000])]
    step_s = typical_step(times)
    per_tick = len(times) / max(len(np.unique(times)), 1)
    return any(abs(step_s * rate_hz / rows - 1) < 0.1 for rows in (1, max(per_tick, 1)))


def rate_overruled(rate_hz: float) -> Note:
    """The note for a clock that is set aside because the user gave another rate."""
    return Note(
        f"The times do not step at {rate_hz:g} Hz. As --rate says so, they are not used: "
        "the rows are taken as evenly spaced, in file order.",
        alters_data=True,
    )


def clock_offset(
    grid: Grid, clock: Clock | None, rows: TimedRows, start_s: float | None, order: str | None
) -> tuple[float | None, list[Note]]:
    """Find what turns the times of the rows into the wearer's clock.

    Args:
        grid: The table. Its titles may state a start.
        clock: How it tells the time. If that includes dates, no start is needed.
        rows: Its rows.
        start_s: The start in seconds since 1970, if the file's format gives it.
        order: The user's order of day, month and year.

    Returns:
        The seconds to add, or None if the time of day is unknown; and notes.
    """
    if clock and clock.tells_time_of_day and not clock.period_s:
        return rows.offset_s, []
    notes: list[Note] = []
    if start_s is None:
        date, time = titles.stated_start(grid.header.titles)
        start_s, notes = titles.start_of(date, time, order) if time else (np.nan, [])
    first_s = float(np.fmin.reduce(rows.times))
    if np.isnan(start_s + first_s):
        return rows.offset_s, []
    if rows.offset_s is not None and first_s >= _SOON_S:  # The rows tell the time of day.
        return round((start_s - first_s) / DAY_S) * DAY_S + rows.offset_s, notes
    # A clock that begins far from 0 has counted since the device was switched on.
    return start_s - (0 if 0 <= first_s < _SOON_S else first_s), notes


def stated_rate(grid: Grid, options: ReadOptions) -> tuple[float, Note]:
    """The rate of a table with no clock: the user's, or the one that a title row states."""
    if options.rate_hz:
        return options.rate_hz, Note(f"No time column: rows follow at {options.rate_hz:g} Hz.")
    if rate_hz := titles.stated_rate_hz(grid.header.titles):
        text = f"No time column: rows follow at {rate_hz:g} Hz, as the title says. See --rate."
        return rate_hz, Note(text, alters_data=True)
    raise ReadError(
        f"{grid.where} has no time column that wearmap recognises. Give the sampling rate "
        "with --rate HZ, or name the column with --time-column."
    )


def settle_dates(
    grid: Grid, clock: Clock, times: Times, options: ReadOptions
) -> tuple[Floats, Note | None]:
    """Choose between day first and month first. The note says that the date stays unknown."""
    day_first, month_first = times.day_first, times.month_first
    if day_first is month_first:
        return day_first, None
    fits = {"dmy": np.isfinite(day_first).sum(), "mdy": np.isfinite(month_first).sum()}
    example = str(grid.head[clock.columns[0]].drop_nulls().first())
    if (order := options.date_order) in fits:
        if fits[order] < max(fits.values()):
            raise ReadError(f"{grid.where} has dates that cannot be in the order {order}.")
    elif fits["dmy"] != fits["mdy"]:
        order = "dmy" if fits["dmy"] > fits["mdy"] else "mdy"
    else:
        steps = [np.abs(np.diff(each[np.isfinite(day_first)])) for each in (day_first, month_first)]
        differ = ~(np.abs(steps[0] - steps[1]) < 1)
        # A recording that runs through midnight shows which number counts the days.
        unbroken = [(each[differ] <= 3600).any() for each in steps]
        if unbroken[0] != unbroken[1]:
            order = "dmy" if unbroken[0] else "mdy"
        elif clock.date_order:
            order = clock.date_order
        elif differ.any():
            raise ReadError(ambiguous_dates(grid.where, example))
        else:
            unknown = titles.unknown_date(example)
            return day_first - np.nanmin(day_first + times.offset_s) // DAY_S * DAY_S, unknown
    return day_first if order == "dmy" else month_first, None


def _refuse_days_read_as_years(grid: Grid, clock: Clock, seconds: Floats) -> None:
    """From 24-03-14 to 24-03-15 is a day, or a year."""
    example = str(grid.head[clock.columns[0]].drop_nulls().first())
    if re.match(SHORT_DATE, example) and (abs(abs(np.diff(seconds)) / DAY_S - 365) < 2).any():
        raise ReadError(
            f"{grid.where}: the date {quoted(example)} may have the year first. "
            "Say which with --date-order ymd, dmy or mdy."
        )


def ambiguous_dates(where: str, example: str) -> str:
    """The message for dates whose order of day and month must be given."""
    return (
        f"{where}: the date {quoted(example)} may have the day or the month first. "
        "Say which with --date-order dmy or --date-order mdy."
    )


def _evenly_spaced(
    grid: Grid, kinds: dict[str, Kind], rate_hz: float, notes: list[Note], progress: Progress
) -> TimedRows:
    blocks = [(b.cells, b.blank, b.malformed) for b in grid.blocks(kinds, progress)]
    _require_rows(grid, sum(int((~blank).sum()) for _, blank, _ in blocks))
    frames, blanks, malformed = zip(*blocks, strict=True)
    # Before the last sample, a row of empty cells is how a dropout is written, and takes its time.
    rows = slice(int(np.flatnonzero(~np.concatenate(blanks))[-1]) + 1)
    times = np.arange(rows.stop) / rate_hz
    times[np.concatenate(malformed)[rows]] = np.nan
    return TimedRows(pl.concat(frames, rechunk=False)[rows], times, rate_hz, None, notes)


def _require_rows(grid: Grid, n_rows: int) -> None:
    if not n_rows:
        raise ReadError(f"{grid.where} holds no samples.")


def _without(times: Times, rows: Bools) -> Times:
    day_first = times.day_first[~rows]
    same = times.day_first is times.month_first
    return Times(day_first, day_first if same else times.month_first[~rows], times.offset_s)


def _concatenated(parts: list[Times]) -> Times:
    day_first = month_first = np.concatenate([part.day_first for part in parts])
    if any(part.day_first is not part.month_first for part in parts):
        month_first = np.concatenate([part.month_first for part in parts])
    earliest = min(parts, key=lambda part: np.fmin.reduce(part.day_first, initial=np.inf))
    return Times(day_first, month_first, earliest.offset_s)
