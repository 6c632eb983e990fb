"""Which columns become channels and annotations, and what is done about bad cells and rows."""

import numpy as np
import pytest

from wearmap import ReadError
from wearmap.readers import ReadOptions, preview_table

N_ROWS = 40


def with_column(name, cell):
    return [f"time,a,{name}", *(f"{row},{row * 7 % 11},{cell(row)}" for row in range(N_ROWS))]


@pytest.mark.parametrize(
    ("name", "cell", "reason"),
    [
        ("n", lambda row: row + 1, "a row counter"),
        ("pkt", lambda row: row % 16, "a row counter"),
        ("device_id", lambda row: row * 7 % 5, "an id"),
        ("remark", lambda row: f"note {row}", "text"),
        ("spare", lambda row: "", "empty"),
        ("battery", lambda row: 100, "constant"),
        ("received", lambda row: 1_710_000_000 + 10_000 * (row // 9), "a time"),
        ("ms", lambda row: row % 10 * 100, "a time"),
    ],
)
def test_what_is_no_signal_is_no_channel(table, told, name, cell, reason):
    recording = table(with_column(name, cell))
    assert (recording.channels, recording.annotations) == (("a",), {})
    assert f"{name!r} ({reason})" in told(recording)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("hr", lambda row: 60 + row % 30),
        ("activity", lambda row: row * 37 % 101),
        ("pulse", lambda row: "no signal" if row % 5 < 3 else 60 + row * 3),
        ("contact time", lambda row: 200 + row * 7 % 13),
        ("moving", lambda row: row % 3 == 0),
    ],
)
def test_signals_that_resemble_something_else_are_channels(table, name, cell):
    assert table(with_column(name, cell)).channels == ("a", name)


@pytest.mark.parametrize(
    ("name", "first", "second", "names"),
    [
        ("label", "0", "1", ("0", "1")),
        ("activityID", "4.0", "7.0", ("4", "7")),
        ("y", "1", "2", ("1", "2")),
        ("doing", "sit", "walk", ("sit", "walk")),
        ("label", "NA", '"walk, ""fast"""', ('walk, "fast"',)),
        ("label", "=1+1", "<b>\\n", ("=1+1", "<b>\\n")),
        ("label", "walk, fast", '"two\nlines"', ("walk,fast", "two lines")),
        ("label", "a;2;3", 'size 5"', ("a;2;3", 'size 5"')),
    ],
)
def test_labels_are_annotations_and_never_channels(table, name, first, second, names):
    recording = table(with_column(name, lambda row: first if row < 20 else second))
    assert (recording.channels, recording.n_samples) == (("a",), N_ROWS)
    assert recording.track().counts() == dict.fromkeys(names, 20)


def test_options_choose_columns_by_name_or_position(table):
    lines = with_column("b", lambda row: row // 20)
    recording = table(lines, label_column="3", channels="A")
    assert (recording.channels, recording.track().names) == (("a",), ("0", "1"))
    assert table(lines, time_column="none", rate_hz=5).rate_hz == 5
    with pytest.raises(ReadError, match=r"no column 'c' \(--label-column\). It has 'time', 'a'"):
        table(lines, label_column="c")
    with pytest.raises(ReadError, match="cannot be two of"):
        table(lines, label_column="a", channels="a")


@pytest.mark.parametrize(
    ("header", "channels"),
    [
        (["time,x,x"], ("x", "x_3")),
        (["Clock,Acc,Gyro", "time,x,x"], ("Acc x", "Gyro x")),
        (["time,660,940"], ("660", "940")),
        (["time,*,^x$"], ("column_2", "x$")),
        (["time,x"], ("x", "column_3")),
        ([], ("column_2", "column_3")),
    ],
)
def test_every_column_gets_a_name_of_its_own(table, header, channels):
    recording = table([*header, "0.0,1,5", "0.5,7,2", "1.0,3,3", "1.5,2,9"])
    assert (recording.channels, recording.n_samples, recording.rate_hz) == (channels, 4, 2)


def test_aligned_names_keep_their_spaces(table):
    recording = table(["Time (s)  Acc X (g)", "    0.0        1.5", "    0.5        0.5", "1 2.5"])
    assert (recording.channels, recording.rate_hz) == (("Acc X (g)",), 2)


def test_a_lone_column_may_have_decimal_commas(table):
    recording = table(["temp", "30,5", "31", "30,25", "29,5"], rate_hz=1)
    assert recording.samples.tolist() == [[30.5], [31], [30.25], [29.5]]


def test_names_that_do_not_fit_the_columns_are_told(table, told):
    recording = table(["a,b", "1,5,2,25", "3,5,1,75", "2,25,4,5"], rate_hz=1)
    assert "2 names for 4 columns" in told(recording)


@pytest.mark.parametrize(
    ("line", "decimal", "n_plain"),
    [('{},"9,742"', ".", 2), ('{},"9,742"', ".", 3000), ("{};9.742", ",", 2)],
)
def test_a_mark_that_may_part_thousands_is_refused(table, line, decimal, n_plain):
    plain = [f"{row}{line[2]}{row % 7 + 1}" for row in range(n_plain)]
    lines = [f"time{line[2]}steps", *plain, line.format(n_plain)]
    with pytest.raises(ReadError, match=r"9.742 in the column 'steps'.*--decimal"):
        table(lines)
    assert table(lines, decimal=decimal).samples[-1, 0] == 9742


@pytest.mark.parametrize(
    "missing", ["", "NaN", "n/a", "NULL", "-", "#N/A", "#NAME?", "inf", "1e39", "-1.#IND", "-999"]
)
def test_spellings_of_a_missing_value_are_filled(table, told, missing):
    recording = table(["a,time", "1,0", f"{missing},1", "5,2", "4,3"])
    assert recording.samples[:, 0].tolist() == [1, 3, 5, 4]
    assert "Filled 1 missing value" in told(recording)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{},1", "has 2 cells, not 3"),
        ("{},1,2,3", "has 4 cells, not 3"),
        ("soon,1,2", "has"),
        (",1,2", "has no time"),
    ],
)
@pytest.mark.parametrize("row", [0, 1, 2, 20, N_ROWS - 1])
def test_a_bad_row_is_told_and_keeps_its_place(table, told, line, cause, row):
    lines = with_column("b", lambda row: row % 3)
    lines[1 + row] = line.format(row)
    recording = table(lines)
    assert recording.channels == ("a", "b")
    assert recording.file_rows.tolist() == [*range(row), -1, *range(row, N_ROWS - 1)]
    assert f"data.csv, line {row + 2} {cause}" in told(recording)


def test_a_word_among_numbers_is_told_with_its_line(table, told):
    recording = table(with_column("b", lambda row: "ca. 2" if row == 5 else row % 3))
    assert "line 7 has 'ca. 2' under 'b'" in told(recording)


def test_a_row_may_leave_off_its_label(table, told):
    lines = with_column("label", lambda row: "walk" if row < 10 else "")
    recording = table([line.rstrip(",") for line in lines])
    assert (recording.n_samples, recording.track().counts()) == (N_ROWS, {"walk": 10})
    assert "30 ragged rows" in told(recording)


def test_with_no_clock_an_empty_row_takes_its_time(table):
    recording = table(["a,b", ",", "1,2", ",", "3,8", "2,2", ","], rate_hz=1)
    assert recording.samples.tolist() == [[1, 2], [1, 2], [2, 5], [3, 8], [2, 2]]


def test_columns_that_begin_late_are_read(table):
    rows = (f"{i},{i % 7},{f'{i % 5},walk' if i >= 1500 else ','}" for i in range(2000))
    recording = table(["time,a,b,label", *rows])
    assert (recording.channels, recording.track().counts()) == (("a", "b"), {"walk": 500})
    assert np.isnan(recording.samples[:1400, 1]).all()


def test_the_long_layout_becomes_a_channel_for_each_sensor(table):
    lines = ["time,type,value", "0,hr,60", "0,temp,33", "1,hr,62", "1,temp,34", "2,hr,61"]
    recording = table(lines)
    assert recording.channels == ("hr", "temp")
    assert recording.samples.tolist() == [[60, 33], [62, 34], [61, 34]]
    assert recording.file_rows.tolist() == [0, 0, 1, 1, 2]
    assert table(lines, channels="hr").channels == ("hr",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n\n", "holds nothing"),
        (b"time,a\n", "holds no numbers"),
        (b"name,town\nAda,London\n", "holds no numbers"),
        (b"time,a\n0,1\n1,1\n2,1\n", "no column of changing numbers"),
        (b"start,end,label\n23:00,7:00,bed\n8:00,9:00,walk\n", "--annotations"),
        (bytes(range(256)) * 9, "is not a table"),
        (b"PAR1 and nothing more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and nothing more", "damaged"),
        (b"\x1f\x8b and nothing more", "damaged"),
    ],
)
def test_what_is_no_table_is_refused_with_its_cause(table, content, cause):
    with pytest.raises(ReadError, match=rf"data\.csv.*{cause}"):
        table(content)


def test_a_preview_gives_roles_and_what_is_still_needed(write):
    path = write(["n,a,label", "1,5,sit", "2,,sit", "3,4,walk"])
    shown = preview_table(path)
    assert shown.rows[1] == ("2", "", "sit")
    assert "--rate" in shown.problem
    settled = preview_table(path, ReadOptions(rate_hz=2, channels=("a",)))
    assert [column.role for column in settled.columns] == ["ignored", "channel", "label"]
    assert (settled.rate_hz, settled.problem) == (2, None)
