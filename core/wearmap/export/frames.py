"""A result's tables as data frames. Unlike the files, they hold every name just as it was given."""

from collections.abc import Iterable

import polars as pl

from wearmap.export.choices import check_choices
from wearmap.export.tables import label_frames, stay_frame
from wearmap.result import Result


def labels_frame(found: Result, lines: str | None = None) -> pl.DataFrame:
    """The columns of `labels.csv`, with a line for each of the "samples" or the "rows"."""
    check_choices(lines)
    return _joined(
        frame
        for each in found.full_labellings()
        for frame in label_frames(each, found.track, found.contexts, lines)
    )


def stays_frame(found: Result) -> pl.DataFrame:
    """The columns of `segments.csv`."""
    return _joined(stay_frame(each, found.contexts) for each in found.labellings)


def _joined(frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(each.cast({pl.Enum: pl.String}) for each in frames)
