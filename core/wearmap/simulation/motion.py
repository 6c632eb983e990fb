"""What inertial sensors and a heart might show of a few kinds of movement."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats
from wearmap.simulation.stays import Stays, drift


@dataclass(frozen=True)
class Movement:
    """A posture, and a rhythm about it."""

    tilt_deg: float
    cadence_hz: float
    strength_g: float
    heart_rate: float


MOVEMENTS = {
    "lying": Movement(85, 0.25, 0.004, 62),
    "sitting": Movement(45, 0.6, 0.02, 72),
    "standing": Movement(5, 0.9, 0.06, 82),
    "walking": Movement(10, 1.8, 0.35, 102),
    "cycling": Movement(35, 1.2, 0.22, 124),
    "running": Movement(20, 2.7, 1.1, 156),
}
_AXIS_PHASES = np.array([0, 1.2, 2.6], dtype=np.float32)
_AXIS_SHARES = np.array([1, 0.6, 0.35], dtype=np.float32)


def inertial(
    rng: np.random.Generator,
    movements: Sequence[Movement],
    stays: Stays,
    time_s: Floats,
    lever: float = 1.0,
) -> tuple[Floats, Floats]:
    """(n_samples, 3) acceleration in g, and rotation in rad/s. A limb has a longer `lever`."""
    table = np.array([(each.tilt_deg, each.cadence_hz, each.strength_g) for each in movements])
    tilt_deg, cadence_hz, strength_g = table[stays.activities].T
    tilt = np.radians(stays.follow(tilt_deg, 0.5, time_s)).astype(np.float32)
    strength = lever * stays.follow(strength_g, 0.5, time_s).astype(np.float32)[:, None]
    # A function of time alone, so that a long signal can be made piece by piece.
    cycles = cadence_hz[stays.index_at(time_s)] * (time_s + 0.25 * np.sin(time_s / 5))
    phase = (2 * np.pi * (cycles % 1)).astype(np.float32)[:, None] + _AXIS_PHASES
    noise = (0.008 + 0.15 * strength) * rng.standard_normal((2, *phase.shape), dtype=np.float32)

    gravity = np.column_stack([np.cos(tilt), 0.8 * np.sin(tilt), 0.6 * np.sin(tilt)])
    swing = strength * _AXIS_SHARES * (np.sin(phase) + 0.4 * np.sin(2 * phase))
    turn = 2.5 * strength * _AXIS_SHARES[::-1] * np.cos(phase)
    return gravity + swing + noise[0], turn + noise[1]


def heart_rate(
    rng: np.random.Generator, movements: Sequence[Movement], stays: Stays, time_s: Floats
) -> Floats:
    """Whole beats a minute, which lag behind the movement."""
    levels = np.array([each.heart_rate for each in movements], dtype=np.float64)
    return (stays.follow(levels[stays.activities], 20, time_s) + 2 * drift(rng, time_s, 30)).round()
