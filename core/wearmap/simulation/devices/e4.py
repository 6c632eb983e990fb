"""An Empatica E4 session, whose heart rate begins 10 s after its other sensors."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.progress import Progress
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START_S, Wearer

HOURS = 0.25
SUFFIXES = ()


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, 4, rng)
    pulse = np.sin(2 * np.pi * np.cumsum(wearer.heart_rate(wearer.times(64))) / 60 / 64)
    sensors = {
        "ACC": (
            32,
            0,
            np.round(wearer.acceleration(wearer.times(32)) * 64).clip(-128, 127).astype(int),
        ),
        "BVP": (64, 0, 40 * pulse),
        "EDA": (4, 0, wearer.heart_rate(wearer.times(4)) / 200),
        "TEMP": (4, 0, wearer.temperature(wearer.times(4))),
        "HR": (1, 10, wearer.heart_rate(wearer.times(1))[10:]),
    }
    for at, (name, (rate_hz, late_s, values)) in enumerate(sensors.items()):
        progress("Simulating", at / len(sensors))
        table = pl.DataFrame(values, orient="row" if values.ndim > 1 else None)
        with (folder / f"{name}.csv").open("wb") as file:
            for number in (START_S + late_s, rate_hz):
                file.write((", ".join([f"{number:.6f}"] * table.width) + "\n").encode())
            table.write_csv(file, include_header=False, float_precision=3)
    (folder / "info.txt").write_text(f"These files were {SIMULATED_MARK}.\n", encoding="ascii")
