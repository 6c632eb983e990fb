"""Counts of what followed each context, by the time of day and the time already spent in it.

A few days fill only a few cells of such a table. So each cell borrows from its neighbours, and
leans on the estimates that use the time of day alone and the time spent alone.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.labelling import Labelling, Stays
from wearmap.profiles.days import clock_offset_s
from wearmap.timeline import DAY_S

HORIZON_S = 1800.0
TICKS_PER_HORIZON = 30

_N_HOURS = 24
_NO_CLOCK = _N_HOURS
"""The slot of the day that stands for recordings without a clock."""
_SPENT_EDGES_S = np.array([10, 30, 120, 300, 600, 1200, 2400, 4800, 9600, 16200, 23400, 28800])
_N_SPENT = len(_SPENT_EDGES_S) + 1
_HOUR_BLUR, _SPENT_BLUR = 1.0, 0.8
"""How far a count spreads: standard deviations, in hours and in bins of time spent."""
_PRIOR_COUNT = 4.0
"""How many observations a coarser estimate is worth."""
_TICKS_PER_OBSERVATION = 30
"""Neighbouring moments have nearly the same future, so this many count as one observation."""


@dataclass(frozen=True)
class Forecast:
    """The probability of each context by id, likeliest first.

    Attributes:
        next: The context that will be entered if the present one ends now.
        later: The context after the predictor's `horizon_s`, which may be the present one.
    """

    next: dict[int, float]
    later: dict[int, float]


@dataclass(frozen=True, eq=False)
class Predictor:
    """A wearer's habits. Its size depends only on the number of contexts.

    Attributes:
        ids: (n_contexts,) the contexts that it has seen, rising.
        changes: (n_contexts, n_slots, n_spent, n_contexts) how often a context was left for
            another, by hour of the day and time spent.
        futures: The same shape: how many moments in a context had each context `horizon_s` later.
        horizon_s: How far ahead `Forecast.later` looks.

    Examples:
        >>> hours = np.arange(0, 72, 8) * 3600.0  # Three days of three shifts.
        >>> stays = Stays(hours, hours + 8 * 3600, np.tile([0, 1, 2], 3))
        >>> predictor = Predictor.empty().updated(stays, offset_s=0.0)
        >>> forecast = predictor.forecast(0, spent_s=3600, clock_s=3600)
        >>> next(iter(forecast.next)), next(iter(forecast.later))
        (1, 0)
    """

    ids: Ints
    changes: Floats
    futures: Floats
    horizon_s: float = HORIZON_S

    @classmethod
    def empty(cls, horizon_s: float = HORIZON_S) -> Self:
        """A predictor that has seen nothing, and will look `horizon_s` seconds ahead."""
        nothing = np.zeros((0, _N_HOURS + 1, _N_SPENT, 0), dtype=np.float32)
        return cls(np.empty(0, dtype=np.int32), nothing, nothing, horizon_s)

    def updated(self, stays: Stays, offset_s: float | None, since_s: float = -math.inf) -> Self:
        """Count what happened in more stays.

        Args:
            stays: Stays of one recording. A stream passes those of its last `horizon_s` again,
                with their true starts, and then the new ones.
            offset_s: Seconds after midnight at time 0, or None without a clock.
            since_s: The end of the stays that were counted before.

        Returns:
            A new predictor.
        """
        ids = np.union1d(self.ids, stays.labels).astype(np.int32)
        grown = self._moved(np.searchsorted(ids, self.ids), ids)
        place = np.searchsorted(ids, stays.labels)

        left = stays.changes[stays.end_s[stays.changes] >= since_s]
        cell = _cell(stays.duration_s[left], clock_at(stays.end_s[left], offset_s))
        np.add.at(grown.changes, (place[left], *cell, place[left + 1]), 1)

        now_s, now, later = moments(stays, self.horizon_s, since_s - self.horizon_s)
        cell = _cell(now_s - stays.start_s[now], clock_at(now_s, offset_s))
        np.add.at(grown.futures, (place[now], *cell, place[later]), 1)
        return grown

    def regrouped(self, new_ids: Mapping[int, int]) -> Self:
        """The same counts after contexts were merged. `new_ids` maps old ids to new ones."""
        targets = np.array([new_ids.get(each, each) for each in self.ids.tolist()], dtype=np.int32)
        ids, places = np.unique(targets, return_inverse=True)
        merged = self._moved(places, ids)
        merged.changes[np.arange(len(ids)), :, :, np.arange(len(ids))] = 0
        return merged

    def forecast(self, context: int, spent_s: float, clock_s: float | None = None) -> Forecast:
        """What is likely to follow.

        Args:
            context: The id of the present context.
            spent_s: How long the wearer has been in it.
            clock_s: The time of day in seconds after midnight, if it is known.

        Returns:
            The forecast. It is empty for a context that has not been seen.
        """
        if context not in self.ids:
            return Forecast({}, {})
        clock = None if clock_s is None else np.array([clock_s])
        chances = self.probabilities(np.array([context]), np.array([spent_s]), clock)
        following, later = (
            {int(self.ids[at]): float(p[at]) for at in np.argsort(-p, kind="stable") if p[at] > 0}
            for (p,) in chances
        )
        return Forecast(following, later)

    def probabilities(
        self, contexts: Ints, spent_s: Floats, clock_s: Floats | None
    ) -> tuple[Floats, Floats]:
        """`forecast` for many moments, as two arrays of (n_moments, n_contexts).

        The lines of contexts that have not been seen are 0.
        """
        seen = np.isin(contexts, self.ids)
        slot, spent = _cell(spent_s, clock_s)
        cell = (np.searchsorted(self.ids, contexts[seen]), slot[seen], spent[seen])
        following, later = np.zeros((2, len(contexts), len(self.ids)))
        following[seen], later[seen] = (table[cell] for table in self._tables)
        return following, later

    @cached_property
    def _tables(self) -> tuple[Floats, Floats]:
        """The probabilities of the next and the later context in every cell."""
        same = np.eye(len(self.ids))[:, None, None]
        futures = self.futures / _TICKS_PER_OBSERVATION
        # Whether the context will be the same is estimated apart from which other it will be,
        # since all the counts bear on the first and few on the second.
        stayed = (futures * same).sum(axis=-1)
        staying = _estimate(np.stack([stayed, futures.sum(axis=-1) - stayed], axis=-1))[..., :1]
        others = _estimate(futures * (1 - same), 1 - same)
        later = _normalised(staying * same + (1 - staying) * others)
        return _estimate(self.changes, 1 - same), later

    def _moved(self, places: Ints, ids: Ints) -> Self:
        """A copy over `ids`, with each old context's counts added to those at its place."""
        onto = np.eye(len(ids), dtype=np.float32)[places]
        changes, futures = (
            np.tensordot(onto, counts @ onto, (0, 0)) for counts in (self.changes, self.futures)
        )
        return replace(self, ids=ids, changes=changes, futures=futures)


def learn_predictor(labellings: Sequence[Labelling], horizon_s: float = HORIZON_S) -> Predictor:
    """Learn from labelled recordings.

    Args:
        labellings: The recordings, whose habits are pooled. Clips have no order and are left out.
        horizon_s: How far ahead to look.

    Returns:
        The predictor.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day(hours=72), method="temporal")
        >>> asleep = learn_predictor(found.labellings).forecast(0, spent_s=7200, clock_s=2 * 3600)
        >>> asleep.later[0] > 0.9
        True
    """
    predictor = Predictor.empty(horizon_s)
    for each in labellings:
        if not each.recording.clips:
            predictor = predictor.updated(each.stays, clock_offset_s(each.recording))
    return predictor


@dataclass(frozen=True)
class Outlook:
    """The forecast at the end of a recording, whose last stay has lasted `spent_s` in `context`."""

    recording: str
    context: int
    spent_s: float
    forecast: Forecast


def outlook_of(labelling: Labelling) -> Outlook:
    """What is likely to follow a recording with at least one stay, by its own wearer's habits."""
    stays, offset_s = labelling.stays, clock_offset_s(labelling.recording)
    context, spent_s = int(stays.labels[-1]), float(stays.duration_s[-1])
    clock_s = None if offset_s is None else offset_s + float(stays.end_s[-1])
    forecast = learn_predictor([labelling]).forecast(context, spent_s, clock_s)
    return Outlook(labelling.recording.name, context, spent_s, forecast)


def moments(stays: Stays, horizon_s: float, from_s: float) -> tuple[Floats, Ints, Ints]:
    """Evenly spaced times from `from_s` on, with the stay at each and the stay a horizon later.

    Times at which either is missing are left out.
    """
    tick_s = horizon_s / TICKS_PER_HORIZON
    first = np.ceil(np.maximum(stays.start_s, from_s) / tick_s).astype(np.int64)
    counts = (np.ceil(stays.end_s / tick_s).astype(np.int64) - first).clip(min=0)
    now = np.repeat(np.arange(len(stays)), counts)
    now_s = tick_s * (first[now] + np.arange(len(now)) - (np.cumsum(counts) - counts)[now])
    later = stays.index_at(now_s + horizon_s)
    return now_s[later >= 0], now[later >= 0], later[later >= 0]


def clock_at(time_s: Floats, offset_s: float | None) -> Floats | None:
    """The time of day at a recording's times, if it has a clock."""
    return None if offset_s is None else time_s + offset_s


def _cell(spent_s: Floats, clock_s: Floats | None) -> tuple[Ints, Ints]:
    spent = np.searchsorted(_SPENT_EDGES_S, spent_s, side="right")
    if clock_s is None:
        return np.full(len(spent), _NO_CLOCK), spent
    return (clock_s // (DAY_S / _N_HOURS)).astype(np.int64) % _N_HOURS, spent


def _estimate(counts: Floats, possible: Floats | float = 1.0) -> Floats:
    """Probabilities for every cell. `possible` is 0 for outcomes that a context cannot have."""
    hours = np.arange(_N_HOURS + 1)
    apart = np.abs(hours[:, None] - hours)
    near_hours = np.exp(-0.5 * (np.minimum(apart, _N_HOURS - apart) / _HOUR_BLUR) ** 2)
    near_hours[_NO_CLOCK, :] = near_hours[:, _NO_CLOCK] = 0
    bins = np.arange(_N_SPENT)
    near_spent = np.exp(-0.5 * ((bins[:, None] - bins) / _SPENT_BLUR) ** 2)

    def over_hours(table: Floats) -> Floats:
        blurred: Floats = np.moveaxis(np.tensordot(near_hours, table, (1, 1)), 0, 1)
        return blurred

    def leaning(table: Floats, prior: Floats) -> Floats:
        return _normalised(table + _PRIOR_COUNT * _normalised(prior))

    # The outcomes at each hour, from any context.
    pooled = counts.sum(axis=(0, 1, 2), keepdims=True) + 1
    pooled_by_hour = leaning(over_hours(counts.sum(axis=(0, 2), keepdims=True)), pooled)

    overall = leaning(counts.sum(axis=(1, 2), keepdims=True), possible * pooled)
    by_hour = leaning(
        over_hours(counts.sum(axis=2, keepdims=True)), overall * pooled_by_hour / pooled
    )
    by_spent = leaning(near_spent @ counts.sum(axis=1, keepdims=True), overall)
    both = by_hour * by_spent / np.where(overall > 0, overall, 1)
    return leaning(over_hours(near_spent @ counts), both)


def _normalised(table: Floats) -> Floats:
    totals = table.sum(axis=-1, keepdims=True)
    shares: Floats = table / np.where(totals > 0, totals, 1)
    return shares
