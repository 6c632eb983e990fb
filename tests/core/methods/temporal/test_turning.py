from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from wearmap import Recording
from wearmap.features import extract_rows
from wearmap.methods import method_for
from wearmap.methods.temporal.turning import changes_by_turning, turn_rows

RATE_HZ = 32


def walks(turns_deg):
    """Half a minute of walking at each turn about the third axis, with rests in between."""
    rng, time_s = np.random.default_rng(0), np.arange(30 * RATE_HZ)[:, None] / RATE_HZ
    walk = [1, 0, 0] + [0.4, 0.1, 0.15] * np.sin(4 * np.pi * time_s + [0, 1, 2])
    stays = []
    for turn in turns_deg:
        stays += [Rotation.from_euler("z", turn, degrees=True).apply(walk), 0 * walk + [0, 0, 1]]
    samples = np.concatenate(stays) + rng.normal(0, 0.02, (len(stays) * len(walk), 3))
    return Recording.from_array(samples, RATE_HZ, channels="xyz")


def rows_and_plan(recording):
    plan = method_for("temporal").plan([recording])
    return extract_rows(recording, plan).values.astype(float), plan


def test_turned_rows_are_like_the_rows_of_turned_samples():
    (rows, plan), (truth, _) = rows_and_plan(walks([0])), rows_and_plan(walks([25]))
    turned = turn_rows(rows[:100], plan, np.arange(3), np.radians([0, 0, 25]))
    assert np.abs(rows[:100] - truth[:100]).mean(axis=0).max() > 0.4
    assert_allclose(turned.mean(axis=0), truth[:100].mean(axis=0), atol=0.06)


def test_only_a_device_that_shifts_is_allowed_for():
    assert len(changes_by_turning(*rows_and_plan(walks([-2, 0, 2])))) == 0
    assert len(changes_by_turning(*rows_and_plan(walks([-15, 0, 15])))) > 0


def test_a_shift_counts_for_less_beside_the_difference_between_walking_and_rest():
    def shift_against_rest(recording):
        rows, plan = rows_and_plan(recording)
        projection = method_for("temporal").project(rows, np.array([len(rows)]), plan)
        stays = [
            each[10:-10].mean(axis=0) for each in np.array_split(projection.transform(rows), 6)
        ]
        return np.linalg.norm(stays[0] - stays[4]) / np.linalg.norm(stays[0] - stays[1])

    recording = walks([-15, 0, 15])
    unnamed = replace(recording, channels=("a", "b", "c"))
    assert shift_against_rest(recording) < 0.7 * shift_against_rest(unnamed)
