"""Rows from samples that arrive in chunks. A row depends on no sample later than its own."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.features.plan import FeaturePlan
from wearmap.features.wear import unworn_so_far
from wearmap.features.windows import Windows, summarise, with_clock
from wearmap.recording import longest_dropout_s


@dataclass(frozen=True, eq=False)
class FreshRows:
    """The rows that a chunk has completed. Each array has an entry per row.

    Attributes:
        time_s: The end of the row's window, on the clock of the samples.
        sample: The number, since the stream began, of the sample that completed it.
        begins: Whether a break or an unusable row lies between it and the row before.
    """

    values: Floats
    time_s: Floats
    sample: Ints
    begins: Bools


@dataclass(eq=False)
class RowStream:
    """Cuts windows from the samples that it is fed. Its fields are all of its state.

    Attributes:
        plan: The recipe, already suited to `rate_hz`.
        n_samples: How many samples it has been fed.
        start_s: The time of the first sample of the current stretch.
        n_windows: How many windows of that stretch are done.
        broken: Whether the next row will begin a sequence.
        held_s, held: The latest samples, as many as coming windows need, and at least one.
        read_s: (n_channels,) when each channel last had a reading of its own.
        n_still: How many of the latest rows were perfectly still. Once they are enough for the
            device to count as not worn, further still rows are left out.
    """

    plan: FeaturePlan
    rate_hz: float
    n_samples: int = 0
    start_s: float = 0.0
    n_windows: int = 0
    broken: bool = True
    held_s: Floats = field(default_factory=lambda: np.empty(0))
    held: Floats = field(default_factory=lambda: np.empty((0, 0), dtype=np.float32))
    read_s: Floats = field(default_factory=lambda: np.empty(0))
    n_still: int = 0

    def feed(self, time_s: Floats, samples: Floats, breaks: Ints) -> FreshRows:
        """Take (n_samples, n_channels). A stretch begins at each of `breaks`, at a gap, and
        where time runs backwards."""
        steps = np.diff(time_s, prepend=self.held_s[-1] if self.n_samples else np.inf)
        begins = (steps < 0) | (steps > longest_dropout_s(self.rate_hz))
        begins[breaks] = True
        parts = [self._no_rows()]
        for first, stop in pairwise(np.union1d(np.flatnonzero(begins), [0, len(time_s)])):
            if begins[first]:
                parts.append(self._end_clip())
                self._begin_stretch(time_s[first])
            self._hold(time_s[first:stop], samples[first:stop])
            parts.append(self._complete_rows(stop - first))
        columns = zip(*(vars(each).values() for each in parts), strict=True)
        return FreshRows(*map(np.concatenate, columns))

    def end(self) -> FreshRows:
        """The row of the last clip, which no later clip will complete. It is given only once."""
        rows = self._end_clip()
        if len(rows.values):
            self.held = np.full_like(self.held, np.nan)
        return rows

    def _begin_stretch(self, start_s: float) -> None:
        n_channels = len(self.plan.channels)
        self.start_s, self.n_windows, self.broken = float(start_s), 0, True
        self.held_s, self.held = np.empty(0), np.empty((0, n_channels), dtype=np.float32)
        self.read_s, self.n_still = np.full(n_channels, -np.inf), 0

    def _hold(self, time_s: Floats, samples: Floats) -> None:
        """Append samples, carrying each channel's last reading over a short dropout."""
        samples = samples.astype(np.float32)
        known = np.isfinite(samples)
        if known.all():
            self.read_s = np.full(len(self.read_s), time_s[-1])
        else:
            before = self.held[-1:] if len(self.held) else samples[:1]
            latest = np.maximum.accumulate(known * np.arange(1, len(known) + 1)[:, None])
            read_s = np.where(latest > 0, time_s[latest - 1], self.read_s)
            samples = np.take_along_axis(np.concatenate([before, samples]), latest, axis=0)
            samples[time_s[:, None] - read_s >= longest_dropout_s(self.rate_hz)] = np.nan
            self.read_s = read_s[-1]
        self.held_s = np.concatenate([self.held_s, time_s])
        self.held = np.concatenate([self.held, samples])
        self.n_samples += len(time_s)

    def _complete_rows(self, n_new: int) -> FreshRows:
        if self.plan.clips:
            return self._no_rows()
        if self.plan.kind == "raw":
            new = np.arange(len(self.held) - n_new, len(self.held))
            rows, needed_from = self._usable(self.held[new], self.held_s[new], new), new[-1]
        else:
            rows, needed_from = self._complete_windows()
        self.held_s, self.held = self.held_s[needed_from:].copy(), self.held[needed_from:].copy()
        return rows

    def _complete_windows(self) -> tuple[FreshRows, int]:
        """The rows whose last sample has come, and the first sample that later ones need."""
        plan, windows = self.plan, Windows(self.plan, self.rate_hz)
        since_s = self.held_s - self.start_s
        _, first_due_s = windows.reach_s(range(1))
        candidates = np.arange(self.n_windows, (since_s[-1] - first_due_s) // plan.hop_s + 2)
        last = np.searchsorted(since_s, first_due_s + candidates * plan.hop_s)
        last = last[last < len(since_s)]
        numbers = range(self.n_windows, self.n_windows + len(last))
        self.n_windows = numbers.stop
        next_s, _ = windows.reach_s(range(numbers.stop, numbers.stop + 1))
        needed_from = max(0, int(np.searchsorted(since_s, next_s)) - 1)
        if not numbers:
            return self._no_rows(), needed_from

        start_s, end_s = windows.edges_s(numbers)
        if plan.resamples:
            values = windows.rows(since_s, self.held, numbers)
        else:
            # Jitter can put one more sample in a window, which a smaller chunk would not have had.
            first, stop = np.searchsorted(since_s, [start_s, end_s])
            values = summarise(plan, self.held, first, np.minimum(stop, last + 1))
        return self._usable(values, self.start_s + end_s - 0.5 / self.rate_hz, last), needed_from

    def _end_clip(self) -> FreshRows:
        """A clip's row is known once the next clip begins."""
        if not self.plan.clips or len(self.held) == 0:
            return self._no_rows()
        stop = np.array([len(self.held)])
        values = summarise(self.plan, self.held, np.zeros_like(stop), stop)
        return self._usable(values, self.held_s[-1:], stop - 1)

    def _usable(self, values: Floats, time_s: Floats, last: Ints) -> FreshRows:
        """Leave out the rows with no signal or no wearer. `last` indexes the held samples."""
        unworn, self.n_still = unworn_so_far(values, self.plan, self.n_still)
        usable = ~np.isnan(np.fmax.reduce(values, axis=1)) & ~unworn
        begins = np.append(self.broken, ~usable[:-1])
        self.broken = not usable[-1]
        if self.plan.time_of_day:
            values = with_clock(values, time_s)
        sample = last + self.n_samples - len(self.held)
        return FreshRows(values[usable], time_s[usable], sample[usable], begins[usable])

    def _no_rows(self) -> FreshRows:
        values = np.empty((0, len(self.plan.features)), dtype=np.float32)
        return FreshRows(values, np.empty(0), np.empty(0, np.int64), np.empty(0, bool))
