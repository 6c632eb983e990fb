"""PAMAP2: 54 columns, sparse heart rate, dropouts of whole units, unannotated changes."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.arrays import Floats, blocks
from wearmap.progress import Progress
from wearmap.readers.formats.pamap2 import ACTIVITIES, RATE_HZ, SIMULATED_ORIENTATION
from wearmap.simulation.motion import MOVEMENTS, heart_rate, inertial
from wearmap.simulation.stays import Stays, count_samples, runs, share_out

HOURS = 0.2
SUFFIXES = (".dat", ".txt")
_LONGEST_FILE = 450_000
_FIRST_TIME_S = 8.38
_G = 9.81
_MOVEMENTS = list(MOVEMENTS.values())


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    (folder / "Protocol").mkdir()
    for number, length in enumerate(share_out(count_samples(hours, RATE_HZ), _LONGEST_FILE), 101):
        _write(folder / "Protocol" / f"subject{number}.dat", length, rng, progress)


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    _write(path, count_samples(hours, RATE_HZ), rng, progress)


def _write(path: Path, n_samples: int, rng: np.random.Generator, progress: Progress) -> None:
    stays = Stays.in_turn(rng, len(_MOVEMENTS), n_samples / RATE_HZ, 180)
    code_of = {name: code for code, name in ACTIVITIES.items()}
    codes = np.array([code_of[name] for name in MOVEMENTS])
    with path.open("wb") as file:
        for block in blocks(n_samples, _LONGEST_FILE):
            progress(f"Simulating {path.stem}", block.start / n_samples)
            numbers = np.arange(block.start, block.stop)
            time_s = numbers / RATE_HZ
            settled = time_s - stays.starts_s[stays.index_at(time_s)] > 3
            beats = np.where(numbers % 11, np.nan, heart_rate(rng, _MOVEMENTS, stays, time_s))
            units = np.hstack([_unit(rng, stays, time_s, lever) for lever in (1.2, 0.6, 1.6)])
            leading = {
                "time": (_FIRST_TIME_S + time_s).round(2),
                "activity": codes[stays.activity_at(time_s)] * settled,
                "heart rate": pl.Series(beats, nan_to_null=True).cast(pl.Int32),
            }
            frame = pl.DataFrame(leading).hstack(pl.DataFrame(units, orient="row"))
            frame.write_csv(file, include_header=False, separator=" ", null_value="NaN")


def _unit(rng: np.random.Generator, stays: Stays, time_s: Floats, lever: float) -> Floats:
    """The 17 columns of one inertial unit."""
    acceleration, rotation = inertial(rng, _MOVEMENTS, stays, time_s, lever)
    temperature = ((33 - lever + np.sin(time_s / 600)) * 16).round() / 16
    field = 30 * np.cos(time_s[:, None] / 90 + [0, 2, 4]) + rng.normal(0, 0.4, rotation.shape)
    readings = [temperature, _G * acceleration, np.clip(_G * acceleration, -6 * _G, 6 * _G)]
    unit = np.full((len(time_s), 17), SIMULATED_ORIENTATION, dtype=np.float32)
    unit[:, :13] = np.column_stack([*readings, rotation, field]).round(5)
    unit[runs(rng, len(unit), 0.003, 18)] = np.nan
    return unit
