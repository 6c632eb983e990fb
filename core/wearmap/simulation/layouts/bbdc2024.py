"""BBDC 2024: one event on each row, bad heart rates written as 0, and labels at instants."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.arrays import Ints
from wearmap.progress import Progress
from wearmap.readers.formats.bbdc2024 import COUNTS_PER_G, FIRST_SIMULATED_ID, RATE_HZ
from wearmap.simulation.motion import MOVEMENTS, Movement, heart_rate, inertial
from wearmap.simulation.stays import Stays, count_samples, runs, share_out

HOURS = 1.5
SUFFIXES = (".csv",)
_HEADER = (
    "sessionId", "timestamp", "x", "y", "z", "ppgValue", "hr", "hrIbi", "hrStatus", "ibiStatus",
    "notification", "engagement", "affect", "context",
)  # fmt: skip
_CONTEXTS = {
    "CONVERSATION": Movement(50, 0.7, 0.14, 86),
    "WALKING": MOVEMENTS["walking"],
    "VIEW_BOOTH": MOVEMENTS["standing"],
    "OTHER": MOVEMENTS["sitting"],
}
_AFFECTS = {"RELAXED": 0.5, "HAPPY": 0.35, "SAD": 0.1, "ANGRY": 0.05}
_SAMPLES_PER_SESSION = 160_000
_BAD_STATUSES = {-10: 0.94, 0: 0.01, -1: 0.01, -3: 0.01, -11: 0.01, -99: 0.01, -999: 0.01}


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    skeleton, sessions = _write(folder / "student_data.csv", hours, rng, progress)
    skeleton.write_csv(folder / "student_skeleton.csv")
    sessions.write_csv(folder / "session_info.csv")


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    _write(path, hours, rng, progress)


def _write(
    path: Path, hours: float, rng: np.random.Generator, progress: Progress
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Write the events. Gives the skeleton, which asks for the later labels, and the side file."""
    lengths = share_out(count_samples(hours, RATE_HZ), _SAMPLES_PER_SESSION, least_parts=3)
    numbers = FIRST_SIMULATED_ID + rng.permutation(2 * len(lengths))[: len(lengths)]
    questions, sessions = [], []
    with path.open("wb") as file:
        for done, (number, length) in enumerate(zip(numbers.tolist(), lengths, strict=True)):
            progress("Simulating", done / len(lengths))
            events, asked = _session(rng, length)
            events.with_columns(sessionId=number).select(_HEADER).write_csv(
                file, include_header=done == 0
            )
            questions.append(asked.select(pl.lit(number).alias("sessionId"), pl.all()))
            sessions.append((number, events["timestamp"][-1], done % 9 + 1, 30, "OTHER", 1))
    side = ("id", "duration", "watchId", "age", "gender", "fairNumber")
    return pl.concat(questions), pl.DataFrame(sessions, schema=side, orient="row")


def _session(rng: np.random.Generator, n_samples: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    steps_ms = rng.choice([39, 40, 41, 42], n_samples, p=[0.25, 0.55, 0.15, 0.05])
    first_ms, time_s = int(rng.integers(200, 5000)), np.cumsum(steps_ms) / 1000
    stays = Stays.in_turn(rng, len(_CONTEXTS), time_s[-1], 150 + n_samples / 400)
    acceleration, _ = inertial(rng, list(_CONTEXTS.values()), stays, time_s)
    pulse = 2e4 * np.sin(8 * time_s) + 1e5 * acceleration[:, 2]
    motion = {
        "timestamp": np.cumsum(steps_ms),
        **dict(zip("xyz", (COUNTS_PER_G * acceleration.T).astype(np.int32), strict=True)),
        "ppgValue": (2e6 + pulse).astype(np.int32),
    }
    # The wearer is asked near the end of a stay, and the last third of the answers is withheld.
    ends_s = np.r_[stays.starts_s[1:], np.inf]
    asked_ms = (1000 * ends_s[ends_s <= time_s[-1]]).astype(np.int64) - 1
    n_given = len(asked_ms) - len(asked_ms) // 3
    events = [pl.DataFrame(motion), _heart(rng, stays, time_s[-1])]
    events += _labels(rng, asked_ms[:n_given], stays.activities[:n_given])
    withheld_ms = first_ms + asked_ms[n_given:]
    asked = {
        "timestamp": np.column_stack([withheld_ms - 1, withheld_ms]).ravel(),
        "affect": pl.Series(["True", "False"] * len(withheld_ms), dtype=pl.String),
        "context": pl.Series(["False", "True"] * len(withheld_ms), dtype=pl.String),
    }
    merged = pl.concat(events, how="diagonal").sort("timestamp", maintain_order=True)
    return merged.with_columns(pl.col("timestamp") + first_ms), pl.DataFrame(asked)


def _heart(rng: np.random.Generator, stays: Stays, duration_s: float) -> pl.DataFrame:
    time_s = np.arange(0.02, duration_s)
    beats = heart_rate(rng, list(_CONTEXTS.values()), stays, time_s).astype(np.int32)
    bad = runs(rng, len(time_s), 0.52, 40)
    causes = rng.choice(list(_BAD_STATUSES), len(time_s), p=list(_BAD_STATUSES.values()))
    return pl.DataFrame(
        {
            "timestamp": (1000 * time_s).astype(np.int64),
            "hr": beats * ~bad,
            "hrIbi": 60_000 // beats * ~bad,
            "hrStatus": np.where(bad, causes, 1),
            "ibiStatus": (bad & (rng.random(len(bad)) < 0.7)).astype(np.int32),
        }
    )


def _labels(rng: np.random.Generator, times_ms: Ints, contexts: Ints) -> list[pl.DataFrame]:
    affects = rng.choice(len(_AFFECTS), len(times_ms), p=list(_AFFECTS.values()))
    ones = np.ones(len(times_ms), dtype=np.int32)
    return [
        pl.DataFrame({"timestamp": np.maximum(times_ms - early_ms, 0), name: values})
        for name, early_ms, values in (
            ("notification", 9000, ones),
            ("engagement", 6000, ones),
            ("affect", 3000, pl.Series(list(_AFFECTS)).gather(affects)),
            ("context", 0, pl.Series(list(_CONTEXTS)).gather(contexts)),
        )
    ]
