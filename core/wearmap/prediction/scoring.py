"""Testing a predictor on later time than it learnt from, beside simple rules."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.labelling import Labelling, Stays
from wearmap.prediction.predictor import HORIZON_S, Predictor, clock_at, moments
from wearmap.profiles.days import clock_offset_s
from wearmap.timeline import DAY_S

_LEAST_LABELLED_S = 40 * 3600
"""A day to test on and most of a day before it, allowing for time off the body."""


@dataclass(frozen=True)
class Accuracies:
    """The share of the same guesses that each way of guessing got right.

    Attributes:
        n_guesses: The number of guesses.
        predictor: The `Predictor`'s likeliest context.
        persistence: The present context. It is never the next one.
        commonest_other: The context with most earlier time, other than the present one.
        yesterday: The context at the same time the day before; for the next context, the first
            other one from that time on. Where the day before has a gap, it guesses the commonest
            other as the next context, and the present one for later.
    """

    n_guesses: int
    predictor: float
    persistence: float
    commonest_other: float
    yesterday: float

    @property
    def best_baseline(self) -> float:
        """The highest accuracy of the three simple rules."""
        return max(self.persistence, self.commonest_other, self.yesterday)


@dataclass(frozen=True)
class PredictionScores:
    """How well the later time was foreseen.

    Attributes:
        next: The context entered, guessed at each change. None if there was no change.
        later: The context after `horizon_s`, guessed at 30 moments in each such time.
        horizon_s: How far ahead `later` looks.
    """

    next: Accuracies | None
    later: Accuracies | None
    horizon_s: float = HORIZON_S


def score_last_day(labellings: Sequence[Labelling]) -> PredictionScores | None:
    """Learn each recording's earlier days, and test on its last 24 labelled hours.

    Args:
        labellings: Labelled recordings. Those with under 40 labelled hours are left out.

    Returns:
        The scores over all of them, or None if none is long enough.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day(hours=96), method="temporal")
        >>> scores = score_last_day(found.labellings)
        >>> scores.next.predictor > scores.next.commonest_other
        True
    """
    hits = [
        _hits(each.stays, clock_offset_s(each.recording), last_day_start_s(each.stays))
        for each in filter(is_testable, labellings)
    ]
    if not hits:
        return None
    following, later = (_accuracies(np.hstack(each)) for each in zip(*hits, strict=True))
    return PredictionScores(following, later)


def is_testable(labelling: Labelling) -> bool:
    """Whether a recording has a day to test on after at least one to learn from."""
    labelled_s = float(labelling.stays.duration_s.sum())
    return labelled_s >= _LEAST_LABELLED_S and not labelling.recording.clips


def last_day_start_s(stays: Stays) -> float:
    """When the last 24 labelled hours begin. Gaps do not count: a device is often left off."""
    remaining_s = np.cumsum(stays.duration_s[::-1])[::-1]
    stay = max(int(np.count_nonzero(remaining_s >= DAY_S)) - 1, 0)
    return float(stays.start_s[stay] + max(remaining_s[stay] - DAY_S, 0))


def score_predictor(stays: Stays, offset_s: float | None, split_s: float) -> PredictionScores:
    """Learn the stays before a time, and test on those after it.

    Args:
        stays: The stays of one recording.
        offset_s: Seconds after midnight at time 0, or None without a clock.
        split_s: The time at which learning ends and testing begins.

    Returns:
        The scores.

    Examples:
        >>> hours = np.arange(0, 72, 8) * 3600.0  # Three days of three shifts.
        >>> stays = Stays(hours, hours + 8 * 3600, np.tile([0, 1, 2], 3))
        >>> score_predictor(stays, 0.0, split_s=48 * 3600).next.predictor
        1.0
    """
    following, later = map(_accuracies, _hits(stays, offset_s, split_s))
    return PredictionScores(following, later)


def _hits(stays: Stays, offset_s: float | None, split_s: float) -> tuple[Ints, Ints]:
    """For both tasks, (4, n_guesses) whether each way of guessing was right."""
    earlier = stays[stays.start_s < split_s]
    earlier = Stays(earlier.start_s, np.minimum(earlier.end_s, split_s), earlier.labels)
    predictor = Predictor.empty().updated(earlier, offset_s)
    by_time = np.argsort(-np.bincount(earlier.labels, earlier.duration_s, 2), kind="stable")

    def commonest_other(present: Ints) -> Ints:
        other: Ints = np.where(present == by_time[0], by_time[1], by_time[0])
        return other

    def likeliest(chances: Floats, otherwise: Ints) -> Ints:
        if not chances.size:
            return otherwise
        best: Ints = predictor.ids[chances.argmax(axis=1)]
        return np.where(chances.any(axis=1), best, otherwise)

    left = stays.changes[stays.end_s[stays.changes] >= split_s]
    present, now_s = stays.labels[left], stays.end_s[left]
    chances, _ = predictor.probabilities(present, stays.duration_s[left], clock_at(now_s, offset_s))
    other, yesterday = commonest_other(present), _first_other(stays, now_s - DAY_S, present)
    guesses = [likeliest(chances, other), present, other, np.where(yesterday < 0, other, yesterday)]
    following = np.equal(guesses, stays.labels[left + 1])

    now_s, now, later = moments(stays, HORIZON_S, split_s)
    present, spent_s = stays.labels[now], now_s - stays.start_s[now]
    _, chances = predictor.probabilities(present, spent_s, clock_at(now_s, offset_s))
    yesterday = stays.labels_at(now_s + HORIZON_S - DAY_S)
    guesses = [likeliest(chances, present), present, commonest_other(present)]
    guesses.append(np.where(yesterday < 0, present, yesterday))
    return following, np.equal(guesses, stays.labels[later])


def _first_other(stays: Stays, from_s: Floats, present: Ints) -> Ints:
    """The first context other than `present` in the day after each time, or -1."""
    index = stays.index_at(from_s)
    differs = np.flatnonzero(stays.labels[1:] != stays.labels[:-1]) + 1
    following = np.append(differs, -1)[np.searchsorted(differs, index, side="right")]
    found = np.where(stays.labels[index] != present, index, following)
    known = (index >= 0) & (found >= 0) & (stays.start_s[found] < from_s + DAY_S)
    return np.where(known, stays.labels[found], -1)


def _accuracies(hits: Ints) -> Accuracies | None:
    return Accuracies(hits.shape[1], *hits.mean(axis=1).tolist()) if hits.size else None
