"""Tables in the long layout, where each row holds one sensor's reading and a column says whose."""

import polars as pl

from wearmap.readers import limits
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, names
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.header import unique
from wearmap.readers.tables.roles import chosen_label

_MOST_SENSORS = 50


def find_key(grid: Grid, clock: Clock | None, options: ReadOptions) -> str | None:
    """The column that names each row's sensor. Unlike a label, it changes from row to row."""
    if clock is None:
        return None
    for column in grid.head:
        if names.says_what_is_measured(column.name) and column.name != chosen_label(grid, options):
            keys = column.drop_nulls()
            alternates = (keys != keys.shift()).sum() > max(len(keys) / 5, 1)
            few = keys.n_unique() <= min(_MOST_SENSORS, len(keys) / 2)
            in_words = not any(map(cells.is_value, keys.head(20)))
            # What pandas and R stack comes sensor by sensor, under these two names.
            melted = column.name in ("variable", "name") and "value" in grid.names
            if few and in_words and (alternates or melted):
                return column.name
    return None


def unstack(
    where: str, frame: pl.DataFrame, key: str, columns: list[str], options: ReadOptions
) -> tuple[pl.DataFrame, list[str]]:
    """A column for each sensor's channel, empty in the rows of the others; and their names."""
    keys = frame[key].cast(pl.String)
    sensors = keys.drop_nulls().unique(maintain_order=True).to_list()
    remedy = "Keep the rows of the sensors that you need."
    limits.require_within(where, f"sensors in {key!r}", len(sensors), _MOST_SENSORS, remedy)
    n_values = len(sensors) * len(columns) * frame.height
    limits.require_within(where, "values", n_values, limits.MAX_VALUES, remedy)
    pairs = [(sensor, column) for sensor in sensors for column in columns]
    titles = unique(f"{sensor}_{column}" if columns[1:] else sensor for sensor, column in pairs)
    apart = {}
    for title, (sensor, column) in zip(titles, pairs, strict=True):
        readings = frame[column].clone().set(keys.ne_missing(sensor), None)
        if readings.count():
            apart[title] = readings
    return pl.DataFrame(apart), options.pick_channels(apart)
