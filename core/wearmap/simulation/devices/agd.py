"""ActiLife's counts in epochs of 10 s."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np

from wearmap.progress import Progress
from wearmap.readers.devices.actigraph import TICKS_AT_1970, TICKS_PER_S
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START_S, Wearer

HOURS = 24.0
SUFFIXES = (".agd",)
_EPOCH_S = 10


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, 1 / _EPOCH_S, rng)
    time_s = wearer.times(1 / _EPOCH_S)
    ticks = TICKS_AT_1970 + (START_S + time_s.round().astype(np.int64)) * TICKS_PER_S
    counts = [wearer.counts(time_s) for _ in range(3)]
    columns = [ticks, *counts, wearer.steps(time_s) // (60 / _EPOCH_S), wearer.light(time_s)]
    settings = {"devicename": "wGT3XBT", "epochlength": str(_EPOCH_S), "notes": SIMULATED_MARK}
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            "PRAGMA synchronous = OFF; CREATE TABLE settings (settingName, settingValue);"
            "CREATE TABLE data (dataTimestamp INTEGER, axis1, axis2, axis3, steps, lux);"
        )
        database.executemany("INSERT INTO settings VALUES (?, ?)", settings.items())
        rows = zip(*(column.tolist() for column in columns), strict=True)
        database.executemany("INSERT INTO data VALUES (?, ?, ?, ?, ?, ?)", rows)
