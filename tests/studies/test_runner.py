import os

import pytest

from wearmap.errors import ReadError, SettingError
from wearmap_studies.runner import Failure, run_each, workers


def invert(number):
    if number < 0:
        raise ReadError("It is negative.")
    return 1 / number


def test_a_failure_takes_the_place_of_its_result_and_the_rest_go_on():
    shares = []
    first, bad, fault, last = run_each(invert, [2, -1, 0, 4], lambda _, done: shares.append(done))
    assert (first, bad, last) == (0.5, Failure("It is negative."), 0.25)
    assert "A fault in wearmap" in fault.cause
    assert "ZeroDivisionError" in fault.cause
    assert shares == [0, 0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize("jobs", [1, 2])
def test_only_the_item_whose_process_dies_fails(jobs):
    with workers(jobs, isolated=True):
        outcomes = run_each(lambda number: number or os._exit(1), [1, 0, 3])
    assert outcomes == [1, Failure("Its process crashed, or was killed for lack of memory."), 3]


@pytest.mark.parametrize("jobs", [0, -2])
def test_a_senseless_number_of_jobs_is_refused(jobs):
    with pytest.raises(SettingError, match=f"not {jobs}"), workers(jobs):
        pass
