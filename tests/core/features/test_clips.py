from dataclasses import replace

import numpy as np
import pytest

from wearmap.features import extract_rows
from wearmap.features.clips import clip_columns, clip_features
from wearmap.methods import method_for
from wearmap.recording import Recording


def row_of(clip, kinds, rate_hz=100):
    return clip_features(clip, np.array([0]), np.array([len(clip)]), kinds, rate_hz)[0]


def test_a_clip_played_backwards_has_its_parts_in_reverse():
    ramp = np.arange(12.0)[:, None]
    forwards, backwards = row_of(ramp, ["other"]), row_of(ramp[::-1], ["other"])
    assert forwards[8:20:2].tolist() == [0.5, 2.5, 4.5, 6.5, 8.5, 10.5]
    assert backwards[8:20:2].tolist() == forwards[8:20:2].tolist()[::-1]


def test_a_row_ends_with_the_correlations_and_the_log_length():
    wave = np.sin(np.arange(200) / 5)
    row = row_of(np.column_stack([wave, 3 * wave + 7, -wave]), ["other"] * 3)
    assert len(row) == len(clip_columns(["a", "b", "c"]))
    assert row[-4:] == pytest.approx([1, -1, -1, np.log(2)])


def test_emg_shows_when_the_muscle_works():
    effort = np.repeat([1, 10, 1], 400)
    emg = (32768 + effort * (-1.0) ** np.arange(1200))[:, None]
    assert row_of(emg, ["muscle"], 1000)[2:8:2] == pytest.approx([1, 10, 1], abs=0.3)
    assert row_of(emg, ["other"], 1000)[2:8:2] == pytest.approx([32768] * 3)


def test_a_dead_channel_leaves_the_features_of_the_others():
    wave = np.sin(np.arange(60.0))
    row = row_of(np.column_stack([wave, wave * np.nan]), ["other", "muscle"])
    assert row[:20].tolist() == row_of(wave[:, None], ["other"])[:20].tolist()
    assert np.isnan(row[20:-1]).all()


def test_only_the_temporal_method_takes_these_features_and_an_empty_clip_gives_no_row():
    samples = np.random.default_rng(0).normal(size=(62, 2))
    samples[30:60] = np.nan
    clips = replace(Recording.from_array(samples, 10), clips=True, breaks=np.array([30, 60]))
    shapes = [
        extract_rows(clips, method_for(name).plan([clips])).values.shape
        for name in ("paper", "temporal")
    ]
    assert shapes == [(2, 4), (2, 42)]
