import numpy as np
import pytest

from wearmap import Recording
from wearmap.simulation import simulate_day
from wearmap_studies.accuracy.benchmarks import Benchmark, Series
from wearmap_studies.accuracy.live import agrees, live_section, night_ids


def test_a_row_agrees_if_its_id_is_matched_with_its_reference():
    ids, reference = np.array([-1, 0, 0, 0, 3, 3, 4]), np.array([1, 1, 1, 0, 0, -1, 1])
    np.testing.assert_array_equal(agrees(ids, reference), [np.nan, 1, 1, 0, 1, np.nan, 0])


def test_a_night_is_three_hours_of_rest_and_takes_its_commonest_id():
    minutes = [(200, 1, 4), (600, 0, 0), (60, 1, 9), (600, 0, 0), (90, 1, 2), (30, 0, 0)]
    lengths, resting, labels = zip(*minutes, (100, 1, 7), strict=True)
    at_rest, labels = np.repeat(resting, lengths) == 1, np.repeat(labels, lengths)
    recording = Recording.from_array(np.zeros(len(labels)), 1 / 60)
    assert night_ids(recording, at_rest, labels) == [4, 7]


def test_the_section_scores_live_labels_beside_offline_ones():
    series = Series("day", lambda: simulate_day(hours=12))
    section = live_section([Benchmark("MMASH", "", None, None, None, (series,))])
    means, confidence, _ = (table.frame for table in section.tables)
    (line,) = means.to_dicts()
    assert section.simulated
    assert 0.5 < line["live_ari"] < line["offline_ari"]
    assert line["share_of_offline"] == pytest.approx(line["live_ari"] / line["offline_ari"])
    assert line["first_context_s"] <= 1800
    assert confidence["rows"].sum() > 700
