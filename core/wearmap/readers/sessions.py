"""Finds the tables that hold different sensors of one session, by their folders and names."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from wearmap.errors import ReadError
from wearmap.progress import silent
from wearmap.readers.devices.phone_apps import find_app, is_app_notes
from wearmap.readers.files import File, MemoryFile
from wearmap.readers.options import ReadOptions
from wearmap.readers.registry import format_reader
from wearmap.readers.signals import snake_case
from wearmap.recording import Recording

_SENSOR_WORD = re.compile(
    r"(?<![a-z])(?:(?:linear|total|user|raw|skin|ambient|body)_?)?"
    r"(?:acc(?:el(?:erometer|eration)?)?|gyro?(?:scope)?|mag(?:n|netometer|netic_field)?|gravity"
    r"|imu|motion|orientation|quaternions?|euler_?angles|baro(?:meter)?|pressure|altitude|humidity"
    r"|heart_?rate|heart|pulse|hrv?|rr|ibi|ppi|ecg|ppg|bvp|eda|gsr|emg|eeg|spo2|resp(?:iration)?"
    r"|temp(?:erature)?|light|lux|illuminance|steps|pedometer|calories"
    r"|gps|location|compass|proximity|microphone|battery)"
    r"(?:_?uncalibrated)?(?![a-z])"
)
_RATE = re.compile(r"(?i)(?<![a-z\d.])\d+(\.\d+)? ?hz(?![a-z])")
_STAMP = re.compile(r"(?<!\d)\d{8}_\d{6}(?!\d)")
_START_SPREAD_S = 120
"""An app may start its sensors one by one, and stamp the name of each file with its own time."""
_MOST_UNNAMED = 12
_UNNAMED_SPREAD_S = 3600


def find_sessions(
    tables: list[File], options: ReadOptions
) -> tuple[list[tuple[str, list[File]]], list[File]]:
    """Sort tables into sessions. Whether a session's times overlap shows only when it is read.

    Args:
        tables: The tables of a folder or zip.
        options: How to open them.

    Returns:
        The name and the files of each session, and the tables that are in none.
    """
    by_folder: dict[str, list[File]] = defaultdict(list)
    for file in tables:
        by_folder[file.folder].append(file)
    sessions, notes = [], set()
    for files in by_folder.values():
        if len(tables) > 1 and (app := find_app(files)):
            own = [file for file in files if app.holds_sensor(file)]
            sessions.append((files[0].container_name, own))
            notes |= {file for file in tables if is_app_notes(file, files[0])}
        elif len(files) > 1:
            sessions += _by_names(files) or _by_columns(files, options)
    taken = notes | {file for _, files in sessions for file in files}
    return sessions, [file for file in tables if file not in taken]


def sensors_in_names(files: list[File]) -> dict[File, str]:
    """Such as "accelerometer" for `ann_Accelerometer_25Hz.csv`; "" for a name with no sensor.

    A word that all the names have does not count, such as "light" in `light_run_acc.csv`.
    """
    words = {file: _sensor_words(file) for file in files}
    shared = set.intersection(*map(set, words.values())) if len(files) > 1 else set()
    return {file: "_".join(w for w in own if w not in shared) for file, own in words.items()}


def _sensor_words(file: File) -> list[str]:
    return _SENSOR_WORD.findall(snake_case(file.stem))


def _by_names(files: list[File]) -> list[tuple[str, list[File]]]:
    """Tables whose names differ only in the sensor, its rate, and a few seconds of a stamp."""
    alike: dict[str, list[tuple[float, File]]] = defaultdict(list)
    for file in filter(_sensor_words, files):
        rest = _SENSOR_WORD.sub("", snake_case(_STAMP.sub("", _RATE.sub("", file.stem))))
        alike[rest.strip("_")].append((_stamp_s(file), file))
    groups: list[list[File]] = []
    for stamped in alike.values():
        first_s = None
        for stamp_s, file in sorted(stamped, key=lambda pair: pair[0]):
            if first_s is None or stamp_s - first_s > _START_SPREAD_S:
                groups.append([])
                first_s = stamp_s
            groups[-1].append(file)
    return [
        (_shared_name(own), own)
        for own in groups
        if 1 < len(own) == len(set(sensors_in_names(own).values()) - {""})
    ]


def _stamp_s(file: File) -> float:
    found = _STAMP.search(file.stem)
    try:
        return (
            (datetime.strptime(found[0], "%Y%m%d_%H%M%S") - datetime.min).total_seconds()
            if found
            else 0
        )
    except ValueError:
        return float(found[0].replace("_", "")) * _START_SPREAD_S * 2 if found else 0


def _shared_name(files: list[File]) -> str:
    """The first file's name without its sensor, or else the name of the folder."""
    words = re.split(r"([_ -]+)", _RATE.sub("", files[0].stem))
    sensor = sensors_in_names(files)[files[0]].split("_")
    kept = [
        word + mark
        for word, mark in zip(words[::2], [*words[1::2], ""], strict=True)
        if not set(snake_case(word).split("_")) <= set(sensor)
    ]
    return "".join(kept).strip("_ -") or files[0].container_name


def _by_columns(files: list[File], options: ReadOptions) -> list[tuple[str, list[File]]]:
    """A few tables that begin together and have no channel in common are of one wearer."""
    first_lines = {file.opening.partition(b"\n")[0] for file in files}
    if not len(files) == len(first_lines) <= _MOST_UNNAMED:
        return []
    tops = {file: top for file in files if (top := _read_top(file, options))}
    starts = [top.start for top in tops.values() if top.start]
    channels = [snake_case(name) for top in tops.values() for name in top.channels]
    if not 1 < len(tops) == len(starts) or len(set(channels)) < len(channels):
        return []
    is_together = (max(starts) - min(starts)).total_seconds() <= _UNNAMED_SPREAD_S
    return [(files[0].container_name, list(tops))] if is_together else []


def _read_top(file: File, options: ReadOptions) -> Recording | None:
    """The first rows of a text table, as a recording."""
    if file.is_workbook:
        return None
    top = MemoryFile(file.path.name, file.where, file.opening.rpartition(b"\n")[0])
    try:
        return format_reader("table").read(
            [top], replace(options, recordings=(), channels=None), silent
        )[0]
    except ReadError:
        return None
