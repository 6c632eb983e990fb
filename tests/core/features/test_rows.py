from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearmap import FeatureSettings, Recording, SettingError
from wearmap.features import choose_plan, extract_rows
from wearmap.features import rows as rows_module
from wearmap.methods import method_for


def noise(duration_s, rate_hz, channels=("x", "y")):
    size = round(duration_s * rate_hz), len(channels)
    return Recording.from_array(
        np.random.default_rng(0).normal(size=size), rate_hz, channels=channels
    )


def rows_of(recording, method="paper", **settings):
    return extract_rows(
        recording, method_for(method).plan([recording], FeatureSettings(**settings))
    )


@pytest.mark.parametrize(
    ("method", "duration_s", "rate_hz", "kind", "window_s", "hop_s"),
    [
        ("paper", 6000, 1 / 60, "raw", 60, 60),
        ("paper", 20_000, 1, "raw", 1, 1),
        ("paper", 600, 2, "mean-sad", 4, 4),
        ("paper", 60, 50, "spectrum", 8, 0.25),
        ("temporal", 20_000, 1 / 60, "raw", 60, 60),
        ("temporal", 20_000, 1, "summary", 60, 60),
        ("temporal", 3000, 1, "mean", 10, 10),
        ("temporal", 600, 1, "raw", 1, 1),
        ("temporal", 60, 50, "bands", 2, 0.25),
        ("temporal", 4000, 8, "bands", 2, 1),
    ],
)
def test_the_plan_follows_from_rate_and_length(method, duration_s, rate_hz, kind, window_s, hop_s):
    plan = method_for(method).plan([noise(duration_s, rate_hz)])
    assert (plan.kind, plan.window_s, plan.hop_s) == (kind, pytest.approx(window_s), hop_s)


def test_the_user_overrides_the_format_which_overrides_the_rate():
    recording = replace(noise(600, 1), features=FeatureSettings(kind="mean", window_s=60))
    plan = choose_plan([recording], FeatureSettings(window_s=20))
    assert (plan.kind, plan.window_s) == ("mean", 20)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"channels": ("z",)}, "no channel z"),
        ({"kind": "raw", "window_s": 2}, "no window"),
        ({"kind": "mean", "window_s": 0.01}, "between samples"),
        ({"kind": "bands", "window_s": 0.5}, "8 samples"),
        ({"time_of_day": True}, "no clock time"),
        ({"scale": "day", "kind": "bands"}, "describe movement"),
        ({"scale": "week"}, "scale must be one of movement, day"),
    ],
)
def test_impossible_features_are_refused(settings, cause):
    with pytest.raises(SettingError, match=cause):
        rows_of(noise(60, 10), **settings)


def test_two_axes_make_the_papers_128_dimensions_and_heart_rate_adds_one():
    assert rows_of(noise(20, 50, ("x", "y", "heart_rate"))).values.shape[1] == 129


@pytest.mark.parametrize("kind", ["mean", "mean-sad", "spectrum", "bands", "summary"])
def test_the_plan_names_every_column(kind):
    recording = noise(40, 50, ("x", "heart_rate", "y", "z"))
    plan = choose_plan([recording], FeatureSettings(kind=kind))
    assert extract_rows(recording, plan).values.shape[1] == len(plan.features)


def test_mean_and_sum_of_absolute_differences():
    recording = Recording.from_array(np.array([0, 2, 0, 2, 5, 5, 5, 5]), 1)
    rows = rows_of(recording, kind="mean-sad", window_s=4)
    assert rows.values.tolist() == [[1, 6], [5, 0]]
    assert rows.to_samples(np.array([3, 4]), 8).tolist() == [3, 3, 3, 3, 4, 4, 4, 4]


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_no_window_crosses_a_break(method):
    whole = replace(noise(40, 50), breaks=np.array([1000]))
    halves = [Recording.from_array(half, 50) for half in np.split(whole.samples, 2)]
    apart = [rows_of(half, method).values for half in halves]
    rows = rows_of(whole, method)
    assert rows.lengths.tolist() == [len(each) for each in apart]
    assert_allclose(rows.values, np.vstack(apart), atol=1e-4)


def test_samples_without_signal_get_no_row_and_end_a_sequence():
    rows = rows_of(Recording.from_array(np.array([1, 2, np.nan, 3]), 1))
    assert rows.lengths.tolist() == [2, 1]
    assert rows.to_samples(np.arange(3), 4).tolist() == [0, 1, -1, 2]


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_rows_do_not_depend_on_the_size_of_a_block(method, monkeypatch):
    whole = rows_of(noise(30, 50), method).values
    monkeypatch.setattr(rows_module, "_VALUES_PER_BLOCK", 1000)
    assert_allclose(rows_of(noise(30, 50), method).values, whole, atol=1e-5)


def test_one_movement_gives_like_rows_at_any_rate():
    def swing(rate_hz):
        time_s = np.arange(20 * rate_hz) / rate_hz
        samples = sum(np.sin(2 * np.pi * hz * time_s[:, None] + [0, 1]) for hz in (1, 2, 4, 6, 10))
        return rows_of(Recording.from_array(samples, rate_hz), "temporal").values[4:60]

    assert_allclose(swing(100), swing(128), atol=0.02)


def test_the_time_of_day_is_a_point_on_a_circle():
    recording = Recording.from_array(np.arange(3), 1 / (6 * 3600))
    rows = rows_of(replace(recording, start=datetime(2024, 1, 1, 18)), time_of_day=True)
    assert_allclose(rows.values[:, 1:], [[-1, 0], [0, 1], [1, 0]], atol=1e-6)
