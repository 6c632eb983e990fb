"""Puts rows on one rising clock: their order, repeated times, the rate and the breaks."""

from dataclasses import dataclass

import numpy as np

from wearmap import limits
from wearmap.arrays import Bools, Floats, Ints, blocks
from wearmap.errors import ReadError
from wearmap.notes import Note, counted, duration
from wearmap.timeline.rates import longest_dropout_s

LATE = 1.75
"""A step of this many times the usual one has skipped a sample."""

_ENOUGH_STEPS = 1_000_000


@dataclass(frozen=True, eq=False)
class Timeline:
    """Rows, arranged as samples.

    Attributes:
        time_s: (n_samples,) rising seconds from 0.
        samples: (n_samples, n_channels).
        sample_of_row: (n_rows,) the sample that each row became.
        rearranged: Whether that is any but the row's own number.
        first_time_s: The time of the first sample on the file's own clock.
    """

    time_s: Floats
    samples: Floats
    sample_of_row: Ints
    rearranged: bool
    first_time_s: float
    rate_hz: float
    breaks: Ints
    notes: tuple[Note, ...]

    def codes_of_samples(self, of_rows: Ints) -> Ints:
        """An annotation's code for each sample, given that of each row. -1 stands for none."""
        if not self.rearranged:
            return of_rows.astype(np.int32, copy=False)
        codes, labelled = np.full(len(self.time_s), -1, dtype=np.int32), of_rows >= 0
        codes[self.sample_of_row[labelled]] = of_rows[labelled]
        return codes


def arrange(
    where: str,
    times: Floats,
    values: Floats,
    rate_hz: float | None,
    groups: Ints | None = None,
    longest_step_s: float = 0.0,
) -> Timeline:
    """Arrange rows whose `times` are finite seconds. Each of `groups` stays together, unmixed.

    A long recording leaves no room for copies: `times` and `values` may become the timeline's.
    A step of up to `longest_step_s` is not a gap, whatever the rate.
    """
    notes: list[Note] = []
    order, restarts = _order(times, values, groups, notes)
    if order is not None:
        times, values = times[order], values[order]
    first_time_s = float(times[0])
    # To the microsecond, so that every spelling of the same times gives the same numbers.
    time_s = np.subtract(times, first_time_s, out=times if times.flags.writeable else None)
    time_s.round(6, out=time_s)
    _shift_restarts(time_s, restarts)

    sample_of_row = np.arange(len(time_s), dtype=np.int32)
    is_new = np.r_[True, time_s[1:] > time_s[:-1]]
    if not is_new.all():
        firsts = np.flatnonzero(is_new)
        if _clock_is_coarse(firsts, values):
            time_s = _spread(time_s, firsts)
            notes.append(
                Note("The clock is coarser than the rate: rows are spread over each tick.")
            )
        else:
            merged = counted(len(time_s) - len(firsts), "row")
            notes.append(Note(f"Merged {merged} into another of the same time, by the mean.", True))
            sample_of_row = np.cumsum(is_new, dtype=np.int32) - 1
            time_s, values = time_s[firsts], _mean_of_runs(values, firsts)
            restarts = sample_of_row[restarts]
    if order is not None:
        sample_of_row[order] = sample_of_row.copy()

    rate_hz = rate_hz or find_rate_hz(where, time_s)
    remedy = "Check the time column, and its unit (--time-column, --time-unit, --rate)."
    limits.require_within(where, "samples a second", rate_hz, limits.MAX_RATE_HZ, remedy)
    limits.require_within(where, "seconds (20 years)", time_s[-1], limits.MAX_SPAN_S, remedy)
    breaks = _breaks(time_s, rate_hz, max(LATE / rate_hz, longest_step_s), restarts, notes)
    rearranged = order is not None or len(time_s) < len(sample_of_row)
    return Timeline(
        time_s, values, sample_of_row, rearranged, first_time_s, rate_hz, breaks, tuple(notes)
    )


def typical_step(times: Floats) -> float:
    """The usual time from one row to the next, in spite of jitter and gaps; NaN if none."""
    steps = np.abs(np.diff(times[:_ENOUGH_STEPS]))
    steps = steps[steps > 1e-12]
    if not len(steps):
        return np.nan
    median = np.quantile(steps, 0.5, method="lower")
    # Where samples arrive in packets, the median is the step within one and says nothing.
    pauses = steps[steps > 5 * median]
    if len(pauses) > max(5, len(steps) / 100) and np.median(pauses) <= 2 < 1 / median / 100:
        return float(steps[steps <= 2 * np.median(pauses)].mean())
    return float(steps[(steps > median / 2.1) & (steps < median * 1.6)].mean())


def find_rate_hz(where: str, times: Floats) -> float:
    """The nominal rate: a whole number of hertz or of seconds, where that is within jitter."""
    step_s = typical_step(times)
    if np.isnan(step_s):
        raise ReadError(
            f"{where}: every row has the same time. Give the rate with --rate, "
            "or name another column with --time-column."
        )
    nominal = max(round(1 / step_s), 1) if step_s < 1 else 1 / round(step_s)
    return float(nominal if abs(nominal * step_s - 1) < 0.005 else f"{1 / step_s:.5g}")


def _order(
    times: Floats, values: Floats, groups: Ints | None, notes: list[Note]
) -> tuple[Ints | None, Ints]:
    """The order of the rows (None if it stays), and where in that order a new clock starts."""
    if groups is None:
        if not (times[1:] < times[:-1]).any():
            return None, np.empty(0, dtype=np.int64)
        groups = np.zeros(len(times), dtype=np.int32)
    rows = np.argsort(groups, kind="stable")
    steps = np.diff(times[rows])[np.diff(groups[rows]) == 0]
    if (steps < 0).sum() > 9 * (steps > 0).sum():
        notes.append(Note("The newest row comes first: the order is reversed."))
        rows = rows[np.lexsort((-rows, groups[rows]))]
    clocks = np.cumsum(np.r_[False, np.diff(groups[rows]) != 0])
    backward = np.r_[False, np.diff(times[rows]) < 0] & (np.diff(clocks, prepend=0) == 0)
    if backward.any():
        set_back = _clock_set_back(times[rows], values[rows], clocks, backward)
        if len(set_back):
            text = f"The clock is set back {counted(len(set_back), 'time')}"
            notes.append(Note(f"{text}: the order of the file is kept, with a break.", True))
            clocks += np.cumsum(np.bincount(set_back, minlength=len(rows)))
        if n_late := int(backward.sum()) - len(set_back):
            notes.append(Note(f"Time runs backwards at {counted(n_late, 'row')}: sorted.", True))
        rows = rows[np.lexsort((times[rows], clocks))]
    return rows, np.flatnonzero(np.diff(clocks)) + 1


def _clock_set_back(times: Floats, values: Floats, clocks: Ints, backward: Bools) -> Ints:
    """Where the clock starts over, if sorting would shuffle different readings together."""
    step = typical_step(times)
    jumps = np.flatnonzero(backward & (np.diff(times, prepend=times[0]) < -5 * step))
    if not 0 < len(jumps) <= len(times) / 10:
        return jumps[:0]
    order = np.lexsort((times, clocks))
    run = np.searchsorted(jumps, order, side="right")
    close = np.flatnonzero((np.diff(run) != 0) & (np.abs(np.diff(times[order])) < 0.6 * step))
    clashes = np.abs(values[order[close]] - values[order[close + 1]]) > 0
    return jumps if clashes.any(axis=1).sum() > 3 * len(jumps) else jumps[:0]


def _shift_restarts(time_s: Floats, restarts: Ints) -> None:
    """Move each stretch that has a clock of its own to just after the one before it."""
    if len(restarts):
        step = np.nan_to_num(typical_step(time_s), nan=1.0)
        overlap = time_s[restarts - 1] - time_s[restarts]
        shifts = np.cumsum(np.where(overlap >= 0, overlap + step, 0))
        time_s[restarts[0] :] += np.repeat(shifts, np.diff(restarts, append=len(time_s)))
        time_s.round(6, out=time_s)


def _clock_is_coarse(firsts: Ints, values: Floats) -> bool:
    """Whether most ticks hold several rows, which are new readings of the same channels."""
    several = firsts[np.diff(firsts, append=len(values)) > 1]
    if len(firsts) < 2 or len(several) < len(firsts) / 2:
        return False
    one, other = values[several], values[several + 1]
    return bool((np.abs(one - other) > 0).any(axis=1).mean() > 0.1)


def _spread(time_s: Floats, firsts: Ints) -> Floats:
    ticks, sizes = time_s[firsts], np.diff(firsts, append=len(time_s))
    tick_s = typical_step(ticks)
    steps = np.minimum(np.diff(ticks, append=np.inf), tick_s) / sizes
    # A recording begins and ends in mid-tick.
    usual = tick_s / np.median(sizes)
    steps[[0, -1]] = np.minimum(steps[[0, -1]], usual)
    ticks[0] = ticks[0] + min(ticks[1] - ticks[0], tick_s) - steps[0] * sizes[0]
    place = np.arange(len(time_s)) - np.repeat(firsts, sizes)
    spread: Floats = np.repeat(ticks - ticks[0], sizes) + place * np.repeat(steps, sizes)
    return spread.round(9)


def _mean_of_runs(values: Floats, firsts: Ints) -> Floats:
    present = ~np.isnan(values)
    sums = np.add.reduceat(np.where(present, values, 0), firsts, dtype=np.float64)
    with np.errstate(invalid="ignore"):
        means: Floats = sums / np.add.reduceat(present, firsts, dtype=np.int32)
    return means.astype(np.float32)


def _breaks(
    time_s: Floats, rate_hz: float, longest_step_s: float, restarts: Ints, notes: list[Note]
) -> Ints:
    is_late = np.zeros(len(time_s), dtype=bool)
    for part in blocks(len(time_s) - 1, _ENOUGH_STEPS):
        is_late[1:][part] = time_s[1:][part] - time_s[part] > longest_step_s
    is_late[restarts] = False
    late = np.flatnonzero(is_late)
    steps, longest_s = time_s[late] - time_s[late - 1], longest_dropout_s(rate_hz)
    if len(gaps := steps[steps > longest_s]):
        text = f"{counted(len(gaps), 'gap')} of over {duration(longest_s)}"
        notes.append(Note(f"A break at {text} ({duration(gaps.sum())} in all).", True))
    if len(skips := steps[steps <= longest_s] - 1 / rate_hz):
        text = f"{counted(len(skips), 'short gap')} in time"
        notes.append(Note(f"Bridged {text} ({duration(skips.sum())} in all).", True))
    return np.union1d(late[steps > longest_s], restarts).astype(np.int64)
