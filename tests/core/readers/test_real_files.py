"""The data sets as they are distributed."""

from datetime import datetime

import numpy as np
import pytest

import wearmap
from wearmap.readers import list_recordings


def test_the_vendors_workbook(real_data):
    (recording,) = wearmap.read(real_data / "sensewear/sensewear.xls")
    assert (recording.format, recording.start) == ("sensewear", datetime(2023, 1, 21, 9, 6))
    assert (recording.samples.shape, recording.rate_hz) == ((60, 14), 1 / 60)


def test_a_whole_pamap2_file(real_data):
    (recording,) = wearmap.read(real_data / "pamap2/Protocol/subject109.dat")
    assert (recording.samples.shape, np.isnan(recording.samples).sum()) == ((8477, 31), 0)
    assert recording.track().counts() == {"rope jumping": 6391}


def test_pamap2_as_plain_tables(real_data):
    (recording,) = wearmap.read(real_data / "pamap2/subject102_excerpt.csv")
    assert (recording.format, recording.rate_hz, len(recording.channels)) == ("table", 100, 3)
    (recording,) = wearmap.read(real_data / "pamap2/subject101_hand_9hz.csv", rate_hz=9.14)
    assert (len(recording.channels), len(recording.track().names)) == (9, 12)


@pytest.mark.parametrize(("folder", "count"), [("hapt", 16), ("mmash", 11), ("bbdc2019.zip", 2)])
def test_listings(real_data, folder, count):
    listing = list_recordings(real_data / folder)
    assert (listing.format, len(listing.names)) == (folder.removesuffix(".zip"), count)


def test_mmashs_second_day_follows_its_first(real_data):
    (recording,) = wearmap.read(real_data / "mmash", recording="user_8")
    assert 20 < recording.duration_s / 3600 < 26


def test_bbdc2019s_movements_are_found_by_default(real_data):
    found = wearmap.discover(wearmap.read(real_data / "bbdc2019.zip", recording="Subject02"))
    assert found.scores.ami >= 0.75
    assert not found.context_map.has_transitions


@pytest.mark.parametrize(
    ("name", "n_samples", "step_s", "start", "n_channels"),
    [
        ("actigraph/ActiGraph13.csv", 990, 15, "2013-08-26 09:00", 4),
        ("actigraph/ActiGraph13_timestamps_headers.csv", 1000, 1, "2017-09-12 15:00", 5),
        ("actigraph/neo.csv", 18_004, 1 / 30, "2021-12-20 11:55", 3),
        ("actiwatch/Actiwatch.AWD", 329, 60, "2009-10-01 17:00", 2),
        ("actiwatch/Actiwatch.csv", 860, 15, "2019-11-23 06:00", 1),
        ("actiwatch/test_sample_awlp.AWD", 10_103, 60, "1997-04-22 09:38", 2),
        ("actiwatch/test_sample_rpx_eng.csv", 20_160, 30, "2015-07-04 09:45", 2),
        ("actiwatch/test_sample_rpx_ger_no_light.csv", 20_160, 30, "2020-01-24 09:05", 1),
        ("other/sample-timeSeries.csv.gz", 16_841, 30, "2014-05-07 13:29:50.439", 1),
        ("other/test_sample_atr.txt", 5760, 60, "1918-01-01 09:00", 11),
        ("other/ukbiobank.csv", 502, 5, "2014-12-08 10:00", 1),
    ],
)
def test_text_exports(real_data, name, n_samples, step_s, start, n_channels):
    (recording,) = wearmap.read(real_data.parent / "devices" / name)
    assert recording.samples.shape == (n_samples, n_channels)
    assert (1 / recording.rate_hz, len(recording.breaks)) == (pytest.approx(step_s), 0)
    assert recording.start == datetime.fromisoformat(start)


def test_an_actiwatch_with_its_sleep_diary(real_data):
    folder = real_data.parent / "devices/actiwatch"
    diary = folder / "example_01_sleepdiary.ods"
    (recording,) = wearmap.read(folder / "example_01.AWD", annotations=str(diary))
    assert (recording.n_samples, recording.start) == (18_401, datetime(1918, 1, 23, 13, 58))
    # The sums of the diary's own entries, in minutes.
    assert recording.track().counts() == {"NAP": 505, "NIGHT": 4705, "NOWEAR": 83}
