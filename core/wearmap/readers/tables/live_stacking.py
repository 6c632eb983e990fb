"""Tables in the long layout, as their rows arrive: a sample for each row of the fastest sensor."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from wearmap.arrays import Bools, Floats
from wearmap.errors import ReadError
from wearmap.notes import listed
from wearmap.readers.options import ReadOptions, matching
from wearmap.readers.tables import cells, names, roles, signals, stacking
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.grid import Grid, whole_block
from wearmap.recording import HIGH_RATE_HZ, longest_dropout_s

_AS_FREQUENT = 0.9
_MOST_TOLD = 50


def sensor_column(grid: Grid, clock: Clock | None, options: ReadOptions) -> str | None:
    """The column that names each row's sensor, even if only one sensor has come so far."""
    if clock is None:
        return None
    label = roles.chosen_label(grid, options)
    named = (each.name for each in grid.head if names.is_sensor(each.name) and is_text(each))
    key = stacking.find_key(grid, clock, options)
    return key or next((name for name in named if name != label), None)


def is_text(column: pl.Series) -> bool:
    """Whether a column of first rows holds words, and no number or time."""
    return column.count() > 0 and not any(map(cells.is_value, column.drop_nulls()))


@dataclass(frozen=True, eq=False)
class Sensors:
    """The sensors that the first rows of a table show.

    Attributes:
        key: The column that names them.
        columns: The columns of values.
        sources: For each channel, its sensor and its position among `columns`.
        n_rows: How many of the first rows each sensor has, in order of appearance.
    """

    key: str
    columns: tuple[str, ...]
    sources: Mapping[str, tuple[str, int]]
    n_rows: Mapping[str, int]

    @classmethod
    def of(cls, grid: Grid, clock: Clock, key: str, options: ReadOptions) -> Self:
        """All the sensors in the first rows, whatever channels the options ask for."""
        options = replace(options, channels=None)
        kinds = roles.wanted_kinds(grid, clock, options)
        frame = grid.typed(whole_block(grid.head, 1), kinds).cells
        found = roles.assign_roles(grid, clock, frame, options, complete=False, key=key)
        columns = tuple(roles.channels_of(grid, found, options))
        keys = cells.as_labels(grid.head[key])
        n_rows = Counter(keys.drop_nulls())
        sources = {
            stacking.channel_name(key, sensor, column, len(columns)): (sensor, at)
            for sensor in n_rows
            for at, column in enumerate(columns)
            if frame[column].filter(keys == sensor).count()
        }
        return cls(key, columns, sources, n_rows)

    def chosen(self, channels: tuple[str, ...], options: ReadOptions) -> Self:
        """With the `channels` of a model, or those that the options ask for, or all signals.

        Raises `ReadError` if one is missing.
        """
        sources, asked = self.sources, channels or options.channels or ()
        if len(self.n_rows) == 1 and all(matching(each, list(self.columns)) for each in asked):
            # As in a table that only ever has one sensor.
            sources = {self.columns[at]: (sensor, at) for sensor, at in sources.values()}
        if missing := [name for name in channels if name not in sources]:
            raise ReadError(f"The model needs {listed(missing)}, which the first rows lack.")
        usable = [name for name in sources if asked or not signals.why_by_name(name)]
        picked = channels or options.pick_channels(usable or sources)
        return replace(self, sources={name: sources[name] for name in picked})

    @property
    def lead(self) -> str:
        """The sensor whose rows become samples: the fastest. Of several that are as fast, it is
        the one that comes last, so that a sample holds all the readings of its time."""
        used = {sensor for sensor, _ in self.sources.values()}
        least = _AS_FREQUENT * max(self.n_rows[each] for each in used) - 1
        return [each for each, n in self.n_rows.items() if each in used and n >= least][-1]


class Unstacker:
    """Gives each row of the lead sensor the latest reading of every other, unless that is old."""

    def __init__(self, sensors: Sensors) -> None:
        self._sensors, self._known = sensors, set(sensors.n_rows)
        # For each channel, its last two readings: their times and their values.
        self._last = {name: np.array([[-np.inf] * 2, [np.nan] * 2]) for name in sensors.sources}

    def samples(self, keys: pl.Series, time_s: Floats, values: Floats) -> tuple[Bools, Floats]:
        """Which of the rows become samples, and (n_samples, n_channels) their values."""
        is_lead = keys.eq_missing(self._sensors.lead).to_numpy()
        leads = np.flatnonzero(is_lead)
        samples = np.empty((len(leads), len(self._last)), dtype=np.float32)
        for at, (name, (sensor, column)) in enumerate(self._sensors.sources.items()):
            own = np.flatnonzero(keys.eq_missing(sensor).to_numpy() & ~np.isnan(values[:, column]))
            read_s, readings = both = np.hstack(
                [self._last[name], [time_s[own], values[own, column]]]
            )
            latest = np.searchsorted(own, leads, side="right") + 1
            is_fresh = np.abs(time_s[leads] - read_s[latest]) <= _longest_s(read_s)[latest]
            samples[:, at] = np.where(is_fresh, readings[latest], np.nan)
            self._last[name] = both[:, -2:]
        return is_lead, samples

    def notes(self, keys: pl.Series) -> tuple[str, ...]:
        """A note on the sensors among these keys that appear for the first time."""
        new = [
            each
            for each in keys.drop_nulls().unique(maintain_order=True)
            if each not in self._known
        ]
        if not new or len(self._known) > _MOST_TOLD:
            return ()
        self._known.update(new)
        return (
            f"Left out {listed(new)}, which came only after the stream had begun. "
            "It waits for the channels that --channels names.",
        )


def _longest_s(read_s: Floats) -> Floats:
    """How long each reading holds, by the time since the one before it."""
    with np.errstate(invalid="ignore"):
        steps = np.nan_to_num(np.diff(read_s, prepend=-np.inf), posinf=1.0, nan=1.0)
    return np.array([longest_dropout_s(1 / step) for step in steps.clip(min=1 / HIGH_RATE_HZ / 2)])
