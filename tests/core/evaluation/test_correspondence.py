from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

from wearmap import SettingError, discover
from wearmap.evaluation import Correspondence, stable_transitions
from wearmap.export.wording import commonest_annotation
from wearmap.labelling import Stays


def test_purity_and_matching_on_a_small_table():
    table = Correspondence("t", ("sit", "walk"), (0, 1, 5), np.array([[5, 3, 0], [1, 0, 1]]))
    assert table.matching == {0: "sit", 5: "walk"}
    assert table.scores.purity == 0.9
    assert table.scores.matched_accuracy == 0.6
    assert table.commonest(0) == ("sit", 5 / 6)


@pytest.mark.parametrize(
    ("shape", "most"),
    [((1, 1), 9), ((1, 4), 9), ((3, 1), 9), ((2, 2), 4), ((5, 7), 3), ((4, 6), 5000)],
)
def test_the_adjusted_scores_are_scikit_learns(shape, most):
    table = np.random.default_rng(0).integers(0, most, shape) + most * np.eye(*shape, dtype=int)
    truth, labels = np.divmod(np.repeat(np.arange(table.size), table.ravel()), shape[1])
    scores = Correspondence("t", tuple("abcde"[: shape[0]]), tuple(range(shape[1])), table).scores
    assert scores.ari == pytest.approx(adjusted_rand_score(truth, labels), abs=1e-9)
    assert scores.ami == pytest.approx(adjusted_mutual_info_score(truth, labels), abs=1e-9)


def test_scores_leave_out_samples_without_a_scored_annotation(day):
    track = day.track()
    codes = np.where(np.arange(day.n_samples) % 3, track.codes, -1)
    track = replace(track, codes=codes, unscored=frozenset({track.names[0]}))
    found = discover(replace(day, annotations={"activity": track}))
    truth, labels = codes[codes > 0], found.labels[codes > 0]
    assert found.scores.n_samples == len(truth)
    assert found.scores.ari == pytest.approx(adjusted_rand_score(truth, labels))
    assert found.scores.ami == pytest.approx(adjusted_mutual_info_score(truth, labels))


def test_there_are_no_scores_without_annotations_and_a_note_with_only_one(day):
    assert discover(replace(day, annotations={})).scores is None
    single = replace(day.track(), codes=np.zeros(day.n_samples, dtype=int))
    assert "only one annotation" in discover(replace(day, annotations={"a": single})).notes[-1]


def test_an_unknown_track_is_refused(found):
    with pytest.raises(SettingError, match="Choose from activity"):
        found.with_track("mood")


def test_at_most_one_change_in_five_minutes_is_stable_and_none_across_a_gap():
    starts, ends = np.array([0, 100, 200, 400, 1000]), np.array([100, 200, 400, 500, 1100])
    assert stable_transitions(Stays(starts, ends, np.array([0, 1, 0, 1, 0]))) == 2


def test_a_diary_of_nights_does_not_make_the_day_read_as_night(day, found):
    awake = next(each.id for each in found.contexts if each.id != found.labels[20 * 60])
    asleep = day.track().codes == 0
    asleep[np.argmax(found.labels == awake)] = True
    nights = replace(day.track(), codes=np.where(asleep, 0, -1))
    table = discover(replace(day, annotations={"diary": nights})).correspondence
    assert table.coverage(awake) == pytest.approx(asleep[found.labels == awake].mean())
    assert commonest_annotation(table, awake).startswith("mostly none; sleeping (")
    assert commonest_annotation(table, found.labels[20 * 60]) == "sleeping (100%)"
