"""MMASH: a folder per user, with missing seconds, heart artefacts and a diary."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.progress import Progress
from wearmap.readers.formats.mmash import ACTIVITIES, SIMULATED_PREFIX
from wearmap.simulation import day
from wearmap.simulation.stays import Stays, count_samples, drift, runs, share_out
from wearmap.timeline import DAY_S

HOURS = 24.0
SUFFIXES = ()
_FIRST_S = 3600 * day.START.hour
_POSTURES = ("Off", "Standing", "Sitting", "Lying")
_AS_RECORDED = {
    # The diary's word for each of `day.ACTIVITIES`, its motion counts, heart rate and posture.
    "sleeping": ("sleeping", 0.05, 55, "Lying"),
    "housework": ("light movement", 25, 85, "Standing"),
    "walking": ("medium movement", 70, 100, "Standing"),
    "driving": ("sitting", 10, 76, "Sitting"),
    "desk work": ("small screen", 4, 70, "Sitting"),
    "running": ("heavy movement", 170, 150, "Standing"),
    "watching TV": ("large screen", 1.5, 64, "Off"),
}


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    lengths = share_out(count_samples(hours, 1), DAY_S)
    for number, length in enumerate(lengths):
        progress("Simulating", number / len(lengths))
        own = folder / f"{SIMULATED_PREFIX}user_{number + 1}"
        own.mkdir()
        stays = day.routine(rng, length)
        time_s = np.flatnonzero(~runs(rng, length, 0.2, 6)).astype(np.float64)
        _actigraph(rng, stays, time_s).with_row_index("").write_csv(
            own / "Actigraph.csv", quote_style="never"
        )
        _diary(stays, length).with_row_index("").write_csv(
            own / "Activity.csv", quote_style="never"
        )


def _actigraph(rng: np.random.Generator, stays: Stays, time_s: Floats) -> pl.DataFrame:
    usual = [_AS_RECORDED[day.ACTIVITIES[each]] for each in stays.activities]
    _, counts, beats, postures = map(np.array, zip(*usual, strict=True))
    index = stays.index_at(time_s)
    axes = rng.poisson(counts[index] * rng.exponential(1, len(index)), (3, len(index)))
    heart_rate = stays.follow(beats.astype(np.float64), 60, time_s) + 3 * drift(rng, time_s, 120)
    heart_rate[runs(rng, len(index), 0.001, 3)] = 251
    return pl.DataFrame(
        {
            **{f"Axis{number}": axis for number, axis in enumerate(axes, 1)},
            "Steps": np.minimum(axes[0] // 50, 3),
            "HR": heart_rate.round(),
            **{f"Inclinometer {each}": (postures == each)[index].astype(int) for each in _POSTURES},
            "Vector Magnitude": np.linalg.norm(axes, axis=0).round(2),
            "day": np.where(_FIRST_S + time_s < DAY_S, 1, -29),
            "time": _on_the_clock(time_s, "%H:%M:%S"),
        }
    )


def _diary(stays: Stays, length_s: float) -> pl.DataFrame:
    starts_s = stays.starts_s[stays.starts_s < length_s]
    words = (_AS_RECORDED[day.ACTIVITIES[each]][0] for each in stays.activities[: len(starts_s)])
    return pl.DataFrame(
        {
            "Activity": [ACTIVITIES.index(word) for word in words],
            "Start": _on_the_clock(starts_s, "%H:%M"),
            "End": _on_the_clock(starts_s, "%H:%M").shift(-1),  # The last entry has none.
            "Day": 1 + (_FIRST_S + starts_s.astype(int)) // DAY_S,
        }
    )


def _on_the_clock(time_s: Floats, layout: str) -> pl.Series:
    milliseconds = pl.Series(1000 * (_FIRST_S + time_s)).cast(pl.Int64)
    return milliseconds.cast(pl.Datetime("ms")).dt.strftime(layout)
