"""Fitbit's JSON: the files of an account's export, and the Web API's answers within a day."""

import json
import re
from collections import defaultdict
from datetime import datetime
from functools import reduce
from typing import Any

import numpy as np
import polars as pl

from wearmap import limits
from wearmap.arrays import Floats
from wearmap.channels import ChannelKind
from wearmap.errors import ReadError
from wearmap.notes import listed
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.clocks import local_clock, zone_offset_s
from wearmap.readers.devices.side_files import rows_of
from wearmap.readers.files import File
from wearmap.readers.minutes import MINUTE_S, Series, on_minutes
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import (
    Contents,
    Sensor,
    Signal,
    Span,
    cut_short,
    in_time_order,
    is_simulated,
    snake_case,
)
from wearmap.readers.text import find_encoding, opening_lines
from wearmap.recording import EPOCH, Note, Recording
from wearmap.timeline import DAY_S
from wearmap.timeline.arranging import find_rate_hz

_MEASURES: dict[str, tuple[str, ChannelKind]] = {
    "heart_rate": ("bpm", "heart"),
    "steps": ("steps", "activity"),
    "calories": ("kcal", "activity"),
    "distance": ("", "activity"),
    "altitude": ("", "activity"),
    "floors": ("", "activity"),
    "elevation": ("", "activity"),
}
"""What is measured within the day. All but the heart rate are amounts for each minute."""
_EXPORT = re.compile(r'\[\s*\{[^\]]*"(dateTime"\s*:\s*"[-/\d]{8,10} [\d:]{8}"|dateOfSleep")')
_WEB_API = re.compile(r'\{\s*"activities-[\w-]+"\s*:')
_DATE_IN_NAME = re.compile(r"\d{4}-\d\d-\d\d")
_TIME_FORMS = ("%m/%d/%y %H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S%.f")
_LONGEST_STEP_S = 3600
_EXPORT_FOLDERS = ("Global Export Data", "Physical Activity", "Sleep")
"""Where the readings lie. Older exports keep sleep in a folder of its own."""
_PROFILE_FOLDERS = ("Your Profile", "Personal & Account")


def claims(file: File) -> bool:
    text = "".join(opening_lines(file)).lstrip()
    return bool(_EXPORT.match(text) or _WEB_API.match(text))


def is_side_file(file: File, claimed: File) -> bool:
    """An account's export has hundreds of other files, in the folders beside this one."""
    return (file.folder == claimed.folder and file.path.suffix == ".json") or (
        claimed.folder_name in _EXPORT_FOLDERS and file.where.startswith(_export_folder(claimed))
    )


def group(files: list[File]) -> list[tuple[str, list[File]]]:
    """Files are of one person if their folders and names differ only in the measure and date."""
    people: dict[tuple[str, str], list[File]] = defaultdict(list)
    for file in files:
        people[_export_folder(file), _parts_of_name(file)[1]].append(file)
    return [
        (own[0].stem if len(own) == 1 else person or own[0].container_name, own)
        for (_, person), own in people.items()
    ]


def read_group(name: str, files: list[File], options: ReadOptions, progress: Progress) -> Recording:
    notes: list[Note] = []
    readings: dict[str, list[Floats]] = defaultdict(list)
    sleep: list[Span] = []
    for at, file in enumerate(files):
        progress(f"Reading {name}", at / len(files))
        try:
            document = _parse(file, notes)
            sleep += _sleep_stages(document)
            if (measure := _measure(file, document)) is not None:
                readings[measure[0]].append(measure[1])
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            is_own = isinstance(error, ReadError)
            cause = str(error) if is_own else f"{file.where} is damaged Fitbit JSON."
            if len(files) == 1:
                raise ReadError(cause) from error
            notes.append(Note(f"Left out a file. {cause}", alters_data=True))

    zero, sleep = _on_one_clock(files[0], readings, sleep, notes)
    series = [_series(measure, np.concatenate(parts)) for measure, parts in readings.items()]
    if daily := [each.signal.name for each in series if not _is_within_days(each)]:
        notes.append(Note(f"Not used, having no values within the day: {listed(daily)}."))
    series = [each for each in series if _is_within_days(each)]
    if not series:
        raise ReadError(
            f"{files[0].where} is Fitbit JSON with only sleep stages or daily totals. Give the "
            "folder that also holds the files of heart_rate, steps or calories."
        )
    if len(series) == 1 and series[0].end_s is None:
        (only,) = series
        sensor = Sensor(only.start_s, find_rate_hz(files[0].where, only.start_s), [only.signal])
    else:
        sensor, grid_notes = on_minutes(files[0].where, series, options)
        notes += grid_notes
    contents = Contents(
        [sensor],
        zero=zero,
        device="Fitbit",
        tracks={"sleep": sleep},
        notes=notes,
        simulated=is_simulated(files[0].opening),
        label_rows=False,
    )
    return align(name, files[0], contents, options, progress)


def _on_one_clock(
    file: File, readings: dict[str, list[Floats]], sleep: list[Span], notes: list[Note]
) -> tuple[datetime, list[Span]]:
    """An export has sleep on the wearer's clock and most readings in UTC. Its profile has the zone.

    Gives `Contents.zero` and the sleep stages in UTC, and moves `readings` to UTC.
    """
    is_export = file.folder_name in _EXPORT_FOLDERS
    profiles = [
        rows_of(file.beside(f"../{each}/Profile.csv")) for each in _PROFILE_FOLDERS if is_export
    ]
    zone = next((row.get("timezone") for rows in profiles for row in rows), None)
    first_s = min((part[:, 0].min() for parts in readings.values() for part in parts), default=0)
    if (offset_s := zone_offset_s(zone, first_s)) is None:
        # Calories, the Web API and files with ISO dates are on the wearer's clock.
        if not (re.search(rb"\d\d/\d\d/\d\d ", file.opening) and set(readings) - {"calories"}):
            return EPOCH, sleep
        if sleep or "calories" in readings:
            text = "With no Profile.csv to name the time zone, sleep and calories are taken as UTC."
            notes.append(Note(f"{text} They may be hours off the other readings.", True))
        zero, note = local_clock(first_s, None)
        notes.append(note)
        return zero, sleep

    def in_utc(local_s: float) -> float:
        return local_s - (zone_offset_s(zone, local_s - offset_s) or 0)

    # A file begins with the wearer's day and has calories for every minute, which shows its clock.
    for part in readings.get("calories", ()):
        if part[0, 0] % DAY_S == 0:
            hours_s, places = np.unique(part[:, 0] // 3600 * 3600, return_inverse=True)
            part[:, 0] += np.array([in_utc(each) - each for each in hours_s])[places]
    zero, note = local_clock(first_s, offset_s)
    notes.append(note)
    return zero, [Span(in_utc(start), in_utc(end), label) for start, end, label in sleep]


def _export_folder(file: File) -> str:
    return re.sub(rf"({'|'.join(_EXPORT_FOLDERS)})[/\\]$", "", file.folder)


def _parts_of_name(file: File) -> tuple[str, str]:
    """The measure, and whatever comes before it, as in `p01_steps-2024-03-04`."""
    title = snake_case(_DATE_IN_NAME.split(file.stem)[0])
    found = re.search(rf"(?:^|_)({'|'.join(_MEASURES)}|sleep)(?=_|$)", title)
    # These name other measures, such as `resting_heart_rate` and `time_in_heart_rate_zones`.
    if not found or re.search(r"(resting|time_in)$", title[: found.start()]):
        return title, ""
    return found[1], title[: found.start()]


def _parse(file: File, notes: list[Note]) -> Any:
    content = file.head(limits.MAX_DOCUMENT_BYTES + 1)
    remedy = "Give the files as Fitbit exported them."
    limits.require_within(
        file.where, "bytes of JSON", len(content), limits.MAX_DOCUMENT_BYTES, remedy
    )
    text = content.decode(find_encoding(file.opening), "replace").lstrip("\ufeff")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        whole = text[: error.pos].rstrip(", \t\r\n")
        try:
            document = json.loads(whole + "]")
        except json.JSONDecodeError:
            *_, last_end = re.finditer(r"\}\s*,\s*(\{|$)", text[: error.pos])
            document = json.loads(whole[: last_end.start()] + "}]")
        notes.append(cut_short(file.where))
        return document


def _seconds(texts: list[Any]) -> Floats:
    """Seconds since 1970, with NaN for what is no time."""
    cells = pl.Series([str(text) for text in texts], dtype=pl.String)
    times = [cells.str.to_datetime(form, strict=False, time_unit="ms") for form in _TIME_FORMS]
    seconds: Floats = reduce(pl.Series.fill_null, times).cast(pl.Float64).to_numpy() / 1000
    return seconds


def _sleep_stages(document: Any) -> list[Span]:
    nights = [entry.get("levels", {}) for entry in document] if isinstance(document, list) else []
    stages = [each for night in nights for each in night.get("data", ())]
    starts_s = _seconds([stage["dateTime"] for stage in stages]) if stages else ()
    return [
        Span(start_s, start_s + float(stage["seconds"]), str(stage["level"]))
        for start_s, stage in zip(starts_s, stages, strict=True)
        if np.isfinite(start_s)
    ]


def _measure(file: File, document: Any) -> tuple[str, Floats] | None:
    """What a file measures, and (n_readings, 2) its times and values. None if it has no numbers."""
    measure = _parts_of_name(file)[0]
    if isinstance(document, dict):
        key = next(key for key in document if key.startswith("activities-"))
        key = key.removesuffix("-intraday")
        measure = snake_case(key.removeprefix("activities-")).replace("heart", "heart_rate")
        date, entries = document[key][0]["dateTime"], document.get(f"{key}-intraday", {})
        document = [
            {**each, "dateTime": f"{date}T{each['time']}"} for each in entries.get("dataset", ())
        ]
    values = [entry.get("value") for entry in document]
    if any(isinstance(value, dict) and "bpm" in value for value in values[:9]):
        measure, values = "heart_rate", [value.get("bpm") or None for value in values]
    numbers = pl.Series([*map(str, values)], dtype=pl.String).cast(pl.Float64, strict=False)
    time_s = _seconds([entry.get("dateTime") for entry in document])
    table = np.column_stack([time_s, numbers.to_numpy()])
    table = table[np.isfinite(table).all(axis=1)]
    return (measure or "value", table) if len(table) else None


def _series(measure: str, readings: Floats) -> Series:
    time_s, values = readings[in_time_order(readings[:, 0])].T.copy()
    unit, kind = _MEASURES.get(measure, ("", "other"))
    signal = Signal(measure, values, unit, kind)
    if kind != "activity":
        return Series(signal, time_s)
    # The Web API also gives amounts for 5 or 15 minutes.
    step_s = np.diff(time_s).min(initial=np.inf)
    return Series(signal, time_s, time_s + (step_s if step_s in (300, 900) else MINUTE_S))


def _is_within_days(series: Series) -> bool:
    return bool((np.diff(series.start_s) < _LONGEST_STEP_S).any())
