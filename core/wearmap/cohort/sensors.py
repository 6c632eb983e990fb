"""Finding a recording's motion sensors, and taking short windows of their samples."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Floats, blocks, spaced
from wearmap.channels import axis, body_part
from wearmap.model.cohort import Sensor
from wearmap.recording import HIGH_RATE_HZ, Recording

_N_WINDOWS = 240
_WINDOW_S = 1.5
_LAG_S = 0.1
_STILL_G = 0.05
"""The spread of acceleration at which a window counts as half in motion."""
_POSTURE_WEIGHT = 2.0
_LEAST_COUNTS = 100
_MAGNETOMETER = re.compile(r" ?\b(mag|magn|magnetometer)$")


@dataclass(frozen=True, eq=False)
class Windows:
    """The posture and the motion in short windows, in a form that can be rotated.

    Attributes:
        posture: (n_windows, 3) the mean acceleration, in units of gravity.
        motion: (n_windows, n_axes, n_axes) how the axes vary together, and which leads which.
            It is near 0 for a still window, and does not depend on the sensor's units.
        moving: (n_windows,) from 0 for a still window towards 1.
    """

    posture: Floats
    motion: Floats
    moving: Floats

    def __len__(self) -> int:
        return len(self.moving)

    def vectors(self, rotation: Floats) -> Floats:
        """(n_windows, n) the windows as the sensor would give them after a (3, 3) rotation."""
        each_part = np.zeros(self.motion.shape[1:])
        for part in blocks(len(each_part), 3):
            each_part[part, part] = rotation
        motion = (each_part @ self.motion @ each_part.T).reshape(len(self), len(each_part) ** 2)
        posture = _POSTURE_WEIGHT * self.posture @ rotation.T
        return np.column_stack([posture, motion, 2 * self.moving])


def find_sensors(recording: Recording, channels: Sequence[str]) -> list[Sensor]:
    """The accelerometers among these channels, each with what else is in its device."""
    fast = recording.rate_hz >= HIGH_RATE_HZ
    sensors = [*_named(recording, channels), *(_unnamed(recording, channels) if fast else ())]
    return [replace(each, fast=fast, zero=_zero(recording, each)) for each in sensors]


def take_windows(recording: Recording, sensor: Sensor) -> Windows:
    """Evenly spread windows of the time when the sensor was worn and gave readings."""
    samples = _window_samples(recording, (*sensor.accelerometer, *sensor.gyroscope), sensor.fast)
    if len(sensor.accelerometer) == 2:
        samples = np.pad(samples, ((0, 0), (0, 0), (0, 1)))
    n_windows, n_points, n_axes = samples.shape
    if n_windows == 0:
        return Windows(np.empty((0, 3)), np.empty((0, n_axes, n_axes)), np.empty(0))
    samples[..., : len(sensor.accelerometer)] -= sensor.zero
    gravity = np.sqrt(np.median(np.mean(np.sum(samples[..., :3] ** 2, axis=2), axis=1))) or 1.0
    means = samples.mean(axis=1)
    parts = (samples - means[:, None]).reshape(n_windows, n_points, -1, 3)
    spread = np.sqrt(np.mean(np.sum(parts**2, axis=3), axis=1))
    moving = spread[:, 0] / (spread[:, 0] + _STILL_G * gravity)

    shapes = (parts / np.where(spread > 0, spread, 1)[:, None, :, None]).reshape(samples.shape)
    lag = max(1, round(_LAG_S * recording.rate_hz))
    together, lagged = shapes.mT @ shapes, shapes[:, lag:].mT @ shapes[:, :-lag]
    motion = (together + (lagged - lagged.mT) / 2) * moving[:, None, None] / n_points
    return Windows(means[:, :3] / gravity, motion, moving)


def _window_samples(recording: Recording, channels: Sequence[str], fast: bool = True) -> Floats:
    """(n_windows, n_points, n_channels). Where the sensor is not fast, a window is one sample."""
    n_points = max(1, round(_WINDOW_S * recording.rate_hz)) if fast else 1
    n_starts = max(0, recording.n_samples - n_points + 1)
    first = spaced(n_starts, min(n_starts, 4 * _N_WINDOWS))
    stretch_of = np.searchsorted(recording.breaks, [first, first + n_points - 1], side="right")
    usable = stretch_of[0] == stretch_of[1]
    if recording.unworn is not None:
        usable &= ~recording.unworn[first]
    columns = [recording.channels.index(name) for name in channels]
    samples = recording.samples[first[usable, None, None] + np.arange(n_points)[:, None], columns]
    # A few missing readings take the window's mean, so that dropouts do not cost every window.
    known = np.isfinite(samples)
    enough = (known.mean(axis=1) > 0.5).all(axis=1)
    samples, known = samples[enough].astype(np.float64), known[enough]
    filled = np.where(known, samples, np.mean(samples, axis=1, where=known, keepdims=True))
    windows: Floats = filled[spaced(len(filled), min(len(filled), _N_WINDOWS))]
    return windows


def _named(recording: Recording, channels: Sequence[str]) -> Iterator[Sensor]:
    """The sensors that the channels' kinds and names give away."""
    groups: dict[tuple[str, str], list[str]] = {}
    for name in sorted(channels, key=axis):
        place, n_found = _MAGNETOMETER.subn("", body_part(name))
        groups.setdefault((place, "field" if n_found else recording.kind(name)), []).append(name)
    for (place, kind), axes in groups.items():
        if kind == "acceleration" and len(axes) in (2, 3):
            others = (groups.get((place, other), []) for other in ("rotation", "field"))
            gyroscope, field = (
                tuple(each) if len(each) == len(axes) == 3 else () for each in others
            )
            yield Sensor(tuple(axes), gyroscope, field)


def _unnamed(recording: Recording, channels: Sequence[str]) -> Iterator[Sensor]:
    """Among channels of no known kind: three that hold gravity, and three next that average 0."""
    names = [name for name in channels if recording.kind(name) == "other"]
    for first in range(0, len(names) - 2, 3):
        axes, following = names[first : first + 3], names[first + 3 : first + 6]
        means = _window_samples(recording, axes).mean(axis=1)
        if len(means) and _on_a_sphere(means):
            is_gyroscope = len(following) == 3 and _averages_zero(recording, following)
            yield Sensor(tuple(axes), tuple(following) if is_gyroscope else ())


def _on_a_sphere(means: Floats) -> bool:
    """Whether the vectors change much in direction and little in length, as gravity does."""
    lengths = np.linalg.norm(means, axis=1)
    spread = np.sqrt(means.var(axis=0).sum())
    every_axis_moves = means.std(axis=0).min() > spread / 10
    return bool(every_axis_moves and spread > max(4 * lengths.std(), lengths.mean() / 10))


def _averages_zero(recording: Recording, channels: Sequence[str]) -> bool:
    samples = _window_samples(recording, channels).reshape(-1, len(channels))
    return len(samples) > 0 and bool((4 * np.abs(samples.mean(axis=0)) < samples.std(axis=0)).all())


def _zero(recording: Recording, sensor: Sensor) -> float:
    """0 or, for a converter's unsigned counts, the power of two in the middle of their range."""
    samples = _window_samples(recording, sensor.accelerometer, fast=False)
    if len(samples) == 0 or samples.min() < 0 or samples.mean() < _LEAST_COUNTS:
        return 0.0
    return float(2 ** np.log2(samples.mean()).round())
