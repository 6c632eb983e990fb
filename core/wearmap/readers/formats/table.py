"""Any table with a row for each sample: text, a workbook or Parquet."""

from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.arrays import Floats, Ints
from wearmap.channels import is_slow
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix, track_of, with_clock
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, unique_names
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import roles, stacking
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.tables.timing import read_timed
from wearmap.readers.wording import counted, listed
from wearmap.recording import HIGH_RATE_HZ, Note, Recording

SIMULATED_COLUMN = "simulated_label"
_MISSING_CODES = (-999, -9999, -99999)


def claims(file: File) -> bool:
    return file.is_table


def by_name(files: list[File]) -> dict[str, File]:
    return unique_names((file.stem, file) for file in files)


def names(files: list[File], options: ReadOptions) -> list[str]:
    return list(by_name(files))


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    return read_each(by_name(files), _read, options, progress)


def _read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    grid = open_grid(file, options)
    clock = find_clock(grid, options)
    asked, key = options, stacking.find_key(grid, clock, options)
    if key:
        options = replace(options, channels=None)  # They are named once they are apart.
    kinds = roles.wanted_kinds(grid, clock, options)
    if not kinds:
        raise ReadError(f"{file.where} holds no numbers. wearmap needs a table of sensor readings.")
    rows = read_timed(grid, clock, kinds, options, progress)
    cells = roles.with_late_numbers(grid, rows.cells, options)
    columns = roles.assign_roles(grid, clock, cells, options, complete=True)
    columns = [column for column in columns if column.name != key]
    channels = roles.channels_of(grid, columns, options)
    notes = [*grid.notes, *rows.notes, *roles.role_notes(columns)]

    labels = roles.labels_of(columns)
    tracks = {each: track_of(cells[each]) for each in labels}
    if any(len(track.names) > roles.MAX_ANNOTATIONS for track in tracks.values()):
        raise ReadError(
            f"{file.where}: {listed(labels)} has over {roles.MAX_ANNOTATIONS:,} different values, "
            "too many for annotations. Name another column with --label-column."
        )
    groups = _groups(cells, roles.wearer_columns(cells, columns), notes)
    if key:
        cells, channels = stacking.unstack(grid.where, cells, key, channels, asked)
        notes.append(
            Note(f"Each row is of the sensor in {key!r}: they become channels apart.", True)
        )
    values = matrix(cells, channels)
    rows = replace(rows, cells=(cells := pl.DataFrame()))  # Frees them before more is allocated.
    _blank_missing_codes(values, channels, notes)
    recording, file_rows = assemble(
        name,
        file,
        rows.times,
        values,
        channels,
        rate_hz=rows.rate_hz,
        tracks=tracks,
        groups=groups,
        notes=notes,
    )
    if rows.offset_s is not None:
        recording = with_clock(recording, rows.offset_s)
    simulated = SIMULATED_COLUMN in grid.names
    return _with_held_channels(replace(recording, file_rows=file_rows, simulated=simulated))


def _groups(cells: pl.DataFrame, wearers: list[str], notes: list[Note]) -> Ints | None:
    if not wearers:
        return None
    keys = cells[wearers[0]].cast(pl.String).forward_fill().backward_fill()
    for name in wearers[1:]:
        keys = keys + "\n" + cells[name].cast(pl.String).forward_fill().backward_fill()
    track = track_of(keys)
    text = f"{listed(wearers)} parts the rows into {counted(len(track.names), 'group')}"
    notes.append(Note(f"{text}, with a break between them.", alters_data=True))
    return track.codes


def _blank_missing_codes(values: Floats, channels: list[str], notes: list[Note]) -> None:
    """-999 stands for a missing value where no true reading comes near it."""
    for name, channel in zip(channels, values.T, strict=True):
        if (code := np.fmin.reduce(channel)) in _MISSING_CODES:
            coded = channel == code
            if np.fmin.reduce(channel[~coded], initial=0) > code / 4:
                channel[coded] = np.nan
                text = f"Took {code:g} in {name!r} as missing ({counted(coded.sum(), 'time')})."
                notes.append(Note(text, alters_data=True))


def _with_held_channels(recording: Recording) -> Recording:
    """In a fast table, a slow sensor's value is often repeated until its next reading."""
    if recording.rate_hz < HIGH_RATE_HZ:
        return recording
    part = recording.samples[:1_000_000]
    changes = (np.abs(part[1:] - part[:-1]) > 0).sum(axis=0) / max(len(part) - 1, 1)
    known = recording.features.slow_channels or ()
    held = (changes * recording.rate_hz < HIGH_RATE_HZ / 2) & (changes < changes.max() / 4)
    if not known and not held.any():
        return recording
    flagged = zip(recording.channels, held, strict=True)
    slow = tuple(name for name, is_held in flagged if is_held or name in known or is_slow(name))
    return replace(
        recording,
        features=replace(recording.features, slow_channels=slow),
        notes=(
            *recording.notes,
            Note(f"Slow channels, which count by their mean: {listed(slow)}."),
        ),
    )
