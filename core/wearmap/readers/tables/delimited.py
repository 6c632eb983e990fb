"""Tables in text files."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

import polars as pl

from wearmap import limits
from wearmap.errors import ReadError
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import dialect, grid, mending
from wearmap.readers.tables.grid import DTYPES, Block, Grid, Kind
from wearmap.readers.tables.header import Header, find_header
from wearmap.readers.text import WESTERN, find_encoding, require_short_line, whole_lines
from wearmap.recording import Note

Item = TypeVar("Item")

HEAD_LINES = grid.HEAD_ROWS + 200
"""Enough for the first rows and the titles above them."""

_BLOCK_BYTES = 2**23
_HEAD_BYTES = 2**17
_COMMON_MISSING = ["NA", "N/A", "null", "NULL"]


class TextGrid(Grid):
    """A table in lines of text, whose layout is found from the first of them.

    Args:
        where: What messages call the source.
        lines: Its first lines.
        options: The user's choices.
        file: Where all lines are read from. Without it, lines are handed to `parse`.
        encoding: That of `file`.
        header: That of a format that fixes its columns, or whose reader has found them.
        n_skipped: How many lines of `file` lie above `lines`.
    """

    def __init__(
        self,
        where: str,
        lines: list[str],
        options: ReadOptions,
        file: File | None = None,
        encoding: str = "utf-8",
        header: Header | None = None,
        n_skipped: int = 0,
    ) -> None:
        self._file, self._encoding = file, encoding
        require_short_line(where, max(map(len, lines), default=0))
        self._wrapped = dialect.is_wrapped(lines)
        if self._wrapped:
            lines = dialect.unwrapped("\n".join(lines).encode()).decode().split("\n")
        separator = dialect.find_separator(lines)
        rows = dialect.first_rows(lines, separator)
        is_guessed = header is None
        header = header or find_header(where, rows, separator == dialect.WHITESPACE)
        # Looking for "NA" and the like slows the parser, so it is done only if they occur early.
        self._spells_missing = any(not set(_COMMON_MISSING).isdisjoint(row) for row in rows)
        head = grid.head_frame(header, rows[header.n_rows :])
        marks, notes = grid.marks_of(where, head, separator, options.decimal)
        if is_guessed:
            notes.insert(0, self._described(options, separator, len(header.names)))
        header = replace(header, n_rows=n_skipped + header.n_rows)
        super().__init__(where, header, head, marks, notes, separator)

    def _described(self, options: ReadOptions, separator: str, width: int) -> Note:
        text = f"Text in {self._encoding}"
        guessed = not options.encoding and not self._encoding.startswith("utf")
        if guessed:
            text += " (a guess: if names look wrong, give --encoding)"
        separated = f"separated by {dialect.SEPARATOR_NAMES[separator]}"
        text += f", {separated if width > 1 else 'in one column'}."
        return Note(text, alters_data=guessed and self._encoding != WESTERN)

    def _raw_blocks(self, kinds: Mapping[str, Kind]) -> Iterator[tuple[Block, float]]:
        assert self._file is not None
        mended = self._mended(self._file)
        for regular, done in _prefetched(mended) if self._file.n_bytes > _BLOCK_BYTES else mended:
            yield self._parsed(regular, kinds), done

    def _mended(self, file: File) -> Iterator[tuple[mending.Regular, float]]:
        line = 1
        for text, done in whole_lines(file, self._encoding, _BLOCK_BYTES):
            while text and line <= self.header.n_rows:
                text, line = text.partition(b"\n")[2], line + 1
            if text:
                regular = self._regular(text, line)
                line += regular.n_lines_read
                yield regular, done

    def parse(self, text: bytes, first_line: int, kinds: Mapping[str, Kind]) -> tuple[Block, int]:
        """Split whole lines into the wanted columns. Also gives the number of lines."""
        regular = self._regular(text, first_line)
        return self._parsed(regular, kinds), regular.n_lines_read

    def _regular(self, text: bytes, first_line: int) -> mending.Regular:
        text = dialect.unwrapped(text) if self._wrapped else text
        is_whole_file = self._file is not None
        return mending.regularise(
            text, first_line, self.separator, self.header, is_whole_file=is_whole_file
        )

    def _parsed(self, regular: mending.Regular, kinds: Mapping[str, Kind]) -> Block:
        numeric = {
            name: DTYPES[kind]
            for name, kind in kinds.items()
            if kind in DTYPES and self.marks.get(name) != ","
        }
        try:
            frame = self._frame(regular.text, kinds, numeric)
        except pl.exceptions.ComputeError:  # Some cell needs the lenient reading.
            frame = self._frame(regular.text, kinds, {})
        return Block(frame, regular.lines, regular.malformed, regular.blank, regular.faults)

    def _frame(
        self, text: bytes, kinds: Mapping[str, Kind], numeric: Mapping[str, type[pl.DataType]]
    ) -> pl.DataFrame:
        # Columns go by position, since polars reads some names as patterns.
        wanted = {f"c{at}": name for at, name in enumerate(self.names) if name in kinds}
        schema = {f"c{at}": numeric.get(name, pl.String) for at, name in enumerate(self.names)}
        if not text:
            return pl.DataFrame(schema={name: schema[key] for key, name in wanted.items()})
        frame = pl.scan_csv(
            text,
            has_header=False,
            separator=self.separator,
            schema=schema,
            null_values=_COMMON_MISSING if self._spells_missing else None,
        )
        columns = frame.select(list(wanted)).collect()
        return pl.DataFrame([column.alias(wanted[column.name]) for column in columns])


def open_text(file: File, options: ReadOptions, names: tuple[str, ...] | None = None) -> TextGrid:
    """Find the layout of a text file. With `names`, it has those columns and no header."""
    if names is None:
        lines, encoding = first_lines(file, options)
        return TextGrid(file.where, lines, options, file, encoding)
    lines, encoding = first_lines(file, options, block_bytes=2**12, max_bytes=0)
    return TextGrid(file.where, lines, options, file, encoding, Header(names))


def first_lines(
    file: File,
    options: ReadOptions,
    n_lines: int = HEAD_LINES,
    *,
    block_bytes: int = _HEAD_BYTES,
    max_bytes: int = 4 * limits.MAX_LINE_BYTES,
) -> tuple[list[str], str]:
    """Decode the top of a text file.

    Args:
        file: The file.
        options: The user's choices, of which only the encoding counts.
        n_lines: The most lines to give.
        block_bytes: How much to read at a time. The first block shows the encoding.
        max_bytes: No further block is read once this much has been.

    Returns:
        The lines, and the encoding.
    """
    encoding = options.encoding or find_encoding(file.head(block_bytes))
    lines: list[str] = []
    n_bytes = 0
    for text, _ in whole_lines(file, encoding, block_bytes):
        if text.count(b"\x00") > len(text) / 100:
            raise _not_text(file)
        lines += text.decode().split("\n")[:-1]
        n_bytes += len(text)
        if len(lines) >= n_lines or n_bytes > max_bytes:
            break
    if encoding == WESTERN and "".join(lines[:50]).count("\ufffd") > 10:
        raise _not_text(file)
    return lines[:n_lines], encoding


def _prefetched(items: Iterator[Item]) -> Iterator[Item]:
    """Prepare the next item on another core while this one is in use."""
    with ThreadPoolExecutor(1, thread_name_prefix="wearmap-read") as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item


def _not_text(file: File) -> ReadError:
    return ReadError(
        f"{file.where} is not a table. wearmap reads text tables, Excel workbooks and Parquet; "
        "if it is text, name its --encoding."
    )
