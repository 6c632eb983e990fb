"""Tables in the long layout, where each row holds one sensor's reading and a column says whose."""

import numpy as np
import polars as pl

from wearmap import limits
from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.channels import guess_kind
from wearmap.readers.assembly import track_of
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, names, people, preview, roles, signals
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.export import Signal
from wearmap.readers.tables.grid import Grid, whole_block
from wearmap.readers.tables.header import unique
from wearmap.timeline.arranging import typical_step

_MOST_SENSORS = 50
_MOST_CODES = 12
_MOST_VALUE_COLUMNS = 4
_ENOUGH_ROWS = 100_000


def find_key(grid: Grid, clock: Clock | None, options: ReadOptions) -> str | None:
    """The column that names each row's sensor, as far as the first rows show it; else None."""
    if clock is None:
        return None
    kinds = roles.wanted_kinds(grid, clock, ReadOptions(label_column=options.label_column))
    frame = grid.typed(whole_block(grid.head, 1), kinds).cells.drop(clock.columns)
    times = preview.times_of_first_rows(grid, clock)
    return key_in(grid, frame, times, options, people.person_column(grid, clock, options))


def key_in(
    grid: Grid, frame: pl.DataFrame, times: Floats, options: ReadOptions, person: str | None = None
) -> str | None:
    """Find the column that names each row's sensor.

    Labels follow one another in time. Sensors record side by side, so their rows take turns,
    share their times or cover the same hours again.

    Args:
        grid: The table.
        frame: Its cells, without the clock's.
        times: (n_rows,) the time of each row.
        options: The user's choices. A column that they name as the labels is not the key.
        person: The column of people's ids. Several people also record side by side.

    Returns:
        The name of the column, or None if the table is not in the long layout.
    """
    taken = (roles.chosen_label(grid, options), person)
    candidates = [
        each for each in frame if each.name not in taken and _may_be_key(grid, each, frame)
    ]
    candidates.sort(key=lambda each: (not names.may_be_sensor(each.name), -each.n_unique()))
    if candidates and person and (own := people.rows_by_person(frame[person])):
        rows = max(own.values(), key=len)
        frame, times = frame[rows], times[rows]
    if candidates and not (times[1:] < times[:-1]).any():  # Then the first rows show the layout.
        frame, times = frame.head(_ENOUGH_ROWS), times[:_ENOUGH_ROWS]
    keys = (each.name for each in candidates if _names_sensors(frame[each.name], frame, times))
    return next(keys, None)


def unstack(
    where: str, frame: pl.DataFrame, key: str, columns: list[str]
) -> tuple[pl.DataFrame, list[Signal]]:
    """Give each sensor's channel a column of its own, which is empty in the rows of the others.

    Args:
        where: What messages call the table.
        frame: Its cells.
        key: The column that names each row's sensor.
        columns: Those that hold the readings.

    Returns:
        The new columns, and the signal in each.
    """
    keys = cells.as_labels(frame[key])
    sensors = keys.drop_nulls().unique(maintain_order=True).to_list()
    remedy = "Keep the rows of the sensors that you need."
    limits.require_within(where, f"sensors in {key!r}", len(sensors), _MOST_SENSORS, remedy)
    n_values = len(sensors) * len(columns) * frame.height
    limits.require_within(where, "values", n_values, limits.MAX_VALUES, remedy)
    pairs = [(sensor, column) for sensor in sensors for column in columns]
    titles = unique(channel_name(key, sensor, column, len(columns)) for sensor, column in pairs)
    units = next((each for each in frame if names.is_unit(each.name)), None)
    apart, found = [], []
    for title, (sensor, column) in zip(titles, pairs, strict=True):
        readings = frame[column].clone().set(keys.ne_missing(sensor), None)
        if readings.count():
            unit = "" if units is None else units.filter(keys == sensor).drop_nulls().first()
            apart.append(readings.alias(title))
            found.append(Signal(guess_kind(title), str(unit or names.stated_unit(column)), title))
    return pl.DataFrame(apart), found


def channel_name(key: str, sensor: str, column: str, n_columns: int) -> str:
    """The name of the channel that one sensor fills in one of the `n_columns` of values."""
    sensor = (
        f"{'sensor' if key.startswith('column_') else key}_{sensor}"
        if sensor.isdecimal()
        else sensor
    )
    return f"{sensor}_{column}" if n_columns > 1 else sensor


def _may_be_key(grid: Grid, column: pl.Series, frame: pl.DataFrame) -> bool:
    """Whether a column has a few names or codes, and no name that gives it another role."""
    name = column.name
    if column.dtype.is_float():
        leads_readings = not grid.header.named and name == frame.columns[0] and frame.width > 1
        most = _MOST_SENSORS if names.is_id(name) else _MOST_CODES
        return (
            (names.may_be_sensor(name) or leads_readings)
            and 1 < column.drop_nulls().n_unique() <= min(most, len(column) / 2)
            and bool((column == column.round()).all())
        )
    if names.is_label(name) or names.is_wearer(name) or signals.is_score(column, grid.names):
        return False
    most = len(column) // 2 if names.may_be_sensor(name) else min(_MOST_SENSORS, len(column) // 2)
    are_times = any(":" in str(x) and cells.is_value(str(x)) for x in column.drop_nulls().head(20))
    return 1 < column.drop_nulls().n_unique() <= most and not are_times


def _names_sensors(column: pl.Series, frame: pl.DataFrame, times: Floats) -> bool:
    """The less a column's name says, the more its rows have to show."""
    name, is_numeric = column.name, column.dtype.is_float()
    if names.is_sensor(name) and not is_numeric:  # With numbers, it may be the reading itself.
        return column.null_count() < len(column) / 10
    codes = track_of(column).codes
    known = (codes >= 0) & np.isfinite(times)
    if known.sum() < max(0.9 * len(codes), 3):
        return False
    codes, times = codes[known], times[known]
    changes, steps = codes[1:] != codes[:-1], np.diff(times)
    if not changes.any() or _share_times(codes, times):
        return bool(changes.any())
    if is_numeric and names.is_id(name):
        return _take_turns(codes)
    if not is_numeric:
        if name == "name" and "value" in frame.columns:  # As R stacks a table.
            return True
        if names.may_be_sensor(name) and changes.sum() > max(len(codes) / 5, 1):
            return True
        if changes.mean() > (0.7 if name.startswith("column_") else 0.95) and len(codes) >= 20:
            return True
    # Where a label changes, time takes its usual step. Another sensor has a clock of its own.
    is_usual = np.abs(steps[changes] / typical_step(times) - 1) < 0.2
    goes_back = (steps < 0).mean() < 0.5 and (steps[changes] < 0).all()
    side_by_side = is_usual.mean() < 0.8 and (_take_turns(codes) or goes_back)
    return bool(side_by_side and _differ(frame.drop(name), codes, known))


def _take_turns(codes: Ints) -> bool:
    """Whether the rows of the rarer keys come one or two at a time."""
    firsts = run_starts(codes)
    sizes = np.diff(firsts, append=len(codes))[codes[firsts] != np.bincount(codes).argmax()]
    is_frequent = len(firsts) > max(len(codes) / 5, 2)
    return bool(is_frequent or (len(sizes) >= 3 and np.median(sizes) <= 2))


def _share_times(codes: Ints, times: Floats) -> bool:
    """Whether times repeat, but hardly ever under one key, as they would on a coarse clock."""
    earliest = np.argsort(times, kind="stable")[:_ENOUGH_ROWS]
    rows = pl.DataFrame({"time": times[earliest], "key": codes[earliest]})
    return rows["time"].n_unique() < 0.8 * rows.height and rows.n_unique() > 0.98 * rows.height


def _differ(frame: pl.DataFrame, codes: Ints, known: Bools) -> bool:
    """Whether, in a table of few columns of numbers, the key explains most of one's variance."""
    numeric = [each for each in frame if each.dtype.is_float() and each.null_count() < len(each)]
    for column in numeric if len(numeric) <= _MOST_VALUE_COLUMNS else ():
        rows = pl.DataFrame({"key": codes, "value": column.filter(known).cast(pl.Float64)})
        within = (pl.col("value") - pl.col("value").mean().over("key")).var()
        if (rows.select(within / pl.col("value").var()).item() or 1) < 0.3:
            return True
    return False
