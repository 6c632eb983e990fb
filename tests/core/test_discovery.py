import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib.figure import Figure

import wearmap
from wearmap import Annotations, Recording, SettingError, WearmapError, classify, discover
from wearmap.simulation import simulate_day


def test_many_clusters_become_fewer_contexts_numbered_by_share(found):
    shares = [each.share for each in found.contexts]
    assert 11 <= found.context_map.clustering.n_clusters <= 22
    assert 2 <= len(shares) <= len(found.context_map.reduction.survivors)
    assert shares == sorted(shares, reverse=True)
    assert shares == pytest.approx(np.bincount(found.labels) / len(found.labels))
    assert len({each.colour for each in found.contexts}) == len(shares)


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_annotations_do_not_change_the_contexts(day, method):
    track = day.track()
    shuffled = Annotations(np.random.default_rng(0).permutation(track.codes), track.names)
    expected = discover(day, method=method).labels.tolist()
    for annotations in ({}, {"activity": shuffled}):
        other = discover(replace(day, annotations=annotations), method=method)
        assert other.labels.tolist() == expected


def test_classifying_the_training_data_gives_its_labels(day, found):
    (labelling,) = classify(found.model, day)
    assert labelling.labels.tolist() == found.labels.tolist()


def test_classifying_finds_the_channels_by_name(day, found):
    mirrored = replace(day, samples=day.samples[:, ::-1], channels=day.channels[::-1])
    assert classify(found.model, mirrored)[0].labels.tolist() == found.labels.tolist()
    lacking = replace(day, samples=day.samples[:, 1:], channels=day.channels[1:])
    with pytest.raises(SettingError, match=r"lacks channels .*: longitudinal_acc"):
        classify(found.model, lacking)


def test_no_transition_is_counted_across_a_break_or_between_recordings(day):
    found = discover([replace(day, breaks=np.array([500, 900])), day])
    assert found.context_map.counts.sum() == 2 * day.n_samples - 4


def test_another_alpha_without_retraining_equals_a_new_fit(day, found):
    changed = found.with_abstraction(alpha=0.8)
    assert changed.labels.tolist() == discover(day, alpha=0.8).labels.tolist()
    assert len(changed.contexts) < len(found.contexts)


def test_too_few_rows_are_refused_and_few_get_a_note():
    with pytest.raises(WearmapError, match=r"only 29 rows .* at least 30"):
        discover(simulate_day(hours=29 / 60))
    assert "fewer rows (60) than map units (460)" in discover(simulate_day(hours=1)).notes[0]


def test_a_device_that_was_never_worn_is_refused_as_such(day):
    with pytest.raises(WearmapError, match=r"no rows .* the device was not worn"):
        discover(replace(day, unworn=np.ones(day.n_samples, dtype=bool)))


def test_a_result_gives_frames_and_shows_itself(found):
    assert found.labels_frame()["context"].to_list() == found.labels.tolist()
    assert "simulated day" in repr(found)
    assert found.contexts[0].description in found._repr_html_()
    with pytest.raises(SettingError, match="from 0 to 0, not 1"):
        found.plot_timeline(recording=1)
    pytest.importorskip("pandas")
    assert found.stays_frame(library="pandas")["duration"].sum() == 24 * 3600


@pytest.mark.parametrize("plot", ["timeline", "actogram", "profiles", "map", "graph"])
def test_each_plot_draws_on_the_given_axes(found, plot):
    axes = Figure().subplots()
    assert getattr(found, f"plot_{plot}")(axes) is axes
    assert axes.collections


def test_a_collapse_into_one_context_names_a_setting_to_try(day):
    assert "collapsed into one context. Try a lower --alpha" in discover(day, alpha=1).notes[-1]


def test_asking_for_more_contexts_than_the_tree_has_gets_a_note(day):
    found = discover(day, method="temporal", n_contexts=99)
    assert f"supports at most {len(found.contexts)} contexts" in found.notes[-1]


def test_a_constant_channel_is_dropped_with_a_note(day):
    samples = day.samples.copy()
    samples[:, 4] = 7
    assert (
        "Dropped as constant or empty: heat_flux." in discover(replace(day, samples=samples)).notes
    )
    with pytest.raises(WearmapError, match="Every channel"):
        discover(replace(day, samples=np.ones_like(samples)))


def test_raising_from_the_progress_callback_cancels(day):
    def cancel(stage, done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        discover(day, progress=cancel)


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    samples=arrays(
        np.float32,
        st.tuples(st.integers(1, 900), st.integers(1, 4)),
        elements=st.floats(width=32) | st.integers(-3, 3),
    ),
    rate_hz=st.sampled_from([1 / 60, 1.0, 2.0, 8.0, 25.0]),
    method=st.sampled_from(["paper", "temporal"]),
)
def test_any_samples_are_labelled_or_refused_with_a_message(samples, rate_hz, method):
    try:
        found = discover(Recording.from_array(samples, rate_hz), method=method, map_shape=(5, 6))
    except WearmapError:
        return
    assert len(found.labels) == len(samples)
    assert set(found.labels.tolist()) <= {-1, *(each.id for each in found.contexts)}
    assert np.isfinite(found.context_map.quantization_error)


def test_the_labels_do_not_depend_on_the_number_of_threads():
    program = (
        "import hashlib, numpy as np, wearmap\n"
        "walk = np.random.default_rng(0).normal(size=(60_000, 3)).cumsum(axis=0) % 40\n"
        "for rate_hz in (1, 25):\n"
        "    found = wearmap.discover(wearmap.Recording.from_array(walk, rate_hz))\n"
        "    print(len(found.contexts), hashlib.sha1(found.labels).hexdigest())"
    )
    outputs = set()
    for threads in ("1", "3"):
        names = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")
        environment = os.environ | dict.fromkeys(names, threads)
        outputs.add(subprocess.check_output([sys.executable, "-c", program], env=environment))
    assert len(outputs) == 1


def test_the_night_stands_out_in_a_real_day(real_data):
    found = discover(wearmap.read(real_data / "mmash", recording="user_3"))
    table = found.correspondence
    sleep = table.table[table.annotations.index("sleeping")]
    assert len(found.contexts) < found.context_map.clustering.n_clusters
    assert sleep.max() > 0.5 * sleep.sum()
    assert table.commonest(table.contexts[sleep.argmax()])[1] > 0.9


def test_the_contexts_of_real_movements_follow_their_annotations(real_data):
    scores = [discover(each).scores.ari for each in wearmap.read(real_data / "hapt")]
    assert np.mean(scores) >= 0.45
