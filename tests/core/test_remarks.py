import numpy as np
import pytest

from wearmap import Recording, discover


@pytest.fixture(scope="module")
def noise():
    return np.random.default_rng(0).normal(size=(720, 3))


@pytest.mark.parametrize(
    ("method", "outcome"), [("paper", "contexts mean nothing"), ("temporal", "one context")]
)
def test_noise_is_called_noise(noise, method, outcome):
    found = discover(Recording.from_array(noise, 1 / 60), method=method, alpha=0.0)
    (warning,) = found.warnings
    assert "looks like noise" in warning
    assert outcome in warning
    assert warning in found.notes


def test_short_stays_point_from_the_papers_method_to_the_temporal_one(noise):
    recording = Recording.from_array(noise + 3 * (np.arange(720) // 120 % 2)[:, None], 1 / 60)
    (warning,) = discover(recording, alpha=0.0).warnings
    assert "times an hour. For contexts that last, use --method temporal" in warning
    assert discover(recording, method="temporal").warnings == []


def test_lasting_stays_get_no_warning(found):
    assert found.warnings == []
