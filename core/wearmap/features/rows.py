"""The rows of a whole recording, and the way back from rows to samples."""

from dataclasses import dataclass, field

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, blocks, run_starts
from wearmap.compiled import N_THREADS, in_parallel
from wearmap.errors import SettingError
from wearmap.features.plan import FeaturePlan
from wearmap.features.wear import unworn_rows
from wearmap.features.windows import Windows, summarise, with_clock
from wearmap.progress import Progress, silent
from wearmap.recording import Recording

_VALUES_PER_BLOCK = 500_000
_MOST_VALUES = 500_000_000
"""In the rows of one recording. They take 2 GB, and a fit needs as much again."""


@dataclass(frozen=True, eq=False)
class Rows:
    """The feature rows of one recording. Windows with no usable signal are left out.

    Attributes:
        values: (n_rows, n_features). NaN is a missing reading, and -inf the log of no motion.
        time_s: (n_rows,) the centre of each row's window.
        lengths: The number of rows in each unbroken sequence.
        first_sample, stop_sample: (n_rows,) the samples that take each row's label, being
            nearer to its centre than to any other's.
        unworn: (n_spells, 2) the first and the stop sample of each spell in which the device was
            not worn. These have no rows.
    """

    values: Floats
    time_s: Floats
    lengths: Ints
    first_sample: Ints
    stop_sample: Ints
    unworn: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))

    def __len__(self) -> int:
        return len(self.time_s)

    def to_samples(self, labels: Ints, n_samples: int) -> Ints:
        """Spread a label per row over the samples, with -1 for samples that belong to no row."""
        edges = np.column_stack([self.first_sample, self.stop_sample]).ravel()
        runs = np.full(2 * len(self) + 1, -1, dtype=np.int32)
        runs[1::2] = labels
        return np.repeat(runs, np.diff(edges, prepend=0, append=n_samples))


def extract_rows(recording: Recording, plan: FeaturePlan, progress: Progress = silent) -> Rows:
    """Compute the rows of a recording. No window crosses a break.

    Args:
        recording: It must have the plan's channels.
        plan: The recipe, as from `choose_plan`.
        progress: Told how far the work is.

    Returns:
        The rows, less those with no usable signal and those in which the device was not worn.

    Examples:
        >>> ramp = Recording.from_array(np.arange(8.0), rate_hz=1)
        >>> plan = FeaturePlan("mean", ramp.channels, rate_hz=1, window_s=4, hop_s=4, step_s=4)
        >>> extract_rows(ramp, plan).values.tolist()
        [[1.5], [5.5]]
    """
    columns = plan.columns_in(recording.channels, recording.name)
    plan = plan.at_rate(recording.rate_hz, recording.name)
    first: Ints
    stop: Ints
    if plan.kind == "raw":
        values, time_s = recording.samples[:, columns].astype(np.float32), recording.time_s
        values[np.isinf(values)] = np.nan
        first = np.arange(recording.n_samples)
        stop = first + 1
    elif plan.clips:
        first, stop = np.array([(s.start, s.stop) for s in recording.stretches]).T.copy()
        values = summarise(plan, recording.samples[:, columns], first, stop)
        time_s = (recording.time_s[first] + recording.time_s[stop - 1]) / 2
    else:
        values, time_s, first, stop = _windowed(recording, plan, columns, progress)

    stretch = np.searchsorted(recording.breaks, first, side="right")
    unworn = unworn_rows(values, stretch, plan)
    if recording.unworn is not None:
        unworn |= recording.unworn[(first + stop - 1) // 2]
    spells = _spells(unworn, stretch, first, stop)
    usable = ~np.isnan(np.fmax.reduce(values, axis=1)) & ~unworn
    if plan.time_of_day:
        values = with_clock(values, seconds_after_midnight(recording) + time_s)
    sequence = np.arange(len(first)) if recording.clips else stretch + np.cumsum(~usable)
    if not usable.all():
        values, time_s, first, stop = values[usable], time_s[usable], first[usable], stop[usable]
    lengths = np.diff(run_starts(sequence[usable]), append=len(values))
    return Rows(values, time_s, lengths, first, stop, spells)


def seconds_after_midnight(recording: Recording) -> float:
    """The wearer's time of day at `time_s` 0."""
    if recording.start is None:
        raise SettingError(
            f"{recording.name} has no clock time, so --time-of-day cannot be used with it."
        )
    midnight = recording.start.replace(hour=0, minute=0, second=0, microsecond=0)
    return (recording.start - midnight).total_seconds()


def _spells(chosen: Bools, stretch: Ints, first: Ints, stop: Ints) -> Ints:
    """(n_spells, 2) the first and the stop sample of each run of `chosen` rows in a stretch."""
    starts = run_starts(np.where(chosen, stretch, -1))
    lasts = np.append(starts, len(chosen))[1:] - 1
    return np.column_stack([first[starts], stop[lasts]])[chosen[starts]]


def _windowed(
    recording: Recording, plan: FeaturePlan, columns: list[int], progress: Progress
) -> tuple[Floats, Floats, Ints, Ints]:
    """The values, centres and first and stop samples of every window that fits a stretch."""
    windows = Windows(plan, recording.rate_hz)
    stretches, times = recording.stretches, recording.time_s
    counts = [windows.count(times[each.stop - 1] - times[each.start]) for each in stretches]
    if (n_values := sum(counts) * len(plan.features)) > _MOST_VALUES:
        raise SettingError(
            f"{recording.name} would give {sum(counts):,} rows of {len(plan.features):,} features, "
            f"which take {4e-9 * n_values:.1f} GB; the limit is {4e-9 * _MOST_VALUES:.0f} GB. "
            "Choose fewer --channels, a longer --hop, or --scale day."
        )
    values = np.empty((sum(counts), len(plan.features) - 2 * plan.time_of_day), np.float32)
    centres = np.empty(len(values))
    first, stop = np.empty((2, len(values)), dtype=np.int64)

    per_row = max(plan.hop_s * recording.rate_hz, plan.window_ticks * plan.resamples, 1)
    block_size = max(1, int(_VALUES_PER_BLOCK / (per_row * len(columns))))
    jobs: list[tuple[slice, range, Floats]] = []
    for stretch, count, end in zip(stretches, counts, np.cumsum(counts), strict=True):
        if count == 0:
            continue
        own = slice(end - count, end)
        centres[own] = times[stretch.start] + np.mean(windows.edges_s(range(count)), axis=0)
        # Slightly early, so that rounding does not decide a sample that lies exactly halfway.
        halfway = centres[own][:-1] + plan.hop_s / 2 - 0.01 / recording.rate_hz
        borders = stretch.start + np.searchsorted(times[stretch], halfway)
        first[own], stop[own] = np.append(stretch.start, borders), np.append(borders, stretch.stop)
        for block in blocks(count, block_size):
            jobs.append((stretch, range(block.start, block.stop), values[own][block]))

    def compute(job: tuple[slice, range, Floats]) -> None:
        stretch, numbers, out = job
        time_s = times[stretch]
        low, high = np.searchsorted(time_s, time_s[0] + np.array(windows.reach_s(numbers)))
        near = slice(max(low - 2, 0), high + 4)
        samples = recording.samples[stretch][near][:, columns]
        out[:] = windows.rows(time_s[near] - time_s[0], samples, numbers)

    for batch in blocks(len(jobs), 4 * N_THREADS):
        progress("Computing features", batch.start / len(jobs))
        in_parallel(compute, jobs[batch])
    return values, centres, first, stop
