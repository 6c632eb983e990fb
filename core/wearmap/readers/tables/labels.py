"""Finds the columns of a table that hold annotations."""

from itertools import takewhile

import numpy as np
import polars as pl

from wearmap.arrays import run_starts
from wearmap.limits import MAX_ANNOTATIONS
from wearmap.readers.tables import cells, names, signals
from wearmap.readers.tables.grid import Grid

FEW_VALUES = 50
_HIGHEST_USUAL_CODE = 20


def may_be_label(grid: Grid, name: str) -> bool:
    """Whether the name is one that labels have, and signals too."""
    no_axis = name.lower() == "y" and not {"x", "z"} & {each.lower() for each in grid.names}
    return no_axis or names.may_be_label(name)


def likely_labels(grid: Grid, columns: list[pl.Series], complete: bool) -> list[str]:
    """Find the wearer's labels: by their names, or else as a few values that each last.

    Args:
        grid: The table.
        columns: Those of its columns that have no other role yet.
        complete: Whether they hold all rows, rather than the first few.

    Returns:
        The names of the columns of labels.
    """
    named = [
        column.name
        for column in columns
        if (names.is_label(column.name) and column.n_unique() <= MAX_ANNOTATIONS)
        or (may_be_label(grid, column.name) and _could_be_labels(column) and not _counts(column))
    ]
    if named:
        return sorted(named, key=lambda name: not names.is_label(name))
    varied = [
        column
        for column in columns
        if not names.is_id(column.name)
        and not names.is_unit(column.name)
        and not names.mentions_time(column.name)
        and column.drop_nulls().n_unique() > (1 if complete or column.dtype.is_float() else 0)
        and _could_be_labels(column)
        and holds_for_long(column)
    ]
    texts = [
        column.name
        for column in varied
        if not column.dtype.is_float() and not cells.is_value(str(column.drop_nulls()[0]))
    ]
    if texts or grid.header.named or len(columns) < 3:
        return texts[:1]
    return _codes_at_either_end(columns, varied)


def holds_for_long(column: pl.Series) -> bool:
    """Whether the value changes in at most one row of five."""
    return bool(column.ne_missing(column.shift()).sum() <= max(len(column) / 5, 1))


def _codes_at_either_end(columns: list[pl.Series], varied: list[pl.Series]) -> list[str]:
    """Without a header: one column of lasting codes at either end, or several after the signals."""
    if len(varied) == 1 and varied[0].name in (columns[0].name, columns[-1].name):
        return [varied[0].name]
    codes = {column.name for column in varied if not _drifts(column)}
    last = list(takewhile(lambda each: each.name in codes or each.n_unique() == 1, columns[::-1]))
    found = [column.name for column in reversed(last) if column.name in codes]
    return found if len(found) > 1 and len(columns) - len(last) >= 3 else []


def _could_be_labels(column: pl.Series) -> bool:
    if not column.dtype.is_float():
        return column.n_unique() <= max(FEW_VALUES, min(len(column) / 10, MAX_ANNOTATIONS))
    values = column.drop_nulls().drop_nans()
    whole = bool((values == values.round()).all())
    return whole and values.n_unique() <= FEW_VALUES and holds_for_long(values)


def _counts(column: pl.Series) -> bool:
    """Counts at rest and a button also stay at 0 for long, but their other values do not last."""
    if not column.dtype.is_float():
        return False
    values = column.drop_nulls().drop_nans().to_numpy()
    n_runs = np.count_nonzero(values[run_starts(values)])
    is_brief = np.count_nonzero(values) < 2 * n_runs
    return bool(is_brief and (values.max() > _HIGHEST_USUAL_CODE or signals.is_button(column)))


def _drifts(column: pl.Series) -> bool:
    """A slow sensor in whole numbers moves by one at a time, far from 0."""
    values = column.drop_nulls().drop_nans().to_numpy() if column.dtype.is_float() else np.zeros(1)
    steps = np.abs(np.diff(values[run_starts(values)]))
    return bool(len(steps) and values.min() > _HIGHEST_USUAL_CODE / 2 and np.median(steps) <= 2)
