"""Finds the header among a table's first rows, past titles, comments and a row of units."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from wearmap.errors import ReadError
from wearmap.readers import limits
from wearmap.readers.tables.cells import is_missing, is_value
from wearmap.readers.wording import counted
from wearmap.recording import Note

Row = list[str]

_UNIT = re.compile(
    r"[\[(].*[\])]|[mnuµ]?s|sec|min|h|m?g|bpm|°.*|deg.*|%|[mµu]?[vt]|hz|counts?|lux|.{1,4}/.{1,5}"
    r"|(?:yy|hh|dd|mm).*|-?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """What stands above the data.

    Attributes:
        names: One for each column, unique. Where the file gives none, "column_N".
        n_rows: The number of rows above the data.
        named: Whether the file has a row of names.
        titles: The other rows above the data that are not blank.
        units: One for each column, where a row gives them.
    """

    names: tuple[str, ...]
    n_rows: int = 0
    named: bool = True
    titles: tuple[str, ...] = ()
    units: tuple[str, ...] = ()

    @property
    def notes(self) -> list[Note]:
        notes = [] if self.named else [Note("No header: the columns are named by position.")]
        if self.titles:
            notes.append(Note(f"Skipped {counted(len(self.titles), 'title row')} above the data."))
        return notes + ([Note("The row below the header gives units.")] if self.units else [])


def find_header(where: str, rows: Sequence[Row], by_whitespace: bool = False) -> Header:
    """Find the header of a table from its first rows, whose cells are trimmed."""
    valued = [row for row in rows if any(map(is_value, row))]
    if not valued:
        cause = "no numbers" if any(map(any, rows)) else "nothing"
        raise ReadError(f"{where} holds {cause}. wearmap needs a table of sensor readings.")
    body = valued[len(valued) // 2 :][-60:]
    widths = Counter(map(len, body))
    width = max(widths, key=lambda each: (widths[each], each))
    remedy = "A table has a column for each channel, and a row for each sample."
    limits.require_within(where, "columns", width, limits.MAX_COLUMNS, remedy)
    columns = list(zip(*(row for row in body if len(row) == width), strict=True))
    kinds = [Counter(is_value(cell) for cell in each if not is_missing(cell)) for each in columns]
    numeric = [index for index, kind in enumerate(kinds) if kind[True] > kind[False]]
    n_used = sum(map(bool, kinds))

    def is_data(row: Row) -> bool:
        if len(row) != width or _numbers_the_columns(row):
            return False
        cells = [row[index] for index in numeric if not is_missing(row[index])]
        n_values = sum(map(is_value, cells))
        return (n_values > len(cells) / 2 or not cells) and not _is_comment(row)

    filled = [index for index, row in enumerate(rows) if any(row)]
    first = next(
        (
            index
            for place, index in enumerate(filled)
            if any(map(is_value, rows[index]))
            and all(is_data(rows[each]) for each in filled[place : place + 3])
        ),
        next((index for index in filled if is_data(rows[index])), len(rows)),
    )
    above = {index: _uncommented(rows[index], by_whitespace) for index in filled if index < first}
    fitting = [
        index
        for index, row in above.items()
        if not is_data(rows[index]) and _could_be_header(row, width, n_used)
    ]
    if not fitting:
        titles = tuple(" ".join(rows[index]).strip() for index in above)
        return Header(_unique([""] * width), first, named=False, titles=titles)

    own = [fitting.pop()]
    if fitting and _could_be_units(above[own[0]], above[fitting[-1]]):
        own.insert(0, fitting.pop())
    names = above[own[0]]
    if len(names) == width - 1 and kinds[-1]:
        # R gives its row names no heading, and whitespace parts a date from its time.
        names = ["date" if re.search(r"\d[-/.]\d+[-/.]\d", body[0][0]) else "", *names]
    width = max(width, len(names) if names[-1] and not by_whitespace else 0)
    return Header(
        names=_unique([*names, *[""] * width][:width]),
        n_rows=own[-1] + 1,
        titles=tuple(" ".join(rows[index]).strip() for index in above if index < own[0]),
        units=tuple([*above[own[1]], *[""] * width][:width]) if len(own) > 1 else (),
    )


def _could_be_header(row: Row, width: int, n_used: int) -> bool:
    cells = [cell for cell in row if cell]
    if not cells or len(row) < width - 1 or len(cells) < max(0.6 * n_used, min(width - 1, 2)):
        return False
    if len(row) != width and len(cells) == 1:
        return False
    values = [cell for cell in cells if is_value(cell)]
    return len(values) < len(cells) / 2 or _numbers_the_columns(row)


def _numbers_the_columns(row: Row) -> bool:
    """As pandas does for an array, perhaps after a named first column."""
    cells = row[1:] if row and not is_value(row[0]) else row
    firsts = (0,) if cells is row or not row[0] else (0, 1)
    return len(cells) > 1 and any(
        cells == [str(first + place) for place in range(len(cells))] for first in firsts
    )


def _could_be_units(row: Row, above: Row) -> bool:
    return len(row) == len(above) and sum(map(bool, map(_UNIT.fullmatch, row))) > 0.6 * len(row)


def _is_comment(row: Row) -> bool:
    return row[0].startswith(("#", "%", "//")) and not is_missing(row[0])


def _uncommented(row: Row, by_whitespace: bool) -> Row:
    if by_whitespace and len(row) > 1 and row[0] in ("#", "%", "//"):
        return row[1:]
    return [re.sub(r"^(?:#|%|//)\s*(?=\w)", "", row[0]), *row[1:]]


def _unique(names: Row) -> tuple[str, ...]:
    unique: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        name = " ".join(name.split()) or f"column_{position}"
        while name in unique:
            name += f"_{position}"
        unique[name] = None
    return tuple(unique)
