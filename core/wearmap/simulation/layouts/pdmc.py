"""PDMC: minutes in on-body sessions, mostly unannotated, and a test file with fewer columns."""

from pathlib import Path

import numpy as np
import polars as pl

from wearmap.progress import Progress
from wearmap.readers.formats.pdmc import FIRST_SIMULATED_ID
from wearmap.simulation import day
from wearmap.simulation.stays import count_samples, share_out

HOURS = 144.0
SUFFIXES = (".csv", ".txt")
_CODES = {"sleeping": 5102, "watching TV": 3004, "desk work": 1101, "driving": 2201}
"""Only the first two are the contest's own."""
_GENDER_DEGREES = 0.8
"""An invented difference, so that the third task has something to find."""
_MINUTES_PER_USER = 550 * 60
_FIRST_TEST_SESSION = FIRST_SIMULATED_ID + 5_000_000


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    write_file(folder / "TrainingSet.csv", hours, rng, progress)
    test = _users(max(count_samples(hours, 1 / 60) // 4, 2), _FIRST_TEST_SESSION, rng, progress)
    test.drop("userID", "annotation", "gender").write_csv(folder / "TestSet.csv", float_precision=5)


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    minutes = _users(count_samples(hours, 1 / 60), FIRST_SIMULATED_ID, rng, progress)
    minutes.write_csv(path, float_precision=5)


def _users(
    n_minutes: int, first_session: int, rng: np.random.Generator, progress: Progress
) -> pl.DataFrame:
    lengths = share_out(n_minutes, _MINUTES_PER_USER, least_parts=min(n_minutes // 1440, 3))
    users = []
    for number, length in enumerate(lengths):
        progress("Simulating", number / len(lengths))
        users.append(_user(number + 1, length, first_session, rng))
        first_session = users[-1]["sessionID"][-1] + 1
    return pl.concat(users)


def _user(
    number: int, n_minutes: int, first_session: int, rng: np.random.Generator
) -> pl.DataFrame:
    minutes = np.arange(n_minutes)
    stays = day.routine(rng, 60.0 * n_minutes)
    samples = day.armband(rng, stays, 60.0 * minutes)
    gender = number % 2
    samples[:, day.CHANNELS.index("skin_temperature")] += _GENDER_DEGREES * gender
    begins = (rng.random(n_minutes) < 1 / 600) | (minutes == 0) | (minutes == n_minutes // 2)
    codes = np.array([_CODES.get(name, 0) for name in day.ACTIVITIES])[stays.activities]
    codes[rng.random(len(codes)) < 0.25] = 0  # The wearer forgot to press the button.
    return pl.DataFrame(
        {
            "userID": number,
            "sessionID": first_session + np.cumsum(begins) - 1,
            "sessionTime": 60_000 * (minutes - np.maximum.accumulate(minutes * begins)),
            "characteristic1": rng.integers(20, 60),
            "characteristic2": rng.integers(2),
            "annotation": codes[stays.index_at(60.0 * minutes)],
            "gender": gender,
            **{f"sensor{at}": each for at, each in enumerate((*samples.T, day.steps(samples)), 1)},
        }
    )
