"""Splits a diary into its header and its rows of text, whatever file holds it."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass

from wearmap.errors import ReadError
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, dialect, names
from wearmap.readers.tables.body import is_comment
from wearmap.readers.tables.delimited import first_lines
from wearmap.readers.tables.sheets import open_sheet, sheet_rows

MAX_LINES = 200_000
IN_BED = r"bed ?time|(?:time )?(?:in|into|to) bed|lights? (?:off|out)|sleep (?:onset|start|time)"

_MOST_COLUMNS = 200
_MOST_TITLES = 50
_MEANINGS = {
    "duration": r"(?:duration|length|dauer|durée|dur)\b.*",
    "end": r"(?:.* )?(?:end(?:time|date|e|ed|zeit)?|stop\w*|finish\w*|offset|until|till|bis|fin"
    r"|wake(?: ?up)?(?: ?time)?|(?:get|got) ?up|rise|out of bed|lights? on)\b.*|to(?: time| date)?",
    "start": rf"(?:.* )?(?:start\w*|begin\w*|onset|from|von|anfang|d[ée]but|inicio|{IN_BED})\b.*",
    "day": r"date|day|datum|fecha|night",
    "recording": r"(?:recording|file) ?(?:name|id)?",
    "label": r"(?:trial )?type|name|description|what|status|value|text|typ|art",
}


@dataclass(frozen=True)
class DiaryRows:
    """The text of a diary.

    Attributes:
        header: The name of each column, or nothing if it has no header.
        lines: The line of each row, from 1.
        columns: The trimmed cells of each column, with "" for a missing value.
        has_tabs: Whether it is text that is separated by tabs.
    """

    header: list[str]
    lines: list[int]
    columns: list[list[str]]
    has_tabs: bool


def diary_rows(file: File, options: ReadOptions) -> DiaryRows:
    """Read the rows below any titles and header. Of `options`, only the encoding counts."""
    found, separator = _workbook_rows(file) if file.is_workbook else _text_rows(file, options)
    if len(found) > MAX_LINES:
        raise ReadError(f"{file.where} has over {MAX_LINES:,} lines, too many for a diary.")
    rows = {line: list(map(_cell, row[:_MOST_COLUMNS])) for line, row in found.items()}
    top = next((line for line in list(rows)[:_MOST_TITLES] if _is_header(rows[line])), 0)
    header = rows.get(top, [])
    rows = {line: row for line, row in rows.items() if line > top and _is_entry(row, header)}
    if not rows:
        raise no_diary(file)
    width = len(header) or max(map(len, rows.values()))
    padded = [[*row, *[""] * width] for row in rows.values()]
    columns = [[row[at] for row in padded] for at in range(width - 1)]
    # A label in the last column may hold the separator.
    columns.append([", ".join(filter(None, row[width - 1 :])) for row in padded])
    return DiaryRows(header, list(rows), columns, separator == "\t")


def meaning(name: str) -> str:
    """What a column's name says: start, end, duration, day, recording, label, time or ""."""
    words = names.words(name)
    if found := [each for each, pattern in _MEANINGS.items() if re.fullmatch(pattern, words)]:
        return found[0]
    if names.is_person(name) and words != "id":  # That more often numbers the entries.
        return "recording"
    if names.is_label(name) or names.may_be_label(name):
        return "label"
    return "time" if names.is_time(name) else ""


def no_diary(file: File) -> ReadError:
    """The error for a file that is not a diary."""
    return ReadError(
        f"{file.where} has no entries with a start and an end. "
        "A diary is a table with the columns start, end and label."
    )


def _workbook_rows(file: File) -> tuple[dict[int, list[str]], str]:
    """The longest sheet, unless only another has the header of a diary."""
    with open_sheet(file, None) as (book, longest):
        for name in (longest, *book.sheet_names, longest):
            rows = sheet_rows(book, name, MAX_LINES + 1)
            if any(map(_is_header, rows[:_MOST_TITLES])):
                break
    return dict(enumerate(rows, 1)), ""


def _text_rows(file: File, options: ReadOptions) -> tuple[dict[int, list[str]], str]:
    lines, _ = first_lines(file, options, MAX_LINES + 1, max_bytes=2**26)
    if dialect.is_wrapped(lines):
        lines = dialect.unwrapped("\n".join(lines).encode()).decode().split("\n")
    of_headers = (
        separator
        for line in lines[:_MOST_TITLES]
        for separator in "\t;,|"
        if _is_header(dialect.split(line, separator))
    )
    separator = next(of_headers, None) or dialect.find_separator(lines)
    if separator != dialect.WHITESPACE and "".join(lines).count('"') % 2 == 0:
        # A quoted label may go on over several lines.
        reader = csv.reader((f"{x} " for x in lines), delimiter=separator, skipinitialspace=True)
        with suppress(csv.Error):
            numbered = [(reader.line_num, row) for row in reader]
            return dict(numbered), separator
    return dict(enumerate(dialect.first_rows(lines, separator), 1)), separator


def _cell(text: str) -> str:
    cell = cells.tidy(text)
    return "" if cells.is_missing(cell) and cell.lower() != "none" else cell


def _is_header(row: list[str]) -> bool:
    meanings = set(map(meaning, row[:_MOST_COLUMNS]))
    has_start, has_more = meanings & {"start", "time"}, meanings & {"end", "duration", "label"}
    return bool(has_start and has_more) and not any(map(cells.is_value, row))


def _is_entry(row: list[str], header: list[str]) -> bool:
    n_values = sum(map(cells.is_value, row))
    if not header:
        return n_values >= 2
    return any(row) and row != header and not (is_comment(row) and n_values < 2)
