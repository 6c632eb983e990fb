"""Tables in the long layout, where each row holds one sensor's reading and a column says whose."""

import numpy as np
import polars as pl

from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.readers import limits
from wearmap.readers.assembly import track_of
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, names, preview, roles, signals
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.grid import Grid, whole_block
from wearmap.readers.tables.header import unique
from wearmap.readers.timeline import typical_step

_MOST_SENSORS = 50
_MOST_VALUE_COLUMNS = 4
_ENOUGH_ROWS = 2_000_000


def find_key(grid: Grid, clock: Clock | None, options: ReadOptions) -> str | None:
    """The column that names each row's sensor, as far as the first rows show it; else None."""
    if clock is None:
        return None
    kinds = roles.wanted_kinds(grid, clock, ReadOptions(label_column=options.label_column))
    frame = grid.typed(whole_block(grid.head, 1), kinds).cells.drop(clock.columns)
    return key_in(grid, frame, preview.times_of_first_rows(grid, clock), options)


def key_in(grid: Grid, frame: pl.DataFrame, times: Floats, options: ReadOptions) -> str | None:
    """Find the column that names each row's sensor.

    Labels follow one another in time. Sensors record side by side, so their rows take turns,
    share their times or cover the same hours again.

    Args:
        grid: The table.
        frame: Its cells, without the clock's.
        times: (n_rows,) the time of each row.
        options: The user's choices. A column that they name as the labels is not the key.

    Returns:
        The name of the column, or None if the table is not in the long layout.
    """
    label = roles.chosen_label(grid, options)
    candidates = [
        column
        for column in frame
        if column.name != label
        and (names.is_sensor(column.name) or not _has_other_role(grid, column))
        and 1 < column.drop_nulls().n_unique() <= len(column) / 2
    ]
    candidates.sort(key=lambda each: (not names.may_be_sensor(each.name), -each.n_unique()))
    return next((each.name for each in candidates if _names_sensors(each, frame, times)), None)


def unstack(
    where: str, frame: pl.DataFrame, key: str, columns: list[str], options: ReadOptions
) -> tuple[pl.DataFrame, list[str]]:
    """A column for each sensor's channel, empty in the rows of the others; and the channels."""
    keys = cells.as_labels(frame[key])
    sensors = keys.drop_nulls().unique(maintain_order=True).to_list()
    remedy = "Keep the rows of the sensors that you need."
    limits.require_within(where, f"sensors in {key!r}", len(sensors), _MOST_SENSORS, remedy)
    n_values = len(sensors) * len(columns) * frame.height
    limits.require_within(where, "values", n_values, limits.MAX_VALUES, remedy)
    pairs = [(sensor, column) for sensor in sensors for column in columns]
    titles = unique(channel_name(key, sensor, column, len(columns)) for sensor, column in pairs)
    apart = {}
    for title, (sensor, column) in zip(titles, pairs, strict=True):
        readings = frame[column].clone().set(keys.ne_missing(sensor), None)
        if readings.count():
            apart[title] = readings
    usable = [title for title in apart if options.channels or not signals.why_by_name(title)]
    return pl.DataFrame(apart), options.pick_channels(usable or apart)


def channel_name(key: str, sensor: str, column: str, n_columns: int) -> str:
    """The name of the channel that one sensor fills in one of the `n_columns` of values."""
    sensor = f"{key}_{sensor}" if sensor.isdecimal() else sensor
    return f"{sensor}_{column}" if n_columns > 1 else sensor


def _has_other_role(grid: Grid, column: pl.Series) -> bool:
    name = column.name
    if column.dtype.is_float() or (
        column.n_unique() > _MOST_SENSORS and not names.may_be_sensor(name)
    ):
        return True
    is_named = names.is_label(name) or names.is_wearer(name) or signals.is_score(column, grid.names)
    return is_named or any(cells.is_value(str(cell)) for cell in column.drop_nulls().head(20))


def _names_sensors(column: pl.Series, frame: pl.DataFrame, times: Floats) -> bool:
    """The less a column's name says, the more its rows have to show."""
    name, is_numeric = column.name, column.dtype.is_float()
    if is_numeric and (column.n_unique() > _MOST_SENSORS or not (column == column.round()).all()):
        return False
    codes = track_of(column).codes
    known = (codes >= 0) & np.isfinite(times)
    if known.sum() < max(0.9 * len(codes), 3):
        return False
    codes, times = codes[known], times[known]
    if _share_times(codes, times):
        return True
    if is_numeric:  # "Sensor" and "signal" are also what a reading is called.
        return names.words(name).endswith("id") and _take_turns(codes)
    if names.is_sensor(name) or (name == "name" and "value" in frame.columns):
        return True
    changes, steps = codes[1:] != codes[:-1], np.diff(times)
    if changes.mean() > (0.2 if names.may_be_sensor(name) else 0.95) and changes.sum() > 1:
        return names.may_be_sensor(name) or len(codes) >= 20
    # Where a label changes, time takes its usual step. Another sensor has a clock of its own.
    is_usual = np.abs(steps[changes] / typical_step(times) - 1) < 0.2
    goes_back = (steps < 0).mean() < 0.5 and (steps[changes] < 0).all()
    side_by_side = changes.any() and is_usual.mean() < 0.8 and (_take_turns(codes) or goes_back)
    return bool(side_by_side and _differ(frame, codes, known))


def _take_turns(codes: Ints) -> bool:
    """Whether the rows of the rarer keys come one or two at a time."""
    firsts = run_starts(codes)
    sizes = np.diff(firsts, append=len(codes))[codes[firsts] != np.bincount(codes).argmax()]
    is_frequent = len(firsts) > max(len(codes) / 5, 2)
    return bool(is_frequent or (len(sizes) >= 3 and np.median(sizes) <= 2))


def _share_times(codes: Ints, times: Floats) -> bool:
    """Whether times repeat, but hardly ever under one key, as they would on a coarse clock."""
    rows = pl.DataFrame({"time": times[:_ENOUGH_ROWS], "key": codes[:_ENOUGH_ROWS]})
    n_times, n_pairs = rows["time"].n_unique(), rows.n_unique()
    return n_times < 0.8 * rows.height and n_pairs > 0.98 * rows.height


def _differ(frame: pl.DataFrame, codes: Ints, known: Bools) -> bool:
    """Whether, in a table of few columns of numbers, the key explains most of one's variance."""
    numeric = [each for each in frame if each.dtype.is_float() and each.null_count() < len(each)]
    for column in numeric if len(numeric) <= _MOST_VALUE_COLUMNS else ():
        rows = pl.DataFrame({"key": codes, "value": column.filter(known).cast(pl.Float64)})
        within = (pl.col("value") - pl.col("value").mean().over("key")).var()
        if (rows.select(within / pl.col("value").var()).item() or 1) < 0.3:
            return True
    return False
