"""Tables of several sensors as one recording."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import wearmap
from wearmap.readers import list_recordings, read_all
from wearmap.readers.dispatch import list_all
from wearmap.readers.options import ReadOptions

START = datetime(2024, 3, 14, 8)
START_S = 1710403200


def rows(header, rate_hz, first_s=0, length_s=20, clock="{ms}", separator=","):
    """Each channel holds `wave` of the seconds since `START`, plus its own number."""
    n_channels = header.count(separator) - clock.count(separator)
    lines = [header]
    for s in first_s + np.arange(round(length_s * rate_hz)) / rate_hz:
        ms, iso = (
            round((START_S + s) * 1000),
            (START + timedelta(seconds=s)).isoformat("T", "milliseconds"),
        )
        values = [f"{wave(s) + at:.4f}" for at in range(n_channels)]
        lines.append(separator.join([clock.format(s=s, ms=ms, iso=iso), *values]))
    return lines


def wave(time_s):
    return np.sin(time_s) * 3 + 50


def test_a_boards_sensors_are_aligned_on_the_faster_and_its_sessions_stay_apart(write, tmp_path):
    header = "epoch (ms),x-axis ({0}),y-axis ({0})"
    for session in ("squat-light_2024-03-14T08.00.00.000", "row_2024-03-14T08.00.00.000"):
        write(rows(header.format("g"), 12.5, -0.4, 21), f"{session}_Accelerometer_12.500Hz_1.4.csv")
        write(rows(header.format("deg/s"), 25), f"{session}_Gyroscope_25.000Hz_1.4.csv")
    row, squat = wearmap.read(tmp_path)
    assert list_recordings(tmp_path).names == (row.name, squat.name)
    assert (squat.format, squat.start, squat.rate_hz, squat.n_samples) == (
        "sensors",
        START,
        25,
        500,
    )
    assert squat.channels == ("accelerometer_x", "accelerometer_y", "gyroscope_x", "gyroscope_y")
    assert [squat.kind(name) for name in squat.channels[1:3]] == ["acceleration", "rotation"]
    assert squat.name.startswith("squat-light_2024")
    assert squat.units["gyroscope_x"] == "deg/s"
    for column in (0, 2):
        np.testing.assert_allclose(squat.samples[:, column], wave(squat.time_s), atol=0.01)


def test_a_slow_sensor_is_slow_and_one_file_can_be_picked(write, tmp_path):
    polar = {"clock": "{iso}", "separator": ";"}
    write(
        rows("Phone timestamp;X [mg];Y [mg]", 25, **polar), "Polar_H10_A1_20240314_080000_ACC.txt"
    )
    write(
        rows("Phone timestamp;HR [bpm]", 1, 5, 15, **polar), "Polar_H10_A1_20240314_080005_HR.txt"
    )
    (recording,) = wearmap.read(tmp_path)
    assert (recording.channels, recording.features.slow_channels) == (
        ("acc_x", "acc_y", "hr"),
        ("hr",),
    )
    assert np.isnan(recording.samples[:100, 2]).all()
    assert recording.samples[250, 2] == pytest.approx(wave(10), abs=1e-3)
    (alone,) = wearmap.read(tmp_path, recording="HR")
    assert (alone.format, alone.n_samples) == ("table", 15)
    assert wearmap.read(tmp_path, channels="hr")[0].rate_hz == 1
    assert len(wearmap.read(tmp_path, format="table")) == 2


def test_people_stay_separate(write, tmp_path):
    for name in ("p1_acc", "p1_gyro", "p2_acc", "p2_gyro", "p3_acc"):
        write(rows("time,x,y", 5), f"{name}.csv")
    found = [(each.name, len(each.channels)) for each in wearmap.read(tmp_path)]
    assert found == [("p1", 4), ("p2", 4), ("p3_acc", 2)]


def test_sensors_of_different_days_stay_separate(write, tmp_path):
    write(rows("time,x,y", 5), "acc.csv")
    write(rows("time,x,y", 5, first_s=86400), "gyro.csv")
    assert [(each.name, each.format) for each in wearmap.read(tmp_path)] == [
        ("acc", "table"),
        ("gyro", "table"),
    ]


@pytest.mark.parametrize(
    ("header", "first_s", "n_recordings"),
    [("time,b", 0, 1), ("time,b", 9000, 2), ("time,a,b", 0, 2)],
)
def test_tables_that_name_no_sensor_are_merged_by_their_columns_and_clocks(
    write, tmp_path, header, first_s, n_recordings
):
    write(rows("time,a", 5), "one.csv")
    write(rows(header, 5, first_s), "two.csv")
    assert len(wearmap.read(tmp_path)) == len(list_recordings(tmp_path).names) == n_recordings


def test_a_fast_sensor_that_stops_early_does_not_cut_the_others_short(write, tmp_path):
    write(rows("time,x", 10, length_s=30), "acc.csv")
    write(rows("time,ecg", 50, first_s=10, length_s=10), "ecg.csv")
    (recording,) = wearmap.read(tmp_path)
    assert (recording.start, recording.rate_hz, len(recording.breaks)) == (START, 50, 0)
    np.testing.assert_allclose(recording.time_s, np.arange(1496) / 50, atol=1e-5)
    assert np.isnan(recording.samples).sum(axis=0).tolist() == [0, 996]


def test_sensor_logger_gives_its_zone_device_and_annotations(write, tmp_path):
    clock = "{ms}000000,{s}"
    for sensor in ("Accelerometer", "AccelerometerUncalibrated", "Gravity", "Magnetometer"):
        write(rows("time,seconds_elapsed,z,x", 10, clock=clock), f"walk/{sensor}.csv")
    write(rows("time,seconds_elapsed,speed,latitude", 1, clock=clock), "walk/Location.csv")
    steps = [f"{START_S + at}000000000,{at},{at * at}" for at in range(20)]
    write(["time,seconds_elapsed,steps", *steps], "walk/Pedometer.csv")
    write(["device name,recording timezone", "Pixel,Asia/Tokyo"], "walk/Metadata.csv")
    write(
        ["time,seconds_elapsed,text", f"{START_S + 15}000000000,15,stairs"], "walk/Annotation.csv"
    )
    (recording,) = wearmap.read(tmp_path)
    assert (recording.name, recording.start) == ("walk", START + timedelta(hours=9))
    assert recording.channels[::2] == (
        "accelerometer_z",
        "gravity_z",
        "location_speed",
        "magnetometer_x",
    )
    assert (recording.device, recording.track().counts()) == (
        "Sensor Logger on Pixel",
        {"stairs": 50},
    )
    assert (len(recording.channels), recording.kind("magnetometer_x")) == (7, "other")
    assert not any("Left out" in note.text for note in recording.notes)


def test_phyphox_gives_its_start_and_a_break_at_each_pause(write, tmp_path):
    write(rows('"Time (s)","Acceleration x (m/s^2)"', 10, clock="{s}"), "Accelerometer.csv")
    write(rows('"Time (s)","Gyroscope x (rad/s)"', 10, clock="{s}"), "Gyroscope.csv")
    events = [("START", 0, 0), ("PAUSE", 12, 12), ("START", 12, 100)]
    lines = [f'"{event}",{own},{START_S + real},"x UTC-03:30"' for event, own, real in events]
    write(['"event","experiment time","system time","system time text"', *lines], "meta/time.csv")
    write(['"property","value"', '"deviceModel","Pixel"'], "meta/device.csv")
    (recording,) = wearmap.read(tmp_path)
    assert recording.units == {"acceleration_x": "m/s^2", "gyroscope_x": "rad/s"}
    assert (recording.start, recording.device) == (START - timedelta(hours=3.5), "phyphox on Pixel")
    assert (recording.breaks.tolist(), recording.time_s[120]) == ([120], 100)


def test_among_several_paths_a_file_of_one_can_be_picked(write, tmp_path):
    for name in ("ann/acc", "ann/gyro", "bob/day"):
        write(rows("time,x,y", 5), f"{name}.csv")
    found = read_all([tmp_path / "ann", tmp_path / "bob"], ReadOptions(recordings=("gyro",)))
    assert [each.name for each in found] == ["gyro"]
    listed = list_all([tmp_path / "ann", tmp_path / "bob", tmp_path / "bob"])
    assert [name for name, _, _ in listed] == ["ann", "bob/day", "bob/day (2)"]
    assert read_all([listed[0][1]], listed[0][2])[0].samples.shape == (100, 4)


def test_any_column_of_a_sensor_can_be_asked_for(write, tmp_path):
    write(rows("time,x,Battery (V)", 5), "acc.csv")
    write(rows("time,x,y", 5), "gyro.csv")
    assert wearmap.read(tmp_path)[0].channels == ("acc_x", "gyro_x", "gyro_y")
    asked = wearmap.read(tmp_path, channels=["gyro_y", "acc_battery"])[0]
    assert (asked.channels, asked.units) == (("gyro_y", "acc_battery"), {"acc_battery": "V"})


def test_a_diary_and_earlier_results_in_the_folder_are_no_recordings(write, tmp_path):
    write(rows("time,x,y", 5), "day.csv")
    write(["recording,day,date,context_0", "day,1,2024-03-14,5"], "out/days.csv")
    diary = write(["start,end,label", "0,10,rest"], "diary.csv")
    (recording,) = wearmap.read(tmp_path, annotations=diary)
    assert recording.track().counts() == {"rest": 50}
    assert not any("Left out" in note.text for note in recording.notes)
