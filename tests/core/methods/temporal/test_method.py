from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest

import wearmap
from wearmap import FeatureSettings, Recording, SettingError

MOVES = {"sit": (0, 0, 0), "lie": (0, 0, 1), "walk": (1, 1.8, 0), "run": (3, 2.8, 0)}
"""The size of the swing, its rate in Hz, and the tilt."""


def simulated(rate_hz=50, repeats=2):
    names = np.repeat(np.tile(["sit", "walk", "lie", "run"], repeats), 30 * rate_hz)
    size, hz, tilt = np.array([MOVES[name] for name in names]).T[..., None]
    swing = size * np.sin(2 * np.pi * hz * np.arange(len(names))[:, None] / rate_hz + [0, 1, 2])
    noise = np.random.default_rng(0).normal(0, 0.1, swing.shape)
    return Recording.from_array(swing + tilt * [1, -1, 0] + noise, rate_hz, labels=names)


def fit(recording, **settings):
    return wearmap.discover(recording, method="temporal", **settings)


@pytest.fixture(scope="module")
def found():
    return fit(simulated())


@pytest.mark.parametrize(("rate_hz", "repeats"), [(10, 1), (50, 2), (200, 1), (20, 20)])
def test_the_number_of_contexts_is_found_at_any_rate_and_length(rate_hz, repeats):
    found = fit(simulated(rate_hz, repeats))
    assert sum(context.share > 0.05 for context in found.contexts) == 4
    assert found.scores.ari > 0.85


def test_units_and_annotations_change_nothing(found):
    recording = found.recordings[0]
    samples = recording.samples * np.float32([2**-20, 1, 2**20])
    assert (fit(replace(recording, samples=samples, annotations={})).labels == found.labels).all()


@pytest.mark.parametrize("reading", [np.nan, 3.3])
def test_a_dead_channel_is_dropped(found, reading):
    samples = found.recordings[0].samples.copy()
    samples[:, 1] = reading
    without = fit(replace(found.recordings[0], samples=samples))
    assert without.scores.ari > 0.85
    assert "Dropped as constant or empty: channel_2." in without.notes


@pytest.mark.parametrize(("n_samples", "rate_hz"), [(6000, 20), (1440, 1 / 60)])
def test_noise_is_one_context(n_samples, rate_hz):
    noise = np.random.default_rng(0).normal(size=(n_samples, 3))
    assert len(fit(Recording.from_array(noise, rate_hz)).contexts) == 1


def test_cuts_nest_and_each_describes_its_own_labels(found):
    cuts = [found.with_abstraction(n_contexts=n) for n in found.context_map.cuts]
    assert len(cuts) > len(found.contexts)
    for n_contexts, cut in enumerate(cuts, 1):
        labels = cut.labellings[0].placement.labels
        shares = [context.share for context in cut.contexts]
        assert shares == pytest.approx(np.bincount(labels) / len(labels))
        assert shares == sorted(shares, reverse=True)
        assert len(shares) == n_contexts
    for coarse, fine in pairwise(cuts):
        assert len(np.unique(100 * fine.labels + coarse.labels)) == len(fine.contexts)


def test_a_saved_model_is_cut_as_a_new_fit_would_be(found, tmp_path):
    found.model.save(tmp_path / "model.npz")
    learnt = wearmap.load(tmp_path / "model.npz").context_map_
    for n_contexts in (None, 2, learnt.cuts[-1], 999):
        (labelling,) = wearmap.classify(learnt.cut(n_contexts), found.recordings)
        assert (labelling.labels == fit(found.recordings, n_contexts=n_contexts).labels).all()


def test_a_name_does_not_pass_to_a_much_larger_context(found):
    walking = found.labels[2250]
    coarse = found.context_map.renamed({walking: "walking"}).cut(2)
    assert [each.name for each in coarse.contexts] == ["", ""]
    same = found.context_map.renamed({walking: "walking"}).cut(None)
    assert same.context(walking).name == "walking"


def test_only_the_temporal_method_has_a_tree(found):
    with pytest.raises(SettingError, match="--method temporal"):
        wearmap.discover(found.recordings, n_contexts=3)
    with pytest.raises(SettingError, match="no tree"):
        wearmap.discover(found.recordings).context_map.cut(3)


def test_confidence_falls_at_the_changes(found):
    (labelling,) = found.labellings
    confidence = labelling.placement.confidence
    from_change_s = np.abs((labelling.rows.time_s + 15) % 30 - 15)
    assert confidence[from_change_s > 3].min() > 0.99
    assert 0.2 < confidence[from_change_s < 2].min() < 0.9


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_the_time_of_day_tells_like_signals_apart(method):
    noise = np.random.default_rng(0).normal(size=(2 * 1440, 1))
    days = replace(Recording.from_array(noise, 1 / 60), start=datetime(2024, 1, 1))
    found = wearmap.discover(days, method=method, features=FeatureSettings(time_of_day=True))
    by_hour = found.labels.reshape(2, 24, 60)
    assert not set(by_hour[:, 3].ravel()) & set(by_hour[:, 15].ravel())
    assert any("at night" in context.description for context in found.contexts)


@pytest.mark.parametrize(
    ("folder", "method", "least_ari"),
    [("hapt", "paper", 0.45), ("hapt", "temporal", 0.75), ("mmash", "temporal", 0.45)],
)
def test_real_recordings_reach_their_target_with_no_hint_from_the_format(
    real_data, folder, method, least_ari
):
    plain = [replace(each, features=FeatureSettings()) for each in wearmap.read(real_data / folder)]
    assert (
        np.mean([wearmap.discover(each, method=method).scores.ari for each in plain]) >= least_ari
    )
