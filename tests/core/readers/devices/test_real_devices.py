"""Files that real devices wrote. The expected facts come from other programs."""

from datetime import datetime

import actfast
import numpy as np
import pytest

import wearmap
from wearmap import ReadError


@pytest.fixture(scope="module")
def folder(real_data):
    if not (real_data.parent / "devices").is_dir():
        pytest.skip("needs the devices' files, in a folder beside WEARMAP_DATA")
    return real_data.parent / "devices"


@pytest.mark.parametrize(
    ("name", "shape", "rate_hz", "start"),
    [
        ("actigraph/ISM_Enabled.gt3x", (9000, 3), 30, "2021-03-19 15:57"),
        ("actigraph/actigraph.gt3x", (4860, 3), 60, "2024-04-30 14:53"),
        ("actigraph/neo.gt3x", (18004, 3), 30, "2021-12-20 11:55"),
        ("actigraph/test_sample.agd", (5394, 9), 0.1, "2019-04-15 15:00"),
        ("apple/export.xml", (70, 2), 1 / 60, "2014-09-13 10:27:54"),
        ("axivity/ax3_testfile.cwa", (17400, 5), 100, "2019-02-26 10:55:06"),
        ("axivity/ax6_testfile.cwa", (11320, 8), 100, "2019-12-23 21:04:06.700"),
        ("edf/test_generator.edf", (120000, 11), 200, "2011-04-04 12:57:02"),
        ("empatica/1635148245_A00204.zip", (215732, 7), 64, "2021-10-25 07:50:45"),
        ("fitbit", (47, 3), 1 / 60, "1995-06-24 16:00"),
        ("fitbit/heart_rate-1995-06-24.json", (201, 1), 0.2, "1995-06-24 16:00:10"),
        ("garmin/MonitoringFile.fit", (1440, 1), 1 / 60, "2014-12-27 00:00"),
        ("garmin/activity-small-fenix2-run.fit", (2809, 7), 1, "2015-08-15 16:45:08"),
        ("geneactiv/GENEActiv_testfile.bin", (5031, 5), 85.7, "2013-05-30 10:12:54.500"),
        ("geneactiv/geneactiv.bin", (6000, 5), 60, "2024-04-30 15:13:30"),
        ("other/test_sample.mtn", (5978, 2), 0.2, "2018-05-23 17:30"),
        ("xdf/clock_resets.xdf", (27815, 8), 100, None),
        ("xdf/minimal.xdf", (9, 3), 10, None),
    ],
)
def test_a_real_file_has_its_size_rate_and_start(folder, name, shape, rate_hz, start):
    (recording,) = wearmap.read(folder / name)
    assert (recording.samples.shape, recording.rate_hz) == (shape, rate_hz)
    assert (recording.start, recording.simulated) == (
        start and datetime.fromisoformat(start),
        False,
    )


def test_the_old_gt3x_equals_actilifes_export_of_it(folder):
    exported = np.loadtxt(folder / "actigraph/neo.csv", np.float32, delimiter=",", skiprows=11)
    np.testing.assert_array_equal(wearmap.read(folder / "actigraph/neo.gt3x")[0].samples, exported)


def test_the_acceleration_is_what_actfast_reads(folder):
    for path in (
        *folder.glob("axivity/*"),
        *folder.glob("geneactiv/*"),
        folder / "actigraph/actigraph.gt3x",
    ):
        tables = actfast.read(path, lenient=True)["timeseries"]
        theirs = tables.get("high_frequency", tables.get("acceleration"))["acceleration"]
        np.testing.assert_allclose(wearmap.read(path)[0].samples[:, :3], theirs, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "total"), [("garmin/MonitoringFile.fit", 3142 + 31), ("apple/export.xml", 2517)]
)
def test_the_steps_add_up_to_the_files_own_total(folder, name, total):
    (recording,) = wearmap.read(folder / name, channels="steps")
    assert recording.samples.sum() == pytest.approx(total)


@pytest.mark.parametrize(
    ("name", "format"), [("mtx_25Hz_acc_HR.BIN", "Matrix"), ("triaxcal_sample.bin", "Shimmer")]
)
def test_a_real_file_that_is_not_read_is_named(folder, name, format):
    with pytest.raises(ReadError, match=format):
        wearmap.read(folder / "other" / name)
