"""A training session as Polar Flow exports it: a summary in two rows, then the samples."""

import re
from dataclasses import replace

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import dialect, titles
from wearmap.readers.tables.delimited import TextGrid, first_lines
from wearmap.readers.tables.export import Export
from wearmap.readers.tables.reading import read_export
from wearmap.readers.text import has_columns
from wearmap.recording import Recording

_OTHERS = {
    "Sample rate": "a setting",
    "Pace": "the inverse of the speed",
    "Distances": "a running total",
}


def claims(file: File) -> bool:
    """Whether the file begins with the summary of a session."""
    return has_columns(file, "Sport", "Date", "Start time", "Duration") and (
        has_columns(file, "Sample rate", "Time")
    )


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read the samples, whose times count from the start that the summary gives."""
    lines, encoding = first_lines(file, options)
    top = next((at for at, line in enumerate(lines) if re.search("(?i)sample.?rate", line)), 0)
    grid = TextGrid(file.where, lines[top:], options, file, encoding, n_skipped=top)
    above = [dialect.split(line, grid.separator) for line in lines[:top] if re.search(r"\w", line)]
    summary = dict(zip(map(str.lower, above[-2]), above[-1], strict=False)) if above[1:] else {}
    date, time = summary.get("date", ""), summary.get("start time", "")
    if not time:
        raise ReadError(f"{file.where} is a Polar Flow export with no start time in its summary.")
    start_s, notes = titles.start_of(date, time, options.date_order or "dmy")
    others = {x: why for x in grid.names for each, why in _OTHERS.items() if x.startswith(each)}
    export = Export(device="Polar", others=others, start_s=start_s)
    recording = read_export(name, file, grid, options, progress, export)
    return replace(recording, notes=(*recording.notes, *notes))
