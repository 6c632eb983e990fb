"""Finds the tables that hold different sensors of one session, by their folders and names."""

import re
from collections import defaultdict
from datetime import datetime

from wearmap.errors import ReadError
from wearmap.readers.devices.phone_apps import find_app, is_app_notes
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import snake_case
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.tables.preview import preview

_SENSOR_WORD = re.compile(
    r"(?<![a-z])(?:(?:linear|total|user|raw|skin|ambient|body)_?)?"
    r"(?:acc(?:el(?:erometer|eration)?)?|gyro?(?:scope)?|mag(?:n|netometer|netic_field)?|gravity"
    r"|imu|motion|orientation|quaternions?|euler_?angles|baro(?:meter)?|pressure|altitude|humidity"
    r"|heart_?rate|heart|pulse|hrv?|rr|ibi|ppi|ecg|ppg|bvp|eda|gsr|emg|eeg|spo2|resp(?:iration)?"
    r"|temp(?:erature)?|light|lux|illuminance|steps|pedometer|calories|gps|location|battery)"
    r"(?:_?uncalibrated)?(?![a-z])"
)
_RATE = re.compile(r"(?i)(?<![a-z\d.])\d+(\.\d+)? ?hz(?![a-z])")
_STAMP = re.compile(r"(?<!\d)\d{8}_\d{6}(?!\d)")
_START_SPREAD_S = 120
"""An app may start its sensors one by one, and stamp the name of each file with its own time."""
_MOST_UNNAMED = 12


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


def sensor_in_name(file: File) -> str:
    """Such as "accelerometer" for `ann_Accelerometer_25Hz.csv`; "" if the name has no sensor."""
    return "_".join(_SENSOR_WORD.findall(snake_case(file.stem)))


def _by_names(files: list[File]) -> list[tuple[str, list[File]]]:
    """Tables whose names differ only in the sensor, its rate, and a few seconds of a stamp."""
    alike: dict[str, list[tuple[float, File]]] = defaultdict(list)
    for file in filter(sensor_in_name, files):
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
        if 1 < len(own) == len(set(map(sensor_in_name, own)))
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
    sensor = sensor_in_name(files[0]).split("_")
    kept = [
        word + mark
        for word, mark in zip(words[::2], [*words[1::2], ""], strict=True)
        if not set(snake_case(word).split("_")) <= set(sensor)
    ]
    return "".join(kept).strip("_ -") or files[0].container_name


def _by_columns(files: list[File], options: ReadOptions) -> list[tuple[str, list[File]]]:
    """A few tables of which no two have a channel in common are not of different people."""
    first_lines = {file.opening.partition(b"\n")[0] for file in files}
    if not len(files) == len(first_lines) <= _MOST_UNNAMED:
        return []
    own, seen = [], set[str]()
    for file in (each for each in files if not each.is_workbook):
        try:
            columns = preview(open_grid(file, options), options).columns
        except ReadError:
            continue
        channels = {snake_case(column.name) for column in columns if column.role == "channel"}
        if channels & seen:
            return []
        if channels and any(column.role == "time" for column in columns):
            own.append(file)
            seen |= channels
    return [(files[0].container_name, own)] if len(own) > 1 else []
