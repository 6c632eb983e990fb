"""ActiGraph GT3X and AGD."""

import io
import sqlite3
import struct
import zipfile
from contextlib import closing

import numpy as np
import pytest

import wearmap
from wearmap import ReadError, limits
from wearmap.readers.devices.actigraph import TICKS_AT_1970
from wearmap.readers.devices.actigraph_log import Record
from wearmap.simulation import simulate
from wearmap.simulation.devices.gt3x import info, pack, record
from wearmap.simulation.devices.wearer import START, START_S

COUNTS = np.column_stack([np.arange(30), np.full(30, -256), np.full(30, 2047)])
SECONDS = {
    Record.PACKED_YXZ: pack(COUNTS[:, [1, 0, 2]]),
    Record.PLAIN_XYZ: COUNTS.astype("<i2").tobytes(),
    Record.PACKED_XYZ: pack(COUNTS),
}


def zipped(members, method=zipfile.ZIP_STORED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def gt3x(*records, about=None, method=zipfile.ZIP_STORED):
    return zipped({"log.bin": b"".join(records), "info.txt": about or info()}, method)


def second(at, kind=Record.PLAIN_XYZ):
    return record(kind, at, SECONDS[kind])


@pytest.mark.parametrize("kind", SECONDS)
def test_each_type_of_record_gives_x_y_z_in_g(table, kind):
    recording = table(gt3x(second(0, kind), b"\0\0", second(1, kind)))
    assert (recording.format, recording.start, recording.rate_hz) == ("gt3x", START, 30)
    assert (recording.device, recording.notes) == ("ActiGraph wGT3XBT", ())
    np.testing.assert_array_equal(recording.samples, np.tile(COUNTS, (2, 1)) / 256)


@pytest.mark.parametrize(
    ("about", "parameters", "scale"),
    [
        (info("CLE0"), b"", 341),
        (info() + "Acceleration Scale: 512,0", b"", 512),
        (info("CLE0"), struct.pack("<HHI", 0, 55, 0x09400000), 256),
    ],
    ids=["serial", "info", "parameter"],
)
def test_the_scale_is_found(table, about, parameters, scale):
    recording = table(gt3x(record(Record.PARAMETERS, 0, parameters), second(0), about=about))
    assert recording.samples[0, 1] == pytest.approx(-256 / scale)


def test_idle_sleep_is_stillness_up_to_the_last_record(table, told):
    asleep = record(Record.EVENT, 11, b"\x08"), record(Record.BATTERY, 20, b"\0\0")
    recording = table(gt3x(second(0), second(10), *asleep))
    assert (recording.n_samples, len(recording.breaks)) == (600, 0)
    assert (recording.samples[29:300] == COUNTS[-1] / 256).all()
    assert (recording.samples[329:] == COUNTS[-1] / 256).all()
    np.testing.assert_allclose(recording.time_s, np.arange(600) / 30)
    assert "18 s of idle sleep" in told(recording)


@pytest.mark.parametrize(
    "between",
    [
        record(Record.PACKED_YXZ, 1, b"\x5a"),
        record(Record.PARAMETERS, 0, struct.pack("<HHI", 1, 2, 0)),
        second(1)[:-1] + b"?",
    ],
    ids=["on USB", "sleep is switched off", "damage"],
)
def test_other_gaps_are_breaks(table, between):
    recording = table(gt3x(second(0), between, second(10)))
    assert (recording.n_samples, recording.breaks.tolist()) == (60, [30])


def test_records_of_an_imu_are_noted(table, told):
    assert "Not read: the IMU" in told(table(gt3x(second(0), record(Record.IMU, 0, bytes(20)))))


def test_a_repeated_second_counts_once(table, told):
    recording = table(gt3x(second(0), second(1), second(1), second(2)))
    assert (recording.n_samples, "1 record" in told(recording)) == (90, True)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_gt3x_that_is_cut_gives_its_whole_seconds(table, told, method):
    content = gt3x(*map(second, range(200)), method=method)
    recording = table(content[: len(content) // 2])
    assert 50 * 30 < recording.n_samples < 150 * 30
    assert (recording.start, recording.rate_hz, "cut short" in told(recording)) == (START, 30, True)
    np.testing.assert_array_equal(recording.samples[-30:], COUNTS / 256)


def test_the_old_layout_is_rounded_and_has_light_on_request(write):
    counts = [[6, 8, -323], [7, 9, -321], [7, 8, -321]]
    members = {"lux.bin": struct.pack("<H", 1100), "activity.bin": pack(np.array(counts))}
    path = write(zipped({**members, "info.txt": info("NEO1")}), "old.zip")
    (recording,) = wearmap.read(path)
    expected = [[0.023, 0.018, -0.947], [0.026, 0.021, -0.941], [0.023, 0.021, -0.941]]
    assert (recording.name, recording.start) == ("old", START)
    np.testing.assert_array_equal(recording.samples, np.float32(expected))
    assert wearmap.read(path, channels="light")[0].samples.tolist() == [[1375]]


def test_a_gt3x_with_no_samples_is_not_read_as_its_info(write):
    with pytest.raises(ReadError, match="ActiGraph GT3X file that holds no raw samples"):
        wearmap.read(write(gt3x(record(Record.BATTERY, 0, b"\0\0")), "a.gt3x"), rate_hz=30)


@pytest.mark.parametrize(("states", "n_unworn"), [((1, 0, 1), 300), ((0, 0, 0), None)])
def test_the_wear_sensor_counts_only_if_it_feels_skin_during_movement(table, states, n_unworn):
    sensed = [
        record(Record.WEAR_SENSOR, 10 * at, bytes([0] * 4 + [state, 0]))
        for at, state in enumerate(states)
    ]
    recording = table(gt3x(*sensed, second(0), second(20)))
    assert (None if recording.unworn is None else recording.unworn.sum()) == n_unworn


@pytest.fixture
def agd(tmp_path):
    """A simulated hour, changed by some SQL."""

    def make(script=""):
        path = simulate("agd", tmp_path / "a.agd", hours=1)
        with closing(sqlite3.connect(path)) as database:
            database.executescript(f"PRAGMA synchronous = OFF; {script}")
        return path

    return make


def test_an_agd_gives_its_epochs_sleep_and_unworn_time(agd):
    def ticks(minute):
        return TICKS_AT_1970 + (START_S + 60 * minute) * 10**7

    (recording,) = wearmap.read(agd(f"""
        ALTER TABLE data ADD hr DEFAULT 0; ALTER TABLE data ADD inclineLying DEFAULT 10;
        UPDATE data SET hr = 60 WHERE rowid > 100;
        CREATE TABLE sleep (inBedTimestamp, outBedTimestamp);
        INSERT INTO sleep VALUES ({ticks(10)}, {ticks(30)});
        CREATE TABLE capsense (timeStamp, state);
        INSERT INTO capsense VALUES ({ticks(0)}, 1), ({ticks(55)}, 0);
    """))  # fmt: skip
    assert (recording.n_samples, recording.rate_hz, recording.start) == (360, 0.1, START)
    assert recording.channels[3:] == ("steps", "lux", "heart_rate", "inclinometer_lying")
    assert np.isnan(recording.samples[:, 5]).sum() == 100
    assert (recording.track("sleep").counts(), recording.unworn.sum()) == ({"in bed": 120}, 30)


def test_an_agd_that_is_cut_gives_its_whole_pages(agd, write, told):
    whole = wearmap.read(agd())[0]
    (recording,) = wearmap.read(write(agd().read_bytes()[:-4096]))
    assert (100 < recording.n_samples < 360, "cut short" in told(recording)) == (True, True)
    np.testing.assert_array_equal(recording.samples, whole.samples[: recording.n_samples])


def test_a_view_in_an_agd_is_never_run(agd):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i, i FROM n"
    path = agd(f"DROP TABLE data; CREATE VIEW data (dataTimestamp, axis1) AS {endless}")
    with pytest.raises(ReadError, match="AGD file with no table of epochs"):
        wearmap.read(path)


def test_a_database_past_the_limit_is_refused(agd, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DATABASE_BYTES", 1000)
    with pytest.raises(ReadError, match="1,000 bytes of SQLite"):
        wearmap.read(agd())
