"""The export of a Fitbit account: heart rate every 5 s, and steps for the minutes with any."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from wearmap.arrays import Floats
from wearmap.progress import Progress
from wearmap.readers.clocks import clock_at
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START, START_S, Wearer

HOURS = 6.0
SUFFIXES = (".json",)


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, 1 / 60, rng)
    _write_heart_rate(folder / f"heart_rate-{START:%F}.json", wearer)
    time_s = wearer.times(1 / 60)
    steps = wearer.steps(time_s)
    kept = np.union1d(np.flatnonzero(steps), [0, len(steps) - 1])
    _write(folder / f"steps-{START:%F}.json", time_s[kept], [f"{each:.0f}" for each in steps[kept]])


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    _write_heart_rate(path, Wearer.for_hours(hours, 1 / 5, rng))


def _write_heart_rate(path: Path, wearer: Wearer) -> None:
    time_s = wearer.times(1 / 5)
    _write(
        path, time_s, [{"bpm": int(each), "confidence": 2} for each in wearer.heart_rate(time_s)]
    )


def _write(path: Path, time_s: Floats, values: list[Any]) -> None:
    entries = [
        {"dateTime": f"{clock_at(START_S + at):%m/%d/%y %H:%M:%S}", "value": value}
        for at, value in zip(time_s, values, strict=True)
    ]
    entries[0]["note"] = SIMULATED_MARK
    path.write_text(json.dumps(entries, indent=2), encoding="ascii")
