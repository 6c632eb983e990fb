"""A table of cells, whatever holds it, read block by block."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
import polars as pl

from wearmap import limits
from wearmap.arrays import Bools, Ints
from wearmap.errors import ReadError
from wearmap.notes import counted, listed, quoted
from wearmap.progress import Progress, silent
from wearmap.readers.tables import cells
from wearmap.readers.tables.header import Header
from wearmap.readers.tables.names import mentions_time
from wearmap.readers.text import name_key
from wearmap.recording import Note

Kind: TypeAlias = Literal["number", "exact", "text", "instant"]
"""How a column is wanted: float32; float64; a few recurring texts; dates and times as stored."""

HEAD_ROWS = 1000
DTYPES = {"number": pl.Float32, "exact": pl.Float64}
_NOT_A_NUMBER = ("Took as missing", "non-numeric cell")
_MOST_TOTALS = 12
_TOTAL = re.compile(
    r"(?i)(?:(?:grand )?totals?|sum|summe|gesamt|mean|average|avg|mittelwert|median|count"
    r"|min(?:imum)?|max(?:imum)?|sd|std|st\.? ?dev)[.:]?"
)


@dataclass(frozen=True)
class Fault:
    """Something wrong on one line. `action` says what is done about all of its kind."""

    line: int
    cause: str
    action: str = "Left out"
    noun: str = "malformed row"
    column: str | None = None


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive data rows.

    Attributes:
        cells: The wanted columns. A malformed row is all null.
        lines: (n_rows,) the line of the file, from 1, that each row is on.
        malformed: (n_rows,) whether the row could not be split into its columns.
        blank: (n_rows,) whether the row holds only separators.
    """

    cells: pl.DataFrame
    lines: Ints
    malformed: Bools
    blank: Bools
    faults: list[Fault] = field(default_factory=list)


class Grid(ABC):
    """A table whose header has been found.

    Attributes:
        head: The first rows, as trimmed text with null where a value is missing.
        marks: The decimal mark of each column, or None until a number shows it.
        separator: What separates the cells of a text table.
        line_word: What a message calls a line of this kind of file.
    """

    line_word = "line"

    def __init__(
        self,
        where: str,
        header: Header,
        head: pl.DataFrame,
        marks: Mapping[str, str | None],
        notes: list[Note],
        separator: str = "",
    ) -> None:
        self.where, self.header, self.head = where, header, head
        self.marks, self.separator = dict(marks), separator
        self._notes = notes + header.notes
        self._faults: dict[tuple[str, str], tuple[Fault, int]] = {}

    @abstractmethod
    def _raw_blocks(self, kinds: Mapping[str, Kind]) -> Iterator[tuple[Block, float]]:
        """The wanted columns in any type, each block with the share that has been read."""

    @property
    def names(self) -> tuple[str, ...]:
        return self.header.names

    @property
    def notes(self) -> list[Note]:
        """The decisions so far, and one note for each kind of fault."""
        return self._notes + [
            Note(
                f"{first.action} {counted(count, first.noun)}: {self.where}, "
                f"{self.line_word} {first.line} {first.cause}.",
                alters_data=True,
            )
            for first, count in self._faults.values()
        ]

    def report(self, fault: Fault, count: int = 1) -> None:
        first, before = self._faults.get((fault.action, fault.noun), (fault, 0))
        self._faults[fault.action, fault.noun] = first, before + count

    def column(self, *spellings: str) -> str:
        """The column with one of these names, in any case and spacing."""
        for name in self.names:
            if name_key(name) in map(name_key, spellings):
                return name
        raise ReadError(f"{self.where} has no column {spellings[0]!r}.")

    def blocks(self, kinds: Mapping[str, Kind], progress: Progress = silent) -> Iterator[Block]:
        """The data rows, with each wanted column in the type of its kind."""
        stage = f"Reading {self.where.replace(chr(92), '/').rpartition('/')[2]}"
        n_values = 0
        progress(stage, 0.0)
        for raw, done in self._raw_blocks(kinds):
            block = self.typed(self._without_totals(raw), kinds)
            if block.faults:
                self._refuse_another_table(raw, block.faults, kinds)
            for fault in block.faults:
                self.report(fault)
            n_values += block.cells.height * block.cells.width
            remedy = "Choose some channels with --channels, or split the file."
            limits.require_within(self.where, "values", n_values, limits.MAX_VALUES, remedy)
            yield block
            progress(stage, done)

    def read(self, kinds: Mapping[str, Kind], progress: Progress = silent) -> pl.DataFrame:
        """All data rows. Malformed and blank ones are null, so that the rest keep their place."""
        frames = [block.cells for block in self.blocks(kinds, progress)]
        if not frames:
            raise ReadError(f"{self.where} holds no samples.")
        return pl.concat(frames, rechunk=False)

    def _without_totals(self, block: Block) -> Block:
        """Leave out the rows at the end that have "Total" or the like in a column of values."""
        tail, totals, faults = block.cells.tail(_MOST_TOTALS), np.zeros_like(block.blank), []
        for column in (each for each in tail if each.dtype == pl.String):
            for row, cell in enumerate(column, len(totals) - len(column)):
                if cell and not totals[row] and _TOTAL.fullmatch(cell.strip()):
                    usual = self.head[column.name].drop_nulls().head(1)
                    totals[row] = not usual.is_empty() and cells.is_value(usual[0])
                    fault = Fault(block.lines[row], f"has {quoted(cell)}", noun="summary row")
                    faults += [fault] if totals[row] else []
        if not faults:
            return block
        kept = ~totals
        return Block(
            block.cells.filter(kept),
            block.lines[kept],
            block.malformed[kept],
            block.blank[kept],
            block.faults + faults,
        )

    def _refuse_another_table(
        self, raw: Block, faults: list[Fault], kinds: Mapping[str, Kind]
    ) -> None:
        """Below a row of other names, the same columns hold other signals."""
        n_numeric = sum(kind in DTYPES for kind in kinds.values())
        n_faults = Counter(fault.line for fault in faults if fault.column)
        for line in [line for line, count in n_faults.items() if count == n_numeric][:100]:
            at = int(np.searchsorted(raw.lines, line))
            row = [str(cell).strip() for cell in raw.cells.row(at) if cell is not None]
            are_names = len(set(row)) == len(row) > 1 and not any(map(cells.is_value, row))
            is_harmless = set(row) <= {*self.names, *self.header.units} or not any(
                map(mentions_time, row)
            )
            if are_names and not is_harmless and len(raw.lines) - at > _MOST_TOTALS:
                raise ReadError(
                    f"{self.where}, {self.line_word} {line} begins another table, of "
                    f"{listed(row)}. Save each table as a file of its own."
                )

    def _mark_of(self, column: pl.Series) -> str | None:
        """The first rows may hold whole numbers only, and leave the decimal mark open."""
        if self.marks.get(column.name) is None and column.dtype == pl.String:
            with_commas = column.filter(column.str.contains(",", literal=True)).head(200)
            late = {column.name: with_commas.str.strip_chars().to_list()}
            self.marks |= cells.decimal_marks(self.where, late, self.separator, None)
        return self.marks.get(column.name)

    def typed(self, block: Block, kinds: Mapping[str, Kind]) -> Block:
        """The block with each column in the type of its kind, and a fault for each bad cell."""
        columns, faults = [], list(block.faults)
        for name, kind in kinds.items():
            column = stored = block.cells[name]
            if kind == "text":
                column = cells.texts(stored).cast(pl.Categorical)
            elif kind in DTYPES and stored.dtype != DTYPES[kind]:
                column, odd = cells.numbers(stored, self._mark_of(stored))
                column = column.cast(DTYPES[kind])
                faults += [
                    Fault(line, f"has {quoted(str(text))} under {name!r}", *_NOT_A_NUMBER, name)
                    for line, text in zip(
                        block.lines[odd.to_numpy()].tolist(), stored.gather(odd), strict=True
                    )
                ]
            columns.append(column.alias(name))
        return Block(pl.DataFrame(columns), block.lines, block.malformed, block.blank, faults)


def head_frame(header: Header, rows: list[list[str]]) -> pl.DataFrame:
    """The first well-formed rows of text, as `Grid.head` holds them."""
    names, width = header.names, len(header.names)
    rows = [
        [*row, *[""] * (width - len(row))]
        for row in rows
        if len(row) >= (header.n_required or width) or len(row) in header.short_widths
        if not any(map(cells.is_value, row[width:]))
        if any(row) and tuple(row) != names
    ][:HEAD_ROWS]
    return pl.DataFrame(
        {
            name: [None if cells.is_missing(row[at]) else row[at] for row in rows]
            for at, name in enumerate(names)
        },
        schema=dict.fromkeys(names, pl.String),
    )


def marks_of(
    where: str, head: pl.DataFrame, separator: str | None, chosen: str | None
) -> tuple[dict[str, str | None], list[Note]]:
    """The decimal mark of each column, and a note if any is a comma."""
    texts = {column.name: column.drop_nulls().head(200).to_list() for column in head}
    marks = cells.decimal_marks(where, texts, separator, chosen)
    return marks, [Note("The decimal mark is a comma.")] if "," in marks.values() else []


def whole_block(frame: pl.DataFrame, first_line: int, blank: Bools | None = None) -> Block:
    """A block of rows that cannot be malformed, as those of a workbook."""
    none = np.zeros(frame.height, dtype=bool)
    lines = np.arange(first_line, first_line + frame.height)
    return Block(frame, lines, none, none if blank is None else blank)
