"""Opens a file as the kind of table that its content shows."""

from wearmap.errors import ReadError
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.binary import ParquetGrid, WorkbookGrid
from wearmap.readers.tables.delimited import open_text
from wearmap.readers.tables.grid import Grid


def open_grid(file: File, options: ReadOptions, preferred_sheet: str = "") -> Grid:
    """Find the header and the first rows of a text table, a workbook or a Parquet file."""
    if not file.opening:
        raise ReadError(f"{file.where} is empty. wearmap needs a table of sensor readings.")
    if file.is_workbook:
        return WorkbookGrid(file, options, preferred_sheet)
    if file.opening.startswith(b"PAR1"):
        return ParquetGrid(file, options)
    return open_text(file, options)
