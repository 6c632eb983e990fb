import numpy as np
import pytest

from wearmap.cohort.matching import States, find_shifts, fit_state_reference

CENTRES = 3 * np.eye(6)


def person(activities, offset):
    return States(CENTRES[activities] + offset, np.ones(len(activities)))


@pytest.fixture(scope="module")
def reference():
    rng = np.random.default_rng(0)
    offsets = 0.3 * np.vstack([np.eye(6), -np.eye(6)]) + 0.3 * np.repeat([1, -1], 6)[:, None]
    people = [person([0, 1, 2, 3, 4], offset) for offset in offsets]
    return fit_state_reference(people, rng.normal(0, 0.2, (500, 6)), np.eye(6), whole_days=True)


def test_the_same_activity_of_different_people_comes_together(reference):
    assert np.abs(reference.means - np.tile(CENTRES[:5], (12, 1))).max() < 0.1


@pytest.mark.parametrize("activities", [[0, 1, 2, 3, 4], [1, 3]])
def test_the_shift_is_the_persons_offset_whatever_they_did(reference, activities):
    shifts, _ = find_shifts(reference, person(activities, 0.3))
    assert shifts == pytest.approx(-0.3, abs=0.1)


def test_an_activity_that_nobody_else_has_is_not_drawn_to_one_that_the_person_lacks(reference):
    shifts, matches = find_shifts(reference, person([0, 1, 2, 3, 5], 0.3))
    assert set(matches.own) == {0, 1, 2, 3}
    assert np.abs(shifts[4]).max() < 0.3
