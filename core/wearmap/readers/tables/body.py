"""What the data rows of a table look like, so that other rows can be told from them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from wearmap import limits
from wearmap.errors import ReadError
from wearmap.readers.tables.cells import is_missing, is_value
from wearmap.readers.tables.names import is_time

Row = list[str]


@dataclass(frozen=True)
class Body:
    """What the data rows are like, judged from well below the top.

    Attributes:
        columns: Some cells of each column.
        numeric: The positions of those that hold mostly numbers or times.
        widths: How many rows have each number of cells.
    """

    columns: list[tuple[str, ...]]
    numeric: list[int]
    widths: Counter[int]

    @classmethod
    def of(cls, where: str, rows: Sequence[Row]) -> Self:
        valued = [row for row in rows if any(map(is_value, row))]
        if not valued:
            cause = "no numbers" if any(map(any, rows)) else "nothing"
            raise ReadError(f"{where} holds {cause}. wearmap needs a table of sensor readings.")
        sample = valued[len(valued) // 2 :][-60:]
        widths = Counter(map(len, sample))
        width = max(widths, key=lambda each: (widths[each], each))
        require_narrow(where, width)
        columns = list(zip(*(row for row in sample if len(row) == width), strict=True))
        kinds = [Counter(is_value(x) for x in each if not is_missing(x)) for each in columns]
        numeric = [index for index, kind in enumerate(kinds) if kind[True] > kind[False]]
        return cls(columns, numeric, Counter(map(len, valued[len(valued) // 10 :])))

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def n_required(self) -> int:
        return max(self.numeric, default=self.width - 1) + 1

    def is_filled(self, index: int) -> bool:
        return not all(map(is_missing, self.columns[index]))

    def has(self, row: Row) -> bool:
        """Whether this could be a data row. Words at its end may be fewer or more."""
        beyond = any(map(is_value, row[self.width :]))
        if len(row) < self.n_required or beyond or is_time(row[0]) or is_setting(row):
            return False
        cells = [row[index] for index in self.numeric if not is_missing(row[index])]
        n_values = sum(map(is_value, cells))
        if is_comment(row):
            return n_values == len(cells) > 0 and len(row) == self.width
        return n_values > len(cells) / 2 or not cells

    def resembles(self, row: Row) -> bool:
        """Whether the row is as wide as the data, and has numbers where the data has them."""
        filled = [at for at in self.numeric if at < len(row) and is_value(row[at])]
        return len(row) == self.width and len(filled) > 0.8 * len(self.numeric)

    def could_be_named_by(self, row: Row, by_whitespace: bool) -> bool:
        cells = [cell for cell in row if cell]
        n_filled = sum(map(self.is_filled, range(self.n_required)))
        if len(row) < self.n_required - 1 or len(cells) < max(0.6 * n_filled, 1):
            return False
        if len(cells) == 1 and (len(row) != self.width or self.width > 2):
            return False
        if by_whitespace and len(row) > max(self.widths):
            return False
        values = [cell for cell in cells if is_value(cell)]
        return len(values) < len(cells) / 2 or is_time(row[0])

    def unnamed_first(self) -> str | None:
        """R gives its row names no heading, and whitespace splits a date from its time."""
        first = self.columns[0]
        if re.fullmatch(r"\d+[-/.]\w+[-/.]\d+", first[0]) and ":" in self.columns[1][0]:
            return "date"
        return (
            "" if len(set(first)) == len(first) and not re.search("[.:]", "".join(first)) else None
        )


def require_narrow(where: str, width: int) -> None:
    """Refuse a table with more columns than the limit."""
    remedy = "A table has a column for each channel, and a row for each sample."
    limits.require_within(where, "columns", width, limits.MAX_COLUMNS, remedy)


def is_setting(row: Row) -> bool:
    """Such as "Sample rate:,10,10", which gives one setting for each column."""
    return row[0].endswith(":") and not is_time(row[0]) and not row[-1].endswith(":")


def is_comment(row: Row) -> bool:
    """Whether the row begins with a mark that opens a comment."""
    return row[0].startswith(("#", "%", "//")) and not is_missing(row[0])
