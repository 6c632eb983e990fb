"""Folders, zips and limits."""

import gzip
import io
import zipfile

import pytest

import wearmap
from wearmap import ReadError, SettingError, limits
from wearmap.readers import ReadOptions, list_recordings

TABLE = b"time,a\n0,1\n1,7\n2,3\n"


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def names(path, **options):
    return [recording.name for recording in wearmap.read(path, **options)]


def test_a_folder_gives_its_tables_in_natural_order_and_no_clutter(write, tmp_path):
    for name in ("day10.csv", "day2.csv", "._day2.csv", "README.txt", "photo.jpg"):
        write(TABLE, name)
    write(["recording,row,time_s,context,annotation", "day2,0,0.0,1,"], "out/labels.csv")
    assert names(tmp_path) == ["day2", "day10"]


def test_recordings_are_picked_by_name_number_or_pattern(write, tmp_path):
    for name in ("user_1.csv", "user_11.csv", "guest.csv"):
        write(TABLE, name)
    assert names(tmp_path, recording="1") == ["user_1"]
    assert names(tmp_path, recording=["user_*", "GUEST"]) == ["guest", "user_1", "user_11"]
    with pytest.raises(ReadError, match=r"no recording '7'\. Choose from 'guest'"):
        names(tmp_path, recording="7")


def test_files_of_one_name_are_told_apart(write, tmp_path):
    write(TABLE, "ann/day.csv")
    write(TABLE, "bob/day.csv")
    assert names(tmp_path) == ["ann/day", "bob/day"]


def test_a_stray_table_is_left_out_with_a_note_unless_asked_for(write, tmp_path, told):
    write(TABLE, "day.csv")
    write(["name,town", "Ada,London"], "people.csv")
    (recording,) = wearmap.read(tmp_path)
    assert "Left out 'people'" in told(recording)
    assert list_recordings(tmp_path).names == ("day", "people")
    with pytest.raises(ReadError, match="holds no numbers"):
        wearmap.read(tmp_path, recording="people")


def test_a_zip_in_a_zip_is_read(write):
    inner = zipped({"set/day.csv.gz": gzip.compress(TABLE), "__MACOSX/set/day.csv": b"x"})
    (recording,) = wearmap.read(write(zipped({"inner.zip": inner}), "outer.zip"))
    assert (recording.name, recording.samples[:, 0].tolist()) == ("day", [1, 7, 3])


@pytest.mark.parametrize("damage", [lambda z: z[:-30], lambda z: z[:45] + b"??" + z[47:]])
def test_a_damaged_zip_is_named(write, damage):
    with pytest.raises(ReadError, match=r"set\.zip.* is damaged or cut short"):
        wearmap.read(write(damage(zipped({"day.csv": TABLE})), "set.zip"))


@pytest.mark.parametrize("member", ["../day.csv", "/day.csv", "C:/day.csv", "a\\..\\..\\day.csv"])
def test_no_path_leads_out_of_a_zip(write, member):
    with pytest.raises(ReadError, match="leads outside"):
        wearmap.read(write(zipped({member: TABLE}), "set.zip"))


def test_a_missing_path_and_an_empty_folder_are_named(tmp_path):
    with pytest.raises(ReadError, match=r"day\.csv does not exist"):
        wearmap.read(tmp_path / "day.csv")
    with pytest.raises(ReadError, match="holds no table and no known data set"):
        wearmap.read(tmp_path)


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)} if depth > 1 else {"day.csv": TABLE})


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (lambda: b"1," * 2000 + b"1\n", "2,000 columns"),
        (lambda: b"1" * 2**21, "1,048,576 bytes in a line"),
        (lambda: nested(4), "3 nested zips"),
        (lambda: b"time (days),a\n0,1\n9000,7\n", "20 years"),
    ],
)
def test_a_file_past_a_limit_is_refused(write, content, what):
    with pytest.raises(ReadError, match=f"past the limit of .*{what}"):
        wearmap.read(write(content()))


def test_a_table_of_over_a_thousand_columns_is_read(write):
    rows = [",".join([cell] * 1001) for cell in ("1", "5", "2")]
    (recording,) = wearmap.read(write(rows), rate_hz=1)
    assert recording.samples.shape == (3, 1001)


def test_a_rate_past_the_limit_is_refused(write):
    with pytest.raises(ReadError, match="1,000,000 samples a second"):
        wearmap.read(write(TABLE), rate_hz=2e6)


@pytest.mark.parametrize(
    ("limit", "pack", "what"),
    [
        ("MAX_UNPACKED_BYTES", lambda text: zipped({"a.csv": text}), "bytes when unpacked"),
        ("SMALL_BYTES", lambda text: zipped({"a.csv": text}), "times its packed size"),
        ("SMALL_BYTES", gzip.compress, "times its packed size"),
        ("MAX_VALUES", bytes, "values"),
    ],
)
def test_what_would_fill_the_memory_is_refused(write, monkeypatch, limit, pack, what):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(ReadError, match=what):
        wearmap.read(write(pack(TABLE + b"3,0\n" * 200_000)))


@pytest.mark.parametrize(
    "option",
    [{"format": "csv"}, {"rate_hz": 0}, {"rate_hz": float("nan")}, {"encoding": "klingon"}],
)
def test_an_option_out_of_range_is_refused(option):
    with pytest.raises(SettingError, match="must be"):
        ReadOptions(**option)


def test_reading_stops_when_progress_raises(write):
    def cancel(stage, done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wearmap.read(write(TABLE), progress=cancel)
