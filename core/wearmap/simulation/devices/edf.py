"""EDF+ with an accelerometer at 32 Hz, a heart rate at 1 Hz, and annotations."""

from pathlib import Path

import edfio
import numpy as np

from wearmap.progress import Progress
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START, Wearer

HOURS = 0.25
SUFFIXES = (".edf",)
_RATE_HZ = 32


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, 1, rng)
    acceleration = wearer.acceleration(wearer.times(_RATE_HZ)).astype(np.float64)
    signals = [
        edfio.EdfSignal(values, _RATE_HZ, label=f"Acc {axis}", physical_dimension="g")
        for axis, values in zip("XYZ", acceleration.T, strict=True)
    ]
    beats = wearer.heart_rate(wearer.times(1)).astype(np.float64)
    signals.append(
        edfio.EdfSignal(beats, 1, label="HR", physical_dimension="bpm", physical_range=(0, 250))
    )
    edfio.Edf(
        signals,
        recording=edfio.Recording(
            startdate=START.date(), additional=[SIMULATED_MARK.replace(" ", "_")]
        ),
        starttime=START.time(),
        annotations=[
            edfio.EdfAnnotation(start, end - start, name)
            for start, end, name in wearer.activities()
        ],
    ).write(path)
