"""Actiwatch AWD files: seven lines of header, then a line for each epoch.

The header holds the wearer, the start date, the start time, a code for the length of an epoch,
the age, the serial number and the sex. An epoch is a count, perhaps a second sensor's reading
after a comma, and "M" if the button was pressed.
"""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.channels import ChannelKind
from wearmap.errors import ReadError
from wearmap.notes import counted, quoted
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix, with_clock
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.selection import select_channels
from wearmap.readers.tables.titles import start_of
from wearmap.readers.text import find_encoding, marked_encoding, whole_lines
from wearmap.recording import Note, Recording

_EPOCH_S = {"1": 15, "2": 30, "4": 60, "8": 120, "20": 300, "81": 2, "C1": 5, "C2": 10}
_LIGHT: tuple[str, ChannelKind, str] = ("light", "light", "lux")
_SECOND_SENSORS: dict[str, tuple[str, ChannelKind, str]] = {
    "I": ("pressure", "other", ""),
    "S": ("sound", "other", ""),
    "T": ("temperature", "temperature", "°C"),
}
"""The name, kind and unit, by the first letter of the serial number. Other models sense light."""
_PADDING = ' \t",;'
_HEADER = re.compile(
    r"(?m)^\W*?(?P<date>\d{1,4}[-/. ]\w{1,9}\.?[-/. ]\d{1,4})\W*?\n"
    r"\W*?(?P<time>\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?)\W*?\n"
    r"\W*?(?P<code>[0-9A-Fa-f]{1,3})\W*?\n.*\n(?P<serial>.*)\n.*\n"
)
_EPOCH = (
    r'^[\s"]*(?P<counts>-?\d+)(?:\.0+)?[\s"]*'
    r'(?:[,;\t][\s"]*(?P<second>-?\d+(?:[.,]\d*)?))?'
    r'[\s",;]*(?P<marker>M)?[\s",;]*$'
)


def claims(file: File) -> bool:
    """Whether the file begins with a date, a time and an epoch code, each on a line of its own."""
    text = file.opening[:1024].decode(marked_encoding(file.opening) or "latin-1", "replace")
    found = _HEADER.search("\n".join(text.splitlines()) + "\n")
    return bool(found and text[: found.start()].count("\n") <= 5)


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read the counts, and the second sensor of a model that has one."""
    progress(f"Reading {file.path.name}", 0.0)
    encoding = options.encoding or find_encoding(file.opening)
    text = b"".join(lines for lines, _ in whole_lines(file, encoding, 2**22)).decode()
    if not (header := _HEADER.search(text[:2048])):
        raise ReadError(
            f"{file.where} does not have the seven header lines of an Actiwatch AWD file."
        )
    serial = header["serial"].strip(_PADDING)
    if file.path.suffix.lower() == ".awc":
        raise ReadError(
            f"{file.where} is an Actical AWC file. Export it from Actical as a list (CSV)."
        )
    if not (epoch_s := _EPOCH_S.get(header["code"].upper().lstrip("0"))):
        raise ReadError(
            f"{file.where} is an Actiwatch AWD file with an unknown epoch code, "
            f"{header['code']!r}. Export it from the maker's software as CSV."
        )
    start_s, notes = start_of(header["date"], header["time"], options.date_order)
    cells = _epochs(file, text[header.end() :], text.count("\n", 0, header.end()), notes)

    second, kind, unit = _SECOND_SENSORS.get(serial[:1], _LIGHT)
    cells = cells.rename({"second": second})
    signals = ["counts", second] if cells[second].count() > cells.height / 2 else ["counts"]
    channels, selection_notes = select_channels(signals, ["marker"], options)
    times = np.arange(cells.height) * float(epoch_s)
    recording, file_rows = assemble(
        name,
        file,
        times,
        matrix(cells, channels),
        channels,
        rate_hz=1 / epoch_s,
        notes=[*notes, *selection_notes],
    )
    kinds: dict[str, ChannelKind] = {"counts": "activity", second: kind, "marker": "other"}
    units = {"counts": "counts", second: unit}
    return replace(
        with_clock(recording, start_s),
        file_rows=file_rows,
        kinds={each: kinds[each] for each in channels},
        units={each: units[each] for each in channels if units.get(each)},
        device="Actiwatch",
    )


def _epochs(file: File, body: str, n_lines_above: int, notes: list[Note]) -> pl.DataFrame:
    """A line that cannot be read still takes its time."""
    lines = pl.Series("line", body.split("\n"))
    filled = (lines.str.strip_chars(_PADDING + "\x00\x1a") != "").arg_true()
    parts = lines.gather(filled).str.extract_groups(_EPOCH).struct.unnest()
    cells = parts.select(
        pl.col("counts", "second").str.replace(",", ".").cast(pl.Float64, strict=False),
        pl.col("marker").is_not_null(),
    )
    unread = filled.filter(cells["counts"].is_null())
    if len(unread):
        line = f"line {n_lines_above + unread[0] + 1} is {quoted(lines[unread[0]])}"
        if len(unread) > cells.height / 2:
            raise ReadError(f"{file.where} is not a whole Actiwatch AWD file: {line}.")
        text = f"Took as missing {counted(len(unread), 'unreadable epoch')}: {file.where}, {line}."
        notes.append(Note(text, alters_data=True))
    return cells
