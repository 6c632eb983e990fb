"""Tells the time of rows as they arrive, from what has gone before and nothing after."""

import numpy as np

from wearmap.arrays import Bools, Floats, run_starts
from wearmap.errors import ReadError
from wearmap.readers.options import SECONDS_PER
from wearmap.readers.tables.clock import Clock, Times
from wearmap.readers.tables.grid import Block, Fault
from wearmap.readers.tables.live import LiveTable
from wearmap.readers.tables.rollover import counter_periods, passes_of_midnight
from wearmap.readers.tables.timing import ambiguous_dates, timeless_rows
from wearmap.timeline import DAY_S


class LiveClock:
    """Carries from block to block what the clock of a whole file finds by looking at all of it."""

    def __init__(self, table: LiveTable, date_order: str | None) -> None:
        self._table = table
        self._date_order = date_order or (table.clock.date_order if table.clock else None)
        self._offset_s = table.clock.times_of_head(table.grid).offset_s if table.clock else 0.0
        self._n_rows = 0
        self._last_s = np.nan
        self._added_s = 0.0
        self._tick_s, self._n_in_tick = np.nan, 0

    def times(self, block: Block, usable: Bools) -> tuple[Floats, list[Fault]]:
        """The time of each row, NaN for one that is not `usable`, and those that have none."""
        clock, rate_hz = self._table.clock, self._table.layout.rate_hz
        if clock is None:
            # A row that is left out still took its time.
            numbers = self._n_rows + np.arange(len(usable))
            self._n_rows += len(usable)
            return np.where(usable, numbers / rate_hz, np.nan), []
        readings = clock.times(block.cells)
        seconds = np.where(usable, self._dated(readings, usable, block), np.nan)
        timed = np.isfinite(seconds)
        faults = timeless_rows(block, clock, ~timed & usable)
        if timed.any():
            seconds[timed] = self._carried_on(seconds[timed], clock, rate_hz)
        return seconds, faults

    def _dated(self, readings: Times, usable: Bools, block: Block) -> Floats:
        """The first date that reads in two ways decides: by being impossible, or a day on."""
        day_first, month_first = readings.day_first, readings.month_first
        timed = usable & (np.isfinite(day_first) | np.isfinite(month_first))
        differ = np.flatnonzero(timed & (day_first != month_first))
        if self._date_order is None and len(differ):
            row = differ[0]
            both = np.array([day_first[row], month_first[row]])
            fits = np.isfinite(both)
            if fits.all():
                before_s = np.r_[self._last_s, day_first[:row][timed[:row]]][-1]
                fits = np.abs(both - before_s) < 2 * DAY_S
            if not fits.any():
                assert self._table.clock is not None
                example = block.cells[self._table.clock.columns[0]][int(row)]
                raise ReadError(ambiguous_dates(self._table.grid.where, example))
            self._date_order = "dmy" if fits[0] else "mdy"
        return month_first if self._date_order == "mdy" else day_first

    def spread(self, seconds: Floats) -> Floats:
        """The times of consecutive samples, with those that share a tick spread over it."""
        if not self._table.coarse or len(seconds) == 0:
            return seconds
        firsts = run_starts(seconds)
        sizes = np.diff(firsts, append=len(seconds))
        places = np.arange(len(seconds)) - np.repeat(firsts, sizes)
        places[: sizes[0]] += self._n_in_tick if seconds[0] == self._tick_s else 0
        self._tick_s, self._n_in_tick = seconds[-1], int(places[-1]) + 1
        # Slightly too close, so that a tick with one row too many does not run into the next.
        spread: Floats = seconds + 0.9 * places / self._table.layout.rate_hz
        return spread

    def _carried_on(self, seconds: Floats, clock: Clock, rate_hz: float) -> Floats:
        """Make time go on where the clock starts over: at midnight, or when a counter is full."""
        steps = np.diff(seconds, prepend=self._last_s)
        self._last_s = seconds[-1]
        lacking_s: Floats = np.zeros(len(seconds))
        if clock.period_s:
            lacking_s = passes_of_midnight(steps, clock.period_s) * clock.period_s
        elif clock.unit and clock.zero_s is None:
            lacking_s = counter_periods(steps, 1 / rate_hz, SECONDS_PER[clock.unit])
        added_s = self._added_s + np.cumsum(lacking_s)
        self._added_s = added_s[-1]
        return seconds + added_s + self._offset_s
