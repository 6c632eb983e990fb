from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multivariate_t

from wearmap.methods.temporal.decoder import Decoder, stay_lengths
from wearmap.methods.temporal.densities import Densities, moments_by_state


def at(*places):
    return Densities(np.array(places, dtype=float)[:, None], np.ones((len(places), 1, 1)))


def stays(*places):
    return np.repeat(places, 20).astype(np.float32)[:, None]


@pytest.fixture
def decoder():
    """A state at 0, and one at 20 that has leaves at 18 and 22."""
    parents = np.array([0, 1, 1])
    return Decoder(at(0, 20), at(0, 18, 22), parents, parents, weight=0.5, switch_cost=6.0)


def test_scores_are_those_of_a_t_distribution_with_a_floor():
    rows = np.random.default_rng(0).normal(size=(600, 3)).astype(np.float32) @ np.tri(3)
    states = np.arange(600) // 400
    expected = [
        multivariate_t(own.mean(axis=0), np.cov(own.T, bias=True) + np.eye(3), df=5).logpdf(rows)
        for own in (rows[:400], rows[400:])
    ]
    excess = Densities.of(moments_by_state(rows, states)).scores(rows) - np.transpose(expected)
    assert np.ptp(excess) < 1e-4


def test_a_lone_outlier_changes_no_context(decoder):
    rows = stays(0, 18)
    rows[5], rows[10] = 9e20, 13
    assert decoder.decode(rows)[0].tolist() == [0] * 20 + [1] * 20


def test_leaves_divide_their_state_and_nothing_else(decoder):
    fine = replace(decoder, owners=np.array([2, 0, 1]))
    assert fine.decode(stays(18, 0, 22, 18))[0][::10].tolist() == [0, 0, 2, 2, 1, 1, 0, 0]


def test_confidence_is_shared_between_equally_likely_contexts(decoder):
    fine, root = (replace(decoder, owners=np.array(each)) for each in ([0, 1, 2], [0, 0, 0]))
    assert_allclose(decoder.decode(stays(10))[1], 0.5, atol=1e-5)
    assert_allclose(root.decode(stays(10))[1], 1, atol=1e-5)
    assert_allclose(decoder.decode(stays(20))[1], 1, atol=1e-5)
    assert_allclose(fine.decode(stays(20))[1], 0.5, atol=1e-5)


def test_the_filter_gives_the_same_in_any_chunks(decoder):
    fine = replace(decoder, owners=np.arange(3))
    rows = stays(0, 18, 22, 0) + np.random.default_rng(0).normal(size=(80, 1))
    whole, sure, _ = fine.filter(rows, None)
    belief, positions, confidence = None, [], []
    for chunk in np.split(rows, [0, 1, 30, 30, 41]):
        found, held, belief = fine.filter(chunk, belief)
        positions += found.tolist()
        confidence += held.tolist()
    assert positions == whole.tolist()
    assert_allclose(confidence, sure, atol=1e-6)
    assert whole[10::20].tolist() == [0, 1, 2, 0]


def test_a_stay_ends_with_its_sequence():
    inside = np.array([1, 1, 1, 0, 1, 1], dtype=bool)
    assert stay_lengths(inside, np.array([2, 4])).tolist() == [2, 1, 2]
