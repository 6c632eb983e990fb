import numpy as np
import pytest

from wearmap import Recording, discover
from wearmap.teaching import Example

RATE_HZ, STAY_S = 16, 40
ROUTINE = ["sit", "walk", "lie", "run", "sit", "run", "walk", "lie"]
# The direction of gravity, and the size and the frequency of the swing.
MOVEMENTS = {
    "sit": ((0.7, 0.7, 0), 0, 0),
    "lie": ((0, 0, 1), 0, 0),
    "walk": ((1, 0, 0), 0.3, 1.5),
    "run": ((1, 0, 0), 1.0, 3),
    "shake": ((0, -1, 0), 2.0, 6),
}


@pytest.fixture(scope="session")
def moving():
    """A simulated accelerometer, with 40 s of each activity in turn."""

    def simulate(routine=ROUTINE, seed=0, name="ann"):
        time_s = np.arange(STAY_S * RATE_HZ)[:, None] / RATE_HZ
        stays = [
            gravity + size * np.sin(2 * np.pi * hz * time_s + [0, 1, 2])
            for gravity, size, hz in (MOVEMENTS[each] for each in routine)
        ]
        samples = np.random.default_rng(seed).normal(np.vstack(stays), 0.03)
        labels = np.repeat(routine, len(time_s))
        return Recording.from_array(samples, RATE_HZ, labels=labels, name=name)

    return simulate


@pytest.fixture(scope="session")
def ann(moving):
    return moving()


@pytest.fixture(scope="session")
def four(ann):
    """The temporal method's result, with a context for each activity."""
    return discover(ann, method="temporal", n_contexts=4, map_shape=(8, 9))


@pytest.fixture(scope="session")
def by_paper(ann):
    return discover(ann, map_shape=(8, 9))


@pytest.fixture(params=["four", "by_paper"])
def either(request):
    """The result of each method."""
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def examples():
    """Five seconds from the middle of each activity's first stay."""
    return [Example(STAY_S * at + 18, STAY_S * at + 23, ROUTINE[at]) for at in range(4)]


@pytest.fixture(scope="session")
def context_at():
    """The context at a time in a result's first recording."""
    return lambda found, time_s: found.context_map.context(found.labels[int(time_s * RATE_HZ)])
