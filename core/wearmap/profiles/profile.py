"""The profile of each context, and stretches that are typical of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap
from wearmap.profiles.days import clock_offset_s, cut_every, shortest_span
from wearmap.profiles.sampling import Measurements, sample_contexts, weighted_quantiles
from wearmap.profiles.signals import Signal
from wearmap.timeline import DAY_S

_SLOTS_PER_HOUR = 2
_LEAST_HOURS_COVERED = 18
"""With fewer hours of the day recorded, nothing is said of a context's place in the day."""


@dataclass(frozen=True)
class Spread:
    """The median, the lower and upper quartiles, and the mean of a quantity."""

    median: float
    lower: float
    upper: float
    mean: float

    @classmethod
    def of(cls, values: Floats, weights: Floats) -> Self:
        """The weighted spread of `values`, at least one of which is a number."""
        median, lower, upper = weighted_quantiles(values, weights, (0.5, 0.25, 0.75)).tolist()
        known = ~np.isnan(values)
        return cls(median, lower, upper, float(np.average(values[known], weights=weights[known])))


@dataclass(frozen=True)
class Profile:
    """What one context is like in some recordings.

    Attributes:
        context: Its id.
        share: Its share of the labelled time.
        n_stays: How often it was entered. For clips, the number of clips.
        stay_s: The length of the stay around a random moment in it, so that many naps do not
            hide a few nights. None for clips.
        signals: Each signal that has readings in it. A rhythm is given only if most of its
            movement repeats.
        hours_per_day: The sum of `by_hour`, so that gaps and part days do not bias it.
        by_hour: Its share of the labelled time in each of the 24 hours of the day.
        usual_time: The shortest part of the day that holds four fifths of it, as seconds after
            midnight. An end before the start lies on the next day.

    The last three are None unless the recordings have a clock and cover most hours of the day.
    """

    context: int
    share: float
    n_stays: int
    stay_s: Spread | None
    signals: dict[Signal, Spread]
    hours_per_day: float | None = None
    by_hour: tuple[float, ...] | None = None
    usual_time: tuple[float, float] | None = None


@dataclass(frozen=True)
class Stretch:
    """A span of time. `recording` is an index into the labellings."""

    recording: int
    start_s: float
    end_s: float


def profile_contexts(learnt: ContextMap, labellings: Sequence[Labelling]) -> dict[int, Profile]:
    """Profile the contexts on the raw samples.

    Args:
        learnt: The model, which gives the contexts and the channels.
        labellings: Recordings labelled by it.

    Returns:
        A profile for each of the model's contexts, by id. One that never occurs has no signals.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day())
        >>> profiles = profile_contexts(found.context_map, found.labellings)
        >>> round(sum(each.hours_per_day for each in profiles.values()))
        24
    """
    measured = sample_contexts(labellings, learnt.plan.channels)
    labels = np.concatenate([each.stays.labels for each in labellings])
    durations_s = np.concatenate([each.stays.duration_s for each in labellings])
    ordered = not all(each.recording.clips for each in labellings)
    slots = _seconds_by_slot(labellings, int(max(learnt.ids.max(), labels.max(initial=0))) + 1)
    hours = slots.reshape(len(slots), 24, _SLOTS_PER_HOUR).sum(axis=2)
    whole_days = np.count_nonzero(hours.sum(axis=0)) >= _LEAST_HOURS_COVERED
    hours /= hours.sum(axis=0).clip(min=1e-9)

    profiles = {}
    for context in learnt.ids.tolist():
        own_s = durations_s[labels == context]
        profiles[context] = Profile(
            context=context,
            share=float(own_s.sum() / (durations_s.sum() or 1)),
            n_stays=len(own_s),
            stay_s=Spread.of(own_s, own_s) if ordered and len(own_s) else None,
            signals=_spreads(measured, context),
            hours_per_day=float(hours[context].sum()) if whole_days else None,
            by_hour=tuple(hours[context].tolist()) if whole_days else None,
            usual_time=shortest_span(slots[context])
            if whole_days and slots[context].any()
            else None,
        )
    return profiles


def typical_stretches(labellings: Sequence[Labelling], context: int, n: int = 3) -> list[Stretch]:
    """Stays to show as examples of a context.

    Args:
        labellings: Labelled recordings.
        context: The context's id.
        n: The most stays to give.

    Returns:
        In time order, the longest stay from each of `n` equal parts of the context's stays.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> (longest,) = typical_stretches(wearmap.discover(simulate_day()).labellings, 0, n=1)
        >>> longest.end_s - longest.start_s > 3600
        True
    """
    stays = [
        Stretch(number, start_s, end_s)
        for number, own in enumerate(
            each.stays[each.stays.labels == context] for each in labellings
        )
        for start_s, end_s in zip(own.start_s.tolist(), own.end_s.tolist(), strict=True)
    ]
    parts = (stays[len(stays) * at // n : len(stays) * (at + 1) // n] for at in range(n))
    return [max(part, key=lambda each: each.end_s - each.start_s) for part in parts if part]


def sensor_planes(learnt: ContextMap, labellings: Sequence[Labelling]) -> dict[Signal, Floats]:
    """How each signal varies across the map.

    Args:
        learnt: The model.
        labellings: Recordings labelled by it.

    Returns:
        For each signal, (n_units,) its mean in its own unit over a sample of the rows on each unit
        of the map. NaN for a unit with none.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day())
        >>> {each.shape for each in sensor_planes(found.context_map, found.labellings).values()}
        {(460,)}
    """
    measured, n_units = sample_contexts(labellings, learnt.plan.channels), learnt.som.grid.n_units
    planes: dict[Signal, Floats] = {}
    for signal, values in zip(measured.signals, measured.values.T, strict=True):
        known = ~np.isnan(values) & (measured.units >= 0)
        counts = np.bincount(measured.units[known], minlength=n_units)
        totals = np.bincount(measured.units[known], values[known], n_units)
        planes[signal] = totals / np.where(counts > 0, counts, np.nan)
    return planes


def _spreads(measured: Measurements, context: int) -> dict[Signal, Spread]:
    own = measured.labels == context
    weights = measured.weights[own]
    return {
        signal: Spread.of(values, weights)
        for signal, values in zip(measured.signals, measured.values[own].T, strict=True)
        if weights[~np.isnan(values)].sum() > (signal.measure == "rhythm") * weights.sum() / 2
    }


def _seconds_by_slot(labellings: Sequence[Labelling], n_ids: int) -> Floats:
    """(n_ids, n_slots) the time spent in each context in each slot of the day."""
    n_slots = 24 * _SLOTS_PER_HOUR
    seconds = np.zeros((n_ids, n_slots))
    for labelling in labellings:
        offset_s = clock_offset_s(labelling.recording)
        if offset_s is not None:
            slot, pieces = cut_every(labelling.stays, DAY_S / n_slots, offset_s)
            np.add.at(seconds, (pieces.labels, slot % n_slots), pieces.duration_s)
    return seconds
