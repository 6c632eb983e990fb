"""Clocks that start over: at midnight, after twelve hours, or when a counter is full."""

import numpy as np

from wearmap.arrays import Floats, run_starts
from wearmap.notes import counted
from wearmap.readers.options import SECONDS_PER
from wearmap.readers.tables.clock import Clock
from wearmap.recording import Note
from wearmap.timeline import DAY_S
from wearmap.timeline.arranging import typical_step

_HOUR_S, _HALF_DAY_S = 3600, DAY_S // 2
_COUNTER_BITS = (15, 16, 20, 24, 30, 31, 32)


def carried_on(clock: Clock, seconds: Floats, offset_s: float) -> tuple[Floats, list[Note]]:
    """Make time go on where the clock starts over.

    Args:
        clock: How the table tells the time.
        seconds: (n_rows,) its times in file order, NaN for none.
        offset_s: How far the wearer's clock is ahead of those.

    Returns:
        The times, and a note if they were changed.
    """
    if clock.unit and clock.zero_s is None:
        seconds, n_passes = _unwrap_counter(seconds, SECONDS_PER[clock.unit])
    elif not clock.unit and not offset_s and _has_twelve_hours(seconds):
        text = "The clock shows twelve hours, without AM or PM"
        doubt = "." if _spans_dates(seconds) else ", so the start may be twelve hours off."
        return _with_halves(seconds), [Note(text + doubt, alters_data=True)]
    elif period_s := clock.period_s or _period_under_one_date(clock, seconds):
        seconds, n_passes = unwrap(seconds, period_s)
    else:
        return seconds, []
    text = f"The clock starts over {counted(n_passes, 'time')}, and time goes on."
    return seconds, [Note(text)] if n_passes else []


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


def counter_periods(steps: Floats, usual_step: float, tick_s: float) -> Floats:
    """What each step of a tick counter lacks because the counter overflowed; mostly 0.

    Args:
        steps: The steps from row to row, in seconds.
        usual_step: The usual one. An overflow leaves a step near it, and a reset does not.
        tick_s: The length of one tick.
    """
    lacking = np.zeros(len(steps))
    for period_s in (2**bits * tick_s for bits in _COUNTER_BITS):
        allowed_s = min(max(20 * usual_step, 2.0), period_s / 10)
        lacking[(steps + period_s >= 0) & (steps + period_s <= allowed_s)] = period_s
    return lacking


def _unwrap_counter(times: Floats, tick_s: float) -> tuple[Floats, int]:
    if not (times[1:] < times[:-1]).any() and not np.isnan(times).any():
        return times, 0
    known = np.flatnonzero(np.isfinite(times))
    lacking = counter_periods(np.diff(times[known]), typical_step(times[known]), tick_s)
    times[known[1:]] += np.cumsum(lacking)
    return times, int(np.count_nonzero(lacking))


def _period_under_one_date(clock: Clock, seconds: Floats) -> float | None:
    """A date column may give the day that the recording began, on past midnight."""
    known = seconds[np.isfinite(seconds)]
    one_date = len(clock.columns) == 2 and len(known) > 1 and np.ptp(known) < DAY_S
    return DAY_S if one_date and np.abs(np.diff(known)).max() > 0.95 * DAY_S else None


def _has_twelve_hours(seconds: Floats) -> bool:
    """All times lie from 01:00 to 12:59, and some step is short only on a twelve-hour dial."""
    if not _HOUR_S <= np.fmin.reduce(seconds[:1000] % DAY_S) < _HALF_DAY_S + _HOUR_S:
        return False
    known = seconds[np.isfinite(seconds)]
    hours = known % DAY_S // _HOUR_S
    if hours.min() < 1 or hours.max() > 12:
        return False
    steps = np.diff(known)
    half_off = (steps < -_HALF_DAY_S + _HOUR_S + 1) | (steps > DAY_S)
    short = (steps % _HALF_DAY_S > 0) & (steps % _HALF_DAY_S < 1.5 * typical_step(known))
    at_twelve = ((hours[:-1] == 12) & (hours[1:] == 1)) | ((hours[:-1] == 11) & (hours[1:] == 12))
    return bool((half_off & short & at_twelve).any())


def _spans_dates(seconds: Floats) -> bool:
    return bool(np.nanmax(seconds) // DAY_S > np.nanmin(seconds) // DAY_S)


def _with_halves(seconds: Floats) -> Floats:
    """The afternoon of each date begins where the dial passes 12. The first ends at midnight."""
    known = np.isfinite(seconds)
    days, dial = seconds[known] // DAY_S * DAY_S, seconds[known] % _HALF_DAY_S
    firsts = run_starts(days)
    passes = np.cumsum(np.r_[0, passes_of_midnight(np.diff(dial), _HALF_DAY_S)])
    halves = passes - np.repeat(passes[firsts], np.diff(firsts, append=len(days)))
    if len(firsts) > 1:
        halves[: firsts[1]] += halves[firsts[1] - 1] == 0
    else:
        halves += dial[0] < _HOUR_S
    mended = seconds.copy()
    mended[known] = days + dial + halves * _HALF_DAY_S
    return mended
