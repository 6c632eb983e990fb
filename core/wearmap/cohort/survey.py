"""A first look at each person, from which the cohort's features and sensors are settled."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np

from wearmap.arrays import spaced
from wearmap.cohort.orientation import fit_sensor_reference
from wearmap.cohort.sensors import Windows, find_sensors, take_windows
from wearmap.features import FeaturePlan
from wearmap.model.cohort import Sensor, SensorReference
from wearmap.recording import Recording

REFERENCE_PEOPLE = 16
"""The most people that a reference is made from. The others are adapted as newcomers are."""

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Survey:
    """What is kept of a recording before any features are computed.

    Attributes:
        empty: The recording without its samples.
        windows: Those of each of its sensors.
    """

    empty: Recording
    n_samples: int
    annotated: bool
    windows: dict[Sensor, Windows]

    @classmethod
    def of(cls, recording: Recording, channels: Sequence[str] | None) -> Self:
        """Look at these of a recording's channels, or by default at all."""
        used = [name for name in recording.channels if channels is None or name in channels]
        windows = {each: take_windows(recording, each) for each in find_sensors(recording, used)}
        empty = replace(
            recording,
            samples=np.empty((0, len(recording.channels)), dtype=np.float32),
            time_s=np.empty(0),
            annotations={},
            file_rows=None,
            origin=None,
            unworn=None,
        )
        return cls(empty, recording.n_samples, bool(recording.annotations), windows)

    def outline(self) -> Recording:
        """A recording of the right length to choose features for. It takes no memory."""
        samples = np.broadcast_to(np.nan, (self.n_samples, len(self.empty.channels)))
        return replace(self.empty, samples=samples, time_s=np.broadcast_to(0.0, self.n_samples))


def sensor_references(surveys: Sequence[Survey], plan: FeaturePlan) -> list[SensorReference]:
    """How the cohort wore each of the plan's sensors that most of its people have."""
    references = []
    for sensor, count in Counter(key for each in surveys for key in each.windows).items():
        if 2 * count > len(surveys) and set(sensor.channels) <= set(plan.channels):
            windows = [each.windows[sensor] for each in surveys if sensor in each.windows]
            chosen = reference_people(windows, [len(each) for each in windows])
            references.append(fit_sensor_reference(sensor, chosen))
    return [each for each in references if each is not None]


def reference_people(people: Sequence[Item], sizes: Sequence[int]) -> list[Item]:
    """All of a small cohort. Of a large one, a spread of those with most data."""
    if len(people) <= REFERENCE_PEOPLE:
        return list(people)
    least = min(np.median(sizes), sorted(sizes)[-REFERENCE_PEOPLE])
    fuller = [person for person, size in zip(people, sizes, strict=True) if size >= least]
    return [fuller[at] for at in spaced(len(fuller), REFERENCE_PEOPLE)]
