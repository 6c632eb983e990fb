"""Sensor Logger and phyphox: a table for each of a phone's sensors, and notes beside them."""

import re
from dataclasses import replace
from typing import Protocol

import numpy as np

from wearmap.readers.clocks import local_clock, zone_offset_s
from wearmap.readers.devices.side_files import rows_of
from wearmap.readers.files import File
from wearmap.readers.signals import Contents
from wearmap.readers.spans import markers_as_spans
from wearmap.readers.text import has_columns


class App(Protocol):
    """How an app lays out the folder of one recording."""

    def holds_sensor(self, file: File) -> bool:
        """Whether a table in the folder holds samples."""

    def complete(self, file: File, contents: Contents, zero_s: float) -> Contents:
        """Add what the notes beside `file` say. `zero_s` is the tables' own first time."""


def find_app(files: list[File]) -> App | None:
    """The app that wrote these tables of one folder, if any."""
    if files[0].beside("Metadata.csv") and any(map(_SensorLogger().holds_sensor, files)):
        return _SensorLogger()
    if (events := files[0].beside("meta/time.csv")) and has_columns(events, "experiment time"):
        return _Phyphox()
    return None


def is_app_notes(file: File, table: File) -> bool:
    """Whether `file` is in the folder of an app's `table`, or in its subfolder of notes."""
    return file.folder in (table.folder, f"{table.folder}meta/", f"{table.folder}meta\\")


class _SensorLogger:
    def holds_sensor(self, file: File) -> bool:
        is_signal = file.stem not in ("Annotation", "Battery", "Network", "Bluetooth", "WiFi")
        return is_signal and has_columns(file, "seconds_elapsed", "time")

    def complete(self, file: File, contents: Contents, zero_s: float) -> Contents:
        about = next(iter(rows_of(file.beside("Metadata.csv"))), {})
        offset_s = zone_offset_s(about.get("recording timezone"), zero_s)
        zero, note = local_clock(zero_s, offset_s, zero_s)
        markers = [
            (_number(row.get("time")) / 1e9 - zero_s, row.get("text") or "marker")
            for row in rows_of(file.beside("Annotation.csv"))
        ]
        spans = markers_as_spans(each for each in markers if np.isfinite(each[0]))
        return replace(
            contents,
            zero=zero if contents.zero else None,
            device=f"Sensor Logger on {about.get('device name') or 'a phone'}",
            tracks={**contents.tracks, "annotations": spans},
            notes=[*contents.notes, note],
        )


class _Phyphox:
    def holds_sensor(self, file: File) -> bool:
        return True

    def complete(self, file: File, contents: Contents, zero_s: float) -> Contents:
        """The tables' clock stands still during a pause. `time.csv` has the real times."""
        properties = rows_of(file.beside("meta/device.csv"))
        about = {row.get("property"): row.get("value") for row in properties}
        contents = replace(contents, device=f"phyphox on {about.get('deviceModel') or 'a phone'}")
        events = rows_of(file.beside("meta/time.csv"))
        starts = [row for row in events if row.get("event") == "START"]
        own_s, real_s = (
            np.array([_number(row.get(key)) for row in starts])
            for key in ("experiment time", "system time")
        )
        are_times = (own_s >= 0) & (real_s > 0) & (real_s < 1e10)
        if contents.zero or not starts or not are_times.all():
            return contents
        paused_s = np.maximum.accumulate(real_s - own_s) - (real_s[0] - own_s[0])
        sensors = []
        for sensor in contents.sensors:
            n_pauses = np.searchsorted(own_s[1:], sensor.time_s + zero_s, "right")
            sensors.append(replace(sensor, time_s=sensor.time_s + paused_s[n_pauses]))
        first_s = real_s[0] - own_s[0] + zero_s
        zone = re.search(r"UTC([-+])(\d\d):(\d\d)", starts[0].get("system time text") or "")
        offset_s = int(f"{zone[1]}1") * (int(zone[2]) * 3600 + int(zone[3]) * 60) if zone else None
        zero, note = local_clock(first_s, offset_s, first_s)
        return replace(contents, sensors=sensors, zero=zero, notes=[*contents.notes, note])


def _number(cell: str | None) -> float:
    try:
        return float((cell or "").replace(",", "."))
    except ValueError:
        return np.nan
