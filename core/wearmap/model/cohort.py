"""What a cohort's model keeps of its people, so that a new person can be made comparable."""

from dataclasses import dataclass

from wearmap.arrays import Floats, Ints
from wearmap.model.projection import Projection


@dataclass(frozen=True)
class Sensor:
    """The channels that turn together when a device is put on another way.

    Attributes:
        accelerometer: Its two or three axes.
        gyroscope, magnetometer: Three axes each, or none.
        zero: The reading that stands for no acceleration, such as 32,768 for unsigned counts.
        fast: Whether the samples resolve movements, and not only postures.
    """

    accelerometer: tuple[str, ...]
    gyroscope: tuple[str, ...] = ()
    magnetometer: tuple[str, ...] = ()
    zero: float = 0.0
    fast: bool = True

    @property
    def channels(self) -> tuple[str, ...]:
        return (*self.accelerometer, *self.gyroscope, *self.magnetometer)


@dataclass(frozen=True, eq=False)
class SensorReference:
    """How the cohort wore one sensor.

    Attributes:
        windows: (n_windows, n) the posture and the motion in short windows of several people.
    """

    sensor: Sensor
    windows: Floats


@dataclass(frozen=True, eq=False)
class StateReference:
    """The states that a few of the cohort's people have, each fitted alone.

    Attributes:
        means: (n_states, n_features) standardised, with the person's difference taken out.
        people: (n_states,) whose each state is, counted from 0.
        weights: (n_states,) from 0 to 1. A state that is brief for its person counts less.
        whitener: (n_features, n_axes) gives a space in which people differ alike in all directions.
    """

    means: Floats
    people: Ints
    weights: Floats
    whitener: Floats


@dataclass(frozen=True, eq=False)
class CohortReference:
    """What each person's rows are adapted to before they are labelled.

    Attributes:
        scales: Standardises the rows as they were before adapting.
        sensors: The motion sensors whose orientation is corrected.
        states: None for clips, which have no states and are standardised within each person.
    """

    scales: Projection
    sensors: tuple[SensorReference, ...] = ()
    states: StateReference | None = None
