from dataclasses import replace

import numpy as np
import pytest

import wearmap
from wearmap import Recording
from wearmap.features import extract_rows
from wearmap.methods import method_for
from wearmap.methods.temporal.postures import Postures

RATE_HZ = 16


def stays(*runs):
    """From (seconds, tilt in degrees, swing in g). Each stay is annotated with its number."""
    sizes = [RATE_HZ * seconds for seconds, _, _ in runs]
    _, tilt, swing = np.repeat(runs, sizes, axis=0).T
    gravity = np.column_stack([np.cos(np.radians(tilt)), np.sin(np.radians(tilt)), 0 * tilt])
    noise = (0.005 + swing[:, None]) * np.random.default_rng(0).normal(size=gravity.shape)
    numbers = np.repeat(np.arange(len(runs)), sizes)
    return Recording.from_array(gravity + noise, RATE_HZ, channels="xyz", labels=numbers)


@pytest.mark.parametrize(
    ("between_s", "tilt", "breaks", "factor"),
    [(3, 15, [], 3), (3, 5, [], 1), (20, 15, [], 1), (3, 15, [21 * RATE_HZ], 1)],
    ids=["a change of posture", "too small a turn", "a walk between", "a break between"],
)
def test_only_a_turn_that_was_seen_counts_for_more(between_s, tilt, breaks, factor):
    recording = stays((20, 0, 0), (between_s, 0, 0.3), (20, tilt, 0))
    recording = replace(recording, breaks=np.array(breaks, dtype=int))
    plan = method_for("temporal").plan([recording])
    rows = extract_rows(recording, plan)
    states = recording.track().codes[(rows.time_s * RATE_HZ).astype(int)]
    factors = Postures.of(rows.values, rows.lengths, plan).factors(states)
    assert (factors[0, 2], factors[2, 0], factors[0, 1]) == (factor, factor, 1)


def test_a_drifting_temperature_does_not_divide_a_stay():
    moving = stays((120, 0, 0), (60, 0, 0.3))
    samples = np.column_stack([moving.samples, 30 + np.minimum(moving.time_s, 120) / 60])

    def n_contexts(name):
        recording = replace(moving, samples=samples, channels=(*"xyz", name))
        features = wearmap.FeatureSettings(slow_channels=(name,))
        labels = wearmap.discover(recording, method="temporal", features=features).labels
        return len(set(labels[: 110 * RATE_HZ]))

    assert n_contexts("skin_temperature") == 1 < n_contexts("sensor")
