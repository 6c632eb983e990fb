"""Reading a table while it is being written."""

import numpy as np
import pytest

import wearmap
from wearmap import ReadError
from wearmap.readers import ReadOptions
from wearmap.readers.lines import LineReader
from wearmap.simulation import simulate


def read(content, size=10**6, options=None, **expected):
    reader = LineReader("input", options or ReadOptions(), **expected)
    pieces = [reader.feed(content[at : at + size]) for at in range(0, len(content), size)]
    pieces = [piece for piece in (*pieces, reader.finish()) if len(piece) or piece.skipped]
    rows = [
        (time, *values, label)
        for piece in pieces
        for time, values, label in zip(
            piece.time_s, piece.values.tolist(), piece.labels, strict=True
        )
    ]
    return reader, rows, [fault.line for piece in pieces for fault in piece.skipped]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("size", [1, 7, 10**6])
def test_the_pieces_do_not_matter(size, encoding):
    lines = ["Export", "time;a;label", "23:58;1,5;café", "23:59;2;café", "00:00;3;", "00:01;4"]
    lines += ["00:02;oops;x", "", "00:03;5;bed"]
    reader, rows, skipped = read("\r\n".join(lines).encode(encoding), size)
    assert rows == [(86280, 1.5, "café"), (86340, 2, "café"), (86400, 3, None), (86580, 5, "bed")]
    assert (skipped, reader.n_skipped) == ([6, 7], 2)
    assert (reader.layout.rate_hz, reader.layout.is_clock) == (1 / 60, True)


def test_three_rows_decide_and_an_unfinished_line_waits():
    reader = LineReader("input")
    assert len(reader.feed(b"time,a,flat\n10,1,0\n11,5,0\n")) == 0
    assert reader.feed(b"12,2,0\n13,4").time_s.tolist() == [10, 11, 12]
    assert (reader.layout.channels, reader.layout.is_clock) == (("a", "flat"), False)
    assert reader.feed(b"2,0\n").values.tolist() == [[42, 0]]


def test_a_models_channels_and_rate_are_used():
    _, rows, _ = read(b"b,extra,a\n1,0,2\n3,0,4\nbad\n5,0,6\n", channels=("a", "b"), rate_hz=2)
    assert rows == [(0, 2, 1, None), (0.5, 4, 3, None), (1.5, 6, 5, None)]
    with pytest.raises(ReadError, match="needs the channels 'a', 'c'"):
        read(b"a,b\n1,2\n3,4\n", channels=("a", "c"), rate_hz=2)


def test_a_missing_reading_stays_missing():
    _, rows, skipped = read(b"time,a\n0,1\n1,NA\n2,inf\n3,2\n")
    assert (np.isnan([row[1] for row in rows]).tolist(), skipped) == ([0, 1, 1, 0], [])


def test_the_day_after_settles_an_ambiguous_date():
    times = [f"02/02/2024 23:5{minute}" for minute in (7, 8, 9)] + ["02/03/2024 00:00"]
    content = "time,a\n" + "".join(f"{time},{at**2}\n" for at, time in enumerate(times))
    _, rows, _ = read(content.encode(), size=5)
    assert np.diff([row[0] for row in rows]).tolist() == [60, 60, 60]


@pytest.mark.parametrize("name", ["simulated_export.csv", "simulated_epoch.csv"])
def test_a_sensewear_stream_has_the_channels_of_the_file(tmp_path, name):
    path = simulate("sensewear", tmp_path, hours=1) / name
    (recording,) = wearmap.read(path)
    reader, rows, _ = read(path.read_bytes(), size=500)
    assert (reader.layout.channels, reader.layout.simulated) == (recording.channels, True)
    assert [list(row[1:-1]) for row in rows] == recording.samples.tolist()
    _, rows, _ = read(path.read_bytes(), channels=("steps", "heat_flux"))
    assert list(rows[0][1:-1]) == recording.samples[0, [8, 4]].tolist()


@pytest.mark.parametrize(
    ("format", "name", "hours"),
    [("pamap2", "a.dat", 0.0001), ("pdmc", "a.csv", 0.3), ("bbdc2024", "a.csv", 0.001)],
)
def test_a_data_set_is_not_streamed_as_a_plain_table(tmp_path, format, name, hours):
    content = simulate(format, tmp_path / name, hours).read_bytes()
    with pytest.raises(ReadError, match=f"{format} format.*without --follow"):
        read(content)
    assert read(content, options=ReadOptions(format="table", rate_hz=1))[1]


def test_empty_input_has_no_layout():
    reader, rows, _ = read(b"\n")
    assert (reader.layout, rows) == (None, [])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"a,b\n1,5\n7,2\n3,3\n", "--rate"),
        (b"1" * 2**21, "bytes in a line"),
    ],
    ids=["no time", "endless line"],
)
def test_input_that_cannot_be_streamed_is_refused(content, cause):
    with pytest.raises(ReadError, match=cause):
        read(content)


def long_table(seconds, header="time,sensor,value\n"):
    """Motion and skin conductance each second, and a heart rate from 40 s on until 100 s."""
    rows = [f"{at},motion,{at % 7}\n{at},eda,{at % 5}\n" for at in range(seconds)]
    for at in range(40, min(seconds, 101), 10):
        rows[at] = f"{at},hr,{at}\n" + rows[at]
    return (header + "".join(rows)).encode()


@pytest.mark.parametrize("size", [7, 10**6])
def test_the_long_layout_gives_a_sample_for_each_time_and_tells_of_a_late_sensor(size):
    reader, notes, rows = LineReader("log"), [], []
    content = long_table(45)
    for first in range(0, len(content), size):
        samples = reader.feed(content[first : first + size])
        notes += samples.notes
        rows += [[at, *values] for at, values in zip(samples.time_s, samples.values, strict=True)]
    assert (reader.layout.channels, reader.layout.rate_hz) == (("motion", "eda"), 1)
    assert rows == [[at, at % 7, at % 5] for at in range(45)]
    assert ["Left out" in each and "hr" in each for each in notes] == [True]


def test_the_long_layout_waits_for_a_slow_sensor_that_is_asked_for_and_holds_its_reading():
    reader, rows, _ = read(long_table(200), size=500, channels=("hr", "eda"))
    heart = np.array([row[1] for row in rows])
    assert reader.layout.channels == ("hr", "eda")
    assert heart[[40, 49, 50, 160]].tolist() == [40, 40, 50, 100]
    assert np.isnan(heart[[39, 161]]).all()
    with pytest.raises(ReadError, match="needs 'pulse'"):
        read(long_table(200), channels=("pulse", "eda"))


def test_a_later_file_without_a_header_takes_that_of_the_first():
    first, rows, _ = read(b"time,label,a,b\n0,x,1,5\n1,x,2,4\n2,x,4,1\n")
    later, same, _ = read(b"0,x,1,5\n1,x,2,4\n2,x,4,1\n", header=first.header)
    assert (later.layout.channels, same) == (("a", "b"), rows)
    other, _, _ = read(b"time,label,c,d\n0,x,1,5\n1,x,2,4\n2,x,4,1\n", header=first.header)
    assert other.layout.channels == ("c", "d")


def test_time_goes_on_where_a_counter_overflows():
    ticks = (2**16 - 3000 + 100 * np.arange(60)) % 2**16
    content = "time_ms,a\n" + "".join(f"{tick},{tick % 7}\n" for tick in ticks)
    _, rows, _ = read(content.encode(), size=40)
    np.testing.assert_allclose(np.diff([row[0] for row in rows]), 0.1)
