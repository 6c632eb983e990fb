"""Turns a table's labels, scores and wear flags into annotations and unworn time."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.arrays import Bools
from wearmap.errors import ReadError
from wearmap.limits import MAX_ANNOTATIONS
from wearmap.readers.assembly import matrix, track_of
from wearmap.readers.tables import roles, signals
from wearmap.readers.tables.export import Export
from wearmap.recording import Annotations

_NO_CLASS = "other"
_EXCLUDED = ("excluded", "off wrist", "off-wrist", "nonwear", "non-wear", "not worn")
"""What a vendor's score says where the device was off the body."""


def tracks_of(
    where: str, cells: pl.DataFrame, columns: list[roles.Column], export: Export
) -> dict[str, Annotations]:
    """Make the annotation tracks of a table.

    Args:
        where: What messages call the table.
        cells: Its cells.
        columns: The role of each column.
        export: What the maker's reader knows of the table.

    Returns:
        The tracks by name: the wearer's labels first, and then the vendor's scores.
    """
    labels = roles.labels_of(columns)
    own = [each.name for each in columns if each.role == "label" and not each.reason]
    tracks = {name: _track(where, cells[name], export) for name in labels if name in own}
    scores = [name for name in labels if name not in own]
    for title, flags in export.classes.items():
        if present := {name: column for name, column in flags.items() if column in scores}:
            tracks[title] = _highest(cells, present)
    known = [name for name in export.scores if name in scores]
    guessed = [name for name in scores if name not in export.columns]
    for name in (*known, *guessed):
        track = _track(where, cells[name], export)
        off_body = (*export.off_body.get(name, ()), *_EXCLUDED)
        unscored = frozenset(each for each in track.names if each.lower() in off_body)
        tracks[name] = replace(track, unscored=unscored)
    return tracks


def unworn_rows(cells: pl.DataFrame, export: Export) -> Bools | None:
    """(n_rows,) whether a flag or a score says that the device was off; None if none could."""
    unworn = None
    for column in cells:
        off_body = export.off_body.get(column.name) or signals.off_body_cells(column)
        is_status = not column.dtype.is_float() and signals.is_score(column, ())
        if off_body or is_status:
            track = track_of(column)
            meanings = [*map(str.lower, track.names), ""]  # The last is for the code -1.
            is_off = np.isin(meanings, [*off_body, *_EXCLUDED])
            if off_body or is_off.any():
                unworn = is_off[track.codes] | (False if unworn is None else unworn)
    return unworn


def _track(where: str, column: pl.Series, export: Export) -> Annotations:
    if export.scores.get(column.name) and column.dtype.is_float():
        # Where epochs were averaged, 0.5 is neither of two classes.
        column = column.clone().set((column != column.round()).fill_null(False), None)
    track = track_of(column)
    if len(track.names) > MAX_ANNOTATIONS:
        raise ReadError(
            f"{where}: {column.name!r} has over {MAX_ANNOTATIONS:,} different values, "
            "too many for annotations. Name another column with --label-column."
        )
    meanings = export.scores.get(column.name, {})
    return replace(track, names=tuple(meanings.get(name, name) for name in track.names))


def _highest(cells: pl.DataFrame, flags: Mapping[str, str]) -> Annotations:
    values = matrix(cells, flags.values())
    known = np.nan_to_num(values, nan=0, posinf=0, neginf=0)
    codes = np.where(known.max(axis=1) > 0.5, known.argmax(axis=1), len(flags))
    return Annotations(np.where(np.isfinite(values).any(axis=1), codes, -1), (*flags, _NO_CLASS))
