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
