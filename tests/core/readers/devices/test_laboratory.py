"""Empatica E4, EDF, XDF and MotionWatch."""

import shutil
from datetime import datetime, time

import edfio
import numpy as np
import pytest

import wearmap
from wearmap import ReadError
from wearmap.readers import list_recordings
from wearmap.readers.devices.xdf import FILE_HEADER, MARK
from wearmap.simulation import simulate
from wearmap.simulation.devices import xdf
from wearmap.simulation.devices.wearer import START, START_S

ENTITIES = '<!DOCTYPE a [<!ENTITY b "bbbbbbbb"><!ENTITY c "&b;&b;&b;&b;">]>'


@pytest.fixture
def e4(write):
    """Write 20 s of a session, and give its folder."""

    def session(folder="session", start=START_S):
        write(
            [f"{start}, {start}, {start}", "32.0, 32.0, 32.0", *["0,-32,64"] * 640],
            f"{folder}/ACC.csv",
        )
        write([start, 4, *np.arange(80) / 4], f"{folder}/EDA.csv")
        write([start, 4, *[33] * 80], f"{folder}/TEMP.csv")
        write([start + 10, 1, *range(60, 70)], f"{folder}/HR.csv")
        write([f"{start}, IBI", "1.5,0.75", "2.25,0.75"], f"{folder}/IBI.csv")
        write(["This archive has 5 files."], f"{folder}/info.txt")
        return write([start + 3], f"{folder}/tags.csv").parent

    return session


def test_an_e4_session_is_one_recording_on_the_fastest_clock(e4):
    (recording,) = wearmap.read(e4())
    assert (recording.name, recording.start, recording.rate_hz) == ("session", START, 32)
    assert recording.channels == ("acc_x", "acc_y", "acc_z", "eda", "temperature", "heart_rate")
    assert recording.features.slow_channels == ("eda", "temperature", "heart_rate")
    assert recording.samples[32 * 12 + 16].tolist() == [0, -0.5, 1, 12.5, 33, 62.5]
    assert np.isnan(recording.samples[: 32 * 9, 5]).all()
    assert recording.in_utc
    assert not any("Left out" in note.text for note in recording.notes)


def test_zips_of_e4_sessions_stay_separate(e4, tmp_path):
    for name, start in (("ann", START_S), ("bob", START_S)):
        shutil.make_archive(tmp_path / "zips" / name, "zip", e4(name, start))
    found = wearmap.read(tmp_path / "zips")
    assert [(each.name, each.samples.shape) for each in found] == [
        ("ann", (640, 6)),
        ("bob", (640, 6)),
    ]


def test_one_file_of_an_e4_is_read_at_its_own_rate(e4):
    folder = e4()
    assert "HR" in list_recordings(folder).files
    for (recording,) in (wearmap.read(folder / "HR.csv"), wearmap.read(folder, recording="HR")):
        assert (recording.name, recording.channels, recording.rate_hz) == ("HR", ("heart_rate",), 1)
        assert recording.start == START.replace(second=10)
    assert wearmap.read(folder, channels="ibi")[0].samples.tolist() == [[0.75], [0.75]]


@pytest.mark.parametrize(
    "lines",
    [
        ["2024-03-04 07:00:00", "4.0", "0.5", "1.5"],
        ["Monday", ",", f",{START_S:.8E}", ",4", ",0.5", "  ", ",", ",1.5"],
        [f"{START_S},000000;", "4,000000;", "0,5;", "1,5;"],
        [f"{START_S},000000", "4,000000", "0,5", "1,5"],
    ],
)
def test_an_e4_file_may_be_spelt_otherwise(write, lines):
    (recording,) = wearmap.read(write(lines, "p1_EDA.csv", "utf-16"))
    assert (recording.channels, recording.start) == (("eda",), START)
    assert recording.samples.tolist() == [[0.5], [1.5]]


def edf(**settings):
    signals = [
        edfio.EdfSignal(np.arange(80.0), 8, label="Pulse", physical_dimension="uV"),
        edfio.EdfSignal(np.r_[60.0, 0, np.arange(62, 70)], 1, label="HR", physical_dimension="bpm"),
        edfio.EdfSignal(np.arange(10.0), 1, label="Battery"),
        edfio.EdfSignal(-np.arange(80.0), 8, label="Pulse", physical_dimension="uV"),
    ]
    return edfio.Edf(signals, starttime=time(22, 30), **settings).to_bytes()


def test_an_edf_gives_each_signal_with_its_annotations(table):
    notes = [edfio.EdfAnnotation(2, 3, "walk"), edfio.EdfAnnotation(9, None, "lights off")]
    recording = table(edf(annotations=notes, recording=edfio.Recording(startdate=START.date())))
    assert (recording.start, recording.rate_hz) == (datetime(2024, 3, 4, 22, 30), 8)
    assert recording.channels == ("Pulse", "HR", "Pulse_2")
    assert (recording.kind("Pulse"), recording.features.slow_channels) == ("waveform", ("HR",))
    np.testing.assert_allclose(recording.samples[[0, 8]], [[0, 60, 0], [8, 61, -8]], atol=0.01)
    counts = {title: track.counts() for title, track in recording.annotations.items()}
    assert counts == {"annotations": {"walk": 24}, "markers": {"lights off": 8}}


def test_an_anonymous_edf_that_is_cut_keeps_its_time_of_day_and_whole_records(table, told):
    recording = table(edf()[:-50])
    assert (recording.start, recording.n_samples) == (datetime(1970, 1, 1, 22, 30), 64)
    assert "cut short" in told(recording)


def test_an_interrupted_edf_has_a_break(table):
    content = edf(annotations=[edfio.EdfAnnotation(0, None, "a text that makes room")])
    recording = table(
        content.replace(b"EDF+C", b"EDF+D").replace(b"+9\x14\x14\0\0", b"+99\x14\x14\0")
    )
    assert (recording.breaks.tolist(), recording.time_s[72]) == ([72], 99)


def test_a_bdf_is_read(table):
    signals = [edfio.BdfSignal(np.arange(8.0), 4, label=label) for label in ("Fp1", "Status")]
    recording = table(edfio.Bdf(signals).to_bytes())
    assert recording.channels == ("Fp1",)
    np.testing.assert_allclose(recording.samples[:, 0], np.arange(8), atol=1e-5)


def test_an_edf_of_annotations_alone_is_refused_by_name(table):
    with pytest.raises(ReadError, match="EDF file with annotations but no signals"):
        table(edfio.Edf([], annotations=[edfio.EdfAnnotation(0, 30, "W")]).to_bytes())


def streams():
    fast_s, slow_s = 100 + np.arange(100) / 10, 102 + np.arange(5.0)
    return b"".join([
        MARK + xdf.chunk(FILE_HEADER, b"<info><version>1.0</version></info>"),
        xdf.stream(1, "arm", 10, ["acc_x", "counter"], "g"),
        xdf.stream(2, "strap", 1, ["HR"], "bpm"),
        xdf.stream(3, "task", 0, []),
        xdf.markers(3, [(101, "rest"), (104, "walk")]),
        xdf.samples(2, slow_s, slow_s[:, None] - 40),
        xdf.samples(1, fast_s[:50], np.ones((50, 2))),
        xdf.samples(1, fast_s[50:], np.ones((50, 2))),
    ])  # fmt: skip


def test_the_streams_of_an_xdf_are_one_recording_with_its_markers(table, capfd):
    recording = table(streams())
    assert (recording.channels, recording.start) == (("arm_acc_x", "strap_HR"), None)
    assert (recording.units, recording.kind("strap_HR")) == (
        {"arm_acc_x": "g", "strap_HR": "bpm"},
        "heart",
    )
    assert recording.samples[35].tolist() == pytest.approx([1, 63.5])
    assert recording.track("task").counts() == {"rest": 30, "walk": 60}
    assert capfd.readouterr().err == ""


def test_an_xdf_that_is_cut_gives_its_whole_chunks(table, told):
    recording = table(streams()[:-7], channels="arm_acc_x")
    assert (recording.n_samples, "cut short" in told(recording)) == (50, True)


@pytest.fixture
def mtn(tmp_path):
    return simulate("mtn", tmp_path / "a.mtn", hours=1).read_text()


def test_an_mtn_gives_its_channels_and_what_is_whole_of_a_cut_one(table, mtn, told):
    whole = table(mtn)
    assert (whole.channels, whole.start, whole.n_samples) == (("motion", "light"), START, 120)
    assert (whole.rate_hz, whole.units["light"], whole.device) == (1 / 30, "lux", "MotionWatch MW8")
    cut = table(mtn[: mtn.index("</data>") - 1])
    np.testing.assert_array_equal(cut.samples, whole.samples[:119, :1])
    assert "cut short" in told(cut)


def test_xml_entities_are_never_expanded(table, mtn):
    for content in (
        mtn.replace("<motionfile>", ENTITIES + "<motionfile>"),
        MARK + xdf.chunk(FILE_HEADER, f"{ENTITIES}<info>&c;</info>".encode("utf-16")),
        f"{ENTITIES}<HealthData>&c;</HealthData>",
    ):
        with pytest.raises(ReadError, match="defines XML entities"):
            table(content)
