"""Garmin FIT, Fitbit JSON and Apple Health."""

import json
from datetime import timedelta

import numpy as np
import pytest

import wearmap
from wearmap import ReadError
from wearmap.readers.devices import apple
from wearmap.simulation.devices.apple import record
from wearmap.simulation.devices.fit import START_STAMP, document, messages
from wearmap.simulation.devices.wearer import START

RECORD, ACTIVITY, MONITORING, MONITORING_INFO = 20, 34, 55, 103
WALKING, SEDENTARY = 6, 8
NAN = np.nan


def run(n_seconds):
    """Heart rate, and a distance in centimetres. The strap has no contact at first."""
    rows = [(START_STAMP + at, 100 * (at >= 70), 300 * at) for at in range(n_seconds)]
    return messages(RECORD, {253: "I", 3: "B", 5: "I"}, rows)


def test_a_fit_activity_is_on_the_wearers_clock_without_its_running_total(table):
    zone = messages(ACTIVITY, {253: "I", 5: "I"}, [(START_STAMP, START_STAMP + 7200)])
    recording = table(document(run(100) + zone))
    assert (recording.channels, recording.units) == (("heart_rate",), {"heart_rate": "bpm"})
    assert (recording.start, recording.rate_hz) == (START + timedelta(hours=2), 1)
    np.testing.assert_array_equal(recording.samples[:, 0], [NAN] * 70 + [100] * 30)
    assert (recording.in_utc, table(document(run(100))).in_utc) == (False, True)
    assert table(document(run(100)), channels="distance").samples[-1, 0] == 297


def test_a_fit_that_is_cut_gives_its_whole_records(table, told):
    recording = table(document(run(100))[:-15])
    assert (recording.n_samples, recording.start, "cut short" in told(recording)) == (
        98,
        START,
        True,
    )


@pytest.mark.parametrize(("hours_ahead", "first_steps"), [(-7, 50), (0, 0)])
def test_monitoring_gives_steps_by_the_minute_from_short_stamps_and_totals(
    table, hours_ahead, first_steps
):
    """Only at local midnight is the total known to begin at 0."""
    ends = [(2, WALKING, 100), (1000, SEDENTARY, 0), (1200, SEDENTARY, 0), (1201, WALKING, 130)]
    rows = [((START_STAMP + 60 * at) % 2**16, kind | 3 << 5, steps) for at, kind, steps in ends]
    began = (START_STAMP, START_STAMP + 3600 * hours_ahead)
    body = messages(MONITORING_INFO, {253: "I", 0: "I"}, [began])
    recording = table(document(body + messages(MONITORING, {26: "H", 24: "B", 3: "I"}, rows)))
    assert (recording.channels, recording.start) == (
        ("steps",),
        START + timedelta(hours=hours_ahead),
    )
    assert recording.samples[:, 0].tolist() == [first_steps] * 2 + [0] * 1198 + [30]
    assert recording.track("activity").counts() == {"walking": 3, "sedentary": 1198}


def test_a_fit_with_no_records_is_refused_by_name(table):
    with pytest.raises(ReadError, match=r"FIT file \(of type settings\)"):
        table(document(messages(0, {0: "B"}, [(2,)])))


def entries(*values, step_s=60, first_s=0):
    times = (START + timedelta(seconds=first_s + step_s * at) for at in range(len(values)))
    found = [
        {"dateTime": f"{t:%m/%d/%y %H:%M:%S}", "value": v}
        for t, v in zip(times, values, strict=True)
    ]
    return json.dumps([each for each in found if each["value"] is not None], indent=1)


def beats(*bpm):
    return entries(*({"bpm": each, "confidence": 2} for each in bpm), step_s=30)


def test_fitbit_heart_rate_alone_keeps_its_own_times_even_if_cut(table, told):
    recording = table(beats(60, 61, 62, 63)[:-25])
    assert (recording.channels, recording.start) == (("heart_rate",), START)
    assert (recording.time_s.tolist(), recording.samples[:, 0].tolist()) == (
        [0, 30, 60],
        [60, 61, 62],
    )
    assert "cut short" in told(recording)
    assert table(beats(60, 61, 62, 63)[:-1]).n_samples == 4


def test_a_fitbit_folder_is_one_recording_by_the_minute_for_each_person(write, tmp_path):
    for person in ("ann_", "bob_"):
        write(beats(60, 62, 70, 72, 80, 82, 90, 92), f"{person}heart_rate-2024-03-04.json")
        write(entries("5", None, None), f"{person}steps-2024-03-04.json")
        write(entries("7", first_s=180), f"{person}steps-2024-03-05.json")
    ann, bob = wearmap.read(tmp_path)
    assert (ann.name, bob.name, ann.channels) == ("ann", "bob", ("heart_rate", "steps"))
    assert ann.samples.tolist() == [[61, 5], [71, 0], [81, 0], [91, 7]]


def test_an_export_is_put_on_one_clock_by_its_profile(write, tmp_path):
    stage = {"dateTime": "2024-03-04T00:01:00.000", "level": "deep", "seconds": 120}
    data = "Fitbit/Global Export Data"
    write(["id,timezone", "1,America/Denver"], "Fitbit/Your Profile/Profile.csv")
    write(entries("1", "2", "3", "4"), f"{data}/steps-2024-03-04.json")
    write(entries("5", "6", "7", "8", first_s=-7 * 3600), f"{data}/calories-2024-03-04.json")
    write(entries("800", "700", step_s=86400), f"{data}/sedentary_minutes-2024-03-04.json")
    write(
        json.dumps([{"dateOfSleep": "", "levels": {"data": [stage]}}]),
        f"{data}/sleep-2024-03-04.json",
    )
    (recording,) = wearmap.read(tmp_path)
    assert (recording.start, recording.channels) == (START.replace(hour=0), ("calories", "steps"))
    assert recording.samples.tolist() == [[5, 1], [6, 2], [7, 3], [8, 4]]
    assert recording.track("sleep").codes.tolist() == [-1, 0, 0, -1]


def test_a_fitbit_file_may_have_iso_dates(table):
    assert table(beats(60, 61).replace("03/04/24", "2024-03-04")).start == START


def test_the_web_apis_answer_is_read(table):
    dataset = [{"time": f"07:0{minute}:00", "value": 60 + minute} for minute in range(3)]
    answer = {
        "activities-heart": [{"dateTime": "2024-03-04"}],
        "activities-heart-intraday": {"dataset": dataset},
    }
    recording = table(json.dumps(answer))
    assert (recording.channels, recording.start) == (("heart_rate",), START)
    assert recording.samples[:, 0].tolist() == [60, 61, 62]


def test_fitbits_daily_totals_are_refused_by_name(table):
    with pytest.raises(ReadError, match="Fitbit JSON with only sleep stages or daily totals"):
        table(entries("800", "700", step_s=86400))


def export(*records):
    """With the broken DTD and the control character of some versions of iOS."""
    top = '<?xml version="1.0"?>\n<!DOCTYPE HealthData [\n<!ATTLIST Me a CDATA\n<!ELEMENT>]>\n'
    return f"{top}<HealthData>\x0b\n{''.join(records)}</HealthData>\n"


def test_apple_health_is_read_in_pieces_and_put_on_minutes(table, monkeypatch):
    monkeypatch.setattr(apple, "_PIECE_BYTES", 300)
    asleep = record("", 120, 240, 0).replace("HKQuantityTypeIdentifier", apple._SLEEP)
    recording = table(export(
        record("StepCount", 0, 90, 90),
        record("StepCount", 0, 60, 50, source="Phone"),
        record("StepCount", 180, 240, 8, source="Phone"),
        record("HeartRate", 180, 180, 90, "count/min"),
        record("HeartRate", 5, 5, 60, "count/min"),
        record("BodyMass", -9e6, -9e6, 70, "kg"),
        asleep.replace('"0"', '"HKCategoryValueSleepAnalysisAsleepCore"'),
    ))  # fmt: skip
    assert (recording.start, recording.channels) == (START, ("heart_rate", "steps"))
    assert recording.samples.tolist() == [[60, 60], [70, 30], [80, 0], [90, 8]]
    assert recording.track("sleep").counts() == {"asleep core": 2}
    assert "'body_mass'" in " ".join(note.text for note in recording.notes)


def test_an_apple_export_that_is_cut_gives_its_whole_records(table, told):
    content = export(*(record("HeartRate", 60 * at, 60 * at, 60 + at) for at in range(5)))
    recording = table(content[:-40])
    assert (recording.samples[:, 0].tolist(), "cut short" in told(recording)) == (
        [60, 61, 62, 63],
        True,
    )


def test_days_without_any_reading_are_a_break(table):
    week_s = 7 * 86400
    recording = table(
        export(record("StepCount", 0, 120, 8), record("StepCount", week_s, week_s, 3))
    )
    assert (recording.samples[:, 0].tolist(), recording.breaks.tolist()) == ([4, 4, 3], [2])
