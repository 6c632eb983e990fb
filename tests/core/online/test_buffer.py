import numpy as np

from wearmap.online.buffer import Buffer, TrainingSample


def numbered(first, stop, begins=()):
    numbers = np.arange(first, stop)
    return Buffer(numbers[:, None].astype(np.float32), np.isin(numbers, begins))


def test_the_old_sample_is_thinned_at_equal_spacing_and_the_new_kept_whole():
    sample = TrainingSample.empty(1).renewed(numbered(0, 8), 8, step=1, keep=0.5)
    sample = sample.renewed(numbered(7, 12), 4, step=1, keep=0.5)
    assert sample.rows.ravel().tolist() == [1, 3, 5, 7, 8, 9, 10, 11]
    assert sample.age.tolist() == [10, 8, 6, 4, 3, 2, 1, 0]


def test_a_thinned_row_keeps_the_row_that_truly_came_a_step_before_it():
    sample = TrainingSample.empty(1).renewed(numbered(0, 8, begins=[4]), 8, step=2, keep=0.5)
    sample = sample.renewed(numbered(6, 10), 2, step=2, keep=0.5)
    pairs = np.hstack([sample.previous, sample.rows])[sample.follows]
    assert pairs.tolist() == [[1, 3], [5, 7], [6, 8], [7, 9]]


def test_the_size_converges_and_each_older_buffer_has_half_as_many_rows():
    sample = TrainingSample.empty(1)
    for _ in range(30):
        sample = sample.renewed(numbered(0, 256), 256, step=1, keep=0.5)
    assert len(sample) == 511
    assert np.bincount(sample.age // 256)[:5].tolist() == [256, 128, 64, 32, 16]
