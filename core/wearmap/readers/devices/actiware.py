"""Exports of Philips Actiware, for the Actiwatch, in any language.

The epochs are the last section, below a legend that explains each column. The columns are told
apart by their order and by the digits and punctuation of the legend, which no language changes.
"""

import re

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, dialect
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.delimited import HEAD_LINES, TextGrid, first_lines
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.reading import read_export
from wearmap.readers.tables.titles import date_order_of
from wearmap.readers.text import opening_lines
from wearmap.recording import Recording

_MOST_LINES_ABOVE = 10_000
_SECTION = r"\W{0,2}-{8,} ?[^\W\d].*-{8,}"
_DATE = r"\d{1,4}[-/.] ?\w{1,4}[-/.] ?\d{1,4}\.?"
_CODE = r"(\d)\s*=\s*([^\d;,)\uff09\uff1b]+)"
_COLOUR = "µW/cm²"


def claims(file: File) -> bool:
    """Whether the file's title names Actiware and the version of the export."""
    return any(re.search(r"(?i)actiware.*\d[.,]\d", line) for line in opening_lines(file)[:5])


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read the epochs: activity and light as channels, and Actiware's scores as tracks."""
    lines, encoding = first_lines(file, options, _MOST_LINES_ABOVE)
    section = max((at for at, line in enumerate(lines) if re.match(_SECTION, line)), default=0)
    timed = (
        at
        for at in range(section, len(lines))
        if re.search(r"\d[:.]\d\d[:.]\d\d|\d:\d\d", lines[at])
    )
    first = next((at for at in timed if re.match(r"\W*\d", lines[at])), None)
    if first is None:
        raise _no_epochs(file)
    top = max((at for at in range(first) if re.search(r"\w", lines[at])), default=0)
    grid = TextGrid(
        file.where, lines[top : top + HEAD_LINES], options, file, encoding, n_skipped=top
    )
    above = [dialect.split(line, grid.separator) for line in lines[:top]]
    legend = {cells.tidy(row[0]).rstrip(" :\uff1a"): " ".join(row[1:]) for row in above[section:]}
    return read_export(name, file, grid, options, progress, _export(file, grid, above, legend))


def _export(file: File, grid: Grid, above: list[list[str]], legend: dict[str, str]) -> Export:
    firsts = {column.name: column.drop_nulls().first() for column in grid.head}
    date = next((name for name, cell in firsts.items() if re.fullmatch(_DATE, str(cell))), None)
    if date is None or len(after := grid.names[grid.names.index(date) + 1 :]) < 2:
        raise _no_epochs(file)
    signals: dict[str, Signal] = {}
    scores: dict[str, dict[str, str]] = {}
    others = dict.fromkeys(grid.names[: grid.names.index(date)], "a row counter")
    off_body: dict[str, tuple[str, ...]] = {}
    for column in (each for each in after[1:] if each in legend):
        meaning = legend[column].strip()
        if len(codes := re.findall(_CODE, meaning)) > 1:
            scores[column] = {code: word.strip().lower() for code, word in codes}
        elif len(states := re.split("[;,\uff1b\uff0c\u3001]", meaning)) > 2:
            scores = {column: {}} | scores
            off_body[column] = (states[-1].split()[-1].lower(),) if states[-1].split() else ()
        elif "1" in meaning and not signals:
            others[column], off_body[column] = "a wear flag", ("1",)
        elif "1" in meaning or "!" in meaning:
            others[column] = "an event button"
        elif scores:
            others[column] = "a vendor's score"
        elif signals:
            signals[column] = Signal("light", "lux" if len(signals) == 1 else _COLOUR)
        else:
            signals[column] = Signal("activity", "counts")
    if legend and not signals and grid.names[-1] in legend:
        raise _no_epochs(file)
    lights = [column for column, signal in signals.items() if signal.kind == "light"]
    if len(lights) == 3:  # Red, green and blue, without white.
        signals[lights[0]] = Signal("light", _COLOUR)
    return Export(
        device=_device(above),
        signals=signals,
        scores=scores,
        others=others,
        off_body=off_body,
        clock=Clock((date, after[0]), "dates, and times"),
        date_order=date_order_of(
            cell for row in above for cell in row if re.fullmatch(_DATE, cell)
        ),
    )


def _device(above: list[list[str]]) -> str:
    """The model is the first setting whose name has "Actiwatch" in it."""
    models = (row[1] for row in above if "actiwatch" in row[0].lower() and row[1:] and row[1])
    return f"Actiwatch {next(models, '').removeprefix('Actiwatch').strip()}".strip()


def _no_epochs(file: File) -> ReadError:
    return ReadError(
        f"{file.where} is an Actiware export without epochs. Export it again with "
        "the epoch-by-epoch data, including date, time and activity."
    )
