"""The Physiological Data Modeling Contest of 2004: SenseWear minutes, in on-body sessions."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.errors import ReadError
from wearmap.notes import counted, listed
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix, track_of_codes
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.grid import Grid, Kind
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.text import has_columns, name_key
from wearmap.recording import Note, Origin, Recording

FIRST_SIMULATED_ID = 9_900_001
"""Simulated sessions count from here, far above any real id."""

_NO_CHANNEL = r"(?:user|session)id|sessiontime|characteristic.*|annotation|gender|column\d+"
_ROW = "\nrow"
"""No column of a file can have this name."""


def claims(file: File) -> bool:
    """Whether the file belongs to this format."""
    return has_columns(file, "sessionid", "sessiontime", "characteristic1")


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files, found without loading their samples."""
    found = []
    for file, prefix in _prefixed(files):
        grid = open_grid(file, options)
        wearer = _wearer(grid)
        ids = grid.read({wearer: "exact"})[wearer].drop_nulls().drop_nans().unique().sort()
        found += [_name(prefix, wearer, each) for each in ids]
    return found


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    picked = set(options.pick_recordings(names(files, options))) if options.recordings else None
    return [
        recording
        for file, prefix in _prefixed(files)
        for recording in _read(file, prefix, picked, options, progress)
    ]


def _prefixed(files: list[File]) -> list[tuple[File, str]]:
    """Training files first. Names hold their file only where two files have the same layout."""
    training = [file for file in files if has_columns(file, "userid")]
    return [
        (file, f"{file.path.with_suffix('')}/" if len(alike) > 1 else "")
        for alike in (training, [file for file in files if file not in training])
        for file in alike
    ]


def _wearer(grid: Grid) -> str:
    """The test layout does not say whose a session is, so each is a recording of its own."""
    return grid.column("userid" if "userid" in map(name_key, grid.names) else "sessionid")


def _name(prefix: str, column: str, number: float) -> str:
    return f"{prefix}{name_key(column).removesuffix('id')}_{number:.15g}"


def _read(
    file: File, prefix: str, picked: set[str] | None, options: ReadOptions, progress: Progress
) -> list[Recording]:
    grid = open_grid(file, options)
    wearer, session, time = _wearer(grid), grid.column("sessionid"), grid.column("sessiontime")
    labels = [name for name in grid.names if name.lower() == "annotation"]
    others = [name for name in grid.names if not re.fullmatch(_NO_CHANNEL, name_key(name))]
    sensors = [name for name in others if name_key(name).startswith("sensor")] or others
    if not sensors:
        raise ReadError(f"{file.where} has no sensor columns.")
    kinds: dict[str, Kind] = dict.fromkeys((wearer, session, time, *labels), "exact")
    cells = grid.read(kinds | dict.fromkeys(sensors, "number"), progress)
    notes = grid.notes
    placed = pl.all_horizontal(pl.col(wearer, session, time).is_finite()).fill_null(False)
    if n_unplaced := cells.filter(~placed)[sensors[0]].count():
        notes.append(Note(f"Left out {counted(n_unplaced, 'row')} with no id or no time.", True))
    if unused := [name for name in others if name not in sensors]:
        notes.append(Note(f"Not used: {listed(unused)} (no sensor of this format).", True))
    cells = cells.with_row_index(_ROW).filter(placed)
    notes += [
        Note("Ids, characteristics and gender are never channels."),
        Note("Each on-body session is a stretch. The file gives no time between them."),
        *(Note("Annotation 0 counts as unannotated, not as a negative.") for _ in labels),
    ]

    recordings = []
    for (number,), rows in sorted(cells.partition_by(wearer, as_dict=True).items()):
        name = _name(prefix, wearer, number)
        if picked is not None and name not in picked:
            continue
        recording, sample_of_row = assemble(
            name,
            file,
            rows[time].to_numpy() / 1000,
            matrix(rows, sensors),
            (re.sub(r"[\[\]]", "", sensor) for sensor in sensors),
            rate_hz=1 / 60,
            tracks={each.lower(): track_of_codes(rows[each].to_numpy(), {}) for each in labels},
            groups=rows[session].rank("dense").to_numpy(),
            notes=notes,
        )
        row_of_sample = np.empty(recording.n_samples, dtype=np.int64)
        kept = sample_of_row >= 0
        row_of_sample[sample_of_row[kept]] = rows[_ROW].to_numpy()[kept]
        origin = Origin(file.path.name, rows=row_of_sample)
        simulated = bool((rows[session] >= FIRST_SIMULATED_ID).all())
        recordings.append(replace(recording, origin=origin, simulated=simulated))
    return recordings
