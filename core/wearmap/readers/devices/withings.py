"""The raw files of a Withings export: each row holds a start, and lists of durations and values."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.channels import guess_kind
from wearmap.errors import ReadError
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import dialect
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.delimited import TextGrid, first_lines
from wearmap.readers.tables.export import Signal
from wearmap.readers.tables.grid import Kind
from wearmap.readers.tables.header import Header, unique
from wearmap.readers.tables.rows import Rows
from wearmap.readers.tables.timing import TimedRows, read_timed
from wearmap.readers.text import has_columns, opening_lines
from wearmap.recording import Note, Recording

_COLUMNS = ("start", "duration", "value")
_NUMBER = r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|null"
_SIGNALS = {
    "hr": Signal("heart", "bpm", "heart_rate"),
    "steps": Signal("activity", "steps", "steps"),
}
"""By the end of the file's name, as in raw_tracker_hr.csv. Only that says what a file holds."""


def claims(file: File) -> bool:
    """Whether the file has the three columns, with lists in their cells."""
    return has_columns(file, *_COLUMNS) and any(
        re.search(r"\[.*\].+\[", line) for line in opening_lines(file)
    )


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read one sample for each value in the lists."""
    lines, encoding = first_lines(file, options)
    top = next((at for at, line in enumerate(lines) if "duration" in line.lower()), 0)
    columns = tuple(dialect.split(lines[top].lower(), dialect.find_separator(lines)))
    if not set(_COLUMNS) <= set(columns):
        raise ReadError(f"{file.where} is a damaged Withings export. Download it again.")
    grid = TextGrid(file.where, lines, options, file, encoding, Header(unique(columns), top + 1))
    clock = Clock(("start",), "dates and times")
    kinds: dict[str, Kind] = dict.fromkeys(_COLUMNS, "instant")  # That keeps the text as it is.
    timed = read_timed(grid, clock, kinds, replace(options, rate_hz=None), progress)
    notes = [*grid.notes, *timed.notes]
    samples = _samples(timed, notes)
    signal = _signal(file.stem)
    options.pick_channels([signal.name])  # Refuses any other.
    return Rows(
        times=samples["time"].to_numpy(writable=True),
        values=samples["value"].cast(pl.Float32).to_numpy(writable=True)[:, np.newaxis],
        signals=[signal],
        offset_s=timed.offset_s,
        device="Withings",
        notes=tuple(notes),
        are_file_rows=False,
    ).as_recording(name, file)


def _samples(timed: TimedRows, notes: list[Note]) -> pl.DataFrame:
    """The time and the value of each sample. The rows come in no order, and some come twice."""
    lists = timed.cells.select(pl.all().str.extract_all(_NUMBER), start=timed.times)
    whole = lists.filter(pl.col("duration").list.len() == pl.col("value").list.len())
    if n_uneven := lists.height - whole.height:
        text = f"Left out {counted(n_uneven, 'row')} without a duration for each value."
        notes.append(Note(text, alters_data=True))
    listed = whole.with_row_index("row").explode("duration", "value")
    before = pl.col("duration").cum_sum().over("row") - pl.col("duration")
    samples = listed.cast(pl.Float64, strict=False).select("value", time=pl.col("start") + before)
    distinct = samples.unique(maintain_order=True)
    if n_repeated := samples.height - distinct.height:
        notes.append(Note(f"Left out {counted(n_repeated, 'value')} written twice.", True))
    return distinct.drop_nulls("time").sort("time", maintain_order=True)


def _signal(stem: str) -> Signal:
    measure = stem.split("_", 2)[-1] if stem.startswith("raw_") else "value"
    return _SIGNALS.get(measure, Signal(guess_kind(measure), name=measure))
