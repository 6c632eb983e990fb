"""A few words for each context, each of which is true of its raw signal.

A description gives the movement, then what else sets the context apart, then its time of day.
Contexts that would read alike get the value of the signal in which they differ most.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap
from wearmap.profiles.days import DAY_S
from wearmap.profiles.movement import GRADES, MOSTLY_STILL, Movement, is_movement
from wearmap.profiles.quantities import value_with_unit
from wearmap.profiles.sampling import (
    MOST_OF_THE_TIME,
    Measurements,
    sample_contexts,
    weighted_quantiles,
)
from wearmap.profiles.signals import Signal
from wearmap.profiles.timing import time_of_day

LIGHT_GRADES = ("dark", "dim light", "medium light", "bright light")
LIGHT_LIMITS_LUX = (3, 50, 1000)

_NOTABLE = 0.25
"""A signal is high in a context whose values exceed 50% + this of those of the other contexts."""
_USUAL_TRAITS = 2
_NO_POSTURE = ("off", "unknown", "none")


def described(learnt: ContextMap, labellings: Sequence[Labelling]) -> ContextMap:
    """Bring a model's descriptions up to date from the raw samples.

    Args:
        learnt: The model.
        labellings: Recordings labelled by it.

    Returns:
        The same model with new descriptions. Names stay, and so does the description of a context
        that does not occur.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day(), method="temporal")
        >>> words = described(found.context_map, found.labellings).contexts[0].description
        >>> words.startswith("still"), words.endswith("at night")
        (True, True)
    """
    texts = _describe(sample_contexts(labellings, learnt.plan.channels))
    contexts = (replace(c, description=texts.get(c.id, c.description)) for c in learnt.contexts)
    return replace(learnt, contexts=tuple(contexts))


def describe(
    signals: Sequence[Signal],
    values: Floats,
    labels: Ints,
    clock_s: Floats | None = None,
    weights: Floats | None = None,
    *,
    in_utc: bool = False,
) -> dict[int, str]:
    """Describe contexts from measurements that were kept, as a stream keeps them.

    Args:
        signals: From `signals_of`.
        values: (n_windows, n_signals) from `measure`.
        labels: (n_windows,) the context of each, or -1 for none.
        clock_s: (n_windows,) the time of each in seconds after any midnight, if it is known.
        weights: (n_windows,) how much time each stands for; by default the same for all.
        in_utc: Whether that clock is in UTC, which need not be the wearer's time of day.

    Returns:
        The description of each context that occurs, by id.

    Examples:
        >>> from wearmap import Recording
        >>> from wearmap.profiles import signals_of
        >>> signals = signals_of(Recording.empty("wrist", ["counts", "hr"], rate_hz=1))
        >>> values = np.array([[0, 55], [2, 55], [300, 120], [320, 120]], dtype=float)
        >>> describe(signals, values, np.array([0, 0, 1, 1]))
        {0: 'still, heart rate = 55', 1: 'much movement, heart rate = 120'}
    """
    known = labels >= 0
    clock_s = np.full(len(labels), np.nan) if clock_s is None else clock_s % DAY_S
    weights = np.ones(len(labels)) if weights is None else weights
    values, labels, weights, clock_s = values[known], labels[known], weights[known], clock_s[known]
    units = np.full(len(labels), -1)
    return _describe(Measurements(tuple(signals), values, labels, weights, clock_s, units, in_utc))


def _describe(measured: Measurements) -> dict[int, str]:
    if not measured.values.size:
        return {}
    members = {each: measured.labels == each for each in np.unique(measured.labels).tolist()}
    movement, ranks = Movement(measured), _ranks(measured)
    axes = {context: movement.orientations(own) for context, own in members.items()}
    telling = [len(set(sensor)) > 1 for sensor in zip(*axes.values(), strict=True)]

    traits: dict[int, list[str]] = {}
    for context, own in members.items():
        grade = movement.grade(own)
        contrasts = _contrasts(measured, ranks, own, ~own)
        familiar, others, unremarkable = _signal_traits(measured, own, contrasts, movement)
        lying = [each for each, tells in zip(axes[context], telling, strict=True) if each and tells]
        calm = grade in (*GRADES[:2], MOSTLY_STILL)
        found = [grade, *_postures(measured, own), *familiar, *lying[:calm], *others, *unremarkable]
        traits[context] = list(dict.fromkeys(filter(None, found)))[:_USUAL_TRAITS]
    times = {context: time_of_day(measured, own) for context, own in members.items()}
    _tell_apart(measured, ranks, members, traits, times)
    return {
        context: ", ".join(filter(None, [*traits[context], times[context]])) or "no readings"
        for context in members
    }


def _ranks(measured: Measurements) -> Floats:
    """(n_windows, n_signals) the share of time with a lower value, counting ties as half."""
    ranks = np.full(measured.values.shape, np.nan)
    for column, values in enumerate(measured.values.T):
        known = ~np.isnan(values)
        _, index = np.unique(values[known], return_inverse=True)
        amounts = np.bincount(index, measured.weights[known])
        ranks[known, column] = ((np.cumsum(amounts) - amounts / 2) / amounts.sum())[index]
    return ranks


def _contrasts(measured: Measurements, ranks: Floats, own: Bools, others: Bools) -> Floats:
    """(n_signals,) the mean rank of some windows less that of others; 0 if either lacks readings.

    Against all other windows, this is the chance of exceeding one of them, less a half.
    """
    means = []
    for rows in (own, others):
        weights, known = measured.weights[rows], ~np.isnan(ranks[rows])
        covered = weights @ known
        enough = covered > weights.sum() / 2
        totals = weights @ np.where(known, ranks[rows], 0)
        means.append(np.where(enough, totals / np.where(enough, covered, 1), np.nan))
    contrasts: Floats = np.nan_to_num(means[0] - means[1])
    return contrasts


def _median(measured: Measurements, own: Bools, column: int) -> float:
    return float(weighted_quantiles(measured.values[own, column], measured.weights[own], [0.5])[0])


def _postures(measured: Measurements, own: Bools) -> list[str]:
    """The postures whose flag is set for most of the time."""
    found = []
    for column, signal in enumerate(measured.signals):
        posture = signal.name.removeprefix("posture ").removeprefix("inclinometer ")
        if signal.kind == "posture" and posture != signal.name and posture not in _NO_POSTURE:
            values = measured.values[:, column]
            full = np.fmax.reduce(values)  # 1, or the seconds in an epoch.
            share = np.average(values[own] > full / 2, weights=measured.weights[own])
            found += [posture] * bool(share >= MOST_OF_THE_TIME)
    return found


def _signal_traits(
    measured: Measurements, own: Bools, contrasts: Floats, movement: Movement
) -> tuple[list[str], list[str], list[str]]:
    """Words for the signals other than movement and posture, the clearest contrast first.

    Heart rate and light in lux mean something to anyone, so they are given by value. The lists
    are: those two where they stand out, other signals that stand out, and those two otherwise.
    """
    familiar: list[str] = []
    others: list[str] = []
    unremarkable: list[str] = []
    for column in np.argsort(-np.abs(contrasts), kind="stable").tolist():
        signal, notable = measured.signals[column], abs(contrasts[column]) >= _NOTABLE
        in_lux = signal.kind == "light" and signal.unit in ("lux", "lx")
        if in_lux or signal.kind == "heart":
            median = _median(measured, own, column)
            if not np.isnan(median):
                light = LIGHT_GRADES[np.searchsorted(LIGHT_LIMITS_LUX, median)]
                words = light if in_lux else _stated(measured, own, column)
                (familiar if notable else unremarkable).append(words)
        elif notable and not _has_own_words(signal, movement):
            others.append(f"{'high' if contrasts[column] > 0 else 'low'} {signal.name}")
    return familiar, others, unremarkable


def _has_own_words(signal: Signal, movement: Movement) -> bool:
    """Whether the signal is told as a posture, an orientation, a rhythm or a grade of movement."""
    graded = is_movement(signal) and bool(movement.columns)
    return graded or signal.kind == "posture" or signal.measure == "rhythm" or _is_axis(signal)


def _is_axis(signal: Signal) -> bool:
    return signal.measure == "level" and signal.kind in ("acceleration", "rotation")


def _stated(measured: Measurements, own: Bools, column: int) -> str:
    signal = measured.signals[column]
    value = value_with_unit(_median(measured, own, column), signal.unit)
    return f"{signal.name} {value}" if signal.unit else f"{signal.name} = {value}"


def _tell_apart(
    measured: Measurements,
    ranks: Floats,
    members: dict[int, Bools],
    traits: dict[int, list[str]],
    times: dict[int, str | None],
) -> None:
    """Add a signal's median to the traits of contexts that read alike, or that have none."""
    # The level of one axis means least to a reader, so it must differ more to be chosen.
    appeal = np.array([0.6 if _is_axis(each) else 1.0 for each in measured.signals])
    for _ in range(3):
        alike = defaultdict(list)
        for context in members:
            alike[(*sorted(traits[context]), times[context])].append(context)
        for group in alike.values():
            if len(group) == 1 and traits[group[0]]:
                continue
            within = np.any([members[each] for each in group], axis=0) | (len(group) == 1)
            contrasts = [
                _contrasts(measured, ranks, members[c], within & ~members[c]) for c in group
            ]
            for column in np.argsort(-appeal * np.abs(contrasts).sum(axis=0), kind="stable")[
                :20
            ].tolist():
                if any(np.isnan(measured.values[members[each], column]).all() for each in group):
                    continue
                stated = [_stated(measured, members[each], column) for each in group]
                if len(set(stated)) >= min(2, len(group)) and stated[0] not in traits[group[0]]:
                    name = measured.signals[column].name
                    for context, words in zip(group, stated, strict=True):
                        vaguer = (f"high {name}", f"low {name}")
                        traits[context] = [t for t in traits[context] if t not in vaguer] + [words]
                    break
