"""FIT, as Garmin's and other makers' watches write it: an activity, or a day of monitoring."""

import io
import warnings
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wearmap.channels import ChannelKind
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.clocks import local_clock
from wearmap.readers.devices.garmin_monitoring import Message, monitoring_contents
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import (
    Contents,
    Sensor,
    Signal,
    Span,
    cut_short,
    is_signal,
    is_simulated,
)
from wearmap.recording import Note, Recording
from wearmap.timeline.arranging import find_rate_hz

FIT_ZERO_S = 631_065_600
"""FIT counts seconds from the last day of 1989."""

_KINDS: dict[str, ChannelKind] = {
    "heart_rate": "heart",
    "cadence": "activity",
    "speed": "activity",
    "power": "activity",
    "temperature": "temperature",
}
_NOT_SIGNALS = (
    "position_", "distance", "accumulated_", "total_", "calories", "cycles", "fractional_",
    "compressed_", "zone", "time", "left_right_balance", "device_index",
)  # fmt: skip
"""How the names of places, running totals and codes begin."""
_WANTED = ("file_id", "record", "session", "activity", "monitoring_info", "monitoring")
_LEAST_DATED_S = FIT_ZERO_S + 2**28
"""A watch whose clock is not set counts from when it was switched on."""


@dataclass
class _Messages:
    """The messages of each wanted type, with times in seconds since 1970, and the fields' units."""

    of: dict[str, list[Message]] = field(default_factory=lambda: defaultdict(list))
    units: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)


def claims(file: File) -> bool:
    return file.opening[8:12] == b".FIT" and file.opening[0] in (12, 14)


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    messages = _parse(name, file, progress)
    identity = next(iter(messages.of["file_id"]), {})
    stamps = [*messages.of["activity"], *messages.of["monitoring_info"]]
    offsets_s = [m["local_timestamp"] - m["timestamp"] for m in stamps if "local_timestamp" in m]
    offset_s = next(iter(offsets_s), None)
    if messages.of["record"]:
        contents = _activity(file, messages)
    elif messages.of["monitoring"]:
        monitored = messages.of["monitoring"]
        first_s = min(each["timestamp"] for each in (*messages.of["monitoring_info"], *monitored))
        contents = monitoring_contents(file.where, monitored, first_s, offset_s or 0, options)
    else:
        raise ReadError(
            f"{file.where} is a FIT file (of type {identity.get('type', 'unknown')}) with no whole "
            "records. Give the file of an activity, or one from the watch's Monitor folder."
        )
    is_dated = contents.sensors[0].time_s[0] >= _LEAST_DATED_S
    zero, clock_note = local_clock(contents.sensors[0].time_s[0], offset_s)
    model = (identity.get(key) for key in ("manufacturer", "garmin_product"))
    contents = replace(
        contents,
        zero=zero if is_dated else None,
        device=" ".join(each for each in model if isinstance(each, str))
        .replace("_", " ")
        .capitalize()
        or None,
        notes=[*[clock_note] * bool(is_dated), *messages.notes, *contents.notes],
        simulated=is_simulated(file.opening),
    )
    return align(name, file, contents, options, progress)


def _parse(name: str, file: File, progress: Progress) -> _Messages:
    import fitdecode

    content = file.content()
    stream, messages, time_s = io.BytesIO(content), _Messages(), None
    # With no processor, times stay numbers.
    frames = iter(
        fitdecode.FitReader(stream, processor=None, check_crc=fitdecode.CrcCheck.READONLY)
    )
    with warnings.catch_warnings(action="ignore"):
        while True:
            progress(f"Reading {name}", stream.tell() / len(content))
            try:
                frame = next(frames)
            except StopIteration:
                break
            except Exception:  # Besides its own errors, fitdecode raises Python's at bad fields.
                messages.notes.append(cut_short(file.where))
                break
            if frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                messages.notes.append(Note("The checksum is wrong: values may be damaged.", True))
            if frame.frame_type != fitdecode.FIT_FRAME_DATA:
                continue
            fields = [each for each in frame.fields if each.value is not None]
            message = {each.name: each.value for each in fields}
            time_s = _stamp(message, time_s)
            if frame.name == "record":
                messages.units.update((each.name, each.units or "") for each in fields)
            if frame.name == "file_id" or (frame.name in _WANTED and time_s is not None):
                messages.of[frame.name].append({**message, "timestamp": time_s})
    return messages


def _stamp(message: Message, last_s: int | None) -> int | None:
    """The time of a message. To save space, some hold only its lowest 16 bits."""
    for key in ("timestamp", "local_timestamp", "start_time"):
        if isinstance(seconds := message.pop(key, None), int):
            message[key] = seconds + FIT_ZERO_S
    if "timestamp" in message:
        return int(message["timestamp"])
    if last_s is not None and isinstance(low := message.get("timestamp_16"), int):
        ahead_s = (low - (last_s - FIT_ZERO_S)) % 2**16
        # A heart rate may be written a little after a later message.
        return last_s + (ahead_s - 2**16 if ahead_s > 2**16 - 3600 else ahead_s)
    return last_s


def _activity(file: File, messages: _Messages) -> Contents:
    """Records of the same second are merged, since some watches write each sensor apart."""
    records = messages.of["record"]
    time_s, places = np.unique([float(each["timestamp"]) for each in records], return_inverse=True)
    columns: dict[str, Any] = defaultdict(lambda: np.full(len(time_s), np.nan))
    for place, record in zip(places, records, strict=True):
        for key, value in record.items():
            if isinstance(value, int | float) and key != "timestamp":
                columns[key][place] = value
    signals = []
    for key, values in sorted(columns.items(), key=lambda item: item[0] != "heart_rate"):
        if f"enhanced_{key}" in columns:
            continue
        name, unit = key.removeprefix("enhanced_"), messages.units.get(key, "")
        if name == "heart_rate":
            values[values == 0] = np.nan
        if unit == "semicircles":
            values, unit = values * 180 / 2**31, "°"
        default = is_signal(name) and not name.startswith(("unknown", *_NOT_SIGNALS))
        unit = {"C": "°C"}.get(unit, unit)
        signals.append(
            Signal(name, values, unit, _KINDS.get(name), default and np.isfinite(values).any())
        )
    sports = [
        Span(each["start_time"], each["timestamp"] + 1, str(each["sport"]))
        for each in messages.of["session"]
        if "start_time" in each and "sport" in each
    ]
    rate_hz = find_rate_hz(file.where, time_s) if len(time_s) > 1 else 1
    tracks = {"sport": sports} if len({span.label for span in sports}) > 1 else {}
    return Contents([Sensor(time_s, rate_hz, signals)], tracks=tracks)
