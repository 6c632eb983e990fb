import numpy as np
import pytest

from wearmap import FeatureSettings, Recording
from wearmap.features import choose_plan
from wearmap.model.description import describe_contexts
from wearmap.model.projection import fit_projection


def describe(profiles, channels, rate_hz=1 / 60, **features):
    plan = choose_plan([Recording.empty("r", channels, rate_hz)], FeatureSettings(**features))
    projection = fit_projection(np.random.default_rng(0).normal(size=(300, len(plan.features))))
    return describe_contexts(np.array(profiles, dtype=float), plan, projection)


def test_the_most_telling_channels_come_first():
    profiles = [[1.5, 1.0, 0.1], [-0.5, 0.0, -2.5], [0.1, 0.1, 0.1]]
    assert describe(profiles, ["hr", "ankle_acc_sad", "skin_temp_average"]) == [
        "higher heart rate, more ankle motion",
        "lower skin temperature, lower heart rate",
        "higher heart rate",
    ]


def test_contexts_that_would_read_alike_are_told_apart():
    assert describe([[1.5, 1.0, 0.5], [1.5, 1.0, -0.5]], ["hr", "steps", "light"]) == [
        "higher heart rate, more steps, higher light",
        "higher heart rate, more steps, lower light",
    ]


def test_a_flag_for_no_posture_is_not_a_trait():
    assert describe([[2.0, -0.5], [-1.0, 0.2]], ["posture_off", "hr"])[0] == "lower heart rate"


@pytest.mark.parametrize(
    ("channel", "level", "variation", "expected"),
    [
        ("hand_acceleration_6g_x", 0, 1, "more hand motion"),
        ("hand_acceleration_6g_x", 1, 0, "hand acceleration 6g x more vertical"),
        ("waist_gyro_z", -1, -1, "less waist motion"),
        ("emg", 0, 1, "more varied EMG"),
    ],
)
def test_a_spectrum_reads_as_motion_and_posture(channel, level, variation, expected):
    profile = np.array([level] + [variation] * 63)
    assert describe([profile, -profile], [channel], rate_hz=50)[0] == expected
