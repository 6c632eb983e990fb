"""A plain table: a wrist accelerometer at 100 Hz, with a time and a label column."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.arrays import blocks
from wearmap.progress import Progress
from wearmap.readers.formats.table import SIMULATED_COLUMN
from wearmap.simulation.motion import MOVEMENTS, inertial
from wearmap.simulation.stays import Stays, count_samples

HOURS = 0.25
SUFFIXES = (".csv", ".tsv", ".txt")
_RATE_HZ = 100


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    write_file(folder / "simulated.csv", hours, rng, progress)


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    n_samples = count_samples(hours, _RATE_HZ)
    stays = Stays.in_turn(rng, len(MOVEMENTS), n_samples / _RATE_HZ, max(75, 10 * hours))
    separator = "," if path.suffix.lower() == ".csv" else "\t"
    with path.open("wb") as file:
        for block in blocks(n_samples, 500_000):
            progress("Simulating", block.start / n_samples)
            time_s = np.arange(block.start, block.stop) / _RATE_HZ
            acceleration, _ = inertial(rng, list(MOVEMENTS.values()), stays, time_s)
            columns = {
                "time_s": time_s,
                **dict(zip(("acc_x", "acc_y", "acc_z"), acceleration.T, strict=True)),
                SIMULATED_COLUMN: pl.Series(list(MOVEMENTS)).gather(stays.activity_at(time_s)),
            }
            pl.DataFrame(columns).write_csv(
                file, include_header=block.start == 0, separator=separator, float_precision=3
            )
