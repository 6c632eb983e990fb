import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearmap.model.reduction import eliminate_transient


def stationary(matrix):
    values, vectors = np.linalg.eig(matrix.T)
    vector = vectors[:, np.argmax(values.real)].real
    return vector / vector.sum()


def test_what_led_to_a_transient_state_passes_to_its_successors():
    # State 1 leaves to 0 and 2 as 1 : 3, so the 0.2 from state 0 splits into 0.05 and 0.15.
    matrix = np.array([[0.8, 0.2, 0.0], [0.2, 0.2, 0.6], [0.0, 0.4, 0.6]])
    reduction = eliminate_transient(matrix, alpha=0.3)
    assert reduction.eliminated.tolist() == [1]
    assert_allclose(reduction.after, [[0.85, 0.15], [0.1, 0.9]])
    assert_allclose(reduction.before, matrix)


def test_an_earlier_elimination_can_save_a_later_state():
    matrix = np.array([[0.0, 1.0, 0.0], [0.7, 0.1, 0.2], [0.0, 0.1, 0.9]])
    reduction = eliminate_transient(matrix, alpha=0.3)
    assert reduction.survivors.tolist() == [1, 2]
    assert_allclose(reduction.after, [[0.8, 0.2], [0.1, 0.9]])


def test_a_loop_of_exactly_alpha_survives():
    assert eliminate_transient(np.array([[0.3, 0.7], [0.5, 0.5]]), 0.3).eliminated.size == 0


def test_the_last_state_is_never_removed():
    reduction = eliminate_transient(np.full((3, 3), 1 / 3), alpha=1.0)
    assert reduction.survivors.tolist() == [2]
    assert_allclose(reduction.after, [[1.0]])


def test_a_cluster_that_no_row_leaves_goes_whatever_alpha_is():
    matrix = np.array([[0.5, 0.25, 0.25], [0.0, 0.0, 0.0], [0.5, 0.0, 0.5]])
    reduction = eliminate_transient(matrix, alpha=0.0)
    assert reduction.eliminated.tolist() == [1]
    assert_allclose(reduction.after, [[2 / 3, 1 / 3], [0.5, 0.5]])


def test_without_any_transitions_nothing_is_eliminated():
    assert eliminate_transient(np.zeros((4, 4))).survivors.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("seed", range(25))
def test_the_survivors_keep_their_stationary_proportions(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(3, 20)
    matrix = rng.random((size, size)) + np.diag(rng.random(size) ** 2 * size)
    matrix[0, 0] = 0
    matrix /= matrix.sum(axis=1, keepdims=True)

    reduction = eliminate_transient(matrix, alpha=0.3)
    kept = stationary(matrix)[reduction.survivors]
    assert 0 in reduction.eliminated
    assert_allclose(reduction.after.sum(axis=1), 1)
    assert_allclose(stationary(reduction.after), kept / kept.sum())
    assert (np.diag(reduction.after) >= 0.3).all()
