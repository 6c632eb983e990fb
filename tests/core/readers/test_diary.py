"""Diaries as people keep them, placed in recordings."""

from dataclasses import replace
from datetime import datetime, time

import numpy as np
import pytest
import xlsxwriter

from wearmap import ReadError, Recording
from wearmap.readers import ReadOptions
from wearmap.readers.diary import read_diary

HOUR = 3600
NIGHT_AND_WALK = [(3 * HOUR, 11 * HOUR, "bed"), (12 * HOUR, 12.5 * HOUR, "walk")]


def minutes(hours=20, name="p1", start=datetime(2024, 4, 3, 20)):
    return replace(Recording.from_array(np.zeros(hours * 60), 1 / 60, name=name), start=start)


@pytest.fixture
def placed(write):
    def place(lines, recording=None, **options):
        spans = read_diary(write(lines), ReadOptions(**options)).placed([recording or minutes()])
        return [(span.start_s, span.end_s, span.label) for span in spans]

    return place


DIARIES = {
    "dates under a title": "SUBJECT,p1||TYPE,START,END,DURATION (min)|"
    "bed,2024-04-03 23:00,2024-04-04 07:00,|walk,2024-04-04 08:00,2024-04-04 08:30,",
    "day first": "start;end;label|"
    "03/04/24 23:00;04/04/24 7:00;bed|04/04/24 8:00;04/04/24 8:30;walk",
    "month first": "from,to,what|"
    "4/3/2024 11:00 PM,4/4/2024 7:00 AM,bed|4/4/2024 8 am,4/4/2024 8:30 am,walk",
    "a column of dates": "date,start,end,activity|"
    "2024-04-03,23:00,07:00,bed|2024-04-04,8:00,8:30,walk",
    "dates apart": "Start date,Start time,End date,End time,Label|"
    "3.4.2024,23:00,4.4.2024,7:00,bed|4.4.2024,8:00,4.4.2024,8:30,walk",
    "numbered days": "Activity,Start,End,Day|bed,23:00,07:00,1|walk,08:00,08:30,2",
    "times of day": "start,end,label|23:00,07:00,bed|08:00,08:30,walk",
    "times with points": "von;bis;was|23.00;07.00;bed|08.00;08.30;walk",
    "serial dates": "date,start,end,label|45385,23:00,07:00,bed|45386,8:00,8:30,walk",
    "serial days": "start,end,label|45385.958333,45386.291667,bed|45386.333333,45386.354167,walk",
    "a label on two lines": 'start,end,label|23:00,07:00,"bed|"|08:00,08:30,walk',
    "seconds": "start,end,label,guess|10800,39600,bed,x|40000,41000,,x|43200,45000,walk,x",
    "minutes": "start (min),end (min),label|180,660,bed|720,750,walk",
    "since 1970": "start,end,label|1712185200,1712214000,bed|1712217600,1712219400,walk",
    "durations": "onset\tduration\ttrial_type|10800\t28800\tbed|43200\t1800\twalk",
    "until the next": "time,label|23:00,bed|07:00,|08:00,walk|08:30,",
    "no header": "10800.0\t39600.0\tbed|43200.0\t45000.0\twalk",
    "ELAN": "t\t\t03:00:00.000\t10800.0\t11:00:00.000\t39600.0\t08:00:00.000\t28800.0\tbed|"
    "t\t\t12:00:00.000\t43200.0\t12:30:00.000\t45000.0\t00:30:00.000\t1800.0\twalk",
    "ELAN in ms": "t\tp\t10800000\t39600000\tbed|t\tp\t43200000\t45000000\twalk",
    "ELAN with a header": "Begin Time - ss.msec\tEnd Time - ss.msec\tDuration - ss.msec\tt\tFile|"
    "10800.0\t39600.0\t28800.0\tbed\ta.eaf|43200.0\t45000.0\t1800.0\twalk\ta.eaf",
}


@pytest.mark.parametrize("layout", DIARIES)
def test_every_layout_gives_the_same_entries(placed, layout):
    assert placed(DIARIES[layout].split("|")) == NIGHT_AND_WALK


def test_a_workbook_with_times_of_day(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "diary.xlsx", {"default_date_format": "h:mm"}) as book:
        rows = [
            ("start", "end", "label"),
            (time(23), time(7), "bed"),
            (time(8), time(8, 30), "walk"),
        ]
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    spans = read_diary(tmp_path / "diary.xlsx").placed([minutes()])
    assert [(span.start_s, span.end_s, span.label) for span in spans] == NIGHT_AND_WALK


def test_over_several_days_times_of_day_follow_one_another(placed):
    spans = placed(["bedtime,wake time", "23:00,07:00", "23:30,07:00", "00:30,08:00"], minutes(70))
    assert [(start / HOUR, end / HOUR) for start, end, _ in spans] == [
        (3, 11),
        (27.5, 35),
        (52.5, 60),
    ]


def test_without_a_clock_times_count_from_the_first_sample(placed):
    assert placed(["start,end,label", "0:10:00,1:00:00,sit"], minutes(start=None)) == [
        (600, HOUR, "sit")
    ]


def test_the_diary_is_the_first_track_and_the_shorter_entry_holds(write, told):
    lines = ["start,end,label", "600,1200,lunch", "0,1800,work", "soon,60,x", "9e9,9.1e9,x"]
    recording = replace(
        minutes(1), annotations=Recording.from_array(np.zeros(60), 1, labels="a" * 60).annotations
    )
    (recording,) = read_diary(write(lines)).annotate([recording])
    assert list(recording.annotations) == ["diary", "label"]
    assert recording.track().counts() == {"lunch": 10, "work": 20}
    assert "Left out 2 diary lines" in told(recording)
    assert "line 4 has the time 'soon'" in told(recording)


def test_a_label_that_is_typed_in_several_ways_is_one(placed):
    typed = ["Nap", "nap", "nap.", "nap", "A", "a"]
    spans = placed(["start,end,label", *(f"0,60,{label}" for label in typed)])
    assert [label for *_, label in spans] == ["nap"] * 4 + ["A", "a"]


def test_each_tier_of_elan_is_a_track(write):
    lines = ["body\t\t0.000\t120.000\tsit", "hands\t\t60.000\t240.000\ttype"]
    (recording,) = read_diary(write(lines)).annotate([minutes(1)])
    assert {name: each.counts() for name, each in recording.annotations.items()} == {
        "body": {"sit": 2},
        "hands": {"type": 3},
    }


def test_entries_go_to_the_recording_that_they_name(write):
    diary = read_diary(
        write(["recording,start,end,label", "p1,0,60,a", "p2.csv,0,60,b", "p3,0,60,c"])
    )
    recordings = [minutes(1, "p1"), minutes(1, "p2")]
    assert [(x.recording, x.label) for x in diary.placed(recordings)] == [("p1", "a"), ("p2", "b")]
    with pytest.raises(ReadError, match="line 4 is for 'p3', which is not one of 'p1', 'p2'"):
        diary.placed(recordings, strict=True)


def test_one_of_a_cohort_gets_only_its_own_entries(write, told):
    diary = read_diary(write(["subject,start,end,label", "p1,0,60,a", "p2,0,120,b"]))
    names = ["p1", "p2", "p1_again"]
    second, third = (diary.annotate_one(minutes(1, name), names) for name in names[1:])
    assert (second.track().counts(), told(second)) == ({"b": 2}, "")
    assert (third.annotations, "from 0 lines" in told(third)) == ({}, True)


def test_dates_that_fit_the_recording_both_ways_are_refused(placed):
    lines, months = ["start,end,label", "04/05/2024 10:00,04/05/2024 11:00,a"], minutes(24 * 40)
    with pytest.raises(ReadError, match="--date-order"):
        placed(lines, months)
    assert placed(lines, months, date_order="mdy") == [(38 * HOUR, 39 * HOUR, "a")]


@pytest.mark.parametrize(
    ("lines", "start", "cause"),
    [
        (
            ["start,end,label", "2020-01-01 10:00,2020-01-01 11:00,a"],
            datetime(2024, 4, 3),
            "starts at 2024-04-03",
        ),
        (["start,end,label", "2020-01-01 10:00,2020-01-01 11:00,a"], None, "has no clock"),
        (["start,end,label", "600,60,a"], None, "does not end after it starts"),
        (["start,duration,label", "10:00,30,a"], None, "durations have no unit"),
        (["start,end", "0,60"], None, "no column of labels"),
        (["name,town", "Ada,London"], None, "columns start, end and label"),
    ],
)
def test_a_diary_that_cannot_be_placed_is_refused_with_its_cause(placed, lines, start, cause):
    with pytest.raises(ReadError, match=cause):
        placed(lines, minutes(start=start))
