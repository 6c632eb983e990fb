"""HAPT: a bare file for each sensor, and one list of annotated spans."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.progress import Progress
from wearmap.readers.formats.hapt import ACTIVITIES, FIRST_SIMULATED_ID, RATE_HZ
from wearmap.simulation.motion import MOVEMENTS, Movement, inertial
from wearmap.simulation.stays import Stays, count_samples, share_out

HOURS = 0.2
SUFFIXES = ()
_MOVEMENTS = {
    **MOVEMENTS,
    "walking upstairs": Movement(22, 1.4, 0.3, 120),
    "walking downstairs": Movement(8, 2.2, 0.55, 105),
}
_N_ACTIVITIES = 6
_LONGEST_FILE = 20_000


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    folder /= "RawData"
    folder.mkdir()
    movements = [_MOVEMENTS[name] for name in ACTIVITIES[:_N_ACTIVITIES]]
    lengths, spans = share_out(count_samples(hours, RATE_HZ), _LONGEST_FILE), []
    for experiment, length in enumerate(lengths, 1):
        progress("Simulating", (experiment - 1) / len(lengths))
        user = FIRST_SIMULATED_ID + (experiment - 1) // 2
        stays = Stays.in_turn(rng, len(movements), length / RATE_HZ, 30)
        sensors = inertial(rng, movements, stays, np.arange(length) / RATE_HZ)
        for sensor, values in zip(("acc", "gyro"), sensors, strict=True):
            path = folder / f"{sensor}_exp{experiment:02}_user{user}.txt"
            pl.DataFrame(values, orient="row").write_csv(path, include_header=False, separator=" ")
        edges = np.minimum(np.r_[stays.starts_s * RATE_HZ, length], length).astype(int)
        for activity, first, stop in zip(stays.activities, edges[:-1], edges[1:], strict=True):
            if (settled := first + int(RATE_HZ)) < stop:
                spans.append(f"{experiment} {user} {activity + 1} {settled + 1} {stop}\n")
    (folder / "labels.txt").write_text("".join(spans))
