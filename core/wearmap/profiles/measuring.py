"""Measuring signals on short windows of raw samples."""

from collections.abc import Sequence

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, blocks
from wearmap.profiles.signals import Signal
from wearmap.recording import HIGH_RATE_HZ

_WINDOW_S = 4.0
"""Long enough for three strides of a slow walk."""
_SLOW_WINDOW_SAMPLES = 8
_ENOUGH_RATE_HZ = 50
"""Faster samples are thinned to between this rate and twice it, which keeps their variance."""
_RHYTHMS_HZ = (0.5, 5.0)
_LEAST_REPETITION = 0.5
"""The autocorrelation from which a movement counts as repeating."""
_VALUES_PER_BLOCK = 250_000


def window_samples(signals: Sequence[Signal], rate_hz: float) -> int:
    """The number of samples that one measurement of these signals should span."""
    if rate_hz >= HIGH_RATE_HZ:
        return round(_WINDOW_S * rate_hz)
    return 1 if all(each.measure == "level" for each in signals) else _SLOW_WINDOW_SAMPLES


def stride(rate_hz: float) -> int:
    """`measure` reads one sample in this many."""
    return max(1, int(rate_hz // _ENOUGH_RATE_HZ))


def measure(
    signals: Sequence[Signal],
    samples: Floats,
    first: Ints,
    stop: Ints,
    *,
    channels: Sequence[str],
    rate_hz: float,
) -> Floats:
    """The value of each signal in each window.

    Args:
        signals: From `signals_of`.
        samples: (n_samples, n_channels), NaN where there is no reading.
        first: (n_windows,) the first sample of each window.
        stop: (n_windows,) the sample after its last.
        channels: The name of each column of `samples`.
        rate_hz: The rate of the samples.

    Returns:
        (n_windows, n_signals) in the signals' units. NaN where a window has no reading, and for
        the rhythm of a movement that does not repeat.

    Examples:
        >>> from wearmap import Recording
        >>> from wearmap.profiles import signals_of
        >>> swing = np.sin(2 * np.pi * 2 * np.arange(200) / 50)[:, None]
        >>> signals = signals_of(Recording.empty("wrist", ["acc_x"], 50))
        >>> first, stop = np.array([0]), np.array([200])
        >>> (values,) = measure(signals, swing, first, stop, channels=["acc_x"], rate_hz=50)
        >>> {each.name: round(abs(float(value)), 1) for each, value in zip(signals, values)}
        {'movement': 0.7, 'rhythm': 2.0, 'acc x': 0.0}
    """
    values = np.full((len(first), len(signals)), np.nan, dtype=np.float32)
    if not values.size or not len(samples):
        return values
    column = {name: at for at, name in enumerate(channels)}
    columns = [[column[name] for name in each.channels] for each in signals]
    step = stride(rate_hz)
    offsets = np.arange(0, max(1, int((stop - first).max())), step)
    for block in blocks(len(first), max(1, _VALUES_PER_BLOCK // (len(offsets) * len(channels)))):
        index = first[block, None] + offsets
        windows = np.ascontiguousarray(samples[index.clip(max=len(samples) - 1)].transpose(2, 0, 1))
        known = np.isfinite(windows) & (index < stop[block, None])
        mean, deviations, _ = _moments(windows, known)
        if any(each.measure == "intensity" for each in signals):
            variance = _variance_by_second(windows, known, rate_hz / step)
        for at, (signal, own) in enumerate(zip(signals, columns, strict=True)):
            if signal.measure == "level":
                values[block, at] = mean[own[0]]
            elif signal.measure == "intensity":
                values[block, at] = _intensity(variance[own])
            else:
                values[block, at] = _rhythm_hz(deviations[own], rate_hz / step)
    return values


def _moments(windows: Floats, known: Bools) -> tuple[Floats, Floats, Floats]:
    """The mean along the last axis, the deviations from it, and their variance."""
    counts = known.sum(axis=-1)
    with np.errstate(invalid="ignore", over="ignore"):
        mean = np.where(known, windows, 0).sum(axis=-1, dtype=np.float64) / counts
        deviations = np.where(known, windows - mean.astype(windows.dtype)[..., None], 0)
        variance = np.einsum("...s,...s->...", deviations, deviations) / counts
    return mean, deviations, np.where(np.isfinite(variance), variance, np.nan)


def _variance_by_second(windows: Floats, known: Bools, rate_hz: float) -> Floats:
    """(channel, window, part) the variance in each second; for slow samples, in the whole."""
    length = windows.shape[2]
    n_parts = max(1, round(length / max(rate_hz, _SLOW_WINDOW_SAMPLES)))
    shape, used = (*windows.shape[:2], n_parts, -1), length // n_parts * n_parts
    known = known[..., :used].reshape(shape)
    variance = _moments(windows[..., :used].reshape(shape), known)[2]
    return np.where(known.sum(axis=-1) > 1, variance, np.nan)


def _intensity(variance: Floats) -> Floats:
    """The median over a window's parts, so that one change of posture does not count as much."""
    sizes = np.where(np.isnan(variance).all(axis=0), np.nan, np.nansum(variance, axis=0) ** 0.5)
    n_known = np.count_nonzero(~np.isnan(sizes), axis=1, keepdims=True)
    middle = np.hstack([(n_known - 1).clip(min=0) // 2, n_known // 2])
    median: Floats = np.take_along_axis(np.sort(sizes), middle, axis=1).mean(axis=1)
    return median


def _rhythm_hz(deviations: Floats, rate_hz: float) -> Floats:
    """The strongest frequency in each of a sensor's (axis, window, sample), if it repeats."""
    length = deviations.shape[2]
    if length < 8:
        return np.full(deviations.shape[1], np.nan)
    padded = 1 << (3 * length).bit_length()
    largest = np.abs(deviations).max(axis=(0, 2), keepdims=True)
    spectra = np.fft.rfft(deviations / np.where(largest > 0, largest, 1), padded)
    power = (spectra.real**2 + spectra.imag**2).sum(axis=0)

    frequencies = np.fft.rfftfreq(padded, 1 / rate_hz)
    band = (frequencies >= _RHYTHMS_HZ[0]) & (frequencies <= _RHYTHMS_HZ[1])
    lags = np.arange(length // 2)
    correlation = np.fft.irfft(power, padded)[:, lags] * (length / (length - lags))
    # A slow drift also resembles itself a moment later, so only lags after a dip below 0 count.
    after_dip = np.logical_or.accumulate(correlation < 0, axis=1)
    repeats = (correlation * after_dip).max(axis=1) > _LEAST_REPETITION * correlation[:, 0]
    repeats &= power[:, band].sum(axis=1) > power.sum(axis=1) / 4
    return np.where(repeats, frequencies[band][power[:, band].argmax(axis=1)], np.nan)
