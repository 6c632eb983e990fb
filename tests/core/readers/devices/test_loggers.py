"""Axivity CWA and GENEActiv BIN."""

import re
from datetime import datetime

import actfast
import numpy as np
import pytest

import wearmap
from wearmap import ReadError
from wearmap.simulation import simulate
from wearmap.simulation.devices import cwa, geneactiv
from wearmap.simulation.devices.wearer import START, START_S

AXES = ("acc_x", "acc_y", "acc_z")


def unpacked(starts_s, layout=0x32, count=80):
    """Packets whose numbers count up from 0."""
    data = np.arange(240 * len(starts_s))
    return cwa.packets(START_S + np.array(starts_s, dtype=float), data, layout, count)


def as_file(packets, hardware=0x17):
    return cwa.header(hardware) + cwa.with_checksums(packets)


@pytest.mark.parametrize(("format", "name"), [("cwa", "a.cwa"), ("geneactiv", "a.bin")])
def test_the_samples_and_times_are_those_that_actfast_reads(tmp_path, format, name):
    path = simulate(format, tmp_path / name, hours=0.02)
    (recording,) = wearmap.read(path.rename(tmp_path / "no_suffix"))
    theirs = actfast.read(tmp_path / "no_suffix")["timeseries"]
    fast, slow = theirs["high_frequency"], theirs["low_frequency"]
    assert (recording.format, recording.start, recording.rate_hz) == (format, START, 100)
    assert recording.channels == (*AXES, "temperature", "light")
    assert recording.features.slow_channels == ("temperature", "light")
    assert (recording.units["acc_x"], recording.kind("acc_x")) == ("g", "acceleration")
    assert recording.label_rows
    np.testing.assert_allclose(recording.samples[:, :3], fast["acceleration"], atol=1e-6)
    np.testing.assert_allclose(recording.time_s, fast["datetime"] / 1e9 - START_S, atol=1e-5)
    assert recording.samples[0, 3] == pytest.approx(slow["temperature"][0])


@pytest.mark.parametrize(("rate_code", "rate_hz"), [(0x4A, 100), (0xC7, 12.5), (0x0C, 400)])
@pytest.mark.parametrize(("layout", "count"), [(0x30, 120), (0x32, 80), (0x62, 40), (0x92, 26)])
def test_each_layout_and_rate_of_cwa_agrees_with_actfast(write, layout, count, rate_code, rate_hz):
    """With random samples and fractions of a second, a skipped sector, and a second session."""
    rng = np.random.default_rng(0)
    packets = unpacked([0, 10, 30, 4000], layout, count)
    packets["data"] = rng.integers(-(2**15), 2**15, (4, 240))
    packets["fraction"] = rng.integers(2**15, 2**16, 4)
    packets["rate_code"], packets["number"], packets["count"][-1] = rate_code, [0, 1, 3, 0], 7
    packets["light_and_scales"] = (layout != 0x30) * (2 << 13 | 3 << 10)
    packets["stamp"] += np.arange(4, dtype=np.uint32) << 6
    path = write(as_file(packets, hardware=0x17 if layout == 0x30 else 0x64))
    (recording,), theirs = wearmap.read(path), actfast.read(path)["timeseries"]["high_frequency"]
    expected = np.hstack([theirs[name] for name in ("acceleration", "gyroscope") if name in theirs])
    np.testing.assert_array_equal(recording.samples[:, : expected.shape[1]], expected)
    late_s = (recording.start - START).total_seconds()
    np.testing.assert_allclose(
        recording.time_s + late_s, theirs["datetime"] / 1e9 - START_S, atol=1e-3
    )
    assert recording.rate_hz == rate_hz


def test_a_sector_that_was_written_twice_counts_once(table):
    recording = table(as_file(unpacked([0, 0.8, 1.6])[[0, 1, 1, 2]]))
    assert (recording.n_samples, len(recording.breaks)) == (240, 0)


def test_packed_samples_keep_their_sign_and_exponent(table):
    in_g = np.tile([[0.5, -1, 1 / 256], [-7.5, 3, 0]], (60, 1))
    data = cwa.pack(in_g).astype("<u4").view("<i2")
    recording = table(as_file(cwa.packets(np.array([float(START_S)]), data, 0x30, 120)))
    np.testing.assert_array_equal(recording.samples[:, :3], in_g)


def test_an_ax6_has_the_gyroscope_first_and_states_its_scales(table):
    packets = unpacked([0], layout=0x62, count=40)
    packets["light_and_scales"] = 3 << 13 | 5 << 10 | 77
    recording = table(as_file(packets, hardware=0x64))
    assert (recording.device, recording.channels[3:6]) == (
        "Axivity AX6",
        ("gyro_x", "gyro_y", "gyro_z"),
    )
    expected = [*np.array([9, 10, 11]) / 2048, *np.array([6, 7, 8]) * 250 / 32768, -50, 77]
    np.testing.assert_allclose(recording.samples[1], expected)


def test_the_true_rate_is_followed_and_a_fraction_of_a_second_counts(table):
    packets = unpacked([0, 0.82, 1.64])
    packets["fraction"] = 0x8000 | 0x2000
    packets["stamped_sample"] += 10 - 25
    recording = table(as_file(packets))
    assert recording.start == START.replace(microsecond=150_000)
    np.testing.assert_allclose(recording.time_s[[1, 80, 160]], [0.82 / 80, 0.82, 1.64], atol=1e-6)


def test_damaged_blocks_are_left_out_and_a_cut_is_noted(table, told):
    content = bytearray(as_file(unpacked(np.arange(8) * 0.8)))
    for block in (0, 3, 4, 5):
        content[1024 + 512 * block + 100] ^= 1
    recording = table(bytes(content[:-9]))
    assert (recording.n_samples, recording.breaks.tolist()) == (240, [160])
    assert recording.samples[[0, 160], 0].tolist() == [240 / 256, 1440 / 256]
    assert re.search("cut short.*4 damaged blocks", told(recording))


def test_a_clock_that_is_set_back_gives_a_break_in_the_files_order(table, told):
    recording = table(as_file(unpacked([3600, 3600.8, 0, 0.8])))
    assert recording.breaks.tolist() == [160]
    assert (np.diff(recording.time_s) > 0).all()
    assert (np.diff(recording.samples[:, 0]) > 0).all()
    assert "set back" in told(recording)


def test_a_battery_is_a_channel_only_on_request(table):
    content = as_file(unpacked([0]))
    assert "'battery'" in table(content).notes[-1].text
    asked = table(content, channels=["battery", "acc_z"])
    assert asked.samples[0].tolist() == pytest.approx([4.113, 2 / 256], abs=1e-3)


def test_a_rate_does_not_apply_to_a_devices_file(table, told):
    recording = table(as_file(unpacked([0])), rate_hz=5)
    assert (recording.rate_hz, "Not used: --rate" in told(recording)) == (100, True)
    assert "--format table" not in told(recording)


def pages(*starts_s):
    data = geneactiv.pack(np.tile([0.5, -1, 0], (300, 1)), np.full(300, 80))[0]
    return geneactiv.header(len(starts_s)) + "".join(
        geneactiv.page(s, 21.5, data) for s in starts_s
    )


@pytest.mark.parametrize("mark", [".", ","])
def test_a_geneactiv_may_have_decimal_commas(table, mark):
    recording = table(re.sub(r"(?<=\d)\.(?=\d)", mark, pages(0.5, 3.5)))
    assert (recording.rate_hz, recording.start) == (100, datetime(2024, 3, 4, 7, 0, 0, 500_000))
    np.testing.assert_allclose(recording.samples, np.tile([0.5, -1, 0, 21.5, 80], (600, 1)))


def test_a_geneactiv_that_is_cut_keeps_the_whole_samples_of_its_last_page(table, told):
    recording = table(pages(0, 3)[: -1 - 12 * 100 - 5])
    assert (recording.n_samples, "cut short" in told(recording)) == (499, True)


def test_a_damaged_page_is_left_out(table, told):
    recording = table(pages(0, 3, 6).replace("07:00:03", "07:00:??"))
    assert (recording.n_samples, recording.breaks.tolist()) == (600, [300])
    assert "1 damaged page" in told(recording)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (cwa.header(), "Axivity CWA file that holds no whole samples"),
        (geneactiv.header(0), "GENEActiv BIN file that holds no whole samples"),
        (pages(0).replace("y gain", "y"), "lacks its 'y gain'"),
    ],
    ids=["cwa", "geneactiv", "gain"],
)
def test_a_file_with_nothing_usable_is_refused_by_name(table, content, cause):
    with pytest.raises(ReadError, match=cause):
        table(content)
