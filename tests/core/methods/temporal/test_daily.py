from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import wearmap
from wearmap import Recording
from wearmap.methods import method_for
from wearmap.methods.temporal.merging import discounts_by_day
from wearmap.simulation import simulate_days

MINUTES = np.arange(3 * 1440)
ASLEEP = MINUTES % 1440 < 480


def fit(**channels):
    samples = np.column_stack(list(channels.values()))
    return wearmap.discover(
        Recording.from_array(samples, 1 / 60, channels=channels), method="temporal"
    )


def activity(rng):
    """Skewed counts, with a few twitches in sleep."""
    moves = ~ASLEEP | (rng.random(len(MINUTES)) < 0.1)
    return moves * np.exp(rng.normal(np.where(ASLEEP, 3, 5.5), 1.2))


@pytest.fixture(scope="module")
def days():
    return wearmap.discover(simulate_days(4), method="temporal")


def test_simulated_days_are_their_activities_without_the_unworn_time(days):
    assert len(days.contexts) == 6
    assert days.scores.ari > 0.95
    assert ((days.labels < 0) == days.recordings[0].unworn).all()


def test_unworn_time_is_found_without_the_flag(days):
    found = wearmap.discover(replace(days.recordings[0], unworn=None), method="temporal")
    assert (found.labels[days.recordings[0].unworn] == -1).all()
    assert np.mean(found.labels == days.labels) > 0.99


def test_a_saved_model_of_days_labels_as_it_did(days, tmp_path):
    days.model.save(tmp_path / "model.npz")
    (labelling,) = wearmap.classify(wearmap.load(tmp_path / "model.npz"), days.recordings)
    assert (labelling.labels == days.labels).all()


def test_the_units_of_daily_life_change_nothing(days):
    recording = days.recordings[0]
    scaled = replace(recording, samples=recording.samples * np.float32([2**-9, 4, 1, 2**9, 2]))
    assert (wearmap.discover(scaled, method="temporal").labels == days.labels).all()


def test_a_few_violent_minutes_do_not_hide_sleep():
    counts = activity(np.random.default_rng(0))
    counts[700:705] = 1e5
    assert adjusted_rand_score(ASLEEP, fit(activity=counts).labels) > 0.95


@pytest.mark.parametrize("name", ["temperature_{}", "sensor_{}"])
def test_drifting_channels_do_not_split_sleep(name):
    rng = np.random.default_rng(0)
    drifts = {name.format(n): 30 + rng.normal(0, 0.05, len(MINUTES)).cumsum() for n in range(4)}
    labels = fit(activity=activity(rng), **drifts).labels
    assert np.mean((labels == labels[0]) == ASLEEP) > 0.98
    assert labels.max() < 5


def test_turning_over_in_bed_is_no_new_context():
    rng = np.random.default_rng(0)
    side = MINUTES // 120 % 3 * np.pi / 2
    gravity = np.where(ASLEEP, [0 * side, np.cos(side), np.sin(side)], [[1], [0], [0]])
    x, y, z = gravity + rng.normal(0, 0.05, gravity.shape)
    assert adjusted_rand_score(ASLEEP, fit(activity=activity(rng), x=x, y=y, z=z).labels) > 0.95


def test_a_raised_heart_rate_alone_makes_a_context_if_it_recurs():
    rng = np.random.default_rng(0)
    tense = MINUTES % 1440 // 240 == 3
    heart_rate = 70 + 25 * tense + rng.normal(0, 3, len(MINUTES))
    found = fit(activity=activity(rng), heart_rate=heart_rate)
    assert adjusted_rand_score(ASLEEP + 2 * tense, found.labels) > 0.9


@pytest.mark.parametrize("reading", [1.0, np.nan])
def test_rows_that_never_vary_can_be_projected(days, reading):
    rows = np.full((10, 5), reading)
    projection = method_for("temporal").project(rows, np.array([10]), days.context_map.plan)
    assert (projection.spread, projection.transform(rows).any()) == (0, False)


def test_a_difference_counts_less_between_states_of_different_days():
    states = np.array([0, 1, 1, 3, 0, 2, 2, 3])
    assert discounts_by_day(states, day=4)[[0, 0, 1], [3, 1, 2]] == pytest.approx([1, 1, 0.2])
    assert discounts_by_day(states, day=6) is None
