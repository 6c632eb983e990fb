"""Working days and weekends, as a wrist device with a row a minute might record them."""

from datetime import datetime

import numpy as np

from wearmap.arrays import Floats
from wearmap.channels import ChannelKind
from wearmap.errors import SettingError
from wearmap.recording import Annotations, Note, Recording
from wearmap.simulation.stays import Stays, count_samples, drift, generator

START = datetime(2024, 3, 7)
"""A Thursday's midnight, so that a few days already hold a weekend."""

_CHANNELS: dict[str, tuple[ChannelKind, str]] = {
    "activity": ("activity", "counts/min"),
    "steps": ("activity", "steps/min"),
    "heart_rate": ("heart", "bpm"),
    "light": ("light", "lux"),
    "skin_temperature": ("temperature", "°C"),
}
_LEVELS = {
    # The share of minutes with movement, their counts, the share with steps, their steps,
    # heart rate, lux and degrees.
    "sleeping":    (0.07,   40, 0.00,   0,  54,    0, 34.8),
    "watching TV": (0.85,   45, 0.01,   8,  64,   15, 33.9),
    "desk work":   (0.99,  220, 0.03,  10,  73,  450, 32.4),
    "housework":   (1.00,  900, 0.97,  22,  85,  160, 32.6),
    "walking":     (1.00, 2600, 1.00, 108, 102, 7000, 30.6),
    "running":     (1.00, 9500, 1.00, 165, 156, 4000, 30.0),
}  # fmt: skip
ACTIVITIES = tuple(_LEVELS)
_WORKING_DAY = (
    # The activity, and the hour at which it usually starts.
    ("housework", 6.8), ("walking", 7.8), ("desk work", 8.5), ("walking", 12.2),
    ("desk work", 12.9), ("walking", 16.7), ("housework", 17.4), ("running", 18.1),
    ("housework", 18.9), ("watching TV", 20.1), ("sleeping", 22.9),
)  # fmt: skip
_DAY_OFF = (
    ("housework", 8.7), ("running", 10.0), ("housework", 11.0), ("walking", 13.5),
    ("watching TV", 15.5), ("housework", 17.6), ("watching TV", 19.6), ("sleeping", 23.6),
)  # fmt: skip
_JITTER_H = 0.17
_SHARE_OF_DAYS_WITH_A_RUN = 0.7
_UNWORN_H = (3 * 24 + 15.8, 3 * 24 + 18.3)
"""Sunday afternoon."""


def simulate_days(days: int = 5, seed: int = 0) -> Recording:
    """Simulated days of an office worker with a wrist device, from a Thursday's midnight.

    Saturday and Sunday have their own routine. On the first Sunday afternoon the device is taken
    off, and says so in `unworn`.

    Args:
        days: How many whole days.
        seed: Different seeds give different days.

    Returns:
        An annotated recording of activity counts, steps, heart rate, light and skin temperature.

    Examples:
        >>> simulate_days(2).samples.shape
        (2880, 5)
    """
    if days < 1:
        raise SettingError(f"days must be at least 1, not {days}.")
    rng = generator(seed)
    time_s = np.arange(count_samples(24 * days, 1 / 60)) * 60.0
    stays = _routine(rng, days)
    samples = _signals(rng, stays, time_s)
    unworn = (time_s >= 3600 * _UNWORN_H[0]) & (time_s < 3600 * _UNWORN_H[1])
    samples[unworn] = (0, 0, np.nan, 60, 22)
    codes = np.where(unworn, -1, stays.activity_at(time_s)).astype(np.int32)
    return Recording(
        name="simulated days",
        samples=samples,
        time_s=time_s,
        rate_hz=1 / 60,
        channels=tuple(_CHANNELS),
        annotations={"activity": Annotations(codes, ACTIVITIES)},
        start=START,
        format="simulated",
        simulated=True,
        notes=(Note("Simulated, not measured: it shows how wearmap works, not how well."),),
        units={name: unit for name, (_, unit) in _CHANNELS.items()},
        kinds={name: kind for name, (kind, _) in _CHANNELS.items()},
        unworn=unworn,
    )


def _routine(rng: np.random.Generator, days: int) -> Stays:
    starts_h, activities = [0.0], [ACTIVITIES.index("sleeping")]
    for day in range(int(np.ceil(days))):
        runs = day == 0 or rng.random() < _SHARE_OF_DAYS_WITH_A_RUN
        for name, hour in _DAY_OFF if (START.weekday() + day) % 7 >= 5 else _WORKING_DAY:
            if runs or name != "running":
                starts_h.append(24 * day + hour + rng.uniform(-_JITTER_H, _JITTER_H))
                activities.append(ACTIVITIES.index(name))
    return Stays(3600 * np.array(starts_h), np.array(activities, dtype=np.int32))


def _signals(rng: np.random.Generator, stays: Stays, time_s: Floats) -> Floats:
    """(n_samples, 5) the `_CHANNELS`."""
    by_stay = np.array(list(_LEVELS.values()))[stays.activities].T
    moving, counts, stepping, steps, _, lux, _ = by_stay[:, stays.index_at(time_s)]
    chance, noise = rng.random(len(time_s)), rng.standard_normal((4, len(time_s)))
    # Walking and running are steady, and the other activities are not.
    unevenness = np.where(steps > 100, 0.08, 0.5)
    return np.column_stack([
        np.round((chance < moving) * counts * np.exp(unevenness * noise[0])),
        np.round((chance < stepping) * steps * np.exp(0.7 * unevenness * noise[1])),
        np.round(stays.follow(by_stay[4], 90, time_s) + 2 * (drift(rng, time_s, 1800) + noise[2])),
        np.round(lux * np.exp(0.4 * drift(rng, time_s, 3600) + 0.2 * noise[3])),
        np.round(stays.follow(by_stay[6], 600, time_s) + 0.3 * drift(rng, time_s, 5400), 2),
    ]).astype(np.float32)  # fmt: skip
