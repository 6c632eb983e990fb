"""Seeded properties: a valid table reads as it was written, and no bytes give a traceback."""

import csv
import io
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wearmap
from wearmap.readers import preview_table
from wearmap.readers.lines import LineReader
from wearmap.readers.tables.line_counts import LineCounts
from wearmap.simulation import simulate

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
START = datetime(2024, 3, 14, 23, 59)
CLOCKS = [
    lambda seconds: f"{seconds:.3f}",
    lambda seconds: str(1_710_000_000_000 + round(1000 * seconds)),
    lambda seconds: (START + timedelta(seconds=seconds)).isoformat(),
    lambda seconds: f"{START + timedelta(seconds=seconds):%d/%m/%Y %I:%M:%S.%f %p}",
]
CELLS = ["", "0", "1", "-2.5", "1,5", "1e400", "NaN", "x", '"', "#", "12:00", "1/2/24", "9" * 30]
CELLS += [
    "2024-03-14",
    "2024-03-14T10:00:00+01:00",
    "1710000000",
    "Total",
    "é",
    "*",
    "(1)",
    "1e-320",
]
NAMES = ["time", "t", "date", "label", "a", "a", "", "id", "subject", "type", "ms", "y", "^a$"]


@st.composite
def valid_tables(draw):
    """The bytes of a table, with the values, the labels and the step that it holds."""
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    n_rows, step_s = draw(st.integers(6, 40)), draw(st.sampled_from([0.02, 0.25, 1, 60]))
    values = rng.normal(0, 10 ** draw(st.integers(0, 4)), (n_rows, draw(st.integers(1, 4))))
    values = values.round(2)
    words = st.text("abé ,;|\"'<=#", max_size=6).map(lambda text: f"w{text}k")
    labels = np.repeat(draw(st.tuples(words, words)), n_rows)[n_rows // 2 :][:n_rows].tolist()
    clock, decimal = draw(st.sampled_from(CLOCKS)), draw(st.sampled_from(".,"))
    columns = [["time", *(clock(row * step_s) for row in range(n_rows))], ["label", *labels]]
    columns += [
        [f"ch{at}", *(f"{x:.2f}".replace(".", decimal) for x in each)]
        for at, each in enumerate(values.T)
    ]
    text = io.StringIO(newline="")
    text.write(draw(st.sampled_from(["", "My export\n", "# Device: 7\n\n"])))
    csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
    ).writerows(zip(*draw(st.permutations(columns)), strict=True))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
    return text.getvalue().encode(encoding), values.astype(np.float32), labels, step_s


@seeded
@given(valid_tables())
def test_a_valid_table_reads_as_it_was_written(table, written):
    content, values, labels, step_s = written
    recording = table(content)
    np.testing.assert_array_equal(recording.samples[:, np.argsort(recording.channels)], values)
    np.testing.assert_allclose(recording.time_s, step_s * np.arange(len(values)), atol=1e-5)
    track = recording.track()
    assert [track.names[code] for code in track.codes[recording.file_rows]] == labels


@settings(seeded, max_examples=20)
@given(valid_tables(), st.integers(30, 300))
def test_a_stream_in_any_pieces_gives_the_same_values(written, size):
    content, values, labels, _ = written
    reader = LineReader("input")
    pieces = [reader.feed(content[at : at + size]) for at in range(0, len(content), size)]
    pieces = [piece for piece in (*pieces, reader.finish()) if len(piece)]
    streamed = np.concatenate([piece.values for piece in pieces])
    np.testing.assert_array_equal(streamed[:, np.argsort(reader.layout.channels)], values)
    assert [label for piece in pieces for label in piece.labels] == labels


def assert_sound_or_refused(path, **options):
    with suppress(wearmap.WearmapError):
        for recording in wearmap.read(path, **options):
            assert (np.diff(recording.time_s) > 0).all()
            assert not np.isinf(recording.samples).any()
            if recording.file_rows is not None:
                assert set(recording.file_rows) - {-1} == set(range(recording.n_samples))


@st.composite
def odd_tables(draw):
    width = draw(st.integers(1, 4))
    kinds = [st.lists(st.sampled_from(CELLS), min_size=1, max_size=3), st.just(list("0123456789"))]
    columns = [draw(st.one_of(kinds)) for _ in range(width)]
    rows = [[each[at % len(each)] for each in columns] for at in range(draw(st.integers(0, 12)))]
    rows.insert(0, draw(st.lists(st.sampled_from(NAMES), min_size=width, max_size=width)))
    rows.insert(draw(st.integers(0, 12)), draw(st.lists(st.sampled_from(CELLS), max_size=5)))
    return "\n".join(map(draw(st.sampled_from(",;\t ")).join, rows)).encode()


@settings(seeded, max_examples=80)
@given(odd_tables(), st.sampled_from([None, 10.0]))
def test_an_odd_table_reads_or_is_refused_with_a_message(write, content, rate_hz):
    assert_sound_or_refused(write(content), rate_hz=rate_hz)
    with suppress(wearmap.WearmapError):
        preview_table(write(content))
    with suppress(wearmap.WearmapError):
        reader = LineReader("input", rate_hz=rate_hz)
        reader.feed(content)
        reader.finish()


@pytest.mark.parametrize(
    ("format", "name", "hours"),
    [
        ("pdmc", "a.csv", 0.3),
        ("sensewear", "a.csv", 0.3),
        ("sensewear", "a.xlsx", 0.3),
        ("pamap2", "a.dat", 0.00003),
        ("bbdc2024", "a.csv", 0.0005),
        ("mmash", "a", 0.003),
        ("hapt", "a", 0.0001),
        ("hapt", "a.zip", 0.0001),
    ],
)
def test_a_damaged_data_set_reads_or_is_refused_with_a_message(tmp_path, format, name, hours):
    path = simulate(format, tmp_path / name, hours)
    sound = {file: file.read_bytes() for file in sorted(tmp_path.rglob("*.*"))}

    @settings(seeded, max_examples=12)
    @given(
        st.sampled_from(list(sound)),
        st.randoms(use_true_random=True),
        st.sampled_from([*CELLS, ",", "\n", "\0"]),
    )
    def damage(file, random, patch):
        first = random.randint(0, len(sound[file]))
        stop = first + random.choice([0, 1, 5, 50, 10**6])
        file.write_bytes(sound[file][:first] + patch.encode() + sound[file][stop:])
        assert_sound_or_refused(path)
        file.write_bytes(sound[file])

    damage()


@seeded
@given(st.lists(st.text("a,", max_size=150), min_size=1, max_size=9))
def test_separators_are_counted_as_by_a_plain_loop(lines):
    text = "".join(f"{line}\n" for line in lines)
    counts = LineCounts.of(np.frombuffer(text.encode(), dtype=np.uint8), ",")
    assert counts.n_separators.tolist() == [line.count(",") for line in lines]
    assert counts.doubled == (",," in text)
