"""Rows at the scale of days, and the time that is left out as not worn."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearmap import FeatureSettings, Recording, SettingError
from wearmap.features import extract_rows
from wearmap.features import rows as rows_module
from wearmap.features.streaming import RowStream
from wearmap.methods import method_for

DAY = FeatureSettings(scale="day")


def plan_for(recording, features=None, method="temporal"):
    return method_for(method).plan([recording], features)


def unworn(recording, features=None, method="temporal"):
    return extract_rows(recording, plan_for(recording, features, method)).unworn.tolist()


def counts(*runs, channel="activity"):
    """From (minutes, counts in each)."""
    minutes, values = zip(*runs, strict=True)
    return Recording.from_array(np.repeat(values, minutes), 1 / 60, channels=[channel])


def wrist(*runs, rate_hz=5, unit=1.0):
    """From (minutes, standard deviation in g)."""
    minutes, spreads = zip(*runs, strict=True)
    spread = np.repeat(spreads, np.multiply(minutes, 60 * rate_hz))[:, None]
    samples = [0, 0.6, 0.8] + spread * np.random.default_rng(0).normal(size=(len(spread), 3))
    return Recording.from_array(unit * samples, rate_hz, channels="xyz")


def streamed(recording, plan, n_chunks):
    stream, no_breaks = RowStream(plan, recording.rate_hz), np.empty(0, dtype=int)
    chunks = np.array_split(np.arange(recording.n_samples), n_chunks)
    fresh = [stream.feed(recording.time_s[at], recording.samples[at], no_breaks) for at in chunks]
    return np.concatenate([each.values for each in fresh])


@pytest.mark.parametrize(
    ("method", "device", "hours", "features", "kind"),
    [
        ("temporal", "Axivity AX3", 7, None, "summary"),
        ("paper", "Axivity AX3", 7, None, "mean-sad"),
        ("temporal", "Axivity AX3", 5, None, "bands"),
        ("temporal", None, 7, None, "bands"),
        ("temporal", None, 1, DAY, "summary"),
        ("temporal", "Axivity AX3", 7, FeatureSettings(scale="movement"), "bands"),
        ("temporal", "Axivity AX3", 7, FeatureSettings(window_s=4), "bands"),
    ],
)
def test_long_device_files_are_days_unless_told_otherwise(method, device, hours, features, kind):
    plan = plan_for(replace(wrist((60 * hours, 0)), device=device), features, method)
    assert (plan.kind, plan.daily, plan.hop_s == 60) == (kind, kind != "bands", kind != "bands")


def test_slow_samples_have_no_scale_of_movement():
    with pytest.raises(SettingError, match="needs 4 samples a second"):
        plan_for(counts((10, 1)), FeatureSettings(scale="movement"))


@pytest.mark.parametrize("rate_hz", [12.5, 100])
def test_a_summary_tells_steady_movement_from_one_turn_at_any_rate(rate_hz):
    time_s = np.arange(60 * rate_hz) / rate_hz
    samples = np.column_stack(
        [np.sqrt(2) * np.sin(4 * np.pi * time_s), np.sign(time_s - 29.99), time_s]
    )
    recording = Recording.from_array(samples, rate_hz, channels=["x", "y", "skin_conductance"])
    (row,) = extract_rows(recording, plan_for(recording, DAY)).values
    assert_allclose(row, [0, 1, 1, 0, 0, 1, 30], atol=0.05)


def test_a_stream_gives_the_same_summaries():
    recording = wrist((3, 0.1), (2, 0.5))
    plan = plan_for(recording, DAY)
    assert_allclose(streamed(recording, plan, 17), extract_rows(recording, plan).values)


@pytest.mark.parametrize(
    ("runs", "spells"),
    [
        ([(10, 50), (90, 0), (10, 50)], [[10, 100]]),
        ([(10, 50), (89, 0), (10, 50)], []),
        ([(10, 50), (70, 0), (1, 9), (70, 0), (1, 9), (70, 0)], []),
        ([(10, 50), (95, 0), (2, 9), (40, 0), (1, 9), (5, 0), (9, 50)], [[10, 147]]),
        ([(95, 0), (3, 9), (40, 0), (9, 50), (100, 0)], [[0, 95], [147, 247]]),
    ],
    ids=["enough", "too short", "a quiet sleeper", "a knock", "two spells"],
)
def test_ninety_minutes_of_zero_counts_are_not_worn(runs, spells):
    assert unworn(counts(*runs)) == spells


def test_zeros_prove_nothing_across_a_break_or_of_steps():
    zeros = counts((10, 50), (120, 0))
    assert unworn(replace(zeros, breaks=np.array([70]))) == []
    assert unworn(replace(zeros, channels=("steps",))) == []


@pytest.mark.parametrize(
    ("channel", "reading", "spells"),
    [
        ("heart_rate", 55, []),
        ("heart_rate", np.nan, [[10, 130]]),
        ("temperature", 34, []),
        ("temperature", 21, [[10, 130]]),
    ],
)
def test_a_pulse_or_warm_skin_shows_that_the_device_is_worn(channel, reading, spells):
    zeros = counts((10, 50), (120, 0))
    samples = np.column_stack([zeros.samples, np.full(130, reading)])
    assert unworn(replace(zeros, samples=samples, channels=("activity", channel))) == spells


@pytest.mark.parametrize("unit", [1, 9.81])
def test_an_hour_of_still_axes_is_not_worn_in_any_unit(unit):
    recording = wrist((5, 0.1), (50, 0.004), (1, 0.1), (20, 0.02), (65, 0.004), unit=unit)
    assert unworn(recording, DAY) == [[76 * 300, 141 * 300]]


def test_the_papers_method_follows_the_devices_flag_but_no_rule():
    flagged = replace(counts((10, 50), (120, 0)), unworn=np.arange(130) < 4)
    assert unworn(flagged, method="paper") == [[0, 4]]
    rows = extract_rows(flagged, plan_for(flagged))
    assert np.flatnonzero(rows.to_samples(np.zeros(len(rows)), 130) == 0).tolist() == [
        *range(4, 10)
    ]


@pytest.mark.parametrize("n_chunks", [1, 7, 170])
def test_a_stream_leaves_out_a_spell_once_it_has_lasted_long_enough(n_chunks):
    recording = counts((10, 50), (150, 0), (10, 70))
    kept = streamed(recording, plan_for(recording), n_chunks)
    assert kept.ravel().tolist() == [50] * 10 + [0] * 89 + [70] * 10


def test_rows_that_would_not_fit_in_memory_are_refused(monkeypatch):
    monkeypatch.setattr(rows_module, "_MOST_VALUES", 1000)
    with pytest.raises(SettingError, match="fewer --channels"):
        unworn(wrist((1, 0.1)))
