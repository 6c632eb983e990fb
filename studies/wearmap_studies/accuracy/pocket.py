"""A fixed sensor's recording, altered as if the device had shifted in a pocket between stays."""

import zlib
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from wearmap.arrays import run_starts
from wearmap.channels import sensor_axes
from wearmap.recording import Recording
from wearmap_studies.scoring import scored_codes

TURN_DEG = 15


def turned(recording: Recording) -> Recording:
    """Each annotated stay turned by `TURN_DEG` about a random axis, which its name seeds.

    The turn changes halfway between two stays. Accelerometer and gyroscope turn together.
    """
    codes = scored_codes(recording)
    starts = run_starts(codes)
    stays = np.column_stack([starts, np.append(starts[1:], len(codes))])[codes[starts] >= 0]
    borders = (stays[:-1, 1] + stays[1:, 0]) // 2
    kinds = [recording.kind(name) for name in recording.channels]
    sensors = sensor_axes(recording.channels, kinds)
    sensors += sensor_axes(recording.channels, kinds, "rotation")

    rng, samples = (
        np.random.default_rng(zlib.crc32(recording.name.encode())),
        recording.samples.copy(),
    )
    for part in np.split(samples, borders):
        axis = rng.normal(size=3)
        turn = Rotation.from_rotvec(TURN_DEG * axis / np.linalg.norm(axis), degrees=True)
        for axes in sensors:
            part[:, axes] = part[:, axes] @ turn.as_matrix().T
    return replace(recording, samples=samples)
