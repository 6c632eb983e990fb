"""The quirks of each data set, on files small enough to check by eye."""

import shutil
from datetime import datetime

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

import wearmap
from wearmap import ReadError
from wearmap.readers import list_recordings
from wearmap.simulation import simulate


def column(recording, channel):
    return recording.samples[:, recording.channels.index(channel)].tolist()


def labels(recording, name=None):
    track = recording.track(name)
    return [track.names[code] if code >= 0 else None for code in track.codes]


PDMC = [
    "userID,sessionID,sessionTime,characteristic1,characteristic2,annotation,gender,"
    "sensor[1],sensor[2]",
    "1,10,0,40,1,0,0,0.5,7",
    "1,10,60000,40,1,5102,0,0.25,8",
    "2,12,0,25,0,3004,1,1.5,9",
    "1,11,0,40,1,0,0,0.75,6",
]


@pytest.mark.parametrize("user", ["userID", "User Id"])
def test_pdmc_has_a_recording_per_user_and_a_break_per_session(write, user):
    one, two = wearmap.read(write([line.replace("userID", user) for line in PDMC]))
    assert (one.format, one.name, two.name) == ("pdmc", "user_1", "user_2")
    assert (one.channels, one.breaks.tolist()) == (("sensor1", "sensor2"), [2])
    assert (labels(one), one.origin.rows.tolist()) == ([None, "5102", None], [0, 1, 3])


def test_pdmcs_test_layout_has_a_recording_per_session(write):
    path = write([",".join(np.delete(line.split(","), [0, 5, 6])) for line in PDMC])
    assert list_recordings(path).names == ("session_10", "session_11", "session_12")
    (recording,) = wearmap.read(path, recording="10")
    assert (column(recording, "sensor2"), recording.annotations) == ([7, 8], {})


def test_pdmc_tells_of_rows_and_columns_that_it_leaves_out(write, told):
    lines = [f"{line},{n or 'checked'}" for n, line in enumerate([*PDMC, "1,11,,40,1,0,0,1,1"])]
    one, _ = wearmap.read(write(lines))
    assert "1 row with no id or no time" in told(one)
    assert "Not used: 'checked'" in told(one)


@pytest.mark.parametrize(
    ("header", "time", "off_body"),
    [
        ("Time (GMT-04:00),GSR - average,Skin temp - average", "2024-03-09 12:0{}:00".format, ""),
        (
            "Time (GMT-04:00),gsr_average,skin_temp_average_original_rate",
            lambda minute: 1_710_000_000_000 + 60_000 * minute,
            "inf",
        ),
    ],
)
def test_sensewear_reads_either_dialect_without_the_vendors_outputs(table, header, time, off_body):
    cells = ["0.25,33,1,0.9", f"{off_body},{off_body},,", "0.75,34,0,1.4"]
    recording = table([f"{header},Sleep,METs", *(f"{time(i)},{x}" for i, x in enumerate(cells))])
    assert (recording.format, recording.start) == ("sensewear", datetime(2024, 3, 9, 12))
    assert recording.channels == ("skin_conductance", "skin_temperature")
    assert column(recording, "skin_conductance") == [0.25, 0.5, 0.75]
    assert labels(recording) == ["sleep", None, "other"]


def pamap2(n_rows=23):
    """Each cell of the units holds the number of its column, from 1."""
    rows = [[round(15.47 + i / 100, 2), 24 * (i > 2), "NaN", *range(4, 55)] for i in range(n_rows)]
    for row in range(0, n_rows, 11):
        rows[row][2] = 100 + row
    rows[5][20:37] = ["NaN"] * 17
    return [" ".join(map(str, row)) for row in rows]


@pytest.mark.parametrize("title", [[], ["Subject 109, second try", ""]])
def test_pamap2_drops_the_invalid_columns_by_position(table, title):
    recording = table([*title, *pamap2()])
    valid = [first + at for first in (4, 21, 38) for at in (0, 1, 2, 3, 7, 8, 9, 10, 11, 12)]
    assert (recording.format, recording.time_s[0]) == ("pamap2", 0)
    assert recording.samples[5, 1:].tolist() == valid
    assert_allclose(column(recording, "heart_rate"), 100 + np.arange(23))
    assert labels(recording)[2:4] == [None, "rope jumping"]


def test_pamap2_keeps_protocol_and_optional_apart_and_tells_of_other_tables(write, tmp_path, told):
    for name in ("Optional/subject101.dat", "Protocol/subject101.dat"):
        write(pamap2(), name)
    write(["time,a", "0,1"], "mine.csv")
    recordings = wearmap.read(tmp_path)
    assert [each.name for each in recordings] == ["subject101", "subject101_optional"]
    assert "not pamap2 files: 'mine.csv'" in told(recordings[0])


def test_a_format_says_that_it_fixes_the_rate(table, told):
    recording = table(pamap2(), rate_hz=50, channels="hand_acc_*")
    assert (recording.rate_hz, len(recording.channels)) == (100, 3)
    assert "fixes the rate" in told(recording)


def test_the_wrong_format_is_refused(table):
    with pytest.raises(ReadError, match="layout of hapt"):
        table(pamap2(), format="hapt")


@pytest.fixture
def bbdc2019(write, tmp_path):
    listed = [("Subject02", 0, "lay"), ("Subject02", 1, "run"), ("Subject06", 0, "X")]
    lines = ["Subject,Datafile,Label"]
    for subject, number, label in listed:
        path = f"{subject}/{subject}_Aufnahme00{number}.csv"
        write([",".join([str(10 * number + row)] * 19) for row in range(3)], f"set/{path}")
        lines.append(f"{subject},{path},{label}")
    write(lines, "set/train.csv")
    return tmp_path / "set"


def test_bbdc2019_has_a_stretch_per_clip_and_no_order(bbdc2019):
    two, six = wearmap.read(bbdc2019)
    assert (two.name, two.clips, two.breaks.tolist()) == ("Subject02", True, [3])
    assert (column(two, "emg_1"), labels(two)[2:4]) == ([0, 1, 2, 10, 11, 12], ["lay", "run"])
    assert six.annotations == {}


def test_bbdc2019_finds_the_labels_of_one_subjects_folder(bbdc2019):
    (recording,) = wearmap.read(bbdc2019 / "Subject02")
    assert recording.track().counts() == {"lay": 3, "run": 3}


def test_a_bbdc2019_channel_of_zeros_is_missing_and_a_saturated_one_is_kept(bbdc2019, write, told):
    write([",".join(["0", *["65535"] * 18])] * 3, "set/Subject02/Subject02_Aufnahme000.csv")
    (recording,) = wearmap.read(bbdc2019, recording="Subject02")
    np.testing.assert_array_equal(recording.samples[2:4, :2], [[np.nan, 65535], [10, 10]])
    assert "'emg_1' as missing in 1 clip" in told(recording)


def test_bbdc2019_tells_of_missing_and_damaged_clips(bbdc2019, told):
    (bbdc2019 / "Subject02/Subject02_Aufnahme000.csv").unlink()
    shutil.rmtree(bbdc2019 / "Subject06")
    with (bbdc2019 / "Subject02/Subject02_Aufnahme001.csv").open("a") as clip:
        clip.write("1,2,3")
    (recording,) = wearmap.read(bbdc2019)
    assert recording.n_samples == 3
    assert "line 2 lists Subject02/Subject02_Aufnahme000.csv, which is missing" in told(recording)
    assert "Aufnahme001.csv, line 4 has 3 cells, not 19" in told(recording)
    assert "'Subject06', whose clips are all missing" in told(recording)
    with pytest.raises(ReadError, match="No clip of Subject06"):
        wearmap.read(bbdc2019, recording="Subject06")


@pytest.mark.parametrize("path", ["../other.csv", "{}/other.csv", "link.csv"])
def test_no_path_in_train_csv_leads_outside_the_data_set(bbdc2019, write, tmp_path, path):
    (bbdc2019 / "link.csv").symlink_to(write([",".join("1" * 19)] * 3, "other.csv"))
    with (bbdc2019 / "train.csv").open("a") as listing:
        listing.write(f"Subject06,{path.format(tmp_path)},run\n")
    with pytest.raises(ReadError, match="outside the data set"):
        wearmap.read(bbdc2019)


BBDC2024 = [
    "sessionId,timestamp,x,y,z,ppgValue,hr,hrIbi,hrStatus,ibiStatus,notification,engagement,"
    "affect,context",
    "7,1000,4096,0,-2048,500,,,,,,,,",
    "7,1000,,,,,60,1000,1,0,,,,",
    "7,1040,4096,0,0,510,,,,,,,,",
    "7,1041,,,,,0,0,-10,0,,,,",
    "7,1080,0,0,0,520,,,,,,,,",
    "7,1085,,,,,,,,,,,HAPPY,",
    "7,1120,0,4096,0,530,,,,,,,,",
    "7,1120,,,,,66,909,1,0,,,,",
    "7,1130,,,,,,,,,,,,WALKING",
    "3,900,1,2,3,4,,,,,,,,",
]


@pytest.mark.parametrize("engagement", ["engagement", "commitment"])
def test_bbdc2024_merges_events_and_ignores_bad_heart_rates(write, told, engagement):
    three, seven = wearmap.read(write([x.replace("engagement", engagement) for x in BBDC2024]))
    assert (three.name, seven.name, seven.rate_hz) == ("session_3", "session_7", 25)
    assert seven.samples[0].tolist() == [1, 0, -0.5, 500, 60]
    assert_allclose(column(seven, "heart_rate"), [60, 62, 64, 66])
    assert "1 of 3 heart rates" in told(seven)


def test_a_bbdc2024_label_covers_the_span_before_it(table):
    recording = table(BBDC2024, recording="7", label_span_s=0.06)
    assert labels(recording, "context") == [None, None, "WALKING", "WALKING"]
    assert labels(recording, "affect") == [None, "HAPPY", "HAPPY", None]


@pytest.mark.parametrize("side_file", ["session_info.csv", "SessionData-all.csv"])
def test_bbdc2024_is_listed_from_its_side_file(write, tmp_path, side_file):
    write(BBDC2024[:1], "student_data.csv")
    write(["id,duration", "7,1130", "3,900"], side_file)
    assert list_recordings(tmp_path).names == ("session_3", "session_7")


def test_hapt_joins_its_sensors_and_counts_labels_from_one(write, tmp_path):
    write(["1 0 0", "2 0 0", "3 0 0", "4 0 0"], "RawData/acc_exp02_user01.txt")
    write(["0 0 5", "0 0 6", "0 0 7", "0 0 8"], "RawData/gyro_exp02_user01.txt")
    write(["1 1 4 1 4", "2 1 1 2 3", "2 1 7 4 4"], "RawData/labels.txt")
    (recording,) = wearmap.read(tmp_path)
    assert recording.samples[1].tolist() == [2, 0, 0, 0, 0, 6]
    assert labels(recording) == [None, "walking", "walking", "stand to sit"]
    assert "stand to sit" in recording.track().unscored


def test_mmash_mends_its_days_heart_rates_and_diary(write, tmp_path):
    header = ",Axis1,Axis2,Axis3,Steps,HR,Inclinometer Off,Inclinometer Standing,"
    header += "Inclinometer Sitting,Inclinometer Lying,Vector Magnitude,day,time"
    cells = [(60, "1,23:59:00"), (251, "1,23:59:30"), (70, "-29,00:00:00"), (70, "-29,00:01:00")]
    cells += [(70, "-29,00:02:00")]
    write([header, *(f"0,1,2,3,0,{hr},0,1,0,0,4,{at}" for hr, at in cells)], "user_8/Actigraph.csv")
    diary = ["0,2,23:00,00:02,1", "1,6,00:01,00:02,2", "2,0,00:02,,2", "3,10,23:59,23:59,1"]
    write([",Activity,Start,End,Day", *diary], "user_8/Activity.csv")
    (recording,) = wearmap.read(tmp_path)
    assert (recording.name, recording.time_s.tolist()) == ("user_8", [0, 30, 60, 120, 180])
    assert column(recording, "heart_rate")[:3] == [60, 65, 70]
    assert labels(recording) == ["sitting", "sitting", "sitting", "eating", "sleeping"]


def test_two_data_sets_in_one_folder_ask_for_a_choice(write, tmp_path):
    write(PDMC, "train.csv")
    write(pamap2(), "subject101.dat")
    with pytest.raises(ReadError, match=r"'pdmc', 'pamap2'.*--format"):
        wearmap.read(tmp_path)
    assert len(wearmap.read(tmp_path, format="pdmc")) == 2


def test_a_sensewear_file_whose_columns_are_shifted_gets_a_warning(tmp_path):
    path = simulate("sensewear", tmp_path / "day.csv", hours=1)
    assert not any("may not match" in note.text for note in wearmap.read(path)[0].notes)
    table = pl.read_csv(path)
    skin, other = (next(c for c in table.columns if part in c) for part in ("Skin", "GSR"))
    table.rename({skin: other, other: skin}).write_csv(path)
    assert any("may not match" in note.text for note in wearmap.read(path)[0].notes)
