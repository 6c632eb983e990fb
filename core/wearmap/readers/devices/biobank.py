"""Epochs of wrist acceleration as UK Biobank gives them, and as its analysis tool writes them.

The first has its clock in the name of its first column. The second has a time in each row, and
a classifier's output in every column after "acc".
"""

import re
from dataclasses import replace

import polars as pl

from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.cells import numbers
from wearmap.readers.tables.delimited import TextGrid, first_lines
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.reading import read_export
from wearmap.readers.tables.titles import instant_s
from wearmap.readers.text import has_columns, opening_lines
from wearmap.recording import Recording

_CLOCK = r"(?i)acceleration \W?mg\W? - (\S+) (\S+) - .* sample ?Rate = ([1-9]\d{0,3}) seconds"
_ACCELERATION = Signal("activity", "mg")
_IMPUTED = "imputed"


def claims(file: File) -> bool:
    """Whether the file has the header of either kind."""
    is_classified = has_columns(file, "acc", "time", "sleep", "MET")
    return is_classified or any(re.search(_CLOCK, line) for line in opening_lines(file)[:5])


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read the mean acceleration. Epochs that were imputed, as the device was off, are missing."""
    lines, encoding = first_lines(file, options)
    clocks = (
        (at, found) for at, line in enumerate(lines[:20]) if (found := re.search(_CLOCK, line))
    )
    top, clock = next(clocks, (0, None))
    if clock is None:
        grid = TextGrid(file.where, lines, options, file, encoding)
        export = _classified(grid)
    else:
        lines[top] = lines[top].replace(clock[0], "acceleration")
        if lines[top + 1 :] and re.fullmatch(r"-\W-", lines[top + 1]):  # No units, not an epoch.
            lines[top + 1] = lines[top + 1].replace("-", "---")
        grid = TextGrid(file.where, lines, options, file, encoding)
        start_s, _ = instant_s(clock[1], clock[2])
        export = Export(
            signals={"acceleration": _ACCELERATION}, start_s=start_s, rate_hz=1 / int(clock[3])
        )
    flags = [each for each in grid.names if each.lower() == _IMPUTED]
    export = replace(
        export,
        others={**export.others, **dict.fromkeys(flags, "a wear flag")},
        off_body=dict.fromkeys(flags, ("1",)),
    )
    return read_export(name, file, grid, options, progress, export)


def _classified(grid: Grid) -> Export:
    """Every other column with values from 0 to 1 is a class. Those named "Cp..." are cut-points."""
    acceleration = grid.column("acc")
    shares = [
        column.name
        for column in grid.head.drop(acceleration, grid.column("MET"))
        if column.name.lower() != _IMPUTED and _holds_shares(column, grid.marks[column.name])
    ]
    cut_points = [name for name in shares if name.startswith("Cp")]
    return Export(
        signals={acceleration: _ACCELERATION},
        classes={"classifier": {name: name for name in shares if name not in cut_points}},
        others=dict.fromkeys(cut_points, "a vendor's score"),
    )


def _holds_shares(column: pl.Series, decimal: str | None) -> bool:
    """One value may be the column's total."""
    values, unread = numbers(column, decimal)
    return len(unread) <= len(column) / 2 and (~values.is_between(0, 1)).sum() <= 1
