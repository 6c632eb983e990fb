"""What holds for every device, and for the formats that are refused."""

import gzip
import shutil
from contextlib import suppress

import numpy as np
import pytest

import wearmap
from wearmap import ReadError
from wearmap.readers import list_recordings
from wearmap.readers.registry import SIMULATED_DEVICES
from wearmap.simulation import simulate, simulate_day
from wearmap.simulation.devices.wearer import START

HOURS = {"agd": 0.5, "fit": 0.02, "fitbit": 0.2, "apple": 0.5, "mtn": 1}


@pytest.fixture(scope="module", params=SIMULATED_DEVICES)
def device(request, tmp_path_factory):
    """A format, and a folder with a short simulated recording in it."""
    format = request.param
    return format, simulate(format, tmp_path_factory.mktemp(format) / "a", HOURS.get(format, 0.005))


def test_it_is_known_by_its_content_in_a_folder_or_a_zip(device, tmp_path):
    format, folder = device
    for path in (folder, shutil.make_archive(tmp_path / "a", "zip", folder)):
        stages = []
        (recording,) = wearmap.read(path, progress=lambda stage, done: stages.append(done))  # noqa: B023
        assert (recording.format, recording.simulated, recording.start) == (format, True, START)
        assert list_recordings(path).names == (recording.name,)
        assert recording.samples.dtype == np.float32
        assert (np.diff(recording.time_s) > 0).all()
        assert 0 <= min(stages) <= max(stages) <= 1


def test_it_may_be_gzipped_and_called_anything(device, write):
    format, folder = device
    first = min(folder.iterdir())
    (recording,) = wearmap.read(write(gzip.compress(first.read_bytes()), "data"))
    np.testing.assert_array_equal(recording.samples, wearmap.read(first)[0].samples)
    assert recording.format == format


def test_reading_stops_when_progress_raises(device):
    def cancel(stage, done):
        raise LookupError("cancelled")

    with pytest.raises(LookupError, match="cancelled"):
        wearmap.read(device[1], progress=cancel)


def test_damage_gives_a_recording_or_one_message(device, write):
    whole, rng = min(device[1].iterdir()).read_bytes(), np.random.default_rng(0)
    for _ in range(12):
        content = bytearray(whole[: rng.integers(len(whole) // 4, 2 * len(whole))])
        for place in rng.integers(0, min(len(content), 3000), 3):
            content[place] = rng.integers(256)
        with suppress(ReadError):
            (recording,) = wearmap.read(write(bytes(content), "data"))
            assert (np.diff(recording.time_s) > 0).all()


def test_files_of_several_makers_and_tables_are_separate_recordings(write, tmp_path, told):
    simulate("cwa", tmp_path / "ann.cwa", hours=0.001)
    simulate("gt3x", tmp_path / "bob.gt3x", hours=0.001)
    write(["time,a", "0,1", "1,7", "2,3"], "bob.csv")
    write(b"MATLAB 5.0 MAT-file\0", "eve.mat")
    write(b"PK\x03\x04 and no more", "joe.zip")
    write('{"study": 1}', "settings.json")
    found = wearmap.read(tmp_path)
    named = [("ann", "cwa"), ("bob.gt3x", "gt3x"), ("bob", "table")]
    assert [(each.name, each.format) for each in found] == named
    assert [name in told(found[0]) for name in ("eve.mat", "joe.zip", "settings")] == [
        True,
        True,
        False,
    ]
    assert [each.format for each in wearmap.read(tmp_path, recording="bob")] == ["table"]
    assert [each.name for each in wearmap.read(tmp_path, format="cwa")] == ["ann"]


def test_a_recording_says_how_to_read_it_again(tmp_path):
    path = simulate("cwa", tmp_path / "ann.cwa", hours=0.001)
    source = wearmap.read(path, channels="acc_*")[0].source
    assert (source.paths, source.options) == ((str(path),), {"channels": ("acc_*",)})


@pytest.mark.parametrize(
    ("content", "name", "format"),
    [
        (bytes(512) + b"MDTC", "a.BIN", "Matrix"),
        (bytes(30) + b"\0\3\0\0\0\3\0\0" + bytes(300), "000", "Shimmer"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "a", "MATLAB"),
        (b"\x89HDF\r\n\x1a\n", "a", "HDF5"),
        (b"\x93NUMPY\1\0", "a", "NumPy"),
        (b"Obj\1\4", "a", "EmbracePlus"),
        (b"SQLite format 3\0" + bytes(100), "a.db", "SQLite"),
        (b"7z\xbc\xaf\x27\x1c", "a", "7-Zip"),
        (bytes(100), "a.datx", "activPAL"),
        (bytes(range(256)), "a", "binary file of an unknown kind"),
        (bytes(100), "a.cwa", "Axivity"),
        (b'<?xml version="1.0"?>\n<gpx>\n1\n</gpx>', "a", "GPX"),
        (b'[{"sensor": "Gravity", "seconds_elapsed": "0.1"}]', "a", "Sensor Logger"),
        (b'{\n"a": [\n1,\n2,\n3,\n4\n]}', "a.json", "JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_format_is_refused_by_name_whatever_the_flags(write, content, name, format):
    path = write(content, f"folder/{name}")
    for given in (path, path.parent):
        with pytest.raises(ReadError, match=format) as refusal:
            wearmap.read(given, rate_hz=30)
        assert " --" not in str(refusal.value)


def test_a_model_or_a_project_is_refused_as_what_it_is(tmp_path):
    found = wearmap.discover(simulate_day(2), map_shape=(5, 5))
    found.write(tmp_path, report=False)
    for path, kind in ((tmp_path / "model.npz", "model"), (found.save(tmp_path / "a"), "project")):
        with pytest.raises(ReadError, match=f"{path.name} is a wearmap {kind}, not a recording"):
            wearmap.read(path)


def test_a_table_may_have_json_for_a_title(table):
    assert table(['{"rate": 1}', "time,a", "0,1", "1,7", "2,3", "3,5"]).n_samples == 4
