"""Empatica E4: a CSV file for each sensor, which begins with its start time and its rate."""

import math
import re
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.channels import ChannelKind
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.clocks import local_clock
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import (
    Contents,
    Sensor,
    Signal,
    axes,
    cut_short,
    in_time_order,
    is_simulated,
    snake_case,
)
from wearmap.readers.text import find_encoding, opening_lines, whole_lines
from wearmap.recording import EPOCH, Note, Recording

_SENSORS: dict[str, tuple[str, str, ChannelKind]] = {
    "acc": ("acc", "g", "acceleration"),
    "bvp": ("bvp", "", "waveform"),
    "eda": ("eda", "µS", "conductance"),
    "temp": ("temperature", "°C", "temperature"),
    "hr": ("heart_rate", "bpm", "heart"),
    "ibi": ("ibi", "s", "heart"),
}
_SENSOR_IN_NAME = re.compile(rf"(?i)(?<![a-z])({'|'.join(_SENSORS)}|tags|info)(?![a-z])")
_BY_SHAPE = {(3, 32): "acc", (1, 64): "bvp", (1, 1): "hr", (2, 0): "ibi"}
"""The sensor that a number of columns and a rate imply. EDA and temperature share theirs."""
_RATES_HZ = {1, 4, 32, 64}
_BLANK = ' \t\xa0",;'
_START = re.compile(r"\d{10}|\d[.,]\d+[eE]\+?0*9|\d{4}-\d\d-\d\d[ T]\d")
_COUNTS_PER_G = 64


class _Heading(NamedTuple):
    """What the top of a file says. Beat intervals have a rate of 0."""

    start_s: float
    rate_hz: int
    separator: str
    columns: list[int]
    n_lines: int


def claims(file: File) -> bool:
    return _heading(file) is not None


def is_side_file(file: File, claimed: File) -> bool:
    return _session(file) == _session(claimed) and bool(_SENSOR_IN_NAME.search(file.stem))


def group(files: list[File]) -> list[tuple[str, list[File]]]:
    """Files are of one session if their folders and names differ only in the sensor."""
    sessions: dict[tuple[str, str], list[File]] = {}
    for file in files:
        sessions.setdefault(_session(file), []).append(file)
    return [
        (own[0].stem if len(own) == 1 else rest.strip("_- .") or own[0].container_name, own)
        for (_, rest), own in sessions.items()
    ]


def read_group(name: str, files: list[File], options: ReadOptions, progress: Progress) -> Recording:
    found = [(file, heading) for file in files if (heading := _heading(file))]
    found.sort(key=lambda pair: [*_SENSORS, ""].index(_sensor(*pair)))
    zero_s = min(heading.start_s for _, heading in found)
    zero, clock_note = local_clock(zero_s, None, zero_s)
    notes, sensors = [clock_note], []
    for at, (file, heading) in enumerate(found):
        progress(f"Reading {name}", at / len(files))
        values = _numbers(file, heading, notes)
        sensors.append(_as_sensor(file, heading, values, zero_s, is_alone=len(files) == 1))
    if (tags := files[0].beside("tags.csv")) and (n_tags := len(opening_lines(tags))):
        notes.append(Note(f"Not used: {counted(n_tags, 'event mark')} in tags.csv."))
    info = files[0].beside("info.txt")
    simulated = bool(info and is_simulated(info.opening))
    contents = Contents(sensors, zero, "Empatica E4", notes=notes, simulated=simulated)
    return align(name, files[0], contents, options, progress)


def _session(file: File) -> tuple[str, str]:
    return file.folder, _SENSOR_IN_NAME.sub("", file.stem)


def _heading(file: File) -> _Heading | None:
    """A spreadsheet may have saved the file again, with a title or with decimal commas."""
    lines = [line for line in opening_lines(file)[:12] if line.strip(_BLANK)]
    at = next((at for at, line in enumerate(lines) if _START.search(line)), len(lines))
    first, second, *_ = *lines[at:], "", ""
    has_commas = not re.search(r";|^\d{10},0+$", first)
    separator = "\t" if "\t" in first else "," if has_commas else ";"
    top, below = (
        {
            at: cell.strip(_BLANK)
            for at, cell in enumerate(line.split(separator))
            if cell.strip(_BLANK)
        }
        for line in (first, second)
    )
    starts_s = {_number(cell) for cell in top.values()} - {None}
    rates_hz = {_number(cell) for cell in below.values()} - {None}
    columns = sorted({*top, *below})
    if len(starts_s) != 1 or not 1e9 <= (start_s := starts_s.pop() or 0) < 3e9:
        return None
    if list(top.values())[1:] == ["IBI"]:
        return _Heading(start_s, 0, separator, list(top), at + 1)
    if len(columns) not in (1, 3) or len(rates_hz) != 1 or not rates_hz <= _RATES_HZ:
        return None
    return _Heading(start_s, int(rates_hz.pop() or 0), separator, columns, at + 2)


def _number(cell: str) -> float | None:
    """The export counts seconds since 1970. Some published data sets spell the time out."""
    with suppress(ValueError):
        number = float(cell.replace(",", "."))
        return number if math.isfinite(number) else None
    with suppress(ValueError):
        return (datetime.fromisoformat(cell).replace(tzinfo=None) - EPOCH).total_seconds()
    return None


def _sensor(file: File, heading: _Heading) -> str:
    """A key of `_SENSORS`, by the file's shape or else its name; "" if neither tells."""
    shape = len(heading.columns), heading.rate_hz
    named = map(str.lower, _SENSOR_IN_NAME.findall(file.stem))
    if shape == (1, 4):
        return next((word for word in named if word in ("eda", "temp")), "")
    return _BY_SHAPE.get(shape, "")


def _numbers(file: File, heading: _Heading, notes: list[Note]) -> Floats:
    """(n_rows, n_columns), with NaN for a cell that is no number."""
    schema, tables = {str(at): pl.String for at in range(heading.columns[-1] + 1)}, []
    for text, _ in whole_lines(file, find_encoding(file.opening), 2**24):
        cells = pl.read_csv(
            # A first line of the right width keeps polars from judging by a damaged one.
            f"{heading.separator.join(schema)}\n".encode() + text,
            separator=heading.separator,
            schema=schema,
            quote_char=None,
            encoding="utf8-lossy",
            truncate_ragged_lines=True,
        ).select(pl.all().str.strip_chars(_BLANK))
        numbers = pl.nth(heading.columns).str.replace(",", ".").cast(pl.Float64, strict=False)
        tables.append(cells.filter(pl.any_horizontal(pl.all() != "")).select(numbers).to_numpy())
    values = np.concatenate(tables)[heading.n_lines :]
    if len(values) and np.isnan(values[-1]).any():
        notes.append(cut_short(file.where))
        return values[:-1]
    return values


def _as_sensor(
    file: File, heading: _Heading, values: Floats, zero_s: float, is_alone: bool
) -> Sensor:
    sensor, late_s = _sensor(file, heading), heading.start_s - zero_s
    name, unit, kind = _SENSORS.get(sensor, (snake_case(file.stem), "", "other"))
    if sensor == "ibi":
        time_s, intervals_s = values[in_time_order(values[:, 0])].T
        return Sensor(late_s + time_s, 1, [Signal(name, intervals_s, unit, kind, default=is_alone)])
    time_s = late_s + np.arange(len(values)) / heading.rate_hz
    if values.shape[1] == 3:
        scale = _COUNTS_PER_G if sensor == "acc" else 1
        signals = axes(name, lambda at: [values[:, at] / scale], unit, kind)
    else:
        readings = np.where(values > 0, values, np.nan) if sensor == "hr" else values
        signals = [Signal(name, readings[:, 0], unit, kind)]
    return Sensor(time_s, heading.rate_hz, signals)
