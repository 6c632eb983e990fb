"""The Physiological Data Modeling Contest of 2004: SenseWear minutes, in on-body sessions."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix, track_of_codes
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.grid import Grid, Kind
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.text import has_columns
from wearmap.recording import Note, Origin, Recording

FIRST_SIMULATED_ID = 9_900_001
"""Simulated sessions count from here, far above any real id."""

_NO_CHANNEL = r"(?i)(?:user|session)id|sessiontime|characteristic.*|annotation|gender|column_\d+"


def claims(file: File) -> bool:
    return has_columns(file, "sessionid", "sessiontime")


def names(files: list[File], options: ReadOptions) -> list[str]:
    found = []
    for file, prefix in zip(files, _prefixes(files), strict=True):
        grid = open_grid(file, options)
        wearer = _wearer(grid)
        ids = grid.read({wearer: "exact"})[wearer].drop_nulls().drop_nans().unique().sort()
        found += [_name(prefix, wearer, each) for each in ids]
    return found


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    picked = set(options.pick_recordings(names(files, options))) if options.recordings else None
    return [
        recording
        for file, prefix in zip(files, _prefixes(files), strict=True)
        for recording in _read(file, prefix, picked, options, progress)
    ]


def _prefixes(files: list[File]) -> list[str]:
    """Names hold their file only where two files have the same layout."""
    has_users = [has_columns(file, "userid") for file in files]
    return [
        f"{file.path.with_suffix('')}/" if has_users.count(kind) > 1 else ""
        for file, kind in zip(files, has_users, strict=True)
    ]


def _wearer(grid: Grid) -> str:
    """The test layout does not say whose a session is, so each is a recording of its own."""
    lowered = [name.lower() for name in grid.names]
    return grid.column("userid" if "userid" in lowered else "sessionid")


def _name(prefix: str, column: str, number: float) -> str:
    return f"{prefix}{column.lower().removesuffix('id')}_{number:.15g}"


def _read(
    file: File, prefix: str, picked: set[str] | None, options: ReadOptions, progress: Progress
) -> list[Recording]:
    grid = open_grid(file, options)
    wearer, session, time = _wearer(grid), grid.column("sessionid"), grid.column("sessiontime")
    labels = [name for name in grid.names if name.lower() == "annotation"]
    sensors = [name for name in grid.names if not re.fullmatch(_NO_CHANNEL, name)]
    if not sensors:
        raise ReadError(f"{file.where} has no sensor columns.")
    kinds: dict[str, Kind] = dict.fromkeys((wearer, session, time, *labels), "exact")
    cells = grid.read(kinds | dict.fromkeys(sensors, "number"), progress)
    cells = cells.with_row_index("\nrow").filter(pl.col(wearer, session, time).is_finite().pipe(
        pl.all_horizontal
    ))  # fmt: skip
    notes = [
        *grid.notes,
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
        row_of_sample[sample_of_row] = rows["\nrow"].to_numpy()
        origin = Origin(file.path.name, rows=row_of_sample)
        simulated = bool((rows[session] >= FIRST_SIMULATED_ID).all())
        recordings.append(replace(recording, origin=origin, simulated=simulated))
    return recordings
