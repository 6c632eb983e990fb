from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearmap.methods.temporal.chains import best_path, filter_forward, smooth

COST = 1.5


def every_path(scores):
    """All paths, with the log of their weight."""
    paths = np.array(list(product(range(scores.shape[1]), repeat=len(scores))))
    fits = scores[np.arange(len(scores)), paths].sum(axis=1)
    return paths, fits - COST * np.count_nonzero(np.diff(paths), axis=1)


def posteriors(scores):
    paths, logs = every_path(scores)
    weights = np.exp(logs) / np.exp(logs).sum()
    return np.array([np.bincount(states, weights) for states in paths.T])


@pytest.fixture(params=range(5))
def scores(request):
    return np.random.default_rng(request.param).normal(0, 2, (6, 3)).astype(np.float32)


def test_the_best_path_is_the_best_of_all(scores):
    paths, logs = every_path(scores)
    assert best_path(scores, np.array([6]), COST).tolist() == paths[logs.argmax()].tolist()


def test_smoothing_sums_over_all_paths_of_each_sequence(scores):
    expected = np.vstack([posteriors(scores[:4]), posteriors(scores[4:])])
    assert_allclose(smooth(scores, np.array([4, 2]), COST), expected, atol=1e-5)


def test_the_filter_knows_only_the_past(scores):
    expected = [posteriors(scores[: row + 1])[-1] for row in range(6)]
    assert_allclose(filter_forward(scores, np.ones(3), COST), expected, atol=1e-5)


def test_a_change_between_sequences_is_free():
    scores = np.array([[2, 0], [2, 0], [0, 1]], dtype=np.float32)
    assert best_path(scores, np.array([3]), COST).tolist() == [0, 0, 0]
    assert best_path(scores, np.array([2, 1]), COST).tolist() == [0, 0, 1]
