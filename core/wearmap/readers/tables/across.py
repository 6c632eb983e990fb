"""Tables with time across the columns: a row for each hour or day, a column for each minute."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Ints
from wearmap.channels import guess_kind
from wearmap.errors import ReadError
from wearmap.notes import duration, listed
from wearmap.readers.options import ReadOptions, matching
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.export import Signal
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.rows import Rows
from wearmap.recording import Note
from wearmap.timeline import DAY_S

_MINUTES_OF_A_DAY = 1440
_SPAN_S = {60: 3600} | dict.fromkeys((24, 48, 96, 144, 288, _MINUTES_OF_A_DAY), DAY_S)
"""The time that one row covers, by its number of columns."""
_NUMBERED = r"(\D*?)[\W_]*(\d{1,4}|\d\d?:\d\d(?::00)?)"
_NO_NAME = r"(?i)|m|min(?:ute)?|h|hour|t|x|v"


@dataclass(frozen=True)
class Across:
    """Columns that are consecutive epochs of a signal.

    Attributes:
        columns: By the name of each signal, its columns in the order of time.
        n_epochs: How many columns each signal has.
    """

    columns: Mapping[str, tuple[str, ...]]
    n_epochs: int

    @property
    def all_columns(self) -> list[str]:
        """The columns of one signal after those of the other."""
        return [column for columns in self.columns.values() for column in columns]

    def origins(self, n_rows: int) -> Ints:
        """The row of the table that each epoch comes from."""
        return np.repeat(np.arange(n_rows), self.n_epochs)

    def unfolded(self, rows: Rows) -> Rows:
        """Turn rows that hold `all_columns` into one row for each epoch."""
        n_rows, step_s = len(rows.times), _SPAN_S[self.n_epochs] / self.n_epochs
        wide = np.full((n_rows, len(self.all_columns)), np.nan, dtype=np.float32)
        read = dict(zip(rows.channels, rows.values.T, strict=True))  # An empty column is not.
        for at, column in enumerate(self.all_columns):
            wide[:, at] = read.pop(column, np.nan)
        values = wide.reshape(n_rows, len(self.columns), self.n_epochs).swapaxes(1, 2)
        epochs = replace(rows, values=rows.values[:, :0]).subset(self.origins(n_rows))
        text = f"Time runs across the columns of {listed(self.columns)}, {duration(step_s)} each."
        text += f" Not used: {listed(read)}." if read else ""
        return replace(
            epochs,
            times=epochs.times + np.tile(np.arange(self.n_epochs) * step_s, n_rows),
            values=values.reshape(-1, len(self.columns)).copy(),
            signals=[Signal(guess_kind(name), name=name) for name in self.columns],
            rate_hz=1 / step_s,
            notes=(*rows.notes, Note(text, alters_data=True)),
            are_file_rows=False,
        )


def find_across(grid: Grid, clock: Clock | None, options: ReadOptions) -> Across | None:
    """Recognise numbered columns that exactly fill the hour or the day between two rows.

    Args:
        grid: The table.
        clock: How it tells the time of each row.
        options: The user's choices. A rate, or channels named by column, rule this layout out.

    Returns:
        The signals and their columns, or None for any other table.

    Raises:
        ReadError: The columns are the minutes of a day, but no column says which day.
    """
    series: dict[str, dict[str, str]] = {}
    for name in grid.names if grid.header.named and not options.rate_hz else ():
        if found := re.fullmatch(_NUMBERED, name):
            signal = "value" if re.fullmatch(_NO_NAME, found[1]) else found[1]
            series.setdefault(signal, {})[name] = found[2]
    n_epochs = max(map(len, series.values()), default=0)
    columns = {
        signal: tuple(numbers)
        for signal, numbers in series.items()
        if len(numbers) == n_epochs and n_epochs in _SPAN_S and _count_up(list(numbers.values()))
    }
    if not columns or not all(matching(each, list(columns)) for each in options.channels or ()):
        return None
    if clock and clock.tells_time_of_day and _rows_step_by(grid, clock, _SPAN_S[n_epochs]):
        return Across({name: columns[name] for name in options.pick_channels(columns)}, n_epochs)
    if n_epochs == _MINUTES_OF_A_DAY:
        raise ReadError(
            f"{grid.where} has the minutes of a day across its columns, but no date in each row. "
            "Add a column of dates, or export a table with a row for each minute."
        )
    return None


def _count_up(numbers: Sequence[str]) -> bool:
    if not all(map(str.isdecimal, numbers)):
        return all(":" in each for each in numbers)
    return int(numbers[0]) <= 1 and bool((np.diff(list(map(int, numbers))) == 1).all())


def _rows_step_by(grid: Grid, clock: Clock, span_s: float) -> bool:
    times = clock.times_of_head(grid)
    for reading in (times.day_first, times.month_first):
        starts = np.unique(reading[np.isfinite(reading)])
        if len(starts) and np.diff(starts).min(initial=span_s) > 0.95 * span_s:
            return len(starts) == 1 or bool(np.diff(starts).min() < 40 * span_s)
    return False
