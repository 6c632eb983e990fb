"""Reads the tables of a session's sensors as one recording."""

import re
from dataclasses import replace
from datetime import UTC

import numpy as np

from wearmap.channels import ChannelKind, guess_kind
from wearmap.notes import listed
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.clocks import clock_at
from wearmap.readers.devices.phone_apps import App, find_app
from wearmap.readers.files import File
from wearmap.readers.naming import left_out, try_each, with_notes
from wearmap.readers.options import ReadOptions
from wearmap.readers.registry import SENSORS, format_reader
from wearmap.readers.sessions import sensors_in_names
from wearmap.readers.signals import Contents, Sensor, Signal, Span, is_signal, snake_case
from wearmap.readers.spans import spans_of
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.tables.preview import preview
from wearmap.recording import EPOCH, Note, Recording

_UNIT_IN_NAME = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_LEAST_OVERLAP = 0.5
"""Of the shorter of two tables, the share that must lie within the other's time."""


def read_session(
    name: str, files: list[File], options: ReadOptions, progress: Progress
) -> list[Recording]:
    """One recording of the tables that cover the same time, and one of each table that does not."""
    by_stem = {file.stem: file for file in files}
    found, failures = try_each(by_stem, _read_sensor, options, progress)
    if not found:
        raise next(iter(failures.values()))
    app, sensors = find_app(files), sensors_in_names(files)
    # A table of several people gives recordings with other names than its own.
    tables = {by_stem[table.name]: table for table in found if table.name in by_stem}
    longest = max(found, key=lambda table: table.duration_s)
    together = {
        file: table
        for file, table in tables.items()
        if app or _overlap(table, longest, bool(sensors[file]))
    }
    if len(together) < 2 and not app:
        together = {}

    recordings = [_merge(name, together, app, options, progress)] if together else []
    notes = left_out(failures)
    apart = {n: file for n, file in by_stem.items() if file not in together and n not in failures}
    for stem, file in apart.items():
        recordings += _read(stem, file, options, progress)
    if apart:
        notes.append(Note(f"Not merged, as they do not cover the same time: {listed(apart)}."))
    return with_notes(recordings, notes)


def _read(name: str, file: File, options: ReadOptions, progress: Progress) -> list[Recording]:
    tables = format_reader("table").read([file], options, progress)
    return [replace(table, format="table") for table in tables]


def _read_sensor(
    name: str, file: File, options: ReadOptions, progress: Progress
) -> list[Recording]:
    """A table's usual channels, and any other column whose name ends one that is asked for."""
    usual = replace(options, channels=None)
    columns = preview(open_grid(file, usual), usual).columns if options.channels else ()
    asked = [f"_{snake_case(each)}" for each in options.channels or ()]
    extras = [
        column.name
        for column in columns
        if column.role == "ignored"
        and any(a.endswith(f"_{_short_name(column.name)}") for a in asked)
    ]
    signals = [column.name for column in columns if column.role == "channel"]
    wanted = (*signals, *extras) if extras else None
    return _read(name, file, replace(options, channels=wanted), progress)


def _short_name(header: str) -> str:
    """Such as "x" for "x-axis (g)"."""
    return re.sub(r"(?<=\b[xyz])_axis$", "", snake_case(_UNIT_IN_NAME.sub("", header))) or "value"


def _first_s(table: Recording) -> float:
    """The time of the first sample: since 1970 if the table has a clock, else on its own count."""
    if table.start:
        return (table.start - EPOCH).total_seconds()
    return table.origin.first_time_s if table.origin else 0.0


def _overlap(table: Recording, other: Recording, is_named_sensor: bool) -> bool:
    """Any two tables that count from 0 overlap, so those must also be named as sensors."""
    if (table.start is None) != (other.start is None) or not (table.start or is_named_sensor):
        return False
    ends_s = [_first_s(each) + each.duration_s for each in (table, other)]
    shared_s = min(ends_s) - max(_first_s(table), _first_s(other))
    return shared_s >= _LEAST_OVERLAP * min(table.duration_s, other.duration_s)


def _merge(
    name: str,
    tables: dict[File, Recording],
    app: App | None,
    options: ReadOptions,
    progress: Progress,
) -> Recording:
    zero_s = min(map(_first_s, tables.values()))
    has_clock = all(table.start for table in tables.values())
    sensors, notes = [], [Note(f"Made one recording of {listed(f.path.name for f in tables)}.")]
    in_utc = {table.in_utc for table in tables.values()}
    if has_clock and len(in_utc) > 1:
        notes.append(Note("Only some of the tables are in UTC. All are taken to be.", True))
    zero = clock_at(zero_s).replace(tzinfo=UTC if any(in_utc) else None) if has_clock else None
    tracks: dict[str, list[Span]] = {}
    named = {} if app else sensors_in_names(list(tables))
    for file, table in tables.items():
        time_s = table.time_s + (_first_s(table) - zero_s)
        prefix = named.get(file) or snake_case(file.stem)
        signals = [_signal(table, at, prefix, len(tables) > 1) for at in range(len(table.channels))]
        sensors.append(Sensor(time_s, table.rate_hz, signals, table.breaks))
        notes += [replace(n, text=f"{file.stem}: {n.text}") for n in table.notes if n.alters_data]
        for title, track in table.annotations.items():
            tracks.setdefault(title, []).extend(spans_of(track, time_s, table.rate_hz))
    contents = Contents(
        sensors,
        zero=zero,
        tracks=tracks,
        notes=notes,
        simulated=any(table.simulated for table in tables.values()),
        label_rows=False,
    )
    first = next(iter(tables))
    if app:
        contents = app.complete(first, contents, zero_s)
    return replace(align(name, first, contents, options, progress), format=SENSORS)


def _signal(table: Recording, column: int, sensor: str, needs_prefix: bool) -> Signal:
    """Such as `gyroscope_x` in deg/s, for the column "x-axis (deg/s)" of a gyroscope's table."""
    header = table.channels[column]
    stated = _UNIT_IN_NAME.search(header)
    name = _short_name(header)
    kind: ChannelKind | None = table.kinds.get(header)
    if re.fullmatch(r"[xyz]|column_\d+|value", name) and guess_kind(sensor) != "other":
        kind = guess_kind(sensor)
    elif re.fullmatch(r"[xyz]", name):
        kind = "acceleration" if sensor == "gravity" else "other"
    if needs_prefix and name[:3] != sensor[:3]:
        name = f"{sensor}_{name}"
    unit = table.units.get(header) or (stated[1] if stated else "")
    values = table.samples[:, column]
    is_total = sensor == "pedometer" and not (np.diff(values) < 0).any()
    default = is_signal(name) and "uncalibrated" not in sensor and not is_total
    return Signal(name, values, unit, kind, default)
