"""A MotionWatch's counts and light, in epochs of 30 s."""

from pathlib import Path

import numpy as np

from wearmap.progress import Progress
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START, Wearer

HOURS = 24.0
SUFFIXES = (".mtn",)
_EPOCH_S = 30


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, 1 / _EPOCH_S, rng)
    time_s = wearer.times(1 / _EPOCH_S)
    changes = [
        f"<property><name>{name}</name><content>{content}</content></property>"
        for name, content in (
            ("+UserID", SIMULATED_MARK),
            ("=Device", "MW8"),
            ("=StartTime", START),
        )
    ]
    for name, unit, values in (
        ("motion", "Counts", wearer.counts(time_s)),
        ("Light", "lux", wearer.light(time_s)),
    ):
        data = ",".join(f"{each:g}" for each in values)
        changes.append(
            f"<channel><name>{name}</name><units>{unit}</units><epoch>{_EPOCH_S}</epoch>"
            f'<offset>0</offset><data encoding="text">{data}</data></channel>'
        )
    body = "".join(f"<change>{each}</change>\n" for each in changes)
    path.write_text(
        f'<?xml version="1.0"?><motionfile><log2>\n{body}</log2></motionfile>', encoding="ascii"
    )
