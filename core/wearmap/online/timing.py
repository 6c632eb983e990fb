"""Mending the times of samples whose clock sticks, or that arrive slightly out of order."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats

_LONGEST_TICK_S, _LEAST_STUCK_SAMPLES = 2.0, 10
"""A coarse clock gives several samples one time. A stuck clock does so for longer than both."""
_MOST_PERIODS_BACK = 1.5
_LATE_PERIODS = 0.9
"""A sample that came late is put just before the next one is due."""


@dataclass(eq=False)
class ClockRepair:
    """Looks only at earlier samples, so chunks do not matter. Its fields are all of its state.

    Attributes:
        last_s: The time that came with the latest sample.
        was_forward: Whether that time was later than the one before.
        n_same: How many samples just before the latest came with the same time.
        n_stuck, n_late: How many samples have had each fault.
    """

    last_s: float | None = None
    was_forward: bool = True
    n_same: int = 0
    n_stuck: int = 0
    n_late: int = 0

    def mended(self, time_s: Floats, rate_hz: float, *, reorder: bool) -> Floats:
        """The times, carried on at `rate_hz` while the clock sticks.

        With `reorder`, a sample that is up to one and a half periods earlier than the one before
        is put after it. Otherwise it would be a break, and no window would ever fill.
        """
        before = np.append(-np.inf if self.last_s is None else self.last_s, time_s[:-1])
        steps, index = (time_s - before) * rate_hz, np.arange(len(time_s))
        n_same = index - np.maximum.accumulate(np.where(steps != 0, index, -1 - self.n_same))
        stuck = n_same > max(_LEAST_STUCK_SAMPLES, _LONGEST_TICK_S * rate_hz)
        follows_forward = np.append(self.was_forward, steps[:-1] > 0)
        late = (steps < 0) & (steps >= -_MOST_PERIODS_BACK) & follows_forward

        self.last_s, self.was_forward = float(time_s[-1]), bool(steps[-1] > 0)
        self.n_same = int(n_same[-1])
        self.n_stuck += int(stuck.sum())
        self.n_late += int(late.sum())
        mended = np.where(stuck, time_s + n_same / rate_hz, time_s)
        return np.where(late & reorder, before + _LATE_PERIODS / rate_hz, mended)

    @property
    def notes(self) -> list[str]:
        """A sentence for each kind of fault that it has met."""
        stuck = "The input's clock sticks. While it does, samples are timed by their rate."
        late = "Some samples come just after a later one. They are taken in the order they come."
        return [stuck] * bool(self.n_stuck) + [late] * bool(self.n_late)
