import numpy as np
import pytest

import wearmap
from wearmap import Recording
from wearmap.features import FeaturePlan, extract_rows
from wearmap.methods import method_for
from wearmap.methods.noise import is_noise

PLAN = FeaturePlan.for_rows("abc")


@pytest.mark.parametrize("shape", ["normal", "lognormal", "standard_cauchy", "poisson"])
@pytest.mark.parametrize(("n_samples", "rate_hz"), [(1500, 50), (2880, 1 / 60)])
def test_noise_of_any_shape_is_one_context(shape, n_samples, rate_hz):
    samples = getattr(np.random.default_rng(0), shape)(size=(n_samples, 3))
    recording = Recording.from_array(samples, rate_hz)
    assert len(wearmap.discover(recording, method="temporal").contexts) == 1


@pytest.mark.parametrize("rate_hz", [1, 50])
def test_the_papers_rows_of_noise_are_known_too(rate_hz):
    recording = Recording.from_array(np.random.default_rng(0).normal(size=(9000, 2)), rate_hz)
    plan = method_for("paper").plan([recording])
    rows = extract_rows(recording, plan)
    assert is_noise(rows.values, rows.lengths, plan)


@pytest.mark.parametrize(("n_rows", "n_raised"), [(20, 10), (5000, 40)])
def test_one_stay_in_one_feature_is_not_noise_however_short_or_rare(n_rows, n_raised):
    rows = np.random.default_rng(0).normal(size=(n_rows, 3))
    rows[:n_raised, 1] += 10
    assert not is_noise(rows, np.array([n_rows]), PLAN)


def test_rows_without_order_are_not_judged():
    assert not is_noise(np.random.default_rng(0).normal(size=(99, 3)), np.ones(99, int), PLAN)
