"""An office worker's days, as the eight channels of a SenseWear armband might show them."""

import math
from datetime import datetime

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.errors import SettingError
from wearmap.recording import Annotations, Note, Recording
from wearmap.simulation.stays import Stays, count_samples, drift, generator
from wearmap.timeline import DAY_S

START = datetime(2024, 3, 4, 7, 0)
CHANNELS = (
    "longitudinal_acc", "transverse_acc", "longitudinal_acc_sad", "transverse_acc_sad",
    "heat_flux", "skin_temperature", "near_body_temperature", "skin_conductance",
)  # fmt: skip
_LEVELS = {
    #               in g          SADs        W/m2  degrees C    microsiemens
    "sleeping":    (0.10, -0.55,  0.10, 0.12,  38,  35.0, 34.4,  0.16),
    "housework":   (0.85,  0.05,  3.60, 4.20, 104,  32.2, 30.6,  0.17),
    "walking":     (0.97, -0.10,  8.50, 6.00, 150,  30.9, 28.6,  0.22),
    "driving":     (0.62,  0.58,  2.20, 1.90,  92,  31.7, 29.6,  0.12),
    "desk work":   (0.80,  0.32,  0.80, 1.00,  72,  33.0, 32.0,  0.09),
    "running":     (0.88,  0.22,  17.0, 12.0, 215,  31.5, 28.0,  0.62),
    "watching TV": (0.48, -0.12,  0.45, 0.55,  58,  33.9, 33.1,  0.11),
}  # fmt: skip
ACTIVITIES = tuple(_LEVELS)
_SPREADS = (0.035, 0.045, 0.2, 0.2, 0.05, 0.1, 0.13, 0.07)
"""The noise of each channel: in its own unit, or as a share of its level where `_RELATIVE`."""
_RELATIVE = (False, False, True, True, True, False, False, True)
_LAGS_S = (10, 10, 15, 15, 150, 420, 300, 240)

_ROUTINE = (
    # The activity, its usual minutes, and the share of days that have it.
    ("housework", 40, 1.0), ("driving", 35, 1.0), ("walking", 10, 1.0), ("desk work", 110, 1.0),
    ("walking", 8, 0.7), ("desk work", 95, 1.0), ("walking", 30, 0.9), ("desk work", 130, 1.0),
    ("walking", 8, 0.6), ("desk work", 85, 1.0), ("walking", 10, 1.0), ("driving", 40, 1.0),
    ("housework", 20, 0.8), ("running", 45, 0.7), ("housework", 60, 1.0),
    ("watching TV", 90, 1.0), ("housework", 12, 0.6), ("watching TV", 70, 0.8),
    ("housework", 15, 1.0), ("sleeping", 0, 1.0),
)  # fmt: skip


def simulate_day(hours: float = 24, seed: int = 0, rate_per_minute: float = 1) -> Recording:
    """An annotated recording of any length that begins at 7:00. No two of its days are the same."""
    if not 0 < rate_per_minute < math.inf:
        raise SettingError(f"rate_per_minute must be a positive number, not {rate_per_minute}.")
    rng, rate_hz = generator(seed), rate_per_minute / 60
    time_s = np.arange(count_samples(hours, rate_hz)) * (60 / rate_per_minute)
    stays = routine(rng, time_s[-1])
    return Recording(
        name="simulated day" if hours <= 24 else "simulated days",
        samples=armband(rng, stays, time_s),
        time_s=time_s,
        rate_hz=rate_hz,
        channels=CHANNELS,
        annotations={"activity": Annotations(stays.activity_at(time_s), ACTIVITIES)},
        start=START,
        format="simulated",
        simulated=True,
        notes=(Note("Simulated, not measured: it shows how wearmap works, not how well."),),
    )


def routine(rng: np.random.Generator, duration_s: float) -> Stays:
    """Day after day of `ACTIVITIES`, from getting up. The first day leaves none out."""
    names, usual_min, shares = map(np.array, zip(*_ROUTINE, strict=True))
    n_days = int(duration_s // DAY_S) + 1
    kept = rng.random((n_days, len(names))) < shares
    kept[0] = True
    lengths_s = 60 * usual_min * rng.uniform(0.75, 1.25, kept.shape) * kept
    risings_s = np.arange(n_days) * DAY_S + np.r_[0, rng.uniform(-1800, 1800, n_days - 1)]
    starts_s = risings_s[:, None] + np.cumsum(lengths_s, axis=1) - lengths_s
    activities = np.tile([ACTIVITIES.index(name) for name in names], (n_days, 1))
    return Stays(starts_s[kept], activities[kept].astype(np.int32))


def armband(rng: np.random.Generator, stays: Stays, time_s: Floats) -> Floats:
    """The (n_samples, 8) `CHANNELS`. Each stay, each hour and each sample has noise of its own."""
    usual = np.array(list(_LEVELS.values()))[stays.activities]
    samples = np.empty((len(time_s), len(CHANNELS)), dtype=np.float32)
    for index, (spread, relative) in enumerate(zip(_SPREADS, _RELATIVE, strict=True)):
        level = stays.follow(usual[:, index], _LAGS_S[index], time_s)
        of_stay = stays.follow(rng.standard_normal(len(usual)), _LAGS_S[index], time_s)
        noise = 0.6 * of_stay + 0.8 * drift(rng, time_s, 5400) + rng.standard_normal(len(time_s))
        samples[:, index] = level * np.exp(spread * noise) if relative else level + spread * noise
    return samples


def steps(samples: Floats) -> Ints:
    """The steps a minute that go with the `armband`'s samples."""
    counts: Ints = np.clip(13 * (samples[:, 2] - 2.5), 0, 170).astype(np.int32)
    return counts
