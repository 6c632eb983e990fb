"""Opens a workbook and chooses its sheet, without loading one that would exhaust the memory."""

import html
import logging
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

import polars as pl

from wearmap import limits
from wearmap.errors import ReadError, WearmapError
from wearmap.notes import listed
from wearmap.readers.files import File

if TYPE_CHECKING:
    from fastexcel import ExcelReader

_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    UnicodeError,
)
_SMALL_AREA = 4_000_000
_MOST_AREA_PER_CELL = 20
"""A sheet is held as a full rectangle, so one far cell costs as much as a sheet that is full."""
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,7})(\d{1,12})"[^<>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")


@contextmanager
def open_sheet(
    file: File, chosen: str | None, preferred: str = ""
) -> Iterator[tuple["ExcelReader", str]]:
    """Open a workbook. Within the block, any damage to it becomes a `ReadError`.

    Args:
        file: The workbook.
        chosen: The sheet that the user asks for, if any.
        preferred: The sheet to take if it exists. Otherwise it is the one with most rows.

    Yields:
        The workbook, and the name of the sheet.
    """
    import fastexcel

    # It logs each column that is empty, and the library never prints.
    logging.getLogger("fastexcel.types.dtype").setLevel(logging.ERROR)
    errors = (fastexcel.FastExcelError, pl.exceptions.PolarsError, *_ZIP_ERRORS)
    with file.on_disk() as path, reporting_damage(file, *errors):
        _require_small(file, path)
        book = fastexcel.read_excel(path.read_bytes())
        charts = _chart_sheets(path)
        names = [each for each in book.sheet_names if each not in charts]
        if chosen is not None and chosen not in names:
            raise ReadError(f"{file.where} has no sheet {chosen!r}: {listed(names)}.")
        if not names:
            raise ReadError(f"{file.where} has no sheets.")
        name = chosen or preferred
        yield book, name if name in names else max(names, key=lambda each: _height(book, each))


def sheet_rows(book: "ExcelReader", name: str, n_rows: int | None = None) -> list[list[str]]:
    """The first `n_rows` of a sheet, or all, as trimmed text."""
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, n_rows=n_rows, dtypes="string")
    return [[(cell or "").strip() for cell in row] for row in sheet.to_polars().rows()]


@contextmanager
def reporting_damage(file: File, *kinds: type[BaseException]) -> Iterator[None]:
    """Turn a library's errors of these kinds, and its panics, into one that names the file."""
    try:
        yield
    except WearmapError:
        raise
    except BaseException as error:
        # Each library that is written in Rust has a PanicException of its own.
        if not isinstance(error, kinds) and type(error).__name__ != "PanicException":
            raise
        cause = str(error).partition("\n")[0]
        raise ReadError(
            f"{file.where} is damaged or protected ({cause}). Export it again, perhaps as CSV."
        ) from error


def _chart_sheets(path: Path) -> set[str]:
    """The library prints a warning if it is asked for one of these."""
    if not zipfile.is_zipfile(path):
        return set()
    with zipfile.ZipFile(path) as parts:
        if not any("chartsheets/" in name for name in parts.namelist()):
            return set()
        links, sheets = (
            parts.read(name).decode(errors="replace") if name in parts.namelist() else ""
            for name in ("xl/_rels/workbook.xml.rels", "xl/workbook.xml")
        )
    ids = re.findall(r'<(?=[^<>]*/chartsheet")[^<>]* Id="([^"]+)"', links)
    named = re.findall(r'<(?=[^<>]* name="([^"]+)")[^<>]*:id="([^"]+)"', sheets)
    return {html.unescape(name) for name, link in named if link in ids}


def _height(book: "ExcelReader", name: str) -> int:
    """Without `header_row=None`, an empty sheet would have 2**64 - 1 rows."""
    return book.load_sheet(name, header_row=None, n_rows=0).total_height


def _require_small(file: File, path: Path) -> None:
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as parts:
        n_bytes = sum(part.file_size for part in parts.infolist())
        limits.require_unpackable(file.where, n_bytes, file.n_bytes)
        limit = limits.MAX_WORKBOOK_BYTES
        limits.require_within(file.where, "bytes when unpacked", n_bytes, limit, "Save it as CSV.")
        for name in parts.namelist():
            if name == "content.xml" or re.search(r"worksheets/[^/]+\.xml$", name):
                with parts.open(name) as part:
                    extents = _ods_extents(part) if name == "content.xml" else [_xlsx_extent(part)]
                    for extent in extents:
                        _require_dense(file, *extent)


def _require_dense(file: File, n_rows: int, n_columns: int, n_cells: int) -> None:
    if n_rows * n_columns > max(_SMALL_AREA, _MOST_AREA_PER_CELL * n_cells):
        raise ReadError(
            f"{file.where} has a cell far from the rest: a sheet of {n_cells:,} cells reaches to "
            f"{_letters(n_columns)}{n_rows}. Delete that row and that column, or save it as CSV."
        )


def _xlsx_extent(part: IO[bytes]) -> tuple[int, int, int]:
    """The last row and the last column that hold a value, and the number of values."""
    n_rows = n_columns = n_cells = 0
    for piece in _whole_tags(part):
        if found := _XLSX_CELL.findall(piece):
            columns, rows = zip(*found, strict=True)
            n_rows = max(n_rows, *map(int, set(rows)))
            n_columns = max(n_columns, *map(_number, set(columns)))
            n_cells += len(found)
    return n_rows, n_columns, n_cells


def _ods_extents(part: IO[bytes]) -> Iterator[tuple[int, int, int]]:
    """Like `_xlsx_extent`, for each sheet. Rows and cells have no address, but may be repeated."""
    row = column = n_rows = n_columns = n_cells = 0
    for piece in _whole_tags(part):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeated = re.search(rb'-repeated="(\d{1,12})', attributes)
            count = int(repeated[1]) if repeated else 1
            if tag == b"table":
                yield n_rows, n_columns, n_cells
                row = n_rows = n_columns = n_cells = 0
            elif tag == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value-type" in attributes:
                    n_rows, n_columns, n_cells = row, max(n_columns, column), n_cells + 1
    yield n_rows, n_columns, n_cells


def _whole_tags(part: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := part.read(2**22):
        whole, mark, rest = (rest[-(2**16) :] + chunk).rpartition(b">")
        yield whole + mark


def _number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * int(26**at) for at, code in enumerate(letters[::-1]))


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""
