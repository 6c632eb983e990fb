"""Time as a plain number: whether a column counts it, in which unit, and from when."""

import numpy as np

from wearmap.arrays import Floats
from wearmap.readers.options import SECONDS_PER, ReadOptions
from wearmap.readers.tables import cells, names
from wearmap.readers.tables.clock import EXCEL_1970, Clock
from wearmap.readers.tables.grid import Grid
from wearmap.recording import Note
from wearmap.timeline import DAY_S
from wearmap.timeline.arranging import typical_step

_YEARS_S = (6e8, 4.2e9)
"""1989 to 2103: a number of seconds in this range is taken to count from 1970."""
_SERIAL_DAYS = {"Excel's serial days": EXCEL_1970, "MATLAB's serial days": 719529}
"""The number of 1 January 1970 in each."""
_EPOCHS_S = (5, 10, 15)
"""The periods, besides whole half minutes, over which wearables sum their readings."""


def is_mostly_monotonic(values: Floats) -> bool:
    """Whether nearly every change goes the same way."""
    steps = np.sign(np.diff(values[np.isfinite(values)]))
    return bool(abs(steps.sum()) >= 0.8 * np.abs(steps).sum())


def could_count_time(grid: Grid, name: str, options: ReadOptions) -> bool:
    """Whether the name and the first numbers of a column make it a clock."""
    values = _head_numbers(grid, name)
    if len(values) <= grid.head.height / 2:
        return False
    if names.is_time(name) and names.mentions_time(name) and len(name) > 2:
        return True  # The name is enough, even if the rows are not in order.
    steps = np.abs(np.diff(values))
    if (
        not steps.any()
        or not is_mostly_monotonic(values)
        or names.is_id(name)
        or names.is_counter(name)
    ):
        return False
    if _epoch_unit(values):
        return True
    if names.is_time(name) or names.mentions_time(name):
        # "T" is as often a temperature: its step must agree with a given rate.
        fits = not options.rate_hz or _unit_at(typical_step(values), options.rate_hz)
        return bool(len(name) > 2 or fits)
    unnamed = name == "column_1" or (not grid.header.named and values.min() > 1e6)
    usual = np.median(steps)
    even = (np.abs(steps - usual) < 0.3 * usual).mean() > 0.8
    counts_rows = usual == 1 and (grid.header.named or values.min() in (0, 1))
    return bool(unnamed and even and not counts_rows and not (grid.header.named and _whole(values)))


def numeric_clock(grid: Grid, name: str, options: ReadOptions) -> Clock | None:
    """The clock that a column of numbers makes; None if it has none."""
    values = _head_numbers(grid, name)
    if not len(values):
        return None
    step = typical_step(values)
    stated = grid.header.units[grid.names.index(name)] if grid.header.units else ""
    unit = options.time_unit or names.time_unit(f"{name} {stated}")
    epoch = _epoch_unit(values)
    if epoch and unit in (None, epoch):
        # An uptime in small units also passes through the range of years, but in huge steps.
        step_s = np.nan_to_num(step * SECONDS_PER[epoch])
        if step_s <= DAY_S / 20 or round(step_s) % 3600 == 0:
            return Clock((name,), f"{epoch} since 1970, in UTC", epoch, 0.0, in_utc=True)
    if unit in (None, "d") and (clock := _in_days(name, values, step, sure=unit == "d")):
        return clock
    if unit := unit or (_unit_at(step, options.rate_hz) if options.rate_hz else None):
        return Clock((name,), f"counted in {unit}", unit)
    unit, sure = _likeliest_unit(step, any(map(names.is_axis, grid.names)))
    text = f"{name!r} names no unit and steps by {step:.6g}: taken as {unit}. See --time-unit."
    return Clock(
        (name,), f"counted in {unit}", unit, guess_notes=() if sure else (Note(text, True),)
    )


def _head_numbers(grid: Grid, name: str) -> Floats:
    values = cells.numbers(grid.head[name], grid.marks[name])[0].to_numpy()
    moderate: Floats = values[np.abs(values) < 1e20]
    return moderate


def _whole(values: Floats) -> bool:
    return bool((values == values.round()).all())


def _epoch_unit(values: Floats) -> str | None:
    middle = np.quantile(values, 0.5, method="lower")
    units = ("s", "ms", "us", "ns")
    return next((u for u in units if _YEARS_S[0] < middle * SECONDS_PER[u] < _YEARS_S[1]), None)


def _in_days(name: str, values: Floats, step: float, *, sure: bool) -> Clock | None:
    """Serial days have tiny steps, or steps of whole minutes that as seconds are no usual rate."""
    step_s = step * DAY_S
    in_minutes = 59 < step_s < 3700 and abs(step_s / 60 - round(step_s / 60)) < 0.01
    is_rate = any(abs(step * rate_hz - 1) < 0.01 for rate_hz in (30, 32, 40, 60, 80, 120, 240))
    for description, zero in _SERIAL_DAYS.items():
        dated = 0 < np.median(values) - zero < 55_000
        if dated and (sure or step < 9e-4 or (in_minutes and not is_rate)):
            return Clock((name,), description, "d", -zero * DAY_S)
    # Excel keeps a time with no date as the share of a day.
    is_share = values.min() >= 0 and values.max() < 1 and len(values) >= 10
    if is_share and not sure and any(abs(step_s / each - 1) < 0.002 for each in (1, 60)):
        return Clock((name,), "Excel's share of a day", "d", 0.0, period_s=DAY_S)
    return None


def _unit_at(step: float, rate_hz: float) -> str | None:
    """The unit in which this step gives that rate."""
    fitting = (u for u, seconds in SECONDS_PER.items() if abs(step * seconds * rate_hz - 1) < 0.1)
    return next(fitting, None)


def _likeliest_unit(step: float, has_motion: bool) -> tuple[str, bool]:
    """The unit that gives a rate which wearables have, and whether no other does."""
    if not step >= 4 or (step <= 3600 and round(step) % 30 == 0 and round(step) != 3000):
        return "s", not 4 <= step < 45
    if round(step) in _EPOCHS_S and not (has_motion and step < 12):
        return "s", False
    if step < 2500 or (step < 1e6 and round(step, -2) % 30000 == 0):
        return "ms", False
    return "us" if step < 2e6 else "ns", False
