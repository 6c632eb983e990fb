from dataclasses import replace

import numpy as np
import pytest

import wearmap
from wearmap import (
    ContextStream,
    FeatureSettings,
    ModelSettings,
    OnlineSettings,
    Recording,
    discover,
    discover_online,
)
from wearmap.simulation import simulate_day

LEVELS = {
    "sleep": (0, 0, 0, 0, 0, 0, 0),
    "desk": (6, 0, 3, 0, 1, 0, 0),
    "walk": (6, 8, 0, 2, 0, 0, 0),
    "swim": (0, 8, 9, 0, 0, 9, 9),
}
USUAL_DAY = [("sleep", 480), *[("desk", 90), ("walk", 30)] * 8]
DAY_WITH_A_SWIM = [*USUAL_DAY[:5], ("swim", 60), ("desk", 60), *USUAL_DAY[7:]]
METHODS = pytest.mark.parametrize("method", ["paper", "temporal"])


def lived(*days):
    """A simulated recording of these stays, at a sample a minute, and the name of each sample."""
    names = np.array([name for day in days for name, minutes in day for _ in range(minutes)])
    samples = np.array([LEVELS[each] for each in names], dtype=float)
    samples += np.random.default_rng(0).normal(0, 0.3, samples.shape)
    return Recording.from_array(samples, 1 / 60), names


def commonest(labels):
    context = np.bincount(labels).argmax()
    assert np.mean(labels == context) > 0.8
    return context


@METHODS
def test_a_context_first_seen_on_day_2_gets_a_new_id_and_the_others_keep_theirs(method):
    recording, names = lived(USUAL_DAY, DAY_WITH_A_SWIM, DAY_WITH_A_SWIM)
    found = discover_online(recording, method=method)
    (labels,), minute = found.live_labels, np.arange(len(names))

    def id_of(name, first, stop):
        return commonest(labels[(names == name) & (minute >= first) & (minute < stop)])

    assert id_of("sleep", 1440, 2880) == id_of("sleep", 2880, 4320)
    for name in ("desk", "walk"):
        assert id_of(name, 960, 1440) == id_of(name, 1440, 2880) == id_of(name, 2880, 4320)
    assert id_of("swim", 2880, 4320) > labels[:2160].max()
    assert len(found.contexts) == 4
    assert any(each.recalibrated for each in found.updates[6:])


@METHODS
def test_sleep_returns_under_the_id_of_the_first_night(method):
    recording, _ = lived(USUAL_DAY, USUAL_DAY)
    (labels,) = discover_online(recording, method=method).live_labels
    assert commonest(labels[240:480]) == commonest(labels[1440:1920])
    assert set(labels[1920:]).isdisjoint(labels[240:480])


def test_a_context_outlasts_a_week_away_with_its_name(tmp_path):
    recording, _ = lived(DAY_WITH_A_SWIM, *[USUAL_DAY] * 7)
    stream = ContextStream.for_recording(recording, ModelSettings(map_shape=(8, 9)))
    stream.push(recording.samples[:1440])
    swim = stream.push([LEVELS["swim"]])[-1].placement.labels[0]
    stream.rename({swim: "Swimming"})
    stream.push(recording.samples[1440:])
    stream.save(tmp_path / "state.npz")
    model = wearmap.load(tmp_path / "state.npz")
    assert model.predict([LEVELS["swim"]]).tolist() == [swim]
    assert model.context_map_.context(swim).name == "Swimming"


def test_an_id_is_given_out_once_and_the_sample_converges():
    found = discover_online(simulate_day(hours=5 * 24), map_shape=(10, 11))
    given = [context for each in found.updates for context in each.new]
    retired = {context for each in found.updates for context in each.heirs}
    assert given == sorted(set(given))
    assert set(given) - retired == {each.id for each in found.contexts}
    assert [each.n_trained for each in found.updates[:3]] == [240, 360, 420]
    assert {each.n_trained for each in found.updates[10:]} == {479}


@METHODS
def test_a_saved_model_lends_its_ids_to_the_stream(method):
    recording, _ = lived(USUAL_DAY, USUAL_DAY)
    offline = discover(recording, method=method, k_range=(3, 3))
    online = discover_online(recording, model=offline.context_map)
    assert np.mean(online.labels == offline.labels) > 0.95


def test_a_threshold_of_zero_keeps_the_first_projection(day):
    never = discover_online(day, online=OnlineSettings(recalibrate_below=0))
    assert not any(each.recalibrated for each in never.updates)
    assert any(each.recalibrated for each in discover_online(day).updates)


def test_annotations_do_not_reach_the_learner(day):
    bare = replace(day, annotations={})
    assert discover_online(bare).labels.tolist() == discover_online(day).labels.tolist()


@pytest.mark.parametrize("window_s", [6, 60])
def test_a_real_day_played_three_times_keeps_its_ids(real_data, window_s):
    (day,) = wearmap.read(real_data / "mmash", recording="user_2")
    features = FeatureSettings(window_s=window_s)
    found = discover_online([day] * 3, features=features)
    _, second, third = found.live_labels
    assert np.mean(second == third) >= 0.8
    error = np.mean([each.quantization_error for each in found.updates])
    assert error <= 1.15 * discover(day, features=features).context_map.quantization_error
