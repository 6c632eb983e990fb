import numpy as np
from numpy.testing import assert_allclose

from wearmap.model.markov import count_transitions, exit_matrix, transition_matrix

STATES = np.array([0, 0, 1, 1, 1, 0])


def test_each_row_is_counted_with_the_next():
    assert count_transitions(STATES, 2).tolist() == [[1, 1], [1, 2]]


def test_nothing_is_counted_from_one_sequence_to_the_next():
    assert count_transitions(STATES, 2, lengths=np.array([2, 4])).tolist() == [[1, 0], [1, 2]]


def test_a_step_reaches_over_rows_but_not_over_a_break():
    assert count_transitions(STATES, 2, step=2).tolist() == [[0, 2], [1, 1]]
    assert count_transitions(STATES, 2, np.array([3, 3]), step=2).tolist() == [[0, 1], [1, 0]]


def test_exits_are_probabilities_given_that_the_state_is_left():
    transitions = transition_matrix(np.array([[16.0, 1, 3], [0, 5, 0], [0, 0, 0]]))
    assert_allclose(transitions, [[0.8, 0.05, 0.15], [0, 1, 0], [0, 0, 0]])
    assert_allclose(exit_matrix(transitions), [[0, 0.25, 0.75], [0, 0, 0], [0, 0, 0]])
