"""`inspect` and `simulate`, and what the other commands tell of their reading."""

import csv
import json
import sqlite3
from contextlib import closing

import pytest

from wearmap.readers import FORMATS, ReadOptions
from wearmap_app.cli.reading import ReadingFlags, flags_for, read_paths

TABLE = "time,a,flat,label\n0,1,0,sit\n1,,0,sit\n2,3,0,<b>\x1b[2J\n"


@pytest.fixture
def day(tmp_path):
    (tmp_path / "day.csv").write_text(TABLE)
    return tmp_path / "day.csv"


def test_inspect_shows_each_decision_and_marks_those_that_alter_data(cli, day):
    outcome = cli("inspect", day)
    assert "day: 3 samples at 1 Hz, 3 s" in outcome.out
    assert "- Time comes from 'time'" in outcome.out
    assert "! Filled 1 missing value in 'a'" in outcome.out
    assert "\x1b" not in outcome.out


def test_inspect_prints_json(cli, day):
    shown = json.loads(cli("inspect", day, "--json").out)
    expected = {"name": "day", "n_samples": 3, "rate_hz": 1, "duration_s": 3, "channels": ["a"]}
    assert shown["format"] == "table"
    assert shown["recordings"][0].items() >= expected.items()
    assert shown["recordings"][0]["annotations"] == {"sit": 2, "<b>\x1b[2J": 1}


def test_inspect_lists_without_loading(cli, day):
    (day.parent / "broken.csv").write_text("words")
    assert cli("inspect", day.parent, "--list").out == "broken\nday\n"


def test_bad_input_is_one_message_and_status_2(cli, day):
    outcome = cli("inspect", day, "--time-column", "clock")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert "no column 'clock'" in outcome.err


@pytest.mark.parametrize("format", FORMATS)
def test_discover_runs_on_each_simulated_layout(cli, tmp_path, format):
    hours = {"pdmc": 8, "sensewear": 9, "mmash": 2, "bbdc2019": 0.015, "bbdc2024": 0.3}
    made = cli("simulate", format, "--out", tmp_path / "set", "--hours", hours.get(format, 0.03))
    assert "simulated" in made.out
    found = cli("discover", tmp_path / "set", "--out", tmp_path, "--no-report", "--map", "6x6")
    assert (found.status, "Simulated" in found.out) == (0, True)


def test_discover_repeats_what_was_dropped_and_labels_every_data_row(cli, tmp_path):
    rows = [f"{60 * (99 - row)},{row // 50 * 9 + row * 7 % 5},{row % 3}" for row in range(100)]
    rows[10] = "5340,1"
    (tmp_path / "day.csv").write_text("\n".join(["time,a,b", *rows]))
    outcome = cli("discover", tmp_path / "day.csv", "--out", tmp_path, "--no-report")
    assert "day.csv, line 12 has 2 cells, not 3" in outcome.err
    lines = list(csv.DictReader((tmp_path / "labels.csv").read_text().splitlines()))
    assert [float(line["time_s"] or -1) for line in lines[9:12]] == [5400, -1, 5280]
    assert [row for row, line in enumerate(lines) if not line["context"]] == [10]
    assert len(lines) == 100


def test_recordings_of_one_name_get_their_folders(tmp_path):
    paths = [tmp_path / wearer / "day.csv" for wearer in ("ann", "bob")]
    for path in paths:
        path.parent.mkdir()
        path.write_text(TABLE)
    assert [each.name for each in read_paths(paths, ReadingFlags())] == ["ann/day", "bob/day"]


def test_options_become_the_flags_that_give_them():
    options = ReadOptions(recordings=("a",), rate_hz=50.0, channels=("x, left", "y"))
    words = flags_for(options)
    assert words == ["--recording", "a", "--rate", "50", "--channels", "x\\, left,y"]
    assert ReadingFlags(recording=["a"], rate=50, channels=words[-1]).options() == options


def test_a_devices_file_shows_its_device_units_kinds_and_unworn_time(cli, tmp_path):
    path = tmp_path / "hip.agd"
    cli("simulate", "agd", "--out", path, "--hours", 1)
    with closing(sqlite3.connect(path)) as database, database:
        worn = "SELECT dataTimestamp AS timeStamp, rowid > 30 AS state FROM data"
        database.execute(f"CREATE TABLE capsense AS {worn}")
    shown = cli("inspect", path).out
    assert "Device: ActiGraph wGT3XBT" in shown
    assert "axis1, axis2, axis3 (activity, counts); steps (activity, steps); lux" in shown
    assert "Not worn, by the device's own report: 5 min" in shown
    (data,) = json.loads(cli("inspect", path, "--json").out)["recordings"]
    assert (data["units"]["lux"], data["kinds"]["lux"], data["unworn_s"]) == ("lux", "light", 300)


def test_a_diary_annotates_the_recordings_of_several_paths(cli, tmp_path):
    paths = [tmp_path / f"{name}.cwa" for name in ("ann", "bob")]
    for path in paths:
        cli("simulate", "cwa", "--out", path, "--hours", 0.01)
    diary = tmp_path / "diary.csv"
    diary.write_text("recording,start,end,label\nann,0,10,rest\nbob,5,25,walk\n")
    recordings = read_paths(paths, ReadingFlags(annotations=str(diary)))
    assert [each.track().counts() for each in recordings] == [{"rest": 1000}, {"walk": 2000}]
    assert "walk (2,000)" in cli("inspect", paths[1], "--annotations", diary).out
