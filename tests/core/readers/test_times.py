"""The clock of a table: its unit, its order, its gaps, and what stays ambiguous."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wearmap import ReadError


def timed(times, name="time", channel="a"):
    """Each row's value is the square of its number, so that it shows where the row went."""
    return [f"{name},{channel}", *(f"{time},{row**2}" for row, time in enumerate(times))]


@pytest.mark.parametrize(
    ("name", "step", "rate_hz"),
    [
        ("t", 0.02, 50),
        ("Time (ms)", 10, 100),
        ("timems", 10, 100),
        ("micros", 10_000, 100),
        ("minutes", 1, 1 / 60),
        ("timestamp", 60, 1 / 60),
        ("", 0.02, 50),
    ],
)
def test_the_unit_comes_from_the_name_or_the_step(table, told, name, step, rate_hz):
    recording = table(timed(step * np.arange(30), name))
    assert (recording.rate_hz, told(recording)) == (rate_hz, "")


@pytest.mark.parametrize(
    ("step", "channel", "rate_hz"),
    [(20, "a", 50), (10, "hr", 0.1), (10, "acc_z", 100), (2e7, "a", 50)],
)
def test_a_guessed_unit_is_told_and_can_be_overruled(table, told, step, channel, rate_hz):
    lines = timed(step * np.arange(30), channel=channel)
    assert table(lines).rate_hz == rate_hz
    assert "--time-unit" in told(table(lines))
    assert table(lines, time_unit="ms").rate_hz == pytest.approx(1000 / step)


def test_a_given_rate_settles_the_unit(table, told):
    recording = table(timed(10 * np.arange(30)), rate_hz=100)
    assert (recording.time_s[1], told(recording)) == (0.01, "")


def test_no_time_and_no_rate_names_both_flags(table):
    with pytest.raises(ReadError, match=r"--rate HZ.*--time-column"):
        table(["a,b", "1,5", "7,2", "3,3"])


def test_times_that_excel_has_rounded_away_need_a_rate(table):
    lines = timed(["1.71E+12"] * 5, "timestamp")
    with pytest.raises(ReadError, match=r"same time.*--rate"):
        table(lines)
    assert_allclose(table(lines, rate_hz=10).time_s, [0, 0.1, 0.2, 0.3, 0.4])


def test_a_rate_in_the_title_is_used_and_told(table, told):
    recording = table(["--- Logged at 30 Hz ---", "x,y", "1,5", "7,2", "3,3"])
    assert recording.rate_hz == 30
    assert "as the title says" in told(recording)


@pytest.mark.parametrize(
    ("titles", "times"),
    [
        (["StartTime: ,1918-03-14_08:00:00_000 CET"], [5000.5, 5001.5, 5002.5]),
        (["Start Date: 14/03/1918", "Start Time: 8:00 AM"], ["00:00:00", "00:00:01", "00:00:02"]),
        (["Started at 14-Mar-1918 07:59:00"], ["08:00:00", "08:00:01", "08:00:02"]),
        ([], [f"14/03/1918 08:00:0{second}" for second in range(3)]),
    ],
)
def test_a_start_that_the_file_states_is_kept(table, titles, times):
    assert table([*titles, *timed(times)]).start == datetime(1918, 3, 14, 8)


@pytest.mark.parametrize(
    ("layout", "in_utc"),
    [("171000000{}", True), ("2024-03-14T08:00:0{}Z", True), ("8:00:0{}", False)],
)
def test_a_clock_without_the_wearers_zone_is_known_as_utc(table, layout, in_utc):
    assert table(timed(map(layout.format, range(5)))).in_utc is in_utc


def test_seconds_since_1970_show_the_order_of_the_dates_beside_them(table):
    rows = (f"{1714723200 + 60 * row},05/03/24 10:0{row}:00,{row**2}" for row in range(5))
    assert table(["epoch,time,a", *rows]).start == datetime(2024, 5, 3, 10)


@pytest.mark.parametrize(("name", "bits", "step"), [("micros", 32, 20_000), ("millis", 16, 20)])
def test_a_tick_counter_that_overflows_goes_on(table, name, bits, step):
    recording = table(timed((step * np.arange(-20, 20)) % 2**bits, name))
    assert_allclose(recording.time_s, np.arange(40) / 50, atol=1e-6)
    assert_array_equal(recording.file_rows, np.arange(40))


@pytest.mark.parametrize(
    ("layout", "first", "step_s", "start"),
    [
        ("%I:%M:%S", "12:50", 60, "1970-01-01 12:50"),
        ("%Y-%m-%d %I:%M", "09:00", 1800, "2024-03-14 09:00"),
        ("%Y-%m-%d %I:%M", "23:50", 60, "2024-03-14 23:50"),
        ("%H%M%S", "07:59:40", 1, "1970-01-01 07:59:40"),
        ("%H%M%S", "23:40", 60, "1970-01-01 23:40"),
        ("%H%M", "10:40", 60, "1970-01-01 10:40"),
    ],
)
def test_twelve_hours_and_times_without_colons_leave_no_gap(table, layout, first, step_s, start):
    first = datetime.fromisoformat(f"2024-03-14 {first}")
    times = [first + timedelta(seconds=step_s * row) for row in range(60)]
    recording = table(timed(f"{time:{layout}}".lstrip("0") or "0" for time in times))
    assert_array_equal(recording.time_s, step_s * np.arange(60))
    assert recording.start == datetime.fromisoformat(start)


def test_one_damaged_time_without_colons_is_left_out(table):
    times = [f"08{row // 60:02}{row % 60:02}" if row != 9 else "x" for row in range(90)]
    recording = table(timed(times))
    assert (recording.n_samples, recording.time_s[-1]) == (89, 89)


@pytest.mark.parametrize("step", [1, 10, 100, 1000])
def test_numbers_that_simply_count_are_not_hours_and_minutes(table, step):
    recording = table(timed(1000 + step * np.arange(50), "time (ms)"))
    assert (recording.rate_hz, recording.start) == (1000 / step, None)


def test_an_offset_that_changes_at_daylight_saving_leaves_no_gap(table):
    times = ["02:58+02:00", "02:59+02:00", "02:00+01:00", "02:01+01:00"]
    recording = table(timed(f"2024-10-27T{time}" for time in times))
    assert_array_equal(recording.time_s, [0, 60, 120, 180])
    assert recording.start == datetime(2024, 10, 27, 2, 58)


def test_a_clock_that_is_set_back_keeps_the_order_of_the_file(table, told):
    recording = table(timed([*range(20), *range(10, 30)]))
    assert_array_equal(recording.file_rows, np.arange(40))
    assert recording.breaks.tolist() == [20]
    assert "set back" in told(recording)


def test_day_and_month_are_refused_where_the_order_matters(table):
    lines = timed(["01/02/2024 10:00", "01/02/2024 10:01", "02/02/2024 10:00", "02/02/2024 10:01"])
    with pytest.raises(ReadError, match="--date-order dmy or --date-order mdy"):
        table(lines)
    assert table(lines, date_order="dmy").time_s[2] == 86400
    assert table(lines, date_order="mdy").time_s[2] == 31 * 86400


def test_running_through_midnight_shows_which_is_the_day(table):
    recording = table(timed(["01/02/2024 23:58", "01/02/2024 23:59", "01/03/2024 00:00"]))
    assert recording.start == datetime(2024, 1, 2, 23, 58)


def test_one_ambiguous_date_is_not_guessed(table, told):
    recording = table(timed(["01/02/2024 10:00", "01/02/2024 10:01"]))
    assert recording.start == datetime(1970, 1, 1, 10)
    assert "--date-order" in told(recording)


def test_a_short_year_that_comes_first_is_refused_until_named(table):
    lines = timed(["24-03-14 23:58", "24-03-14 23:59", "24-03-15 00:00"])
    with pytest.raises(ReadError, match="--date-order ymd"):
        table(lines)
    assert table(lines, date_order="ymd").start == datetime(2024, 3, 14, 23, 58)


def test_a_column_named_as_a_channel_is_not_taken_for_the_clock(table):
    recording = table(timed([30, 31, 32, 33], "T"), channels=["T", "a"], rate_hz=1)
    assert recording.channels == ("T", "a")


def test_an_impossible_date_order_is_refused(table):
    with pytest.raises(ReadError, match="cannot be in the order mdy"):
        table(timed(["14/02/2024 10:00", "14/02/2024 10:01"]), date_order="mdy")


def test_newest_first_is_reversed_and_each_row_knows_its_sample(table):
    recording = table(timed(["00:01", "00:00", "23:59", "23:58"]))
    assert recording.samples[:, 0].tolist() == [9, 4, 1, 0]
    assert recording.file_rows.tolist() == [3, 2, 1, 0]


def test_rows_out_of_order_are_sorted(table, told):
    recording = table(timed([0, 2, 1, 3, 4]))
    assert recording.file_rows.tolist() == [0, 2, 1, 3, 4]
    assert "sorted" in told(recording)


def test_repeated_times_are_averaged(table, told):
    recording = table(timed([0, 1, 1, 2, 3]))
    assert recording.samples[:, 0].tolist() == [0, 2.5, 9, 16]
    assert recording.file_rows.tolist() == [0, 1, 1, 2, 3]
    assert "Merged 1 row" in told(recording)


def test_rows_are_spread_over_the_ticks_of_a_coarse_clock(table):
    recording = table(timed(f"10:00:0{row // 4}" for row in range(12)))
    assert_allclose(recording.time_s, np.arange(12) / 4)


def test_jitter_leaves_a_round_rate(table, told):
    recording = table(timed(0.04 * np.arange(61) + 0.002 * (np.arange(61) % 3)))
    assert (recording.rate_hz, told(recording)) == (25, "")


def test_a_short_gap_is_bridged_and_a_long_one_is_a_break(table, told):
    recording = table(timed([0, 0.1, 0.2, 0.7, 0.8, 0.9, 5, 5.1]))
    assert recording.breaks.tolist() == [6]
    assert "A break at 1 gap" in told(recording)
    assert "Bridged 1 short gap" in told(recording)


def test_a_time_from_an_unset_clock_is_left_out(table, told):
    times = [1_710_000_000 + row for row in range(12)]
    times[3] = 0
    recording = table(timed(times))
    assert recording.file_rows[2:5].tolist() == [2, -1, 3]
    assert "data row 4" in told(recording)


def test_a_short_dropout_is_interpolated_and_a_long_one_stays(table, told):
    values = ["1", "NA", "3", *["0"] * 40, *[""] * 30, "5"]
    recording = table(["time,a", *(f"{row / 10},{value}" for row, value in enumerate(values))])
    assert recording.samples[:3, 0].tolist() == [1, 2, 3]
    assert np.isnan(recording.samples[43:73]).all()
    assert "Filled 1 missing value" in told(recording)
    assert "Left 30 values" in told(recording)


def test_nothing_is_interpolated_across_a_break(table):
    recording = table(["time,a", "0,1", "0.1,2", "0.2,", "9,", "9.1,8", "9.2,7"])
    assert recording.samples[:, 0].tolist() == [1, 2, 2, 8, 8, 7]


def test_a_slower_sensor_is_carried_onto_every_sample(table):
    rows = (f"{row / 10},{row % 7},{60 + row * 2 if row % 10 == 0 else ''}" for row in range(41))
    recording = table(["time,x,beats", *rows])
    assert_allclose(recording.samples[:, 1], 60 + 2 * np.arange(41))
    assert recording.features.slow_channels == ("beats",)


def test_each_session_of_a_table_is_a_stretch(table):
    recording = table(["session,time,a", *(f"S{i % 2},{i // 2},{i**2}" for i in range(20))])
    assert recording.breaks.tolist() == [10]
    assert recording.samples[:3, 0].tolist() == [0, 4, 16]


@pytest.mark.parametrize("cells", [["5:10", "4:55", "5:30", "5:05"] * 3, [3, 50, 12, 7] * 3])
def test_a_pace_or_a_duration_is_no_clock(table, cells):
    with pytest.raises(ReadError, match="no time column"):
        table(timed(cells, "pace" if ":" in str(cells[0]) else "seconds"))
