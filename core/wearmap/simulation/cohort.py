"""People who do much the same things, each in their own way, with a sensor at the waist."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from wearmap.errors import SettingError
from wearmap.recording import Annotations, Note, Recording
from wearmap.simulation.motion import MOVEMENTS, inertial
from wearmap.simulation.stays import Stays, count_samples, generator

CHANNELS = ("acc_x", "acc_y", "acc_z", "gyro_x", "gyro_y", "gyro_z")
RATE_HZ = 32.0
_TILT_DEG = 6.0
_UPSIDE_DOWN = Rotation.from_euler("z", 180, degrees=True)


def simulate_cohort(n_people: int = 4, minutes: float = 3, seed: int = 0) -> list[Recording]:
    """Annotated recordings of six activities, one for each person.

    People differ in cadence, in vigour and in how their sensor is tilted. Every third never runs,
    and every fourth wears the sensor upside down.

    Args:
        n_people: How many.
        minutes: The length of each recording.
        seed: The same seed gives the same people, however many are asked for.

    Returns:
        Recordings of an accelerometer and a gyroscope at 32 Hz.

    Examples:
        >>> from wearmap.simulation import simulate_cohort
        >>> ["running" in each.track().counts() for each in simulate_cohort(3)]
        [True, True, False]
    """
    if n_people < 1:
        raise SettingError(f"n_people must be at least 1, not {n_people}.")
    return [simulate_person(number, minutes, seed) for number in range(1, n_people + 1)]


def simulate_person(number: int, minutes: float, seed: int) -> Recording:
    """The member of `simulate_cohort` with that number, counted from 1."""
    rng = generator(seed).spawn(number)[-1]
    names = [name for name in MOVEMENTS if name != "running" or number % 3]
    pace, vigour = rng.lognormal(0, [0.05, 0.2])
    movements = [
        replace(each, cadence_hz=pace * each.cadence_hz, strength_g=vigour * each.strength_g)
        for each in (MOVEMENTS[name] for name in names)
    ]
    time_s = np.arange(count_samples(minutes / 60, RATE_HZ)) / RATE_HZ
    stays = Stays.in_turn(rng, len(names), 60 * minutes, longest_s=120)
    worn = Rotation.from_rotvec(rng.normal(0, _TILT_DEG, 3), degrees=True)
    if number % 4 == 0:
        worn = _UPSIDE_DOWN * worn
    parts = [each @ worn.as_matrix().T for each in inertial(rng, movements, stays, time_s)]
    return Recording(
        name=f"simulated person {number}",
        samples=np.hstack(parts, dtype=np.float32),
        time_s=time_s,
        rate_hz=RATE_HZ,
        channels=CHANNELS,
        annotations={"activity": Annotations(stays.activity_at(time_s), tuple(names))},
        format="simulated",
        simulated=True,
        notes=(Note("Simulated, not measured: it shows how wearmap works, not how well."),),
    )
