from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from wearmap.cohort.orientation import degrees, find_rotation, fit_sensor_reference, rotated
from wearmap.cohort.sensors import find_sensors, take_windows
from wearmap.model.cohort import Sensor
from wearmap.recording import Recording
from wearmap.simulation import simulate_day


def sensors_of(recording):
    return find_sensors(recording, recording.channels)


def reference_of(recordings):
    (sensor,) = sensors_of(recordings[0])
    return fit_sensor_reference(sensor, [take_windows(each, sensor) for each in recordings])


def rotation_of(reference, recording):
    return find_rotation(reference, take_windows(recording, reference.sensor))


@pytest.fixture(scope="module")
def reference(people):
    return reference_of(people[:2])


def test_each_body_part_is_a_sensor_with_all_its_axes():
    names = [f"{part}_{axis}" for part in ("hip_acc", "hip_mag", "hip_gyro") for axis in "zyx"]
    names += ["heart_rate", "arm_acc_x", "arm_acc_y"]
    hip, arm = sensors_of(Recording.from_array(np.zeros((9, 12)), 50, channels=names))
    assert hip.channels == tuple(f"hip_{p}_{a}" for p in ("acc", "gyro", "mag") for a in "xyz")
    assert arm == Sensor(("arm_acc_x", "arm_acc_y"))


def test_unnamed_channels_are_a_sensor_only_if_they_hold_gravity(people):
    unnamed = replace(people[0], channels=tuple("abcdef"))
    assert sensors_of(unnamed) == [Sensor(("a", "b", "c"), ("d", "e", "f"))]
    noise = np.random.default_rng(0).normal(size=unnamed.samples.shape)
    assert sensors_of(replace(unnamed, samples=noise)) == []
    assert sensors_of(replace(unnamed, samples=noise + 30)) == []


@pytest.mark.parametrize("turn", [(0, 0, 180), (180, 0, 0), (0, 90, 0), (70, -40, 100)])
def test_a_turned_sensor_is_turned_back_though_the_person_lacks_an_activity(
    people, reference, turn
):
    matrix = Rotation.from_rotvec(turn, degrees=True).as_matrix()
    turned = rotated(people[2], [(reference.sensor, matrix)])
    both_ways = rotation_of(reference, turned) @ matrix
    assert degrees(both_ways @ rotation_of(reference, people[2]).T) < 10


def test_someone_who_only_lies_is_not_taken_for_a_sensor_on_its_side(people, reference):
    lying = people[4].samples[people[4].track().codes == 0]
    recording = Recording.from_array(lying, 32, channels=people[4].channels)
    assert degrees(rotation_of(reference, recording)) < 20


def test_the_way_that_most_wore_it_is_kept_whoever_comes_first(people):
    reference = reference_of([people[3], people[0], people[1]])
    assert degrees(rotation_of(reference, people[0])) < 25
    assert degrees(rotation_of(reference, people[3])) > 155


def test_unsigned_counts_are_turned_about_their_zero(people):
    counts = [replace(each, samples=2048 + 256 * each.samples) for each in people[:4]]
    reference = reference_of(counts[:2])
    back = rotated(counts[3], [(reference.sensor, rotation_of(reference, counts[3]))])
    assert back.samples.mean(axis=0) == pytest.approx(counts[0].samples.mean(axis=0), abs=60)


def test_an_armband_with_two_slow_axes_is_turned_back():
    *others, day = (simulate_day(seed=seed) for seed in range(3))
    upside_down = replace(day, samples=day.samples * [-1, -1, 1, 1, 1, 1, 1, 1])
    reference = reference_of(others)
    back = rotated(upside_down, [(reference.sensor, rotation_of(reference, upside_down))])
    assert np.array_equal(back.samples, day.samples)
    assert degrees(rotation_of(reference, day)) == 0
