"""Empatica E4: a CSV file for each sensor, which begins with its start time and its rate."""

import re
from datetime import datetime

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.channels import ChannelKind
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
from wearmap.readers.wording import counted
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
_BY_SHAPE = {(3, 32): "acc", (1, 64): "bvp", (1, 1): "hr"}
"""The sensor that a number of columns and a rate imply. EDA and temperature share theirs."""
_RATES_HZ = (1, 4, 32, 64)
_COUNTS_PER_G = 64


def claims(file: File) -> bool:
    return _heading(file) is not None


def is_side_file(file: File, claimed: File) -> bool:
    return _session(file) == _session(claimed) and bool(_SENSOR_IN_NAME.search(file.stem))


def group(files: list[File]) -> list[tuple[str, list[File]]]:
    """Files are of one session if their folders and names differ only in the sensor."""
    sessions: dict[tuple[str, str], list[File]] = {}
    for file in sorted(files, key=lambda file: (file.folder, [*_SENSORS, ""].index(_sensor(file)))):
        sessions.setdefault(_session(file), []).append(file)
    return [
        (own[0].stem if len(own) == 1 else rest.strip("_- .") or own[0].container_name, own)
        for (_, rest), own in sessions.items()
    ]


def read_group(name: str, files: list[File], options: ReadOptions, progress: Progress) -> Recording:
    headings = {file: heading for file in files if (heading := _heading(file))}
    zero_s = min(start_s for start_s, _, _ in headings.values())
    zero, clock_note = local_clock(zero_s, None, zero_s)
    notes = [clock_note]
    sensors = []
    for at, (file, (start_s, rate_hz, width)) in enumerate(headings.items()):
        progress(f"Reading {name}", at / len(files))
        values = _numbers(file, width, 2 if rate_hz else 1, notes)
        sensors.append(_as_sensor(file, values, start_s - zero_s, rate_hz, len(files) == 1))
    if (tags := files[0].beside("tags.csv")) and (n_tags := len(opening_lines(tags))):
        notes.append(Note(f"Not used: the {counted(n_tags, 'time')} of the button in tags.csv."))
    info = files[0].beside("info.txt")
    simulated = bool(info and is_simulated(info.opening))
    contents = Contents(sensors, zero, "Empatica E4", notes=notes, simulated=simulated)
    return align(name, files[0], contents, options, progress)


def _session(file: File) -> tuple[str, str]:
    return file.folder, _SENSOR_IN_NAME.sub("", file.stem)


def _separator(file: File) -> str:
    """A spreadsheet may have saved the file again, with semicolons and decimal commas."""
    first = next(iter(opening_lines(file)), "")
    return "\t" if "\t" in first else ";" if re.search(r";|^\d{10},0+$", first) else ","


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip('" ').replace(",", ".") for cell in line.rstrip(",; \t").split(separator)]


def _heading(file: File) -> tuple[float, float, int] | None:
    """The start, the rate (0 for beat intervals) and the number of columns, if it is an E4's."""
    lines = [_cells(line, _separator(file)) for line in opening_lines(file)[:2]]
    if not lines or (start_s := _start_s(lines[0][0])) is None:
        return None
    if lines[0][1:] == ["IBI"]:
        return start_s, 0, 2
    if len(lines) < 2 or len(lines[0]) not in (1, 3) or len(lines[0]) != len(lines[1]):
        return None
    if len(set(lines[0])) > 1 or len(set(lines[1])) > 1:
        return None
    found = re.fullmatch(r"(\d\d?)(\.0*)?", lines[1][0])
    return (start_s, int(found[1]), len(lines[0])) if found and int(found[1]) in _RATES_HZ else None


def _start_s(cell: str) -> float | None:
    """The export counts seconds since 1970. Some published data sets spell the time out."""
    if re.fullmatch(r"[12]\d{9}(\.\d*)?", cell):
        return float(cell)
    if re.fullmatch(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?", cell):
        try:
            return (datetime.fromisoformat(cell) - EPOCH).total_seconds()
        except ValueError:
            return None
    return None


def _sensor(file: File) -> str:
    """A key of `_SENSORS`, by the file's shape or else its name; "" if neither tells."""
    _, rate_hz, width = _heading(file) or (0, 0, 0)
    named = [
        word for word in map(str.lower, _SENSOR_IN_NAME.findall(file.stem)) if word in _SENSORS
    ]
    if not rate_hz:
        return "ibi"
    if (width, rate_hz) == (1, 4):
        return next((word for word in named if word in ("eda", "temp")), "")
    return _BY_SHAPE.get((width, int(rate_hz)), "")


def _numbers(file: File, width: int, n_heading_lines: int, notes: list[Note]) -> Floats:
    """(n_rows, width), with NaN for a cell that is no number."""
    separator, tables = _separator(file), []
    schema = {str(at): pl.String for at in range(width)}
    for text, _ in whole_lines(file, find_encoding(file.opening), 2**24):
        # A first line of the right width keeps polars from judging by a damaged one.
        cells = pl.read_csv(
            f"{separator.join(schema)}\n".encode() + text.replace(b"\n\n", b"\n").strip(),
            separator=separator,
            schema=schema,
            quote_char=None,
            encoding="utf8-lossy",
            truncate_ragged_lines=True,
        )
        numbers = pl.all().str.strip_chars('" ').str.replace(",", ".", literal=True)
        tables.append(cells.select(numbers.cast(pl.Float64, strict=False)).to_numpy())
    values = np.concatenate(tables)[n_heading_lines:]
    if len(values) and np.isnan(values[-1]).any():
        notes.append(cut_short(file.where))
        return values[:-1]
    return values


def _as_sensor(file: File, values: Floats, start_s: float, rate_hz: float, alone: bool) -> Sensor:
    sensor = _sensor(file)
    name, unit, kind = _SENSORS.get(sensor, (snake_case(file.stem), "", "other"))
    if sensor == "ibi":
        order = in_time_order(values[:, 0])
        return Sensor(
            start_s + values[order, 0], 1, [Signal(name, values[order, 1], unit, kind, alone)]
        )
    time_s = start_s + np.arange(len(values)) / rate_hz
    if values.shape[1] == 3:
        scale = _COUNTS_PER_G if sensor == "acc" else 1
        return Sensor(time_s, rate_hz, axes(name, lambda at: [values[:, at] / scale], unit, kind))
    readings = np.where(values[:, 0] > 0, values[:, 0], np.nan) if sensor == "hr" else values[:, 0]
    return Sensor(time_s, rate_hz, [Signal(name, readings, unit, kind)])
