"""What a simulated wearer does when, and how slow signals follow it."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.errors import SettingError

MAX_SAMPLES = 200_000_000


@dataclass(frozen=True, eq=False)
class Stays:
    """A wearer's activities, one after another.

    Attributes:
        starts_s: (n_stays,) rising, the first at or before 0.
        activities: (n_stays,) the number of the activity of each.
    """

    starts_s: Floats
    activities: Ints

    @classmethod
    def in_turn(
        cls, rng: np.random.Generator, n_activities: int, duration_s: float, longest_s: float
    ) -> Self:
        """Round after round of every activity, each round in a new order. One round always fits."""
        stay_s = min(longest_s, duration_s / n_activities)
        n_rounds = math.ceil(duration_s / (0.7 * stay_s * n_activities))
        rounds = rng.permuted(np.tile(np.arange(n_activities), (n_rounds, 1)), axis=1)
        lengths_s = stay_s * rng.uniform(0.7, 1.0, rounds.size)
        return cls(np.cumsum(lengths_s) - lengths_s, rounds.ravel())

    def index_at(self, time_s: Floats) -> Ints:
        return np.searchsorted(self.starts_s, time_s, side="right") - 1

    def activity_at(self, time_s: Floats) -> Ints:
        return self.activities[self.index_at(time_s)]

    def follow(self, levels: Floats, lag_s: float, time_s: Floats) -> Floats:
        """A signal that closes in on each stay's level, with the time constant `lag_s`."""
        behind = np.zeros(len(levels))
        for stay, length_s in enumerate(np.diff(self.starts_s).tolist()):
            reached = levels[stay] + behind[stay] * math.exp(-length_s / lag_s)
            behind[stay + 1] = reached - levels[stay + 1]
        index = self.index_at(time_s)
        fading = np.exp((self.starts_s[index] - time_s) / lag_s)
        signal: Floats = levels[index] + behind[index] * fading
        return signal


def drift(rng: np.random.Generator, time_s: Floats, period_s: float) -> Floats:
    """Slow noise of about unit size, which takes a new course every `period_s`."""
    knots = rng.standard_normal(int(time_s[-1] / period_s) + 2)
    wandering: Floats = np.interp(time_s / period_s, np.arange(len(knots)), knots)
    return wandering


def count_samples(hours: float, rate_hz: float) -> int:
    """How many samples that long a simulation has."""
    least, most = 2 / rate_hz / 3600, MAX_SAMPLES / rate_hz / 3600
    if not least <= hours <= most:
        raise SettingError(f"hours must be from {least:.2g} to {most:,.0f}, not {hours}.")
    return round(hours * 3600 * rate_hz)


def generator(seed: int) -> np.random.Generator:
    if seed < 0:
        raise SettingError(f"seed must not be negative, as {seed} is.")
    return np.random.default_rng(seed)


def share_out(n_samples: int, most_each: int, least_parts: int = 1) -> list[int]:
    """Cut a length into recordings that are as even as can be."""
    n_parts = min(max(math.ceil(n_samples / most_each), least_parts), n_samples // 2)
    return [(n_samples + part) // n_parts for part in range(n_parts)]


def runs(rng: np.random.Generator, length: int, share: float, longest: int) -> Bools:
    """A mask whose runs, of up to `longest` each, cover about `share` of it. The ends stay free."""
    mask = np.zeros(length, dtype=bool)
    if length > 4 * longest:
        for first in rng.integers(1, length - longest - 1, math.ceil(2 * share * length / longest)):
            mask[first : first + rng.integers(1, longest + 1)] = True
    return mask
