"""Measurements spread evenly over each context's time. Their number is bounded, so a profile of a
week takes no longer than one of an hour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.features import Rows
from wearmap.labelling import Labelling
from wearmap.profiles.days import clock_offset_s
from wearmap.profiles.measuring import measure, stride, window_samples
from wearmap.profiles.signals import Signal, signals_of
from wearmap.recording import Recording
from wearmap.timeline import DAY_S

MOST_OF_THE_TIME = 0.7
"""A description says of a context what holds for this share of its measurements."""

_MOST_WINDOWS = 20_000
_MOST_VALUES = 2_000_000
_LEAST_WINDOWS_PER_CONTEXT = 50
_MOST_OVERLAP = 4
"""Windows that overlap more than this many times add next to nothing."""


@dataclass(frozen=True, eq=False)
class Measurements:
    """Windows of the raw signal, measured and labelled.

    Attributes:
        signals: The columns of `values`.
        values: (n_windows, n_signals) in the signals' units.
        labels: (n_windows,) the context of each window.
        weights: (n_windows,) how much time each stands for. Rare contexts are sampled more densely.
        clock_s: (n_windows,) seconds after midnight, or NaN where the clock is not known.
        units: (n_windows,) the unit of the map on which each falls, or -1.
        in_utc: Whether some clock is in UTC, which need not be the wearer's time of day.
    """

    signals: tuple[Signal, ...]
    values: Floats
    labels: Ints
    weights: Floats
    clock_s: Floats
    units: Ints
    in_utc: bool

    def median(self, windows: Bools, column: int) -> float:
        """A signal's median over some windows, or NaN if it has no reading in them."""
        (median,) = weighted_quantiles(self.values[windows, column], self.weights[windows], [0.5])
        return float(median)

    def contrasts(self, windows: Bools, others: Bools) -> Floats:
        """(n_signals,) the mean rank of some windows less that of others, from -1 to 1.

        Against all other windows, this is the chance of exceeding one of them, less a half. It is
        0 for a signal that mostly has no reading in either group.
        """
        contrasts: Floats = np.nan_to_num(self._mean_ranks(windows) - self._mean_ranks(others))
        return contrasts

    def _mean_ranks(self, windows: Bools) -> Floats:
        ranks, weights = self._ranks[windows], self.weights[windows]
        known = ~np.isnan(ranks)
        covered = weights @ known
        means: Floats = weights @ np.where(known, ranks, 0)
        return means / np.where(covered > weights.sum() / 2, covered, np.nan)

    @cached_property
    def _ranks(self) -> Floats:
        """(n_windows, n_signals) the share of time with a lower value, counting ties as half."""
        ranks = np.full(self.values.shape, np.nan)
        for column, values in enumerate(self.values.T):
            known = ~np.isnan(values)
            _, index = np.unique(values[known], return_inverse=True)
            amounts = np.bincount(index, self.weights[known])
            ranks[known, column] = ((np.cumsum(amounts) - amounts / 2) / amounts.sum())[index]
        return ranks


@dataclass(frozen=True, eq=False)
class MeasuredLabelling(Labelling):
    """A labelling that keeps what `measure_rows` gave, so that its raw samples can be let go.

    Attributes:
        measured: The value of each signal at each row.
    """

    measured: Mapping[Signal, Floats] = field(kw_only=True)


def measure_rows(recording: Recording, rows: Rows, channels: Sequence[str]) -> dict[Signal, Floats]:
    """Measure the signals of these channels once for each row, for a `MeasuredLabelling`."""
    signals = signals_of(recording, channels)
    length = window_samples(signals, recording.rate_hz)
    centres = np.minimum((rows.first_sample + rows.stop_sample) // 2, recording.n_samples - 1)
    starts = centres - length // 2
    values = _measure_spans(recording, signals, starts, starts + length, centres)
    return dict(zip(signals, values.T, strict=True))


def sample_contexts(labellings: Sequence[Labelling], channels: Sequence[str]) -> Measurements:
    """Measure the signals of these channels in every context of the labellings."""
    slowest = min(labellings, key=lambda each: each.recording.rate_hz)
    if isinstance(slowest, MeasuredLabelling):
        signals = tuple(slowest.measured)
    else:
        shared = [c for c in channels if all(c in each.recording.channels for each in labellings)]
        signals = signals_of(slowest.recording, shared) if shared else ()
    parts = [_sample(each, signals, 1 / len(labellings)) for each in labellings]
    values, labels, weights, clock_s, units = map(np.concatenate, zip(*parts, strict=True))
    in_utc = any(each.recording.in_utc for each in labellings)
    return Measurements(signals, values, labels, weights, clock_s, units, in_utc)


def _sample(
    labelling: Labelling, signals: Sequence[Signal], share: float
) -> tuple[Floats, Ints, Floats, Floats, Ints]:
    """The fields of `Measurements` for one recording, within that share of the bounds."""
    recording = labelling.recording
    first, stop, labels = labelling.stay_samples
    is_measured = isinstance(labelling, MeasuredLabelling)
    length = 1 if is_measured else window_samples(signals, recording.rate_hz)
    cost = -(-length // stride(recording.rate_hz)) * len(recording.channels)
    budget = share * min(_MOST_WINDOWS, _MOST_VALUES / max(cost, 1))

    stays, centres, weights = [np.empty(0, int)], [np.empty(0, int)], [np.empty(0)]
    for context in np.unique(labels):
        own = np.flatnonzero(labels == context)
        ends = np.cumsum(stop[own] - first[own])
        wanted = max(budget * ends[-1] / (stop - first).sum(), _LEAST_WINDOWS_PER_CONTEXT * share)
        count = int(np.ceil(min(wanted, ends[-1] / max(1, length / _MOST_OVERLAP))))
        positions = ((np.arange(count) + 0.5) * ends[-1] / count).astype(np.int64)
        at = np.searchsorted(ends, positions, side="right")
        stays.append(own[at])
        centres.append(stop[own[at]] - (ends[at] - positions))
        weights.append(np.full(count, labelling.stays.duration_s[own].sum() / count))
    stay, centre = np.concatenate(stays), np.concatenate(centres)

    rows = np.searchsorted(labelling.rows.stop_sample, centre, side="right")
    if isinstance(labelling, MeasuredLabelling):
        values = np.full((len(rows), len(signals)), np.nan, dtype=np.float32)
        for column, signal in enumerate(signals):
            if signal in labelling.measured:
                values[:, column] = labelling.measured[signal][rows]
    else:
        # A window keeps inside its stay, unless that is shorter than a quarter of it.
        lengths = (stop[stay] - first[stay]).clip(max(length // 4, min(length, 2)), length)
        starts = (centre - lengths // 2).clip(first[stay], stop[stay] - lengths)
        values = _measure_spans(recording, signals, starts, starts + lengths, centre)
    offset_s = clock_offset_s(recording)
    clock_s = (recording.time_s[centre] + (np.nan if offset_s is None else offset_s)) % DAY_S
    return values, labels[stay], np.concatenate(weights), clock_s, labelling.placement.units[rows]


def _measure_spans(
    recording: Recording, signals: Sequence[Signal], starts: Ints, stops: Ints, centres: Ints
) -> Floats:
    """Measure these spans of samples, each cut to the stretch that holds its centre."""
    edges = np.concatenate([[0], recording.breaks, [recording.n_samples]])
    stretch = np.searchsorted(edges, centres, side="right")
    return measure(
        signals,
        recording.samples,
        np.maximum(starts, edges[stretch - 1]),
        np.minimum(stops, edges[stretch]),
        channels=recording.channels,
        rate_hz=recording.rate_hz,
    )


def weighted_quantiles(values: Floats, weights: Floats, shares: Sequence[float]) -> Floats:
    """The values below which those shares of the weight lie. NaN is left out."""
    known = ~np.isnan(values)
    if not known.any():
        return np.full(len(shares), np.nan)
    quantiles: Floats = np.quantile(
        values[known], shares, weights=weights[known], method="inverted_cdf"
    )
    return quantiles
