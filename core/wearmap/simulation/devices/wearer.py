"""The simulated wearer whose days every device's file shows."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats
from wearmap.recording import EPOCH
from wearmap.simulation.day import ACTIVITIES, routine
from wearmap.simulation.day import START as START
from wearmap.simulation.motion import MOVEMENTS, heart_rate, inertial
from wearmap.simulation.stays import Stays, count_samples

START_S = int((START - EPOCH).total_seconds())

_MOVEMENTS = list(MOVEMENTS.values())
_LONGEST_SHORT_H = 6
_STIR_S = 10
_MOVEMENT_OF = {
    "sleeping": "lying", "housework": "standing", "walking": "walking", "driving": "cycling",
    "desk work": "sitting", "running": "running", "watching TV": "sitting",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Wearer:
    """Follows a daily routine, or in a short recording each of `MOVEMENTS` in turn.

    Times are in seconds from `START`.
    """

    rng: np.random.Generator
    stays: Stays
    duration_s: float

    @classmethod
    def for_hours(cls, hours: float, rate_hz: float, rng: np.random.Generator) -> Self:
        duration_s = count_samples(hours, rate_hz) / rate_hz
        if hours > _LONGEST_SHORT_H:
            return cls(rng, _days(rng, duration_s), duration_s)
        longest_s = max(75, 30 / rate_hz)
        return cls(rng, Stays.in_turn(rng, len(MOVEMENTS), duration_s, longest_s), duration_s)

    def times(self, rate_hz: float) -> Floats:
        """The times of a sensor with that rate."""
        return np.arange(max(1, round(self.duration_s * rate_hz))) / rate_hz

    def acceleration(self, time_s: Floats) -> Floats:
        """(n_samples, 3) in g."""
        return inertial(self.rng, _MOVEMENTS, self.stays, time_s)[0]

    def heart_rate(self, time_s: Floats) -> Floats:
        return heart_rate(self.rng, _MOVEMENTS, self.stays, time_s)

    def counts(self, time_s: Floats) -> Floats:
        """An actigraph's whole activity counts."""
        strengths_g = np.array([each.strength_g for each in _MOVEMENTS])
        return self._whole_numbers(1000 * strengths_g, time_s)

    def steps(self, time_s: Floats) -> Floats:
        """Whole steps a minute."""
        cadences = np.array([60 * each.cadence_hz * (each.strength_g > 0.3) for each in _MOVEMENTS])
        return self._whole_numbers(cadences, time_s)

    def temperature(self, time_s: Floats) -> Floats:
        """On the skin, in degrees Celsius."""
        levels = np.array([34 - each.heart_rate / 40 for each in _MOVEMENTS])
        return self.stays.follow(levels[self.stays.activities], 60, time_s)

    def light(self, time_s: Floats) -> Floats:
        """In lux."""
        levels = np.array([800 * each.strength_g for each in _MOVEMENTS])
        lux: Floats = levels[self.stays.activity_at(time_s)].round()
        return lux

    def activities(self) -> list[tuple[float, float, str]]:
        """The start, the end and the name of each stay."""
        starts_s = self.stays.starts_s[self.stays.starts_s < self.duration_s].tolist()
        names = [list(MOVEMENTS)[each] for each in self.stays.activities]
        return list(zip(starts_s, [*starts_s[1:], self.duration_s], names, strict=False))

    def _whole_numbers(self, means: Floats, time_s: Floats) -> Floats:
        drawn = self.rng.poisson(means[self.stays.activity_at(time_s)])
        return np.asarray(drawn, dtype=np.float64)


def _days(rng: np.random.Generator, duration_s: float) -> Stays:
    """The daily routine, in which a sleeper stirs now and then, as a device on a table does not."""
    day, names = routine(rng, duration_s), list(MOVEMENTS)
    movements = np.array([names.index(_MOVEMENT_OF[each]) for each in ACTIVITIES])[day.activities]
    stirs_s = np.cumsum(rng.uniform(600, 1800, int(duration_s / 600)))
    is_asleep = [movements[day.index_at(stirs_s + s)] == names.index("lying") for s in (0, _STIR_S)]
    stirs_s = stirs_s[is_asleep[0] & is_asleep[1]]
    stirs = np.repeat([names.index("standing"), names.index("lying")], len(stirs_s))
    starts_s = np.r_[day.starts_s, stirs_s, stirs_s + _STIR_S]
    order = np.argsort(starts_s)
    return Stays(starts_s[order], np.r_[movements, stirs][order])
