import pytest

from wearmap.channels import guess_kind, sensor_axes


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("forward_acc", "acceleration"),
        ("gyroX", "rotation"),
        ("raw_acc:3d:std_x", "activity"),
        ("raw_acc:magnitude_stats:value_entropy", "other"),
        ("ZCM", "activity"),
        ("skin_conductance", "conductance"),
        ("White Light", "light"),
        ("sensor4", "other"),
    ],
)
def test_a_name_suggests_a_kind(name, kind):
    assert guess_kind(name) == kind


@pytest.mark.parametrize(
    ("names", "sensors"),
    [
        ("transverse_acc transverse_acc_mad longitudinal_acc forward_acc", [(0, 2, 3)]),
        ("hip_acc_x arm_acc_x hip_acc_y arm_acc_y", [(0, 2), (1, 3)]),
        ("acc1_x acc1_y acc1_z acc2_x acc2_y acc2_z gyro_x", [(0, 1, 2), (3, 4, 5)]),
        ("acc heart_rate", []),
    ],
)
def test_axes_are_grouped_by_sensor(names, sensors):
    assert sensor_axes(names.split(), [guess_kind(name) for name in names.split()]) == sensors
