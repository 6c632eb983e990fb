"""Turning each person's motion sensors to the way that most of the cohort wore them.

A person's windows are rotated until they lie closest to the windows of others. Only the distance
from each of theirs to the nearest of the others' counts, so an activity that they lack is no harm.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from wearmap.arrays import Floats, blocks, spaced
from wearmap.cohort.sensors import Windows
from wearmap.model.cohort import Sensor, SensorReference
from wearmap.model.nearest import nearest
from wearmap.recording import Recording

TURNED_DEG = 45.0
"""A smaller rotation is a tilt, as between any two bodies. A larger one needs clear evidence."""

_AS_WORN = np.eye(3)
_HALF_TURNS = [np.diag(signs) for signs in product((1.0, -1.0), repeat=3) if np.prod(signs) > 0]
_CLEAR_GAIN = 0.3
"""By how much a turn must lower the misfit."""
_NEAR = 0.05
"""A squared distance below which windows count as the same."""
_LEAST_WINDOWS = 10
_MOST_WINDOWS = 1500
_HEADINGS = 12
_REFINED_STARTS = 3
_STEPS = 6


def fit_sensor_reference(sensor: Sensor, people: Sequence[Windows]) -> SensorReference | None:
    """Bring several people's windows to one orientation. None if too few have readings."""
    people = [each for each in people if len(each) >= _LEAST_WINDOWS]
    if len(people) < 2:
        return None
    as_worn = [SensorReference(sensor, each.vectors(_AS_WORN)) for each in people]
    reference = min(as_worn, key=lambda one: sum(_misfit(one, e, _AS_WORN) for e in people))
    rotations = _from_commonest([find_rotation(reference, each) for each in people])
    for at, person in enumerate(people):
        others = [each.vectors(rotations[i]) for i, each in enumerate(people) if i != at]
        rotations[at] = find_rotation(_pooled(sensor, others), person)
    rotations = _from_commonest(rotations)
    return _pooled(sensor, [each.vectors(rotations[at]) for at, each in enumerate(people)])


def find_rotation(reference: SensorReference, person: Windows) -> Floats:
    """The (3, 3) rotation that makes a person's sensor read like the cohort's."""
    # Without movement, someone who lies cannot be told from someone whose sensor is on its side.
    n_usable = np.count_nonzero(person.moving > 0.5) if reference.sensor.fast else len(person)
    if n_usable < _LEAST_WINDOWS:
        return _AS_WORN
    misfit = partial(_misfit, reference, person)
    if reference.sensor.fast and len(reference.sensor.accelerometer) == 3:
        starts = sorted(_starts(reference, person), key=misfit)[:_REFINED_STARTS]
        tilted = _refined(reference, person, _AS_WORN)
        turned = [_refined(reference, person, e) for e in starts if degrees(e) > TURNED_DEG / 2]
    else:
        tilted, turned = _AS_WORN, _HALF_TURNS
    if degrees(tilted) > TURNED_DEG:
        tilted, turned = _AS_WORN, [tilted, *turned]
    best: Floats = min(turned, key=misfit, default=tilted)
    return best if misfit(best) < misfit(tilted) - _CLEAR_GAIN else tilted


def rotated(recording: Recording, rotations: Sequence[tuple[Sensor, Floats]]) -> Recording:
    """A copy of the recording with each sensor rotated."""
    rotations = [(sensor, each) for sensor, each in rotations if degrees(each) > 0]
    if not rotations:
        return recording
    samples = recording.samples.astype(np.float32)
    for sensor, rotation in rotations:
        for axes in filter(None, (sensor.accelerometer, sensor.gyroscope, sensor.magnetometer)):
            columns = [recording.channels.index(name) for name in axes]
            matrix = rotation[: len(axes), : len(axes)]
            zero: float | Floats = sensor.zero
            if sensor.zero and axes != sensor.accelerometer:
                zero = _mean_reading(samples[:, columns])  # A gyroscope's counts have a large bias.
            for block in blocks(len(samples), 1_000_000):
                samples[block, columns] = (samples[block, columns] - zero) @ matrix.T + zero
    return replace(recording, samples=samples)


def degrees(rotation: Floats) -> float:
    """The angle of a (3, 3) rotation."""
    return float(np.degrees(np.arccos(np.clip((np.trace(rotation) - 1) / 2, -1, 1))))


def _misfit(reference: SensorReference, person: Windows, rotation: Floats) -> float:
    """The mean log squared distance. The logarithm keeps a few odd windows from deciding."""
    return float(np.log(_nearest(reference, person.vectors(rotation))[1] + _NEAR).mean())


def _nearest(reference: SensorReference, vectors: Floats) -> tuple[Floats, Floats]:
    """The reference's window nearest to each vector, and the squared distance to it."""
    partners = reference.windows[nearest(vectors, reference.windows)]
    return partners, np.sum((vectors - partners) ** 2, axis=1)


def _starts(reference: SensorReference, person: Windows) -> list[Floats]:
    """The 24 turns by right angles, and some that put gravity in movement where the cohort's is."""
    from scipy.spatial.transform import Rotation

    right_angles = list(Rotation.create_group("O").as_matrix())
    theirs = reference.windows[:, -1] @ reference.windows[:, :3]
    own = person.moving @ person.posture
    if not (theirs.any() and own.any()):
        return right_angles
    angles = np.linspace(0, 2 * np.pi, _HEADINGS, endpoint=False)
    headings = Rotation.from_rotvec(np.outer(angles, theirs / np.linalg.norm(theirs)))
    return [*right_angles, *(headings * Rotation.align_vectors(theirs, own)[0]).as_matrix()]


def _refined(reference: SensorReference, person: Windows, rotation: Floats) -> Floats:
    """Iterative closest points, by Gauss-Newton steps.

    Only movement counts. A still posture says nothing of the sensor: the person may just lean.
    """
    from scipy.spatial.transform import Rotation

    small = 1e-4
    nudges = Rotation.from_rotvec(small * np.eye(3)).as_matrix()
    for _ in range(_STEPS):
        vectors = person.vectors(rotation)
        partners, distances = _nearest(reference, vectors)
        weights = (person.moving / np.sqrt((distances + _NEAR) * len(person)))[:, None]
        changes = [weights * (person.vectors(each @ rotation) - vectors) for each in nudges]
        slopes = np.reshape(changes, (3, -1)) / small
        wanted = slopes @ (weights * (partners - vectors)).ravel()
        step = np.linalg.solve(slopes @ slopes.T + np.eye(3), wanted)
        rotation = Rotation.from_rotvec(step).as_matrix() @ rotation
    return rotation


def _from_commonest(rotations: Sequence[Floats]) -> list[Floats]:
    """The same rotations, relative to the one that is nearest to all the others."""
    flat = np.reshape(rotations, (-1, 9))
    distances = np.linalg.norm(flat[:, None] - flat, axis=2)
    commonest = rotations[int(distances.sum(axis=1).round(6).argmin())]
    return [commonest.T @ each for each in rotations]


def _pooled(sensor: Sensor, vectors: Sequence[Floats]) -> SensorReference:
    windows = np.concatenate(vectors, dtype=np.float32)
    return SensorReference(sensor, windows[spaced(len(windows), min(len(windows), _MOST_WINDOWS))])


def _mean_reading(samples: Floats) -> Floats:
    known = np.isfinite(samples)
    total = np.sum(samples, axis=0, where=known, dtype=np.float64)
    mean: Floats = total / known.sum(axis=0).clip(min=1)
    return mean
