"""What the first rows of a table show: for a dialog, and for a stream that has just begun."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, run_starts
from wearmap.errors import ReadError
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import roles
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.grid import HEAD_ROWS, Grid, whole_block
from wearmap.readers.tables.roles import Column
from wearmap.readers.tables.rollover import unwrap
from wearmap.readers.tables.timing import stated_rate
from wearmap.timeline.arranging import find_rate_hz

_SHOWN_ROWS = 50


@dataclass(frozen=True)
class TablePreview:
    """The top of a table, and what reading would make of it.

    Attributes:
        columns: The name and the role of each column.
        rows: The first data rows as text, with "" where a value is missing.
        rate_hz: The rate that the first rows show or the options give, else None.
        problem: Why the table cannot be read with these options, else None.
    """

    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    rate_hz: float | None
    problem: str | None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)


def preview(grid: Grid, options: ReadOptions) -> TablePreview:
    """Describe a table. An error that an option could remove is returned as its `problem`."""
    columns = [Column(name, "ignored") for name in grid.names]
    rate_hz = problem = None
    try:
        clock = find_clock(grid, options)
        columns = first_roles(grid, clock, options, complete=grid.head.height < HEAD_ROWS)
        if clock and not options.rate_hz:
            rate_hz = first_rate_hz(grid.where, first_times(grid, clock))
        else:
            rate_hz, _ = stated_rate(grid, options)
        roles.channels_of(grid, columns, options)
    except ReadError as error:
        problem = str(error)
    rows = grid.head.head(_SHOWN_ROWS).fill_null("").rows()
    return TablePreview(tuple(columns), tuple(rows), rate_hz, problem)


def first_roles(
    grid: Grid, clock: Clock | None, options: ReadOptions, *, complete: bool
) -> list[Column]:
    """The role of each column, by the first rows. They are `complete` if there are no others."""
    kinds = roles.wanted_kinds(grid, clock, options)
    cells = grid.typed(whole_block(grid.head, 1), kinds).cells
    return roles.assign_roles(grid, clock, cells, options, complete=complete)


def times_of_first_rows(grid: Grid, clock: Clock) -> Floats:
    """(n_first_rows,) seconds, NaN for none, in whichever order of day and month fits more rows."""
    times = clock.times_of_head(grid)
    return min(times.day_first, times.month_first, key=lambda each: np.isnan(each).sum())


def first_times(grid: Grid, clock: Clock) -> Floats:
    """The times of the first rows that have one, good for their steps if not for their dates."""
    seconds = times_of_first_rows(grid, clock)
    seconds = seconds[np.isfinite(seconds)]
    return unwrap(seconds, clock.period_s)[0] if clock.period_s and len(seconds) else seconds


def rows_per_tick(times: Floats) -> float:
    """More than 1 where the clock is coarser than the rate. The outer ticks may be cut short."""
    sizes = np.diff(run_starts(times))[1:]
    return float(sizes.mean()) if len(sizes) and np.median(sizes) > 1 else 1.0


def first_rate_hz(where: str, times: Floats) -> float:
    """The nominal rate of some consecutive rows."""
    return find_rate_hz(where, times / rows_per_tick(times))
