"""Gives every data row of a table its time: from its clock, or else from the rate."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from wearmap.arrays import Bools, Floats
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.clock import SHORT_DATE, Clock, Times
from wearmap.readers.tables.grid import Block, Fault, Grid, Kind
from wearmap.readers.tables.instants import DAY_S
from wearmap.readers.timeline import typical_step
from wearmap.readers.wording import counted, quoted
from wearmap.recording import Note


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
) -> TimedRows:
    """Read the wanted columns. Times are converted block by block, as their text is bulky."""
    if clock is None:
        return _evenly_spaced(grid, kinds, options, progress)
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
    if period_s := clock.period_s or _period_under_one_date(clock, seconds):
        seconds, n_passes = unwrap(seconds, period_s)
        if n_passes:
            notes.append(
                Note(f"The clock starts over {counted(n_passes, 'time')}, and time goes on.")
            )
    if options.rate_hz and not rate_agrees(seconds, options.rate_hz):
        notes.append(rate_overruled(options.rate_hz))
        known = np.isfinite(seconds)
        first_s = seconds[known][0] if known.any() else 0
        seconds = np.where(known, first_s + np.arange(len(known)) / options.rate_hz, np.nan)
    offset_s = whole.offset_s if clock.tells_time_of_day else None
    return TimedRows(pl.concat(frames, rechunk=False), seconds, options.rate_hz, offset_s, notes)


def _period_under_one_date(clock: Clock, seconds: Floats) -> float | None:
    """A date column may give the day that the recording began, on past midnight."""
    known = seconds[np.isfinite(seconds)]
    one_date = len(clock.columns) == 2 and len(known) > 1 and np.ptp(known) < DAY_S
    return DAY_S if one_date and np.abs(np.diff(known)).max() > 0.95 * DAY_S else None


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
    return Note(
        f"The times do not step at {rate_hz:g} Hz. As --rate says so, they are not used: "
        "the rows are taken as evenly spaced, in file order.",
        alters_data=True,
    )


def stated_rate(grid: Grid, options: ReadOptions) -> tuple[float, Note]:
    """The rate of a table with no clock: the user's, or the one that a title row states."""
    if options.rate_hz:
        return options.rate_hz, Note(f"No time column: rows follow at {options.rate_hz:g} Hz.")
    found = re.findall(r"(?i)\b(\d{1,6}(?:[.,]\d+)?) ?Hz\b", " ".join(grid.header.titles))
    if len(set(found)) == 1 and (rate_hz := float(found[0].replace(",", "."))):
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
        if not differ.any():
            text = f"The date {quoted(example)} may have the day or the month first"
            unknown = Note(f"{text}, so it is not used. --date-order settles it.", True)
            return day_first - np.nanmin(day_first + times.offset_s) // DAY_S * DAY_S, unknown
        # A recording that runs through midnight shows which number counts the days.
        unbroken = [(each[differ] <= 3600).any() for each in steps]
        if unbroken[0] == unbroken[1]:
            raise ReadError(ambiguous_dates(grid.where, example))
        order = "dmy" if unbroken[0] else "mdy"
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
    return (
        f"{where}: the date {quoted(example)} may have the day or the month first. "
        "Say which with --date-order dmy or --date-order mdy."
    )


def passes_of_midnight(steps: Floats, period_s: float) -> Floats:
    """Which steps of a rising time of day start it over. Daylight saving steps back far less."""
    return (steps < -period_s / 20).astype(np.float64)


def unwrap(times: Floats, period_s: float) -> tuple[Floats, int]:
    """Add the days that times with no date leave out. Also gives how many those are."""
    known = np.isfinite(times)
    steps = np.diff(times[known])
    n_forward, n_backward = (steps > 0).sum(), (steps < 0).sum()
    if min(n_forward, n_backward) > max(len(steps) / 5, 2):
        return times, 0  # In no order at all, so that a step back means nothing.
    direction = 1 if n_forward >= n_backward else -1
    passes = np.r_[0, np.cumsum(passes_of_midnight(direction * steps, period_s))]
    unwrapped = times.copy()
    unwrapped[known] += (passes if direction > 0 else passes[-1] - passes)[: known.sum()] * period_s
    return unwrapped, int(passes[-1])


def _evenly_spaced(
    grid: Grid, kinds: dict[str, Kind], options: ReadOptions, progress: Progress
) -> TimedRows:
    rate_hz, note = stated_rate(grid, options)
    blocks = [(b.cells, b.blank, b.malformed) for b in grid.blocks(kinds, progress)]
    _require_rows(grid, sum(int((~blank).sum()) for _, blank, _ in blocks))
    frames, blanks, malformed = zip(*blocks, strict=True)
    # Before the last sample, a row of empty cells is how a dropout is written, and takes its time.
    rows = slice(int(np.flatnonzero(~np.concatenate(blanks))[-1]) + 1)
    times = np.arange(rows.stop) / rate_hz
    times[np.concatenate(malformed)[rows]] = np.nan
    return TimedRows(pl.concat(frames, rechunk=False)[rows], times, rate_hz, None, [note])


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
