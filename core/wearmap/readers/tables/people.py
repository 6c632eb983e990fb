"""Tables that hold several people, or several sessions of one person."""

import numpy as np
import polars as pl

from wearmap.arrays import Ints
from wearmap.notes import counted, listed
from wearmap.readers.assembly import track_of
from wearmap.readers.options import NO_COLUMN, ReadOptions
from wearmap.readers.tables import cells, labels, names
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.grid import Grid
from wearmap.recording import Note

_LEAST_ROWS = 10
"""With fewer rows to each value, on average, an id numbers the rows rather than people."""


def person_column(grid: Grid, clock: Clock | None, options: ReadOptions) -> str | None:
    """The column that says whose each row is, judged from the first rows; else None."""
    label = options.label_column or NO_COLUMN
    taken = {*(clock.columns if clock else ()), *(options.channels or ())}
    taken |= {names.resolve(grid.where, label, grid.names, "--label-column") or ""}
    if grid.header.named:
        found = [name for name in grid.names if names.is_person(name) and name not in taken]
        return min(found, key=lambda name: name.lower() == "id", default=None)
    # Without a header, a lasting number before a lasting word is an id before a label.
    if len(grid.names) < 3:
        return None
    first, second = (column.drop_nulls() for column in grid.head[:, :2])
    if first.name in taken or not len(first) or not len(second) or cells.is_value(second[0]):
        return None
    is_number = first.str.contains(r"^\d+$").all()
    is_lasting = labels.holds_for_long(first) and first.n_unique() <= max(len(first) / 100, 1)
    return first.name if is_number and is_lasting and labels.holds_for_long(second) else None


def rows_by_person(ids: pl.Series) -> dict[str, Ints]:
    """The rows of each person in order of appearance, or {} if the table is of one person."""
    if not _has_groups(ids):
        return {}
    track = track_of(_filled(ids))
    order = np.argsort(track.codes, kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(track.codes))[:-1])
    return dict(zip(track.names, parts, strict=True)) if len(parts) > 1 else {}


def recording_name(table: str, person: str) -> str:
    """The name of one person's recording in a table of several."""
    return f"{table}_{person}"


def sessions(frame: pl.DataFrame, unused: list[str]) -> tuple[Ints | None, list[Note]]:
    """The session of each row, if some of the `unused` columns name several; and a note."""
    found = [
        name
        for name in unused
        if names.is_wearer(name) and name in frame.columns and _has_groups(frame[name])
    ]
    if not found:
        return None, []
    keys = _filled(frame[found[0]])
    for name in found[1:]:
        keys = keys + "|" + _filled(frame[name])
    track = track_of(keys)
    text = f"{listed(found)} divides the rows into {counted(len(track.names), 'group')}"
    return track.codes, [Note(f"{text}, with a break between them.", alters_data=True)]


def _has_groups(ids: pl.Series) -> bool:
    return 1 < ids.drop_nulls().n_unique() <= len(ids) / _LEAST_ROWS


def _filled(ids: pl.Series) -> pl.Series:
    """An id may be written only in the first row of its group."""
    return ids.cast(pl.String).forward_fill().backward_fill()
