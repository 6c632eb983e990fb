"""Tables that are not simply one person's samples under one header."""

import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest
import xlsxwriter

import wearmap
from wearmap import ReadError
from wearmap.readers import list_recordings

START = datetime(2024, 3, 14, 8)
DATA = [f"2024-03-14 08:00:{row:02},{row * 7 % 11},{row % 3}" for row in range(30)]


@pytest.mark.parametrize(
    "above",
    [
        ["Kind,No.,From,Length", *(f"REST,{day},22:10:00,510" for day in range(8)), "", "time,a,b"],
        ["Day,Mean,Most", *(f"{day},5,9" for day in range(4)), "time,a,b"],
        ["Start Time 08:00:00,,", "Start Date 03-14-2024,,", "Epoch 00:00:01,,", "time,a,b"],
        ["Name:,a,b", "Type:,0+1,3", "Rate:,10,10", "Bits:,8,8", "Mode:,Sum,Average"],
    ],
)
def test_the_header_is_that_of_the_data(table, above):
    recording = table([*above, *DATA])
    assert (recording.channels, recording.n_samples, recording.start) == (("a", "b"), 30, START)


def test_a_second_table_of_other_signals_is_not_pooled_with_the_first(table):
    lines = ["time,acc,tilt", *DATA, "time,hr,temp", *DATA[:20]]
    with pytest.raises(ReadError, match=r"line 32 begins another table.*'hr', 'temp'"):
        table(lines)


def long_rows(order):
    rows = [(1_710_000_000 + row, "hr", 60 + row % 5) for row in range(1200)]
    rows += [(1_710_000_000.5 + row * 100, "temp", 30 + row % 2) for row in range(12)]
    return [",".join(map(str, row)) for row in (sorted(rows) if order == "time" else rows)]


@pytest.mark.parametrize("order", ["time", "sensor"])
@pytest.mark.parametrize("header", [[], ["time,type,value"], ["time,source,reading"]])
def test_signals_in_one_column_are_never_pooled(table, header, order):
    lines = [*header, *long_rows(order)]
    recording = table(lines)
    assert recording.channels == ("hr", "temp")
    assert np.nanmax(recording.samples, axis=0).tolist() == [64, 31]
    assert table(lines, channels="temp").channels == ("temp",)


def test_numbered_sensors_that_share_their_times_get_their_own_channels(table):
    rows = (f"{row // 2},{row % 2 + 1},{row % 7},{row % 5}" for row in range(40))
    recording = table(["time,sensor_id,x,y", *rows])
    assert recording.channels == (
        "sensor_id_1_x",
        "sensor_id_1_y",
        "sensor_id_2_x",
        "sensor_id_2_y",
    )
    assert recording.samples[1].tolist() == [2, 2, 3, 3]


def test_without_a_header_numbered_sensors_take_turns(table):
    rows = (
        f"{10**12 + i // 2 * 20 + i % 2},{(1, 4)[i % 2]},{i % 2 * 9 + i % 3}.5" for i in range(60)
    )
    assert table(list(rows)).channels == ("sensor_1", "sensor_4")


def test_sensors_that_follow_one_another_share_one_clock_and_keep_their_units(table):
    rows = [f"{at},{kind},{at % 7 + 60}" for kind in ("hr,bpm", "skin,°F") for at in range(30)]
    recording = table(["time,type,unit,value", *rows])
    assert (recording.n_samples, recording.units) == (30, {"hr": "bpm", "skin": "°F"})
    assert (len(recording.breaks), recording.annotations) == (0, {})


def test_what_differs_between_people_is_not_a_sensor(write):
    path = write(
        ["user,sex,time,a", *(f"{i % 2},{'fm'[i % 2]},{i // 2},{i % 7}" for i in range(40))]
    )
    assert [each.channels for each in wearmap.read(path)] == [("a",), ("a",)]


def test_rows_may_leave_off_a_sensor_that_has_no_reading_yet(table):
    rows = (f"{i},{60 + i % 7}" + (f",{i % 5 + 40}" if i >= 20 else "") for i in range(90))
    recording = table(["time,hr,hrv", *rows])
    assert (recording.channels, recording.n_samples) == (("hr", "hrv"), 90)


def test_a_battery_among_the_sensors_is_no_channel(table):
    rows = (f"{row // 2},{('hr', 'battery')[row % 2]},{60 + row % 7}" for row in range(40))
    assert table(["time,type,value", *rows]).channels == ("hr",)


@pytest.mark.parametrize("name", ["type", "doing"])
def test_labels_that_follow_one_another_are_not_sensors(table, name):
    rows = (f"{row},{'sit' if row < 30 else 'run'},{row // 30 * 99 + row % 3}" for row in range(60))
    recording = table([f"time,{name},value", *rows])
    assert (recording.channels, recording.track().names) == (("value",), ("sit", "run"))


def test_each_person_is_a_recording(write):
    path = write(["subject,time,a", *(f"S{i % 2},{i // 2},{i**2}" for i in range(20))])
    first, second = wearmap.read(path)
    assert list_recordings(path).names == (first.name, second.name) == ("data_S0", "data_S1")
    assert (first.samples[:3, 0].tolist(), second.samples[:3, 0].tolist()) == (
        [0, 4, 16],
        [1, 9, 25],
    )
    for asked, names in (
        ("S1", ["data_S1"]),
        ("data_S0", ["data_S0"]),
        ("data", ["data_S0", "data_S1"]),
    ):
        assert [each.name for each in wearmap.read(path, recording=asked)] == names
    with pytest.raises(ReadError, match="Choose from 'data_S0', 'data_S1'"):
        wearmap.read(path, recording="S2")


def test_without_dates_each_person_starts_on_the_first_day(write):
    rows = (f"{person},08:{at:02},{at % 7}" for person in "AB" for at in range(60))
    lines = ["user,time,a", *rows, "B,11:00,1", *(f"C,07:{at:02},{at % 7}" for at in range(30))]
    assert {each.start.day for each in wearmap.read(write(lines))} == {1}


def test_without_a_header_an_id_comes_before_the_label(write):
    rows = (
        f"{7 + i // 150},{'sit' if i % 150 < 90 else 'run'},{10**9 + i % 150},{i % 7}.5"
        for i in range(300)
    )
    recordings = wearmap.read(write(list(rows)))
    assert [(each.name, each.channels, each.n_samples) for each in recordings] == [
        ("data_7", ("column_4",), 150),
        ("data_8", ("column_4",), 150),
    ]


def test_minutes_across_the_columns_become_rows(table):
    header = ",".join(["Hour", *(f"Counts{minute:02}" for minute in range(60))])
    rows = (
        f"3/14/2024 {8 + at}:00:00 AM," + ",".join(map(str, range(at, at + 60))) for at in range(3)
    )
    recording = table([header, *rows])
    assert (recording.channels, recording.start, recording.rate_hz) == (("Counts",), START, 1 / 60)
    assert recording.samples[58:62, 0].tolist() == [58, 59, 1, 2]


def test_sixty_fast_channels_are_not_minutes(table):
    header = ",".join(["time", *(f"ch{number}" for number in range(60))])
    rows = (
        f"{START + timedelta(seconds=at)}," + ",".join([str(at * 7 % 5)] * 60) for at in range(5)
    )
    assert len(table([header, *rows]).channels) == 60


def test_minutes_across_without_dates_are_refused_by_name(table):
    lines = [",".join(f"MIN{at + 1}" for at in range(1440)), ",".join(["5"] * 1440)]
    with pytest.raises(ReadError, match="minutes of a day across its columns"):
        table(lines)


def test_minutes_without_steps_that_are_left_out_are_zero(table):
    minutes = [0, 1, 2, 5, 6, 7, 8, 9, 10, 50, 3000, 3001]
    lines = ["time,steps", *(f"{START + timedelta(minutes=at)},{at % 7 + 1}" for at in minutes)]
    recording = table(lines)
    assert recording.samples[:6, 0].tolist() == [1, 2, 3, 0, 0, 6]
    assert (recording.breaks.tolist(), recording.file_rows[2:4].tolist()) == ([51], [2, 5])
    assert table([*lines, f"{START + timedelta(minutes=3002)},0"]).n_samples == 13


@pytest.mark.parametrize("held", [True, False])
def test_a_row_for_each_sensor_event_has_no_gaps(table, told, held):
    lines, cells = ["time,a,b,c"], ["0"] * 3
    for row in range(300):
        cells = cells if held else [""] * 3
        cells[row % 3] = str(row * 7 % 11)
        lines.append(f"{row // 3 / 10 + (0, 0.01, 0.025)[row % 3]:.3f},{','.join(cells)}")
    recording = table(lines)
    assert (recording.n_samples, round(recording.rate_hz)) == (300, 30)
    assert "gap" not in told(recording)


def workbook(path, change, times=range(30), time_format="0"):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("data")
        sheet.write_row(0, 0, ["time", "a"])
        sheet.write_column(1, 0, list(times), book.add_format({"num_format": time_format}))
        sheet.write_column(1, 1, [row * 7 % 11 for row in range(30)])
        change(book, sheet)
    return path


def add_chart(book, sheet):
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=data!$B$2:$B$31"})
    book.add_chartsheet("A & B").set_chart(chart)


@pytest.mark.parametrize("change", [lambda book, sheet: book.add_worksheet(), add_chart])
def test_a_sheet_without_cells_is_passed_over(tmp_path, capfd, change):
    (recording,) = wearmap.read(workbook(tmp_path / "book.xlsx", change))
    assert (recording.n_samples, capfd.readouterr().err) == (30, "")


def test_elapsed_time_in_a_workbook_goes_past_a_day(tmp_path):
    path = workbook(tmp_path / "book.xlsx", lambda *_: None, np.arange(30) / 24, "[h]:mm:ss")
    assert wearmap.read(path)[0].time_s.tolist() == [3600 * hour for hour in range(30)]


def test_one_far_cell_is_named_before_the_sheet_is_loaded(tmp_path):
    path = workbook(tmp_path / "book.xlsx", lambda book, sheet: sheet.write("XFD1048576", 1))
    with pytest.raises(ReadError, match="reaches to XFD1048576"):
        wearmap.read(path)
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as book:
        book.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="99999"/><table:table-row>'
            '<table:table-cell table:number-columns-repeated="701"/>'
            '<table:table-cell office:value-type="float" office:value="1"/>',
        )
    with pytest.raises(ReadError, match="reaches to ZZ100000"):
        wearmap.read(tmp_path / "book.ods")
