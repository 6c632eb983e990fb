"""What is a signal in a table, what is a code for no reading, and what is a vendor's score."""

import numpy as np
import pytest

N_ROWS = 60


def with_column(name, cell, n_rows=N_ROWS):
    return [f"time,a,{name}", *(f"{row},{row * 7 % 11},{cell(row)}" for row in range(n_rows))]


@pytest.mark.parametrize(
    ("name", "cell", "reason"),
    [
        ("Battery (%)", lambda row: 100 - row // 9 * 2, "a battery"),
        ("MOVVBAT", lambda row: 3100 - row * 3 % 7, "a battery"),
        ("Marker", lambda row: int(row == 7), "an event button"),
        ("Event", lambda row: int(row in (7, 30)), "an event button"),
        ("hrStatus flag", lambda row: row % 3, "a quality flag"),
        ("phone:time_of_day:between6and12", lambda row: row // 30, "a time"),
        ("METs", lambda row: 1 + row % 7 / 3, "a vendor's estimate"),
        ("Distance (m)", lambda row: row * 2.5, "a running total"),
        ("steps", lambda row: row % 30 * 12, "a running total"),
        ("Sample", lambda row: row * 2, "a row counter"),
    ],
)
def test_what_is_no_signal_is_a_channel_only_on_request(table, told, name, cell, reason):
    lines = with_column(name, cell)
    recording = table(lines)
    assert (recording.channels, recording.annotations) == (("a",), {})
    assert f"{name!r} ({reason})" in told(recording)
    assert table(lines, channels=[name]).samples[7, 0] == pytest.approx(cell(7))


def test_a_long_rise_is_a_running_total_whatever_its_name(table):
    assert table(with_column("b", lambda row: row * 2.5, 250)).channels == ("a",)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Activity", lambda row: 340 * (row % 20 == 0)),
        ("Sample", lambda row: row * 37 % 101 - 50),
        ("steps", lambda row: row * 37 % 101),
        ("intensity", lambda row: row * 37 % 101),
        ("light", lambda row: row // 30),
        ("marker x", lambda row: row * 0.37 % 1),
        ("temperature", lambda row: 30 + row / 20),
    ],
)
def test_no_signal_is_dropped_for_its_name_alone(table, name, cell):
    assert table(with_column(name, cell)).channels == ("a", name)


def test_a_score_or_a_total_is_the_channel_of_a_table_that_has_no_other(table):
    recording = table(["time,Intensity", *(f"{row},{row // 10 % 3}" for row in range(N_ROWS))])
    assert (recording.channels, recording.annotations) == (("Intensity",), {})


def test_a_lone_running_total_of_steps_gives_the_steps_of_each_row(table):
    lines = ["time,steps", *(f"{row},{500 + row // 2 * 3}" for row in range(N_ROWS))]
    assert table(lines).samples[:5, 0].tolist() == [0, 0, 3, 0, 3]
    assert table(lines, channels="steps").samples[2, 0] == 503


def test_scores_are_tracks_after_the_wearers_labels(table):
    def cells(row):
        return f"{row // 30},{'REST' if row < 20 else 'ACTIVE'},{'bed' if row < 25 else 'desk'}"

    recording = table(with_column("Sleep/Wake,Interval Status,doing", cells))
    assert recording.channels == ("a",)
    assert list(recording.annotations) == ["doing", "Interval Status", "Sleep/Wake"]


@pytest.mark.parametrize(
    ("name", "worn", "unworn"),
    [("offwrist", 0, 1), ("is_worn", 1, 0), ("interval", "ACTIVE", "EXCLUDED")],
)
def test_time_off_the_body_is_missing_and_is_not_filled(table, name, worn, unworn):
    recording = table(with_column(name, lambda row: unworn if row in (3, 4) else worn))
    assert recording.channels == ("a",)
    assert np.flatnonzero(recording.unworn).tolist() == [3, 4]
    assert np.flatnonzero(np.isnan(recording.samples)).tolist() == [3, 4]


@pytest.mark.parametrize(
    ("name", "code", "usual"), [("HR [bpm]", 0, 60), ("hr", 255, 60), ("skin", 4095, 2200)]
)
def test_a_code_for_no_reading_is_missing(table, told, name, code, usual):
    recording = table(
        with_column(name, lambda row: code if row in (3, 4, 5, 15) else usual + row % 7)
    )
    assert np.flatnonzero(np.isnan(recording.samples[:, 1])).tolist() == [3, 4, 5]
    assert recording.samples[15, 1] == usual + 1
    assert f"Took {code} in {name!r} as missing (4 times)" in told(recording)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("steps", lambda row: row % 3 * 40),
        ("pulse", lambda row: row * 37 % 101),
        ("adc", lambda row: min(row * 997 % 5000, 4095)),
        ("lux", lambda row: 4095 if row % 9 == 0 else row % 7),
        ("counts", lambda row: 255 if row % 9 == 0 else row % 7),
    ],
)
def test_a_true_zero_or_full_scale_is_kept(table, name, cell):
    assert table(with_column(name, cell)).samples[:, 1].tolist() == list(map(cell, range(N_ROWS)))


def test_units_come_from_brackets_or_a_row_of_their_own(table):
    rows = ["0,1,5", "1,7,2", "2,3,3"]
    assert table(["time,x (g),HR [bpm]", *rows]).units == {"x (g)": "g", "HR [bpm]": "bpm"}
    assert table(["time,x,y", "s,m/s,-", *rows]).units == {"x": "m/s"}


def test_without_a_header_lasting_codes_after_the_signals_are_labels(table):
    rows = (f"{i / 10} {i % 7}.5 {i % 5}.5 {i % 3}.5 {i // 30} {i // 20 * 101}" for i in range(60))
    recording = table(list(rows))
    assert recording.channels == ("column_2", "column_3", "column_4")
    assert list(recording.annotations) == ["column_5", "column_6"]


def test_spaces_that_look_alike_make_one_label(table):
    spellings = ["desk work", "desk\u00a0work", "desk\u00a0 work", "desk\u202fwork\u200b"]
    recording = table(with_column("label", lambda row: spellings[row // 15]))
    assert recording.track().counts() == {"desk work": N_ROWS}
