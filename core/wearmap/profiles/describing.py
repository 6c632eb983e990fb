"""A few words for each context, each of which is true of its raw signal.

A description gives the movement, then what else sets the context apart, then its time of day.
Contexts that would read alike get the value of the signal in which they differ most.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap
from wearmap.profiles.movement import CALM_GRADES, Movement, is_movement
from wearmap.profiles.quantities import value_with_unit
from wearmap.profiles.sampling import (
    MOST_OF_THE_TIME,
    Measurements,
    sample_contexts,
)
from wearmap.profiles.signals import Signal
from wearmap.profiles.timing import time_of_day
from wearmap.timeline import DAY_S

LIGHT_GRADES = ("dark", "dim light", "medium light", "bright light")
LIGHT_LIMITS_LUX = (3, 50, 1000)

_NOTABLE = 0.25
"""The contrast from which a signal is high or low: it is so in three comparisons of four."""
_USUAL_TRAITS, _MOST_ADDED_VALUES, _MOST_SIGNALS_TRIED = 2, 3, 20
_AXIS_WEIGHT = 0.6
"""The level of one axis means least to a reader, so it must differ more to be stated."""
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
    movement = Movement(measured)
    orientations = _differing({each: movement.orientations(own) for each, own in members.items()})
    traits: dict[int, list[str]] = {}
    for context, own in members.items():
        grade = movement.grade(own)
        familiar, others, unremarkable = _signal_traits(measured, own, movement)
        orientation = orientations[context] if grade in CALM_GRADES else None
        found = [grade, *_postures(measured, own), *familiar, orientation, *others, *unremarkable]
        traits[context] = list(filter(None, found))[:_USUAL_TRAITS]
    times = {context: time_of_day(measured, own) for context, own in members.items()}

    for _ in range(_MOST_ADDED_VALUES):
        alike = defaultdict(list)
        for context in members:
            alike[(*sorted(traits[context]), times[context])].append(context)
        for group in alike.values():
            if len(group) > 1 or not traits[group[0]]:
                _add_value(measured, [members[c] for c in group], [traits[c] for c in group])
    return {
        context: ", ".join(filter(None, [*traits[context], times[context]])) or "no readings"
        for context in members
    }


def _differing(orientations: dict[int, list[str | None]]) -> dict[int, str | None]:
    """Each context's first orientation, among the sensors that do not lie alike in all."""
    differs = [len(set(sensor)) > 1 for sensor in zip(*orientations.values(), strict=True)]
    return {
        context: next(filter(None, compress(own, differs)), None)
        for context, own in orientations.items()
    }


def _postures(measured: Measurements, own: Bools) -> list[str]:
    """The postures whose flag is set for most of the time."""
    found = []
    for column, signal in enumerate(measured.signals):
        posture = signal.name.removeprefix("posture ").removeprefix("inclinometer ")
        if signal.kind == "posture" and posture != signal.name and posture not in _NO_POSTURE:
            values = measured.values[:, column]
            full = np.fmax.reduce(values)  # 1, or the seconds in an epoch.
            share = np.average(values[own] > full / 2, weights=measured.weights[own])
            if share >= MOST_OF_THE_TIME:
                found.append(posture)
    return found


def _signal_traits(
    measured: Measurements, own: Bools, movement: Movement
) -> tuple[list[str], list[str], list[str]]:
    """Words for the signals other than movement and posture, the clearest contrast first.

    Heart rate and light in lux mean something to anyone, so they are given by value. The lists
    are: those two where they stand out, other signals that stand out, and those two otherwise.
    """
    familiar: list[str] = []
    others: list[str] = []
    unremarkable: list[str] = []
    contrasts = measured.contrasts(own, ~own)
    lux = next((s for s in measured.signals if s.kind == "light" and s.unit in ("lux", "lx")), None)
    for column in np.argsort(-np.abs(contrasts), kind="stable").tolist():
        signal, notable = measured.signals[column], abs(contrasts[column]) >= _NOTABLE
        if signal == lux or signal.kind == "heart":
            median = measured.median(own, column)
            if not np.isnan(median):
                light = LIGHT_GRADES[np.searchsorted(LIGHT_LIMITS_LUX, median)]
                words = light if signal == lux else _stated(signal, median)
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


def _stated(signal: Signal, value: float) -> str:
    """Such as "heart rate 62 bpm", "160 steps" or, with no unit, "sensor 4 = 0.25"."""
    amount = value_with_unit(value, signal.unit)
    if signal.unit.partition("/")[0] == signal.name:
        return amount
    return f"{signal.name} {amount}" if signal.unit else f"{signal.name} = {amount}"


def _add_value(measured: Measurements, members: list[Bools], traits: list[list[str]]) -> None:
    """Add to the traits of some contexts the median of the signal in which they differ most.

    A context that is alone is compared with all the others.
    """
    compared = np.any(members, axis=0) | (len(members) == 1)
    contrasts = np.abs([measured.contrasts(own, compared & ~own) for own in members]).sum(axis=0)
    contrasts *= [_AXIS_WEIGHT if _is_axis(each) else 1.0 for each in measured.signals]
    for column in np.argsort(-contrasts, kind="stable")[:_MOST_SIGNALS_TRIED].tolist():
        signal = measured.signals[column]
        medians = [measured.median(own, column) for own in members]
        if np.isnan(medians).any():
            continue
        stated = [_stated(signal, each) for each in medians]
        if len(set(stated)) >= min(2, len(members)) and stated[0] not in traits[0]:
            vaguer = (f"high {signal.name}", f"low {signal.name}")
            for own, words in zip(traits, stated, strict=True):
                own[:] = [*(each for each in own if each not in vaguer), words]
            return
