"""BBDC 2019: shuffled clips in a folder per subject, listed in train.csv and challenge.csv."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.arrays import Ints
from wearmap.progress import Progress
from wearmap.readers.formats.bbdc2019 import RATE_HZ, SIMULATED_PREFIX, UNLABELLED
from wearmap.simulation.motion import MOVEMENTS, Movement, inertial
from wearmap.simulation.stays import Stays, count_samples, share_out

HOURS = 0.05
SUFFIXES = ()
_MOVEMENTS = {
    "lay": MOVEMENTS["lying"],
    "sit": MOVEMENTS["sitting"],
    "stand": MOVEMENTS["standing"],
    "walk": MOVEMENTS["walking"],
    "run": MOVEMENTS["running"],
    "stair-up": Movement(28, 1.4, 0.5, 120),
    "jump-two-leg": Movement(40, 1.0, 1.6, 130),
}
_SAMPLES_PER_SUBJECT = 1_200_000
_HELD = 10
"""All but the EMG and the microphone are really sampled at a tenth of the rate."""
_ZERO, _FULL = 2**15, 2**16 - 1


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    lengths = share_out(count_samples(hours, RATE_HZ), _SAMPLES_PER_SUBJECT, least_parts=3)
    lists = []
    for number, length in enumerate([*lengths, lengths[0]], 1):
        progress("Simulating", (number - 1) / (len(lengths) + 1))
        lists.append(_subject(folder, f"{SIMULATED_PREFIX}Subject{number:02}", length, rng))
    pl.concat(lists[:-1]).write_csv(folder / "train.csv")
    lists[-1].with_columns(Label=pl.lit(UNLABELLED)).write_csv(folder / "challenge.csv")


def _subject(folder: Path, name: str, n_samples: int, rng: np.random.Generator) -> pl.DataFrame:
    (folder / name).mkdir()
    lines: list[tuple[str, str, str]] = []
    labels: list[str] = []
    while n_samples > 0:
        labels = labels or rng.permutation(list(_MOVEMENTS)).tolist()
        label, path = labels.pop(), f"{name}/{name}_Aufnahme{len(lines):03}.csv"
        clip = _clip(rng, _MOVEMENTS[label], n_ticks=int(rng.integers(80, 240)))
        if name.endswith("02"):
            clip[:, 4] = 0  # This subject's microphone is dead.
        pl.DataFrame(clip, orient="row").write_csv(folder / path, include_header=False)
        lines.append((name, path, label))
        n_samples -= len(clip)
    return pl.DataFrame(lines, schema=("Subject", "Datafile", "Label"), orient="row")


def _clip(rng: np.random.Generator, movement: Movement, n_ticks: int) -> Ints:
    stays = Stays(np.zeros(1), np.zeros(1, dtype=np.int32))
    time_s = rng.uniform(0, 100) + np.arange(n_ticks) * _HELD / RATE_HZ
    thigh, thigh_rotation = inertial(rng, [movement], stays, time_s)
    shank, shank_rotation = inertial(rng, [movement], stays, time_s, lever=1.6)
    knee = movement.tilt_deg / 30 + 0.3 * thigh_rotation[:, 2]
    slow = np.column_stack([thigh, knee, shank, 0.2 * knee, thigh_rotation, shank_rotation])
    effort = (0.01 + movement.strength_g) * rng.lognormal(0, 0.15, 5) * [2, 1.2, 0.8, 1.5, 0.3]
    fast = effort * rng.standard_normal((n_ticks * _HELD, 5))
    counts = _ZERO + 4000 * np.hstack([fast, np.repeat(slow, _HELD, axis=0)])
    saturated: Ints = np.clip(counts, 0, _FULL).astype(np.int32)
    return saturated
