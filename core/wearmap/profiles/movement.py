"""How much a context moves, in what rhythm, and how its sensor lies."""

from functools import cached_property

import numpy as np

from wearmap.arrays import Bools, Floats
from wearmap.channels import axis, body_part, spoken
from wearmap.profiles.sampling import MOST_OF_THE_TIME, Measurements, weighted_quantiles
from wearmap.profiles.signals import Signal, motion_sensors

GRADES = ("still", "little movement", "some movement", "much movement", "intense movement")
MOSTLY_STILL = "mostly still"
CALM_GRADES = (*GRADES[:2], MOSTLY_STILL)
LIMITS_G = (0.025, 0.08, 0.2, 0.7)
"""The intensities between the grades. Walking gives about 0.3 g at the waist, and running 1 g."""
LIMITS_RELATIVE = (0.04, 0.15, 0.4, 1.2)
"""The same without a unit, as shares of the mean over the most active tenth of the time."""

_ONE_G = {"g": 1.0, "m/s²": 9.81, "m/s^2": 9.81, "m/s2": 9.81, "mg": 1000.0}
_VERTICAL, _HORIZONTAL = np.cos(np.radians([30, 60]))


class Movement:
    """Grades each context's movement: in g where that is known, else against the rest.

    Attributes:
        columns: The signals that the grade is drawn from.
    """

    def __init__(self, measured: Measurements) -> None:
        self._measured = measured
        signals = measured.signals
        self._levels = {s.channels[0]: at for at, s in enumerate(signals) if s.measure == "level"}
        sensors = motion_sensors({name: signals[at].kind for name, at in self._levels.items()})
        self._one_g = {sensor: self._find_one_g(sensor) for sensor in sensors}
        in_g = {
            at: one_g
            for at, signal in enumerate(signals)
            if signal.measure == "intensity" and (one_g := self._one_g.get(signal.channels))
        }
        self._limits = LIMITS_G if in_g else LIMITS_RELATIVE
        self._scales = in_g or {
            at: scale
            for at, signal in enumerate(signals)
            if is_movement(signal) and (scale := _active_level(measured, at))
        }
        self.columns = frozenset(self._scales)

    def grade(self, own: Bools) -> str | None:
        """The movement of those windows in words, with its rhythm if it has a steady one."""
        values, weights = self._measured.values[own], self._measured.weights[own]
        signals = self._measured.signals
        amounts = [
            _amounts(signals[at], values[:, at], weights) / s for at, s in self._scales.items()
        ]
        if np.isnan(amounts).all():
            return None
        typical, upper = np.searchsorted(self._limits, np.nanmedian(amounts, axis=0))
        if typical == 0:
            return MOSTLY_STILL if upper else GRADES[0]
        rhythm_hz = self._rhythm_hz(values, weights)
        return f"{GRADES[typical]} at {rhythm_hz:.1f} Hz" if rhythm_hz else GRADES[typical]

    def orientations(self, own: Bools) -> list[str | None]:
        """For each accelerometer, how it lies in most of those windows, if it keeps one way.

        The axis that is usually vertical comes first: it is horizontal when the wearer lies down.
        """
        weights, found = self._measured.weights, []
        for sensor, tilts in self._tilts.items():
            usual = int((weights @ (tilts > _VERTICAL)).argmax())
            vertical = np.average(tilts[own] > _VERTICAL, axis=0, weights=weights[own])
            level = np.average(tilts[own, usual] < _HORIZONTAL, weights=weights[own])
            if level >= MOST_OF_THE_TIME:
                channel, way, share = sensor[usual], "horizontal", level
            else:
                channel, way, share = sensor[vertical.argmax()], "vertical", vertical.max()
            part = body_part(channel) if len(self._tilts) > 1 else ""
            name = f"{part} {axis(channel)} axis".lstrip() if axis(channel) else spoken(channel)
            found.append(f"{name} {way}" if share >= MOST_OF_THE_TIME else None)
        return found

    @cached_property
    def _tilts(self) -> dict[tuple[str, ...], Floats]:
        """For each accelerometer, (n_windows, n_axes) the share of gravity along each axis."""
        tilts = {}
        for sensor, one_g in self._one_g.items():
            if one_g is not None:
                gravity = np.abs(self._measured.values[:, [self._levels[c] for c in sensor]])
                size = np.linalg.norm(gravity, axis=1, keepdims=True) if len(sensor) == 3 else one_g
                tilts[sensor] = gravity / np.maximum(size, one_g / 2)
        return tilts

    def _find_one_g(self, sensor: tuple[str, ...]) -> float | None:
        """Gravity in an accelerometer's unit: as stated, or if its axes add up to a usual value."""
        columns = [self._levels[name] for name in sensor]
        signal = self._measured.signals[columns[0]]
        if signal.kind != "acceleration":
            return None
        if signal.unit:
            return _ONE_G.get(signal.unit)
        sizes = np.linalg.norm(self._measured.values[:, columns].astype(np.float64), axis=1)
        (size,) = weighted_quantiles(sizes, self._measured.weights, [0.5])
        return next((each for each in _ONE_G.values() if 0.75 < size / each < 1.25), None)

    def _rhythm_hz(self, values: Floats, weights: Floats) -> float | None:
        """The median rhythm of the sensor that keeps closest to one, if any does so mostly."""
        best, most = None, 0.6
        for signal, rhythms in zip(self._measured.signals, values.T, strict=True):
            if signal.measure == "rhythm":
                (median,) = weighted_quantiles(rhythms, weights, [0.5])
                near = np.average(np.abs(rhythms - median) <= 0.15 * median, weights=weights)
                if near > most:
                    best, most = float(median), near
        return best


def is_movement(signal: Signal) -> bool:
    """Whether the signal is an amount of movement."""
    if signal.measure == "intensity":
        return signal.kind in ("acceleration", "rotation")
    return signal.kind == "activity"


def _active_level(measured: Measurements, column: int) -> float | None:
    """A signal's mean over its most active tenth, or None if it does not fall to near 0 at rest."""
    values, weights = measured.values[:, column], measured.weights
    least, high = weighted_quantiles(values, weights, (0.01, 0.9))
    active = values > high if (values > high).any() else values == high
    if not active.any():
        return None
    level = float(np.average(values[active], weights=weights[active]))
    return level if 0 <= least < level / 3 else None


def _amounts(signal: Signal, values: Floats, weights: Floats) -> Floats:
    """The typical amount of movement, and a higher one that "still" must also stay below.

    For an intensity these are the median and the upper quartile. A device's counts over one second
    have a median of 0 in most contexts, so for counts they are the mean and twice the mean. The top
    tenth is cut down first, or a few turns in bed would make a night restless.
    """
    quantiles = weighted_quantiles(values, weights, [0.5, 0.75, 0.9])
    known = ~np.isnan(values)
    if signal.measure == "intensity" or not known.any():
        return quantiles[:2]
    mean = np.average(values[known].clip(max=quantiles[2]), weights=weights[known])
    return np.array([mean, 2 * mean])
