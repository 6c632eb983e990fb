from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from wearmap import Recording
from wearmap.labelling import find_stays
from wearmap.profiles import (
    MeasuredLabelling,
    described,
    measure_rows,
    profile_contexts,
    sensor_planes,
    signals_of,
    split_days,
    typical_stretches,
)


def by_name(profile):
    return {signal.name: spread for signal, spread in profile.signals.items()}


@pytest.fixture(scope="module")
def routine(label_as):
    """Two and a half days from noon, asleep from 23:00 to 7:00, at a sample a minute."""
    hour = (12 + np.arange(60 * 60) / 60) % 24
    awake = (hour >= 7) & (hour < 23)
    samples = np.column_stack([np.where(awake, 80, 50) + np.arange(len(hour)) % 5])
    recording = Recording.from_array(samples, 1 / 60, channels=["hr"])
    recording = replace(recording, start=datetime(2024, 2, 28, 12), units={"hr": "bpm"})
    return label_as(recording, awake)


def test_a_profile_gives_the_quartiles_of_the_samples_in_their_unit(routine):
    learnt, labelling = routine
    ((signal, spread),) = profile_contexts(learnt, [labelling])[0].signals.items()
    assert (signal.name, signal.unit) == ("heart rate", "bpm")
    assert (spread.lower, spread.median, spread.upper) == (51, 52, 53)
    assert spread.mean == pytest.approx(52)


def test_hours_a_day_are_not_biased_by_a_part_of_a_day(routine):
    learnt, labelling = routine
    asleep = profile_contexts(learnt, [labelling])[0]
    assert asleep.share == pytest.approx(17 / 60)
    assert asleep.hours_per_day == pytest.approx(8)
    assert asleep.by_hour == pytest.approx([1] * 7 + [0] * 16 + [1])
    assert (asleep.n_stays, asleep.stay_s.median) == (3, pytest.approx(8 * 3600))
    begins, ends = (each / 3600 for each in asleep.usual_time)
    assert ((ends - begins) % 24, ends <= 7) == (6.5, True)


def test_nothing_is_said_of_the_day_without_a_clock(routine):
    learnt, labelling = routine
    labelling = replace(labelling, recording=replace(labelling.recording, start=None))
    asleep = profile_contexts(learnt, [labelling])[0]
    assert (asleep.hours_per_day, asleep.usual_time, asleep.by_hour) == (None, None, None)
    assert split_days(labelling).dates == (None,) * 3


def test_stays_are_cut_at_midnight(routine):
    days = split_days(routine[1])
    assert days.dates == (date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1))
    assert days.minutes([0, 1]) == pytest.approx(np.array([[60, 660], [480, 960], [480, 960]]))


def test_examples_are_the_longest_stays_of_each_part(routine):
    stretches = typical_stretches([routine[1]], 1, n=2)
    assert [(round(e.start_s / 3600), round(e.end_s / 3600)) for e in stretches] == [
        (0, 11),
        (19, 35),
    ]
    assert typical_stretches([routine[1]], 7) == []


@pytest.mark.parametrize("rate_hz", [10, 50, 1000])
def test_movement_is_given_as_intensity_and_rhythm(label_as, rate_hz):
    time_s = np.arange(40 * rate_hz) / rate_hz
    swing = 0.4 * np.sin(2 * np.pi * 2 * time_s) * (time_s >= 20)
    samples = np.column_stack([swing, 0.75 * swing, 1 + 0 * swing])
    recording = Recording.from_array(samples, rate_hz, channels=["acc_x", "acc_y", "acc_z"])
    learnt, labelling = label_as(recording, time_s >= 20)
    still, moving = map(by_name, profile_contexts(learnt, [labelling]).values())
    assert moving["movement"].median == pytest.approx(0.5 / 2**0.5, rel=0.02)
    assert moving["rhythm"].median == pytest.approx(2, abs=0.05)
    assert (still["movement"].upper, still["acc z"].median, "rhythm" in still) == (0, 1, False)


def test_noise_has_no_rhythm(label_as):
    samples = np.random.default_rng(0).normal(size=(3000, 3))
    recording = Recording.from_array(samples, 50, channels=["acc_x", "acc_y", "acc_z"])
    learnt, labelling = label_as(recording, np.zeros(3000))
    assert "rhythm" not in by_name(profile_contexts(learnt, [labelling])[0])


def test_two_sensors_with_like_names_are_measured_apart():
    channels = [f"acc{sensor}_{axis}" for sensor in (1, 2) for axis in "xyz"]
    signals = signals_of(Recording.empty("r", channels, 50))
    assert [each.channels for each in signals if each.measure == "intensity"] == [
        tuple(channels[:3]),
        tuple(channels[3:]),
    ]
    assert len({each.name for each in signals}) == len(signals)


def test_a_signal_with_no_reading_in_a_context_is_left_out_of_it(label_as):
    samples = np.array([[1, np.nan], [1, np.nan], [5, 70], [5, np.nan]])
    learnt, labelling = label_as(Recording.from_array(samples, 1, channels="ab"), [0, 0, 1, 1])
    first, second = map(by_name, profile_contexts(learnt, [labelling]).values())
    assert (list(first), second["b"].median) == (["a"], 70)


def test_stays_from_rows_are_the_runs_of_the_samples_labels(label_as):
    rng = np.random.default_rng(1)
    samples = np.where(rng.random(300) < 0.1, np.nan, 1.0)
    recording = replace(Recording.from_array(samples, 1), breaks=np.array([40, 41, 200]))
    _, labelling = label_as(recording, rng.integers(-1, 2, 100).repeat(3))
    expected = find_stays(recording, labelling.labels)
    for name in ("start_s", "end_s", "labels"):
        assert getattr(labelling.stays, name).tolist() == getattr(expected, name).tolist()


def test_measured_rows_give_the_same_descriptions_without_the_samples(found):
    (whole,) = found.labellings
    measured = measure_rows(whole.recording, whole.rows, found.context_map.plan.channels)
    emptied = replace(whole.recording, samples=whole.recording.samples * np.nan)
    light = MeasuredLabelling(emptied, whole.rows, whole.placement, measured=measured)
    learnt = found.context_map
    assert described(learnt, [light]).contexts == described(learnt, [whole]).contexts


def test_a_plane_holds_the_mean_of_the_rows_on_each_unit(found):
    (labelling,) = found.labellings
    planes = sensor_planes(found.context_map, found.labellings)
    (flux,) = (plane for signal, plane in planes.items() if signal.channels == ("heat_flux",))
    units, column = labelling.placement.units, labelling.recording.channels.index("heat_flux")
    on_first = labelling.recording.samples[units == units[0], column]
    assert flux[units[0]] == pytest.approx(on_first.mean())
    assert np.count_nonzero(~np.isnan(flux)) == len(set(units.tolist()))
