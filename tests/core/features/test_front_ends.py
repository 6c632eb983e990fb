import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearmap.features.bands import N_BANDS, band_features, coupled_pairs
from wearmap.features.resampling import resample
from wearmap.features.spectrum import log_spectra
from wearmap.features.statistics import window_statistics

PHASE = 2 * np.pi * np.arange(64) / 64


def test_window_statistics_pass_over_missing_samples():
    samples = np.array([[1.0], [3.0], [np.nan], [2.0], [np.nan], [7.0]])
    mean, difference, deviation = window_statistics(
        samples, np.array([0, 4, 4]), np.array([4, 6, 5])
    )
    assert_allclose(mean.ravel(), [2, 7, np.nan])
    assert_allclose(difference.ravel(), [1.5, np.nan, np.nan])
    assert_allclose(deviation.ravel(), [np.sqrt(2 / 3), np.nan, np.nan])


def test_a_spectrum_is_that_of_the_whole_fft():
    window = np.random.default_rng(0).normal(size=64)
    assert_allclose(log_spectra(window), np.log(np.abs(np.fft.fft(window))), atol=1e-3)


def test_a_unit_only_shifts_a_spectrum():
    window = np.sin(5 * PHASE)
    assert_allclose(log_spectra(1000 * window), log_spectra(window) + np.log(1000), atol=1e-6)


def test_resampling_keeps_slow_movement_and_does_not_alias_fast():
    time_s = np.arange(2000) / 100
    samples = np.sin(2 * np.pi * np.outer(time_s, [1, 7]))
    slow, fast = resample(time_s, samples, 100, range(16, 144), 8)
    assert_allclose(slow, np.sin(2 * np.pi * np.arange(16, 144) / 8), atol=0.02)
    assert np.abs(fast).max() < 0.02


@pytest.mark.parametrize(("cycles", "band"), [(4, 2), (8, 3), (14, 4), (25, 5)])
def test_a_rhythm_shows_in_its_band(cycles, band):
    mean, *levels = band_features(9.8 + np.sin(cycles * PHASE)[None, None])[0]
    assert mean == pytest.approx(9.8)
    assert np.argmax(levels) == band


@pytest.mark.parametrize(
    ("lead", "coherency"), [(0, [1, 0]), (np.pi, [-1, 0]), (np.pi / 2, [0, 1])]
)
def test_coherency_tells_in_step_from_opposed_and_from_leading(lead, coherency):
    windows = np.array([[5 * np.sin(8 * PHASE + lead), np.sin(8 * PHASE)]])
    assert_allclose(band_features(windows)[0, -2:], coherency, atol=1e-9)


def test_a_still_channel_has_exactly_no_power_and_no_coherency():
    row = band_features(np.array([[np.full(64, 0.1), np.sin(8 * PHASE)]]))[0]
    assert row[: 1 + N_BANDS].tolist() == [0.1, *[0] * N_BANDS]
    assert row[-2:].tolist() == [0, 0]


def test_six_channels_are_all_paired_and_many_are_not():
    assert len(set(coupled_pairs(6))) == 15
    assert len(coupled_pairs(100)) < 5 * 100
