import numpy as np
import pytest

from wearmap import discover
from wearmap.labelling import Stays
from wearmap.prediction import Predictor, last_day_start_s, score_predictor
from wearmap.simulation import simulate_day

HOUR_S = 3600.0


def repeated(plan, times):
    """Stays that follow a plan of (context, hours) again and again from time 0."""
    labels, hours = np.array(plan * times).T
    ends_s = np.cumsum(hours) * HOUR_S
    return Stays(np.append(0, ends_s[:-1]), ends_s, labels.astype(int))


COMMUTE = repeated([(0, 7), (1, 1), (2, 9), (1, 1), (3, 6)], 6)


def likeliest(chances):
    return next(iter(chances))


def test_the_time_of_day_tells_which_way_a_commute_leads():
    predictor = Predictor.empty().updated(COMMUTE, 0.0)
    morning, evening = (predictor.forecast(1, HOUR_S, hour * HOUR_S) for hour in (8, 18))
    assert (likeliest(morning.next), likeliest(evening.next)) == (2, 3)
    assert 1 not in morning.next
    assert [sum(morning.next.values()), sum(morning.later.values())] == pytest.approx([1, 1])


def test_the_time_spent_tells_when_a_stay_will_end_even_without_a_clock():
    predictor = Predictor.empty().updated(repeated([(0, 1), (1, 5)], 20), None)
    assert [likeliest(predictor.forecast(0, 60 * spent).later) for spent in (5, 50)] == [0, 1]


def test_an_unseen_context_has_no_forecast():
    assert Predictor.empty().forecast(0, 0).later == {}
    assert Predictor.empty().updated(COMMUTE, 0.0).forecast(9, 0).next == {}


def test_a_stream_of_short_pieces_counts_the_same_as_the_whole():
    whole, streamed, since_s = Predictor.empty().updated(COMMUTE, 600.0), Predictor.empty(), 0.0
    for until_s in np.arange(1, 145) * HOUR_S:
        recent = COMMUTE[(COMMUTE.end_s >= since_s - 1800) & (COMMUTE.start_s < until_s)]
        recent = Stays(recent.start_s, recent.end_s.clip(max=until_s), recent.labels)
        streamed, since_s = streamed.updated(recent, 600.0, since_s), until_s
    assert np.array_equal(streamed.changes, whole.changes)
    assert np.array_equal(streamed.futures, whole.futures)


def test_merged_contexts_pool_their_counts_and_never_follow_themselves():
    predictor = Predictor.empty().updated(COMMUTE, 0.0)
    merged = predictor.regrouped({3: 0})
    assert merged.ids.tolist() == [0, 1, 2]
    assert merged.futures.sum() == predictor.futures.sum()
    assert merged.changes.sum(axis=(1, 2)).tolist() == [[0, 6, 0], [6, 0, 6], [0, 6, 0]]


def test_the_simple_rules_score_what_can_be_worked_out_on_paper():
    scores = score_predictor(COMMUTE, 0.0, split_s=5 * 24 * HOUR_S)
    assert (scores.next.n_guesses, scores.later.n_guesses) == (5, 24 * 60 - 30)
    assert (scores.next.predictor, scores.next.yesterday, scores.next.persistence) == (1, 1, 0)
    assert scores.next.commonest_other == pytest.approx(1 / 5)
    assert scores.later.persistence == pytest.approx(1 - 4 * 30 / 1410)
    assert scores.later.yesterday == 1


def test_nothing_is_learnt_from_the_day_that_is_tested():
    labels = COMMUTE.labels.copy()
    labels[-5:] = [4, 5, 4, 5, 4]
    scores = score_predictor(Stays(COMMUTE.start_s, COMMUTE.end_s, labels), 0.0, 120 * HOUR_S)
    assert scores.next.predictor == 0


def test_a_gap_is_neither_a_change_nor_a_guess():
    stays = Stays(np.array([0, 7200.0]), np.array([3600, 10_800.0]), np.array([0, 1]))
    predictor = Predictor.empty().updated(stays, None)
    assert (predictor.changes.sum(), predictor.futures.sum()) == (0, 60)
    assert score_predictor(stays, None, 1800).next is None


def test_the_last_day_reaches_back_past_time_off_the_body():
    stays = Stays(np.array([0, 100]) * HOUR_S, np.array([50, 104]) * HOUR_S, np.array([0, 1]))
    assert last_day_start_s(stays) == 30 * HOUR_S


def test_a_result_is_tested_only_if_it_has_a_day_before_its_last(found):
    assert (found.prediction, found.outlooks) == (None, [])
    days = discover(simulate_day(hours=72), method="temporal")
    assert days.prediction.later.n_guesses == 24 * 60 - 30
    assert days.outlooks[0].context == days.labels[-1]
