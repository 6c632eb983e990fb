"""Decides the layout of a table from as few lines as will do, since the next may be long coming."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Floats
from wearmap.errors import ReadError, WearmapError
from wearmap.notes import listed
from wearmap.readers.dispatch import format_of
from wearmap.readers.files import Excerpt
from wearmap.readers.formats import sensewear, table
from wearmap.readers.options import NO_COLUMN, ReadOptions
from wearmap.readers.tables import cells, names, preview, roles
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.delimited import TextGrid
from wearmap.readers.tables.live_stacking import Sensors, is_text, sensor_column
from wearmap.readers.tables.timing import rate_agrees, rate_overruled, stated_rate
from wearmap.recording import Note

_SURELY_DATA = 12
"""Title rows can pass for a small table, but not this many alike."""
_MOST_TITLES = 100
_SHOWS_SENSORS = 24
"""Rows enough to tell whether a column of words names sensors that take turns."""
_TEXT_EXPORTS = ("actilife", "actiware", "actical", "biobank", "condor", "polar")
_MEASURED_OVER_S = 2.0


class Undecided(Exception):
    """More lines are needed."""


@dataclass(frozen=True)
class Layout:
    """What the first lines showed.

    Attributes:
        channels: The name of each column of the samples.
        rate_hz: The nominal sampling rate.
        has_times: Whether the input tells the time. If not, its rows are counted from 0 s.
        is_clock: Whether the times are the wearer's clock, in seconds since 1970 (or, for
            times with no date, since the first midnight).
        label_column: Where the annotations come from, if anywhere.
        notes: The decisions made.
        simulated: Whether the input says that it is simulated.
        is_long: Whether each row is of one sensor, which a column names.
    """

    channels: tuple[str, ...]
    rate_hz: float
    has_times: bool
    is_clock: bool
    label_column: str | None
    notes: tuple[Note, ...]
    simulated: bool = False
    is_long: bool = False


@dataclass(frozen=True, eq=False)
class LiveTable:
    """A layout, and how to apply it.

    Attributes:
        columns: The column behind each channel.
        began_empty: Those of them with no value so far.
        coarse: Whether several rows share each tick of the clock.
        sensors: In the long layout, how the rows of `columns` become channels.
    """

    layout: Layout
    grid: TextGrid
    clock: Clock | None
    columns: tuple[str, ...]
    began_empty: frozenset[str]
    coarse: bool
    sensors: Sensors | None = None


def settle(
    where: str,
    lines: list[str],
    options: ReadOptions,
    channels: tuple[str, ...],
    rate_hz: float | None,
    *,
    last: bool,
) -> LiveTable:
    """Raises `Undecided`, unless this is the `last` try. The rest is as for `LineReader`."""
    format = format_of(Excerpt(where, lines), options)
    format = "table" if format in _TEXT_EXPORTS else format
    if format not in ("table", "sensewear"):
        raise ReadError(
            f"{where} is in the {format} format, which cannot be read line by line. Give its path "
            "without --follow, or read it as a plain table: --format table, with --channels."
        )
    options, n_rows = replace(options, format=format), 0
    try:
        grid = TextGrid(where, lines, options)
        n_rows = grid.head.height
        if n_rows < _rows_needed(grid, bool(options.rate_hz or rate_hz)) and not last:
            raise Undecided
        return _settled(grid, options, channels, rate_hz, last)
    except ReadError:
        if last or n_rows >= _SURELY_DATA or len(lines) > _MOST_TITLES:
            raise
        raise Undecided from None


def fits_under(header: Sequence[str], lines: list[str], options: ReadOptions) -> bool:
    """Whether the lines have no header of their own, and as many columns as this one."""
    try:
        alone = TextGrid("", lines, options)
        joined = TextGrid("", [*header, *lines], options)
    except ReadError:
        return False
    same_width = len(alone.names) == len(joined.names)
    return not alone.header.named and same_width and joined.header.n_rows == len(header)


def _rows_needed(grid: TextGrid, rate_is_known: bool) -> int:
    first = grid.head.to_series().drop_nulls()
    if not all(map(cells.is_value, first)) and first.n_unique() > 1:
        return _SURELY_DATA  # Such as "Device,7" above "Rate,50".
    words = [each for each in grid.head if is_text(each) and not names.is_label(each.name)]
    if any(each.n_unique() > 1 or names.may_be_sensor(each.name) for each in words):
        return _SHOWS_SENSORS
    return 2 if rate_is_known and grid.header.named else 3


def _settled(
    grid: TextGrid,
    options: ReadOptions,
    channels: tuple[str, ...],
    expected_hz: float | None,
    last: bool,
) -> LiveTable:
    hinted = replace(options, rate_hz=options.rate_hz or expected_hz)
    clock = find_clock(grid, hinted)
    if clock and (key := sensor_column(grid, clock, options)):
        return _long(grid, clock, Sensors.of(grid, clock, key, options), hinted, channels, last)
    if is_armband := options.format == "sensewear":
        sensors = _sensors(grid, options, channels)
        options = replace(options, channels=tuple(sensors.values()), label_column=NO_COLUMN)
        clock = clock and sensewear.on_wearers_clock(clock)
    elif channels and set(channels) <= set(grid.names):
        options = replace(options, channels=channels)
    found = preview.first_roles(grid, clock, options, complete=False)
    columns = tuple(roles.channels_of(grid, found, options))
    notes = [*grid.notes, *roles.role_notes(found)]
    if is_armband:
        channels = tuple(sensors)
    elif channels and columns != channels:
        notes.append(_by_position(grid, columns, channels))

    times = preview.first_times(grid, clock) if clock else np.empty(0)
    if clock is None:
        rate_hz, note = stated_rate(grid, hinted)
        notes.append(note)
    elif hinted.rate_hz and (rate_agrees(times, hinted.rate_hz) or (last and len(times) < 2)):
        rate_hz = hinted.rate_hz
    else:
        rate_hz = _measured_hz(grid.where, times, last)
        if options.rate_hz and abs(rate_hz / options.rate_hz - 1) > 0.1:
            notes.append(rate_overruled(options.rate_hz))
            clock = None
        rate_hz = options.rate_hz or rate_hz
    layout = Layout(
        channels=channels or columns,
        rate_hz=rate_hz,
        has_times=clock is not None,
        is_clock=clock is not None and clock.tells_time_of_day,
        label_column=next(iter(roles.labels_of(found)), None),
        notes=(*notes, *(clock.notes if clock else ())),
        simulated=(sensewear if is_armband else table).SIMULATED_COLUMN in grid.names,
    )
    empty = frozenset(name for name in columns if grid.head[name].null_count() == grid.head.height)
    return LiveTable(layout, grid, clock, columns, empty, preview.rows_per_tick(times) > 1)


def _long(
    grid: TextGrid,
    clock: Clock,
    seen: Sensors,
    options: ReadOptions,
    channels: tuple[str, ...],
    last: bool,
) -> LiveTable:
    """A table in the long layout. It waits for each channel that is asked for."""
    try:
        sensors = seen.chosen(channels, options)
    except WearmapError:
        if last:
            raise
        raise Undecided from None
    is_lead = cells.as_labels(grid.head[sensors.key]).eq_missing(sensors.lead).to_numpy()
    times = preview.times_of_first_rows(grid, clock)[is_lead]
    times = times[np.isfinite(times)]
    rate_hz = options.rate_hz
    if not (rate_hz and rate_agrees(times, rate_hz)):
        rate_hz = _measured_hz(grid.where, times, last)
    text = (
        f"Each row is of the sensor in {sensors.key!r}. Each row of {sensors.lead!r} gives a "
        f"sample, with the latest reading of {listed(sensors.sources, 40)}."
    )
    notes = (*grid.notes, *clock.notes, Note(text, alters_data=len(seen.n_rows) > 1))
    layout = Layout(
        tuple(sensors.sources), rate_hz, True, clock.tells_time_of_day, None, notes, is_long=True
    )
    coarse = preview.rows_per_tick(times) > 1
    return LiveTable(layout, grid, clock, sensors.columns, frozenset(), coarse, sensors)


def _sensors(grid: TextGrid, options: ReadOptions, channels: tuple[str, ...]) -> dict[str, str]:
    """The column behind each channel of a SenseWear export, as reading it whole would give."""
    sensors = sensewear.sensor_columns(grid.names)
    if not sensors:
        raise ReadError(f"{grid.where} does not have the layout of sensewear.")
    # A model may also use a further signal, such as heart rate, under its column's name.
    sensors |= {name: name for name in channels if name in grid.names and name not in sensors}
    if not set(channels) <= set(sensors):
        raise _unlike_the_model(grid, tuple(sensors), channels)
    return {name: sensors[name] for name in channels or options.pick_channels(sensors)}


def _unlike_the_model(grid: TextGrid, found: tuple[str, ...], needed: tuple[str, ...]) -> ReadError:
    return ReadError(
        f"The model needs the channels {listed(needed, 40)}, "
        f"but {grid.where} has {listed(found, 40)}."
    )


def _by_position(grid: TextGrid, columns: tuple[str, ...], channels: tuple[str, ...]) -> Note:
    if grid.header.named or len(columns) != len(channels):
        raise _unlike_the_model(grid, columns, channels)
    return Note(f"With no header, the channels are taken to be {listed(channels)}.", True)


def _measured_hz(where: str, times: Floats, last: bool) -> float:
    """Jitter evens out over a few seconds, and a slow clock needs but two steps."""
    if not last and (len(np.unique(times)) < 3 or np.ptp(times) < _MEASURED_OVER_S):
        raise Undecided
    return preview.first_rate_hz(where, times)
