"""Exports of Philips Actiware, for the Actiwatch, in any language.

The epochs are the last section, below a legend that explains each column. The columns are told
apart by their order and by the digits and punctuation of the legend, which no language changes.
"""

import re
from dataclasses import replace

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, dialect
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.delimited import HEAD_LINES, TextGrid, first_lines
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.reading import read_export
from wearmap.readers.tables.titles import date_order_of
from wearmap.readers.text import opening_lines
from wearmap.recording import Recording

_MOST_LINES_ABOVE = 10_000
_SECTION = r"\W{0,2}-{8,} ?[^\W\d].*-{8,}"
_DATE = r"\d{1,4}[-/.] ?\w{1,4}[-/.] ?\d{1,4}\.?"
_TIME = r"\d:\d\d|\b\d\d?\.\d\d\.\d\d\b"
_CODE = r"(\d)\s*=\s*([^\d;,)\uff09\uff1b]+)"
_LIST_MARK = "[;,\uff1b\uff0c\u3001]"
_ACTIVITY = Signal("activity", "counts")
_WHITE, _COLOUR = Signal("light", "lux"), Signal("light", "µW/cm²")


def claims(file: File) -> bool:
    """Whether the file's title names Actiware and the version of the export."""
    return any(re.search(r"(?i)actiware.*\d[.,]\d", line) for line in opening_lines(file)[:5])


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read the epochs: activity and light as channels, and Actiware's scores as tracks."""
    lines, encoding = first_lines(file, options, _MOST_LINES_ABOVE)
    section = max((at for at, line in enumerate(lines) if re.match(_SECTION, line)), default=0)
    timed = (at for at in range(section, len(lines)) if re.search(_TIME, lines[at]))
    if (first := next(timed, None)) is None:
        raise _no_epochs(file)
    top = max((at for at in range(first) if re.search(r"\w", lines[at])), default=0)
    grid = TextGrid(file.where, lines[top:][:HEAD_LINES], options, file, encoding, n_skipped=top)
    above = [dialect.split(line, grid.separator) for line in lines[:top]]
    legend = {cells.tidy(row[0]).rstrip(" :\uff1a"): " ".join(row[1:]) for row in above[section:]}
    clock = find_clock(grid, ReadOptions(date_order=options.date_order))
    if clock is None or clock.unit or not grid.header.named:
        raise _no_epochs(file)
    dates = (cell for row in above for cell in row if re.fullmatch(_DATE, cell))
    export = _explained([x for x in legend if x in grid.names], legend, clock)
    export = replace(export, device=_device(above), date_order=date_order_of(dates))
    return read_export(name, file, grid, options, progress, export)


def _explained(columns: list[str], legend: dict[str, str], clock: Clock) -> Export:
    """Actiware's order: counters, date, time, off-wrist, activity, marker, lights, scores."""
    n_leading = max((at + 1 for at, each in enumerate(columns) if each in clock.columns), default=0)
    others = {each: "a row counter" for each in columns[:n_leading] if each not in clock.columns}
    measured: list[str] = []
    scores: dict[str, dict[str, str]] = {}
    off_body: dict[str, tuple[str, ...]] = {}
    for column in columns[n_leading:]:
        text = legend[column].strip().lower()
        if len(codes := re.findall(_CODE, text)) > 1:  # "0=Sleep; 1=Wake"
            scores[column] = {code: word.strip() for code, word in codes}
        elif len(states := re.split(_LIST_MARK, text)) > 2:  # "Active; Rest; or Excluded"
            scores = {column: {}} | scores
            off_body[column] = tuple(states[-1].split()[-1:])
        elif "1" in text and not measured:  # "1 means that it was not worn"
            others[column], off_body[column] = "a wear flag", ("1",)
        elif "1" in text or "!" in text:
            others[column] = "an event button"
        elif scores:
            others[column] = "a vendor's score"
        else:
            measured.append(column)
    has_white = len(measured) != 4  # Otherwise activity, red, green and blue.
    kinds = [_ACTIVITY, *[_WHITE] * has_white, *[_COLOUR] * len(measured)]
    signals = dict(zip(measured, kinds, strict=False))
    return Export(signals=signals, scores=scores, others=others, off_body=off_body, clock=clock)


def _device(above: list[list[str]]) -> str:
    """The model is the first setting whose name has "Actiwatch" in it."""
    models = (row[1] for row in above if "actiwatch" in row[0].lower() and row[1:] and row[1])
    return f"Actiwatch {next(models, '').removeprefix('Actiwatch').strip()}".strip()


def _no_epochs(file: File) -> ReadError:
    return ReadError(
        f"{file.where} is an Actiware export without epochs. Export it again with "
        "the epoch-by-epoch data, including date, time and activity."
    )
