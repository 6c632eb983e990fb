"""The text exports of actigraphs and watches, each on a few rows in the maker's layout."""

from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import wearmap
from wearmap import ReadError

START = datetime(2024, 4, 3, 8)
NAN = np.nan

LANGUAGES = {
    "English": (
        "Actiware Export File  (Version 05.00 )",
        "Line|Date|Time|Off-Wrist Status|Activity|Marker|White Light|Sleep/Wake|Interval Status",
        "n|d|t|1 if off|counts|1 if pressed|lux|Score (0=Sleep; 1=Wake)|Active; Rest; or Excluded",
        ("EXCLUDED", "NaN", "03/04/2024", "."),
    ),
    "Swedish": (
        "Actiware-exportfil (version 05.00)",
        "Rad|Datum|Tid|Av armen|Aktivitet|Markör|Vitt ljus|Sömn/vaken|Period",
        "n|d|t|1 om av|st|1 om tryckt|lux|P (0 = sleep; 1 = wake)|Aktiv, vila, eller utesluten",
        ("UTESLUTEN", "kZ", "03.04.2024", ","),
    ),
}


def actiware(language):
    title, names, legend, (excluded, missing, date, mark) = LANGUAGES[language]
    epochs = [
        ("1", missing, "0", missing, missing, excluded),
        ("0", "12", "1", "0.5", "1", "A"),
        ("0", "0", "0", "1.25", "0", "R"),
        ("0", "7", "0", "2.5", "0", excluded),
        ("0", "3", "0", "0.75", "0", "R"),
    ]
    rows = [
        [title],
        ["Actiwatch:", "Spectrum"],
        ["Born:", date.replace("03", "25")],
        ["---------- Statistics ----------"],
        *(["REST", str(day), date, "22:00:00", "510"] for day in range(1300)),
        ["---------- Epochs ----------"],
        *(
            [f"{name}:", text]
            for name, text in zip(names.split("|"), legend.split("|"), strict=True)
        ),
        [],
        names.split("|"),
        [],
        *(
            [str(at + 1), date, f"08:0{at}:00", *(cell.replace(".", mark) for cell in epoch)]
            for at, epoch in enumerate(epochs)
        ),
    ]
    return ["".join(f'"{cell}",' for cell in row) for row in rows]


@pytest.mark.parametrize("language", LANGUAGES)
def test_actiware_is_read_in_any_language_below_any_statistics(table, language):
    names, excluded = LANGUAGES[language][1].split("|"), LANGUAGES[language][3][0]
    recording = table(actiware(language))
    assert (recording.format, recording.device) == ("actiware", "Actiwatch Spectrum")
    assert (recording.start, recording.rate_hz) == (START, 1 / 60)
    assert recording.kinds == {names[4]: "activity", names[6]: "light"}
    assert_array_equal(recording.samples.T, [[NAN, 12, 0, NAN, 3], [NAN, 0.5, 1.25, NAN, 0.75]])
    assert recording.unworn.tolist() == [True, False, False, True, False]
    assert recording.track().counts() == {excluded: 2, "A": 1, "R": 2}
    assert recording.track().unscored == {excluded}
    assert recording.track(names[7]).counts() == {"wake": 1, "sleep": 3}


def test_channels_can_ask_an_export_for_any_column(table):
    recording = table(actiware("English"), channels=["Marker", "Activity"])
    assert recording.samples[1].tolist() == [1, 12]
    assert recording.unworn.sum() == 2


def test_actiware_without_epochs_is_refused_by_name(table):
    with pytest.raises(ReadError, match="Actiware export without epochs"):
        table(actiware("English")[:20])


def awd(*epochs, code=" 4 ", serial="L123456", time="08:00"):
    return ["P01", "03-Apr-2024", time, code, "30", serial, "F", *epochs]


@pytest.mark.parametrize(
    ("lines", "channels", "step_s", "samples"),
    [
        (awd("5", "0 M", "7"), ("counts",), 60, [[5], [0], [7]]),
        (awd("5 , 0,50", "0 , 2,25 M", code="C1"), ("counts", "light"), 5, [[5, 0.5], [0, 2.25]]),
        (
            awd("5 , 30.5", "0 , 31", code="2", serial="T1", time="08:00:00 AM "),
            ("counts", "temperature"),
            30,
            [[5, 30.5], [0, 31]],
        ),
    ],
)
def test_awd_is_timed_by_its_header(table, lines, channels, step_s, samples):
    recording = table(lines)
    assert (recording.format, recording.start, recording.channels) == ("actiwatch", START, channels)
    assert (recording.time_s[1], recording.samples.tolist()) == (step_s, samples)


def test_an_unreadable_awd_line_takes_its_time(table, told):
    recording = table(awd("2 M", "x", "4", "4"), channels=["counts", "marker"])
    assert recording.samples.T.tolist() == [[2, 3, 4, 4], [1, 0, 0, 0]]
    assert "line 9 is 'x'" in told(recording)


def test_an_unknown_awd_epoch_is_not_guessed(table):
    with pytest.raises(ReadError, match=r"Actiwatch AWD.*epoch code, '7'"):
        table(awd("1", "2", code="7"))


def actilife(*rows, epoch="00:00:15", mode=13, order="dd/MM/yyyy", date="03/04/2024"):
    return [
        "------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.4 Firmware v2.5.0 "
        f"date format {order} at 30 Hz  Filter Normal -----------",
        "Serial Number: X",
        "Start Time 08:00:00",
        f"Start Date {date}",
        f"Epoch Period (hh:mm:ss) {epoch}",
        "Download Time 09:00:00",
        f"Download Date {date}",
        "Current Memory Address: 0",
        f"Current Battery Voltage: 4.00     Mode = {mode}",
        "-" * 50,
        *rows,
    ]


@pytest.mark.parametrize(
    ("lines", "channels", "rate_hz"),
    [
        (actilife("1,2,3,0", "4,5,6,0"), "axis1 axis2 axis3 steps", 1 / 15),
        (actilife("1,2", "4,5", mode=1, order="M/d/yyyy", date="4/3/2024"), "axis1 steps", 1 / 15),
        (
            actilife("1,2,3,4,5,0,0,1,0", "4,5,6,7,8,0,1,0,0", mode=61),
            "axis1 axis2 axis3 steps lux inclinometer_off inclinometer_standing "
            "inclinometer_sitting inclinometer_lying",
            1 / 15,
        ),
        (actilife("1,0.5,0", "4,0.25,1", epoch="00:00:00", mode=12), "x y z", 30),
        (
            actilife("Date, Time, Axis1", "03/04/2024,08:00:00,1", "03/04/2024,08:00:15,4"),
            "Axis1",
            1 / 15,
        ),
        (
            actilife(
                "03/04/2024 08:00:00.000,1,2,3", "03/04/2024 08:00:00.033,4,5,6", epoch="0:00:00"
            ),
            "x y z",
            30,
        ),
    ],
)
def test_actilife_is_timed_and_named_by_its_title(table, lines, channels, rate_hz):
    recording = table(lines)
    assert (recording.format, recording.device) == ("actilife", "ActiGraph GT3X+")
    assert (recording.start, recording.rate_hz) == (START, rate_hz)
    assert recording.channels == tuple(channels.split())
    assert recording.samples[:, 0].tolist() == [1, 4]
    assert recording.kind(recording.channels[0]) == ("acceleration" if rate_hz > 1 else "activity")


def test_actilife_dates_that_cannot_be_in_the_stated_order_are_read_in_the_other(table):
    assert table(actilife("1,2,3,0", "4,5,6,0", date="03-14-2024")).start.day == 14


def test_actilifes_zeros_while_it_saves_power_are_stillness(table):
    recording = table(actilife("0,0,0", "0,0.5,1", "0,0,0", "1,0,0", epoch="00:00:00"))
    assert recording.samples.tolist() == [[0, 0.5, 1]] * 3 + [[1, 0, 0]]


def test_geneactivs_columns_are_known_by_position(table):
    rows = (f"2024-04-03 08:00:00:0{at}0,0.{at},0.5,1,{at * 9},{at % 2},25.5" for at in range(5))
    recording = table(["Device Type,GENEActiv", "Measurement Frequency,100.0 Hz", "", *rows])
    assert (recording.start, recording.rate_hz) == (START, 100)
    assert list(recording.kinds.values()) == ["acceleration"] * 3 + ["light", "temperature"]


def test_actical_has_its_names_on_several_rows(table):
    recording = table(
        [
            "Actical List Export File  (Version 03.00),,,",
            "Height:,170,cm",
            "---------- Epoch-by-Epoch Data ----------",
            "Epoch#,Day#,Elapsed,Date,Time,Activity,Steps,Energy,Activity,Event Marker",
            ",,Seconds,,,Counts,,Expenditure,Intensity,Button Presses",
            ",,,,,,,kcals/min/kg,(1=sedentary),(1=pressed)",
            ",,,,,,,,(2=light),",
            "0,1,60,03-Apr-24,08:00,250,12,NaN,NaN,0",
            "1,1,120,03-Apr-24,08:01,0,0,0.01,1,1",
            "2,1,180,03-Apr-24,08:02,90,3,0.02,2,0",
        ]
    )
    assert (recording.format, recording.start) == ("actical", START)
    assert recording.samples.tolist() == [[250, 12], [0, 0], [90, 3]]
    assert recording.track().counts() == {"sedentary": 1, "light": 1}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["Actical List Export File", "Epoch#,Time 08:00"], "Actical export without epochs"),
        (["start,duration,value", '2024-04-03T08:05:00,[60],"[1,2]"'], "holds no samples"),
    ],
)
def test_an_export_without_samples_is_refused(table, lines, cause):
    with pytest.raises(ReadError, match=cause):
        table(lines)


def test_uk_biobank_has_its_clock_in_a_name_and_imputes_unworn_time(table):
    name = "acceleration (mg) - 2024-04-03 08:00:00 - 2024-04-03 08:00:10 - sampleRate = 5 seconds"
    recording = table([f"{name},imputed", "1.5,0", "9,1", "2,0"])
    assert (recording.start, recording.rate_hz) == (START, 0.2)
    assert (recording.units, recording.kind("acceleration")) == ({"acceleration": "mg"}, "activity")
    assert_array_equal(recording.samples[:, 0], [1.5, NAN, 2])


def test_a_biobank_classifier_gives_one_track(table):
    rows = ["1.5,0,1,0.9", "30,1,0,2.5", "2,0.2,0.8,1"]
    times = (f"2024-04-03 08:0{at}:00.000000+0100 [Europe/London]" for at in range(3))
    recording = table(["time,acc,light,sleep,MET", *map(",".join, zip(times, rows, strict=True))])
    assert (recording.start, recording.channels) == (START, ("acc",))
    assert recording.track().counts() == {"light": 1, "sleep": 2}


def test_condor_has_the_day_first_and_repeats_its_activity_per_second(table):
    recording = table(
        [
            "+-------------+ Condor Instruments Report +-------------+",
            "DEVICE_MODEL : ActTrust2",
            "+-------------------------------------------------------+",
            "DATE/TIME;MS;EVENT;TEMPERATURE;PIM;PIMn;LIGHT;STATE",
            "03/04/2024 08:00:00;0;0;30.5;60;1;5;0",
            "03/04/2024 08:01:00;0;1;31;120;2;6;1",
            "03/04/2024 08:02:00;0;0;22;0;0;7;4",
        ]
    )
    assert (recording.device, recording.start) == ("Condor ActTrust2", START)
    assert recording.channels == ("TEMPERATURE", "PIM", "LIGHT")
    assert recording.unworn.tolist() == [False, False, True]
    assert recording.track().names == ("awake", "sleeping", "off wrist")


def test_polar_flow_counts_from_the_start_in_its_summary(table):
    recording = table(
        [
            "Name,Sport,Date,Start time,Duration,Calories,",
            "A Runner,RUNNING,03-04-2024,08:00:00,00:00:03,40,",
            "Sample rate,Time,HR (bpm),Speed (km/h),Pace (min/km),Distances (m),Power (W),",
            "1,00:00:00,80,0.5,00:00,0.0,,",
            ",00:00:01,82,9,06:40,2.5,,",
            ",00:00:02,85,10,06:00,5.0,,",
        ]
    )
    assert (recording.format, recording.start, recording.rate_hz) == ("polar", START, 1)
    assert recording.units == {"HR (bpm)": "bpm", "Speed (km/h)": "km/h"}
    assert recording.samples.tolist() == [[80, 0.5], [82, 9], [85, 10]]


def test_withings_lists_become_samples(write, told):
    lines = [
        "start,duration,value",
        '2024-04-03T08:02:00+02:00,"[60,60]","[62,63]"',
        '2024-04-03T08:00:00+02:00,"[60,60,60]","[60,61,62]"',
        "2024-04-03T08:04:00+02:00,[60],[64]",
        '2024-04-03T08:05:00+02:00,[60],"[1,2]"',
    ]
    (recording,) = wearmap.read(write(lines, "raw_tracker_hr.csv"))
    assert (recording.start, recording.channels) == (START, ("heart_rate",))
    assert recording.samples[:, 0].tolist() == [60, 61, 62, 63, 64]
    assert "1 row without a duration for each value" in told(recording)


def test_sensewear_keeps_extra_signals_and_gives_the_vendors_scores_as_tracks(table):
    lines = [
        "Time,GSR - average,Skin temp - average,Lying down,Sleep,METs,Heart Rate",
        "2024-04-03 08:00,0.25,33,1,1,0.9,55",
        "2024-04-03 08:01,0.5,34,1,0,1.1,60",
        "2024-04-03 08:02,0.75,32,0,0,2.5,90",
    ]
    recording = table(lines)
    assert recording.channels == ("skin_conductance", "skin_temperature", "Heart Rate")
    assert recording.track().counts() == {"sleep": 1, "lying down": 1, "other": 1}
    assert recording.track("Lying down").counts() == {"lying down": 2, "not lying down": 1}
    assert table(lines, channels=["METs", "skin_temperature"]).samples[2].tolist() == [2.5, 32]
