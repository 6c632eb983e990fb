"""List exports of the Actical, whose column names run over several rows."""

import re

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import dialect, names
from wearmap.readers.tables.delimited import TextGrid, first_lines
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.header import Header, unique
from wearmap.readers.tables.reading import read_export
from wearmap.readers.text import opening_lines
from wearmap.recording import Recording

_SIGNALS = {
    "activity counts": Signal("activity", "counts"),
    "activity": Signal("activity", "counts"),
    "steps": Signal("activity", "steps"),
}
_CODE = r"\((\d)=([^)]+)\)"


def claims(file: File) -> bool:
    """Whether the file has the title of an Actical export."""
    return any(re.search(r"(?i)actical\b.*\bexport", line) for line in opening_lines(file)[:5])


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read counts and steps as channels, and the vendor's intensity as a track."""
    lines, encoding = first_lines(file, options)
    top = max((at for at, line in enumerate(lines) if re.search("(?i)epoch ?#", line)), default=0)
    first = next((at for at in range(top, len(lines)) if re.search(r"\d:\d\d", lines[at])), 0)
    if not 0 < top < first:
        raise ReadError(
            f"{file.where} is an Actical export without epochs. "
            "Export it again as a list, with the epoch-by-epoch data."
        )
    separator = dialect.find_separator(lines[first:])
    rows = [dialect.split(line, separator) for line in lines[top:first]]
    parts = [[row[at] for row in rows if at < len(row)] for at in range(len(rows[0]))]
    columns = unique(" ".join(each[:2]) for each in parts)
    grid = TextGrid(file.where, lines[first:], options, file, encoding, Header(columns), first)
    words = {column: names.words(column) for column in columns}
    export = Export(
        device="Actical",
        signals={column: _SIGNALS[each] for column, each in words.items() if each in _SIGNALS},
        scores={
            column: dict(re.findall(_CODE, " ".join(legend)))
            for column, legend in zip(columns, parts, strict=True)
            if "intensity" in " ".join(legend).lower()
        },
    )
    return read_export(name, file, grid, options, progress, export)
