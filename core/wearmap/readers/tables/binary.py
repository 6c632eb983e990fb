"""Tables in workbooks and in Parquet files."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import polars as pl

from wearmap import limits
from wearmap.errors import ReadError
from wearmap.notes import listed
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, grid
from wearmap.readers.tables.grid import HEAD_ROWS, Block, Grid, Kind
from wearmap.readers.tables.header import Header, find_header, unique
from wearmap.readers.tables.sheets import open_sheet, reporting_damage, sheet_rows
from wearmap.recording import Note

_BLOCK_ROWS = 2_000_000


class WorkbookGrid(Grid):
    """The chosen sheet of a workbook, by default the one with most rows."""

    line_word = "row"

    def __init__(self, file: File, options: ReadOptions, preferred_sheet: str = "") -> None:
        with open_sheet(file, options.sheet, preferred_sheet) as (book, name):
            names, rows = book.sheet_names, sheet_rows(book, name, HEAD_ROWS)
            header = find_header(f"{file.where}, sheet {name!r},", rows)
            # As text, numbers keep nine decimals only. So the body is read in its own types.
            body = book.load_sheet(
                name, header_row=None, skip_rows=header.n_rows, schema_sample_rows=None
            ).to_polars()
        self._body = pl.DataFrame(list(map(pl.Series.alias, map(_plain, body), header.names)))
        head = grid.head_frame(header, rows[header.n_rows :])
        marks, notes = grid.marks_of(file.where, head, None, options.decimal)
        others = [each for each in names if each != name]
        text = f"The sheet {name!r}" + (f"; --sheet reads {listed(others)}." if others else ".")
        super().__init__(file.where, header, head, marks, [Note(text), *notes])

    def _raw_blocks(self, kinds: Mapping[str, Kind]) -> Iterator[tuple[Block, float]]:
        blank = self._body.select(pl.all_horizontal(pl.all().is_null())).to_series().to_numpy()
        yield grid.whole_block(self._body, self.header.n_rows + 1, blank), 1.0


class ParquetGrid(Grid):
    """The columns of a Parquet file that hold plain values."""

    line_word = "row"

    def __init__(self, file: File, options: ReadOptions) -> None:
        self._file = file
        with self._scan() as scan:
            schema = scan.collect_schema()
            remedy = "Keep the columns that you need."
            limits.require_within(file.where, "columns", len(schema), limits.MAX_COLUMNS, remedy)
            self._n_rows = scan.select(pl.len()).collect().item()
            n_values = self._n_rows * len(schema)
            limits.require_within(file.where, "values", n_values, limits.MAX_VALUES, remedy)
            top = scan.head(HEAD_ROWS).collect()
        nested = [name for name, kind in schema.items() if kind.is_nested() or kind == pl.Binary]
        if not self._n_rows or len(nested) == len(schema):
            raise ReadError(f"{file.where} holds no samples.")
        head = pl.DataFrame([cells.texts(_plain(each)) for each in top if each.name not in nested])
        marks, notes = grid.marks_of(file.where, head, None, options.decimal)
        if nested:
            notes.append(
                Note(f"Left out {listed(nested)}, whose cells are not plain values.", True)
            )
        super().__init__(file.where, Header(tuple(head.columns)), head, marks, notes)

    @contextmanager
    def _scan(self) -> Iterator[pl.LazyFrame]:
        errors = (pl.exceptions.PolarsError, OSError)
        with self._file.on_disk() as path, reporting_damage(self._file, *errors):
            scan = pl.scan_parquet(path.resolve(), glob=False)
            stored = scan.collect_schema().names()
            yield scan.rename(dict(zip(stored, unique(stored), strict=True)))

    def _raw_blocks(self, kinds: Mapping[str, Kind]) -> Iterator[tuple[Block, float]]:
        with self._scan() as scan:
            places = [at for at, name in enumerate(scan.collect_schema()) if name in kinds]
            for first in range(0, self._n_rows, _BLOCK_ROWS):
                frame = scan.select(pl.nth(places)).slice(first, _BLOCK_ROWS).collect()
                block = grid.whole_block(pl.DataFrame(list(map(_plain, frame))), first + 1)
                yield block, (first + frame.height) / self._n_rows


def _plain(column: pl.Series) -> pl.Series:
    """A duration becomes the time of that long after midnight on 1 January 1970."""
    if column.dtype == pl.Duration:
        return column.dt.total_microseconds().cast(pl.Datetime("us"))
    return column
